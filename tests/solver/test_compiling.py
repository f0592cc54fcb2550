import os
import subprocess
import sys
from pathlib import Path

import numba
import pytest

from cohaul.solver import code_cache, compiling
from cohaul.solver.compiling import entry

CALLER = """
from cohaul.solver.compiling import entry
from callee import value

@entry
def answer():
    return value()

print(answer())
"""
CALLEE = "from cohaul.solver.compiling import kernel\n@kernel\ndef value():\n    return {}\n"


def answer(folder, **environment):
    command = [sys.executable, "-B", str(folder / "caller.py")]
    done = subprocess.run(command, env=os.environ | environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return int(done.stdout)


def test_an_edit_to_a_callee_in_another_file_is_noticed(tmp_path):
    (tmp_path / "caller.py").write_text(CALLER)
    for value in (1, 2):
        (tmp_path / "callee.py").write_text(CALLEE.format(value))
        assert answer(tmp_path, COHAUL_CACHE_DIR=str(tmp_path / "cache")) == value
    assert len(list((tmp_path / "cache").rglob("*.nbc"))) == 2


def test_with_no_writable_home_the_cache_goes_to_the_temporary_folder(tmp_path):
    (tmp_path / "caller.py").write_text(CALLER)
    (tmp_path / "callee.py").write_text(CALLEE.format(3))
    (tmp_path / "tmp").mkdir()
    blocked = str(tmp_path / "caller.py" / "home")
    homes = dict.fromkeys(["HOME", "XDG_CACHE_HOME", "LOCALAPPDATA", "COHAUL_CACHE_DIR"], blocked)
    assert answer(tmp_path, TMPDIR=str(tmp_path / "tmp"), **homes) == 3
    assert len(list((tmp_path / "tmp").rglob("*.nbc"))) == 1


def twice(x):
    return 2 * x


@pytest.fixture
def fresh_call(tmp_path, monkeypatch, caplog):
    """Calls `twice` as a new process would, and gives its count of cache hits and its messages."""
    monkeypatch.setattr(compiling, "_folder_for", lambda package: tmp_path)

    def call():
        monkeypatch.setattr(compiling, "_unsaid", compiling.threading.Lock())
        caplog.clear()
        compiled = entry(twice)
        assert compiled(21) == 42
        return compiled.stats.cache_hits.total(), caplog.messages

    return call


DAMAGES = {
    "emptied": lambda content: b"",
    "truncated": lambda content: content[: len(content) // 2],
    "garbage": lambda content: b"not a pickle",
    "holed": lambda content: content[:-400] + bytes(300) + content[-100:],
}


@pytest.mark.parametrize("damage", DAMAGES)
@pytest.mark.parametrize("kind", ["nbi", "nbc"])
def test_a_damaged_cache_is_compiled_again_and_mended(fresh_call, tmp_path, kind, damage):
    assert fresh_call() == (0, [compiling.FIRST_USE])
    [file] = tmp_path.rglob(f"*.{kind}")
    file.write_bytes(DAMAGES[damage](file.read_bytes()))
    assert fresh_call() == (0, [compiling.DAMAGED])
    assert fresh_call() == (1, [])


def test_a_cache_that_cannot_be_written_stops_nothing(fresh_call, tmp_path):
    fresh_call()
    [index] = tmp_path.rglob("*.nbi")
    index.unlink()
    index.mkdir()
    assert fresh_call()[0] == 0


def test_other_peoples_functions_compile_in_silence(fresh_call, caplog):
    names = {}
    exec("def foreign(x): return x + 1", names)
    names["foreign"].__module__ = None
    assert numba.njit(names["foreign"])(1) == 2
    assert not caplog.messages


def test_the_digest_covers_the_constants_that_are_compiled_in():
    kernels = code_cache.sources_of(code_cache.ROOT / "solver" / "hybrid" / "kernels")
    paper = code_cache.sources_of(code_cache.ROOT / "solver" / "paper")
    names = {file.name for file in kernels | paper}
    assert {"checking.py", "tuning.py", "adaptive_rates.py", "compiling.py"} <= names
    assert "xlsx.py" not in names


def test_imports_are_followed_in_every_form(tmp_path, monkeypatch):
    files = {
        "own/a.py": "import numpy, cohaul.b\nfrom cohaul.p import X, c",
        "b.py": "from cohaul.d import Y as Z",
        "d.py": "Y = 1",
        "p/__init__.py": "from cohaul.p.e import X",
        "p/c.py": "",
        "p/e.py": "X = 1",
        "p/unused.py": "",
    }
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)
    monkeypatch.setattr(code_cache, "ROOT", tmp_path)
    found = {file.relative_to(tmp_path) for file in code_cache.sources_of(tmp_path / "own")}
    assert found == set(map(Path, files)) - {Path("p/unused.py")}


@pytest.mark.skipif(sys.platform == "win32", reason="it sets POSIX modes")
@pytest.mark.parametrize(
    ("opened", "mode"), [("a/b", 0o777), ("a/b", 0o770), ("a/b/c", 0o777), ("a", 0o777)]
)
def test_a_folder_that_others_can_write_to_is_passed_over(
    tmp_path, monkeypatch, caplog, opened, mode
):
    monkeypatch.setenv("COHAUL_CACHE_DIR", str(tmp_path / "a/b"))
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    assert code_cache.private_folder("c") == tmp_path / "a/b/c"
    (tmp_path / opened).chmod(mode)
    assert code_cache.private_folder("c") == tmp_path / "cohaul/c"
    assert "open to other users" in caplog.text
