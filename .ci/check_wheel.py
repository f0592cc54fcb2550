"""Build the wheel, and test it on the oldest and on the newest of what pyproject.toml allows.

The two runs go side by side, away from the source, each with the tests in wheel_tests.txt.
"""

import os
import re
import shutil
import subprocess
import sys
import tempfile
import tomllib
import zipfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
SETTINGS = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))
FOLDERS = SETTINGS["tool"]["setuptools"]["package-dir"]
UV = [sys.executable, "-m", "uv", "--quiet", "--no-python-downloads"]
LEFTOVERS = shutil.ignore_patterns("__pycache__", ".*")
MOST_SECONDS = 1200  # for any one step
VERSIONS = """
import sys
from importlib.metadata import version
print("Python", sys.version.split()[0], *(f"{name}=={version(name)}" for name in sys.argv[1:]))
"""


def main() -> int:
    found = pythons()
    runs = {"oldest": (found[0], "lowest-direct"), "newest": (found[-1], "highest")}
    with tempfile.TemporaryDirectory() as scratch, ThreadPoolExecutor() as pool:
        wheel = build(Path(scratch, "source"))
        passed = [pool.submit(check, wheel, Path(scratch, name), *runs[name]) for name in runs]
        return 0 if all(each.result() for each in passed) else 1


def pythons() -> list[str]:
    """The supported Pythons on PATH and under pyenv, oldest first."""
    folders = [Path(folder) for folder in os.get_exec_path()]
    if pyenv := shutil.which("pyenv"):
        root = subprocess.check_output([pyenv, "root"], text=True).strip()
    else:
        root = os.environ.get("PYENV_ROOT", "~/.pyenv")
    folders += Path(root).expanduser().glob("versions/*/bin")
    paths = (path for folder in folders for path in folder.glob("python3.*"))
    least = tuple(map(int, re.findall(r"\d+", SETTINGS["project"]["requires-python"])))
    found = {}
    for path in [*(str(p) for p in paths if p.suffix[1:].isdigit()), sys.executable]:
        said = subprocess.run([path, "--version"], capture_output=True, text=True).stdout
        if release := re.fullmatch(r"Python (\d+)\.(\d+)\.(\d+)\s*", said):
            found[tuple(map(int, release.groups()))] = path
    return [found[version] for version in sorted(found) if version >= least]


def build(source: Path) -> Path:
    """From a clean copy, so that nothing of an earlier build gets in. No file may be left out."""
    for folder in FOLDERS.values():
        shutil.copytree(ROOT / folder, source / folder, ignore=LEFTOVERS)
    for name in ("pyproject.toml", "README.md"):
        shutil.copy(ROOT / name, source)
    subprocess.run([*UV, "build", "--wheel", "--python", sys.executable], cwd=source, check=True)
    [wheel] = source.glob("dist/*.whl")
    wanted = {
        Path(*package.split("."), file.relative_to(source / folder)).as_posix()
        for package, folder in FOLDERS.items()
        for file in (source / folder).rglob("*")
        if file.is_file()
    }
    with zipfile.ZipFile(wheel) as built:
        if missing := sorted(wanted - set(built.namelist())):
            sys.exit(f"The wheel lacks {', '.join(missing)}. Add them in pyproject.toml.")
    return wheel


def check(wheel: Path, folder: Path, python: str, resolution: str) -> bool:
    shutil.copytree(ROOT / "tests", folder / "tests", ignore=LEFTOVERS)
    shutil.copy(ROOT / "pyproject.toml", folder)
    lines = (ROOT / ".ci" / "wheel_tests.txt").read_text("utf-8").splitlines()
    tests = [line for line in lines if line and not line.startswith("#")]
    own = str(folder / "venv" / ("Scripts" if os.name == "nt" else "bin") / "python")
    install = [*UV, "pip", "install", "--python", own]
    # Named here, since uv takes the lowest versions only of what it is asked for directly.
    project = SETTINGS["project"]
    declared = [*project["dependencies"], *project["optional-dependencies"]["cluster"]]
    steps = [
        [*UV, "venv", "--python", python, "venv"],
        [*install, "--resolution", resolution, "--only-binary", ":all:", str(wheel), *declared],
        [*install, "pytest", "hypothesis"],
        [own, "-c", VERSIONS, *(re.split(r"[^\w-]", each)[0] for each in declared)],
        [own, "-m", "pytest", "-q", "--tb=short", f"--basetemp={folder / 'tmp'}", *tests],
    ]
    environment = {key: value for key, value in os.environ.items() if key != "PYTHONPATH"}
    environment["COHAUL_CACHE_DIR"] = str(folder / "cache")
    with (folder / "log").open("w+", encoding="utf-8", errors="replace") as log:
        options = {"cwd": folder, "env": environment, "stdout": log, "stderr": log}
        try:
            return all(subprocess.call(s, timeout=MOST_SECONDS, **options) == 0 for s in steps)
        finally:
            log.seek(0)
            print(f"== The wheel on the {folder.name} versions\n{log.read()}", flush=True)


if __name__ == "__main__":
    sys.exit(main())
