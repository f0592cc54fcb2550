import ast
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

import cohaul

ROOT = Path(__file__).parent.parent
LAYERS = ["scenarios", "solver", "games", "agents", "coordinator", "simulation", "studies", "app"]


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
