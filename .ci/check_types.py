"""Run mypy on a copy of the source that is laid out as it installs.

mypy cannot follow the package-dir mapping in pyproject.toml, and would pass without reading.
"""

import shutil
import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


def main() -> int:
    config = ROOT / "pyproject.toml"
    folders = tomllib.loads(config.read_text("utf-8"))["tool"]["setuptools"]["package-dir"]
    with tempfile.TemporaryDirectory() as tree:
        for package, folder in folders.items():
            shutil.copytree(ROOT / folder, Path(tree, *package.split(".")))
        options = ["--strict", f"--config-file={config}", f"--cache-dir={ROOT / '.mypy_cache'}"]
        return subprocess.call([sys.executable, "-m", "mypy", *options, "-p", "cohaul"], cwd=tree)


if __name__ == "__main__":
    sys.exit(main())
