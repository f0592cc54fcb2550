import shlex

import pytest
from typer.testing import CliRunner

import cohaul
from cohaul.cli import app


class Importer:
    """Writes each text as a CSV file, named by its keyword, and imports them all."""

    def __init__(self, folder):
        self.folder, self.paths = folder, []

    def files(self, **texts):
        self.paths = [self.folder / f"{name}.csv" for name in texts]
        for path, text in zip(self.paths, texts.values(), strict=True):
            path.parent.mkdir(exist_ok=True)
            path.write_text("\n".join(line.strip() for line in text.strip().split("\n")), "utf-8")
        return self

    def out(self):
        (self.folder / "my.xlsx").unlink(missing_ok=True)
        return self.folder / "my.xlsx"

    def result(self, **options):
        return cohaul.import_orders(self.paths, self.out(), **options)

    def command(self, flags=""):
        paths = map(str, self.paths)
        arguments = ["import", *paths, "--out", str(self.out()), "--json", *shlex.split(flags)]
        return CliRunner().invoke(app, arguments, catch_exceptions=False)


@pytest.fixture
def files(tmp_path):
    return Importer(tmp_path).files
