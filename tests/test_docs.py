"""The manual's commands, Python and figures are run and checked."""

import json
import re
import shlex
from pathlib import Path

import pytest
from typer.testing import CliRunner

from cohaul.cli import app

ROOT = Path(__file__).parent.parent
LESSONS = sorted((ROOT / "classroom" / "lessons").glob("*.md"))
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md")), *LESSONS]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text("utf-8"), re.DOTALL)


def pages_with(language):
    return [pytest.param(page, id=page.name) for page in PAGES if blocks(page, language)]


def squeezed(text):
    return " ".join(text.split())


def after(line, text, slack):
    """What follows the line in the text. Its amounts from 10 up may be out by the slack."""
    parts = re.split(r"(?<![\w.,])(\d[\d,]*\d(?:\.\d+)?)(?![\d.]*%)", line)
    for found in re.finditer(r"(\d[\d,]*(?:\.\d+)?)".join(map(re.escape, parts[::2])), text):
        quoted, seen = (
            [float(x.replace(",", "")) for x in xs] for xs in (parts[1::2], found.groups())
        )
        if seen == pytest.approx(quoted, abs=slack):
            return text[found.end() :]
    pytest.fail(f"{line!r} is not in {text!r}")


@pytest.mark.parametrize("page", pages_with("console"))
def test_commands_print_what_is_quoted_and_bold_figures_come_from_them(page, monkeypatch):
    monkeypatch.chdir(ROOT)
    printed = ""
    for example in re.split(r"^\$ cohaul ", "".join(blocks(page, "console")), flags=re.M)[1:]:
        command, *quoted = example.splitlines()
        words = shlex.split(command)
        if words[0] in ("run", "simulate", "solve", "stability"):
            # The cases are small enough for any effort to find their optimum.
            words += ["--workers", "1", "--effort", "quick"]
        done = CliRunner().invoke(app, words, catch_exceptions=False)
        assert done.exit_code == 0, done.stderr
        rest = squeezed(done.stdout)
        printed += f" {rest} "
        for line in map(squeezed, quoted):
            if line not in ("", "..."):
                # free-rider has several optimal plans, whose bills differ by less than 1.
                rest = after(line, rest, slack=1 if "free-rider" in words else 0)
                printed += f" {line} "
    for figure in re.findall(r"\*\*([\d,.]*[\d%])\*\*", page.read_text("utf-8")):
        assert re.search(rf"[ (]{re.escape(figure)}(?![\d]|[.,]\d)", printed), figure


@pytest.mark.parametrize("page", pages_with("python"))
def test_python_runs(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    exec("\n".join(blocks(page, "python")), names)
    assert len(names) > 1


def test_the_lessons_arithmetic():
    text = "".join(page.read_text("utf-8") for page in LESSONS)
    sums = re.findall(r"(\d[\d,.]*(?: [-−+×/] \d[\d,.]*)+) = (\d[\d,]*)", text)
    assert len(sums) > 10
    for working, result in sums:
        expression = working.translate(str.maketrans("×−", "*-", ","))
        assert eval(expression) == pytest.approx(float(result.replace(",", ""))), working


def test_the_notebook():
    notebook = json.loads((ROOT / "docs" / "research.ipynb").read_text("utf-8"))
    names = {}
    for cell in notebook["cells"]:
        if cell["cell_type"] == "code":
            exec("".join(cell["source"]), names)
    assert names["judged"].verdicts == {"weight": "unstable", "marginal_then_equal": "stable"}
    assert names["negotiated"].members == ("S1", "S2", "S3")
    expected = {"truthful": 0, "hardliner": 0.1, "Halver": 0.3}
    assert names["savings"] == pytest.approx(expected, abs=1e-6)
    assert str(names["seasons"].ending) == "It has settled on S1+S2+S3."


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]
