import ast
import inspect
import re
import subprocess
import sys
import tomllib
from pathlib import Path

import networkx as nx
import pytest

import cohaul

ROOT = Path(__file__).parent.parent
LAYERS = ["scenarios", "solver", "games", "coalitions", "verdicts", "agents", "coordinator"]
LAYERS += ["simulation", "studies", "classroom", "app"]


def imported_modules(path):
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{path} has a relative import"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


@pytest.mark.parametrize("layer", LAYERS[:-1])
def test_a_folder_imports_only_those_above_it(layer):
    allowed = set(LAYERS[: LAYERS.index(layer) + 1]) - ({"solver"} if layer == "games" else set())
    used = {
        f"{module}.".split(".")[1]
        for path in (ROOT / layer).rglob("*.py")
        for module in imported_modules(path)
        if module.split(".")[0] == "cohaul"
    }
    assert layer in used
    assert used <= allowed


def circles(root):
    """Groups of modules that import each other, wherever in a file the import stands."""
    paths = {
        ".".join(["cohaul", *path.relative_to(root).with_suffix("").parts])
        .replace("cohaul.app", "cohaul")
        .removesuffix(".__init__"): path
        for layer in LAYERS
        for path in (root / layer).rglob("*.py")
    }
    graph = nx.DiGraph(
        (module, name if name in paths else name.rpartition(".")[0])
        for module, path in paths.items()
        for name in imported_modules(path)
    )
    return [group for group in nx.strongly_connected_components(graph) if len(group) > 1]


def test_no_modules_import_each_other_in_a_circle():
    assert circles(ROOT) == []


def test_a_circle_through_an_import_inside_a_function_is_seen(tmp_path):
    (tmp_path / "games").mkdir()
    (tmp_path / "games" / "a.py").write_text("from cohaul.games import b")
    (tmp_path / "games" / "b.py").write_text("def f():\n    from cohaul.games.a import g")
    assert circles(tmp_path) == [{"cohaul.games.a", "cohaul.games.b"}]


def test_the_files_that_the_architecture_names_exist():
    text = (ROOT / "docs" / "architecture.md").read_text("utf-8")
    named = re.findall(r"`(\w+/[\w/.]*)`", text)
    assert len(named) > 20
    assert [name for name in named if not (ROOT / name).exists()] == []


def test_every_package_is_in_the_wheel():
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["tool"]["setuptools"]
    folders = (p.parent for layer in LAYERS for p in (ROOT / layer).rglob("__init__.py"))
    found = {".".join(["cohaul", *f.relative_to(ROOT).parts]) for f in folders}
    assert {name.replace("cohaul.app", "cohaul") for name in found} == set(listed["packages"])


def test_help_loads_nothing_heavy():
    code = (
        "import sys; from cohaul.cli import app; app(['--help'], standalone_mode=False);"
        "print('loaded:', *({'numba', 'mesa', 'pandas', 'scipy', 'plotly'} & set(sys.modules)))"
    )
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert "Commands:" in done.stdout
    assert done.stdout.splitlines()[-1] == "loaded:"


@pytest.mark.parametrize("name", cohaul.__all__)
def test_each_public_name_is_a_documented_function_or_class(name):
    assert callable(getattr(cohaul, name))
    assert f"`{name}" in (ROOT / "docs" / "python.md").read_text("utf-8")


@pytest.mark.parametrize("name", [name for name in cohaul.__all__ if name.islower()])
def test_help_shows_and_explains_every_argument(name):
    function = getattr(cohaul, name)
    for argument in inspect.signature(function).parameters.values():
        assert argument.kind is not argument.VAR_KEYWORD
        assert re.search(rf"^(\w+, )*{argument.name}(, \w+)*: ", inspect.getdoc(function), re.M)
