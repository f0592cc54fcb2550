import os
import subprocess
import sys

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
