"""Input past a limit is refused in seconds, in little memory."""

import io
import subprocess
import sys
import zipfile

import pytest

from cohaul.scenarios import InputError, load_scenario, save_scenario
from cohaul.scenarios.files.load import check_toml_limits
from support import case

CAPPED = """
import resource, sys, time
import openpyxl, psutil
from cohaul.games.table_file import read_game
from cohaul.scenarios import InputError, load_scenario
from cohaul.solver.plan_file import read_members

most = psutil.Process().memory_info().vms + 250_000_000
resource.setrlimit(resource.RLIMIT_AS, (most, most))
for path in sys.stdin:
    path, began = path.strip(), time.process_time()
    read = {"csv": read_game, "json": read_members}.get(path.rpartition(".")[2], load_scenario)
    try:
        read(path)
        said = "It was read."
    except (InputError, MemoryError) as error:
        said = repr(error)
    print(time.process_time() - began, said, flush=True)
"""
SHEET, STYLES = "xl/worksheets/sheet1.xml", "xl/styles.xml"
ENTITIES = b'<!DOCTYPE x [<!ENTITY a "%b"><!ENTITY b "%b">]>' % (b"x" * 9000, b"&a;" * 900)


@pytest.fixture(scope="module")
def refusal():
    """Gives what a process with 250 MB to spare says of a file."""
    if sys.platform != "linux":
        pytest.skip("only Linux enforces RLIMIT_AS")
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", CAPPED], text=True, **pipes) as reader:

        def ask(path):
            print(path, file=reader.stdin, flush=True)
            seconds, said = reader.stdout.readline().split(maxsplit=1)
            assert float(seconds) < 10
            return said

        yield ask


@pytest.fixture(scope="module")
def parts(tmp_path_factory):
    path = tmp_path_factory.mktemp("book") / "a.xlsx"
    save_scenario(case("worked"), path)
    with zipfile.ZipFile(path) as book:
        return {name: book.read(name) for name in book.namelist()}


def zipped(path, parts, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(path, "w", method, compresslevel=1) as book:
        for name, content in parts.items():
            book.writestr(name, content)
    return path


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_entities_in_any_part_of_a_workbook(parts, tmp_path, encoding):
    for name in parts:
        planted = (ENTITIES + b"<x>&b;</x>").decode().encode(encoding)
        with pytest.raises(InputError, match="XML entities"):
            load_scenario(zipped(tmp_path / "a.xlsx", parts | {name: planted}))


@pytest.mark.parametrize(
    ("part", "before", "filler", "count", "message"),
    [
        (SHEET, b"<worksheet", ENTITIES, 1, "XML entities"),
        (SHEET, b"<worksheet", b"<!--%b-->%b" % (b" " * 300_000, ENTITIES), 1, "damaged"),
        (SHEET, b"</row>", b"<c/>", 5_000_000, "a row of over"),
        (SHEET, b"</sheetData>", b"<x/>", 5_000_000, "rows, texts or marks"),
        (SHEET, b"</sheetData>", b'<row r="2000000000"/>', 1, "over 1,048,576 rows"),
        (SHEET, b"</row>", b"x", 20_000_000, "too long text"),
        (STYLES, b"</cellXfs>", b"<xf/>", 5_000_000, "styles, names"),
    ],
    ids=["entities", "late entities", "wide", "marks", "far row", "text", "styles"],
)
def test_a_small_workbook_that_unfolds(
    refusal, parts, tmp_path, part, before, filler, count, message
):
    swollen = parts[part].replace(before, filler * count + before, 1)
    assert message in refusal(zipped(tmp_path / "a.xlsx", parts | {part: swollen}))


def test_a_part_that_understates_its_size(refusal, parts, tmp_path):
    path = zipped(tmp_path / "a.xlsx", {n: part for n, part in parts.items() if n != STYLES})
    with zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as book:
        with book.open(STYLES, "w") as part:
            part.writelines([bytes(1_000_000)] * 300)
        book.getinfo(STYLES).file_size = 1_000_000
    assert "damaged" in refusal(path)


def test_a_method_that_unpacks_without_bound(parts, tmp_path):
    with pytest.raises(InputError, match="damaged"):
        load_scenario(zipped(tmp_path / "a.xlsx", parts, zipfile.ZIP_BZIP2))


def test_pictures_and_unused_sheets_are_no_obstacle(parts, tmp_path):
    extras = {"xl/media/a.png": b"\x89PNG\r\n", "xl/media/b.svg": b"<!DOCTYPE svg><svg/>", "e": b""}
    assert load_scenario(zipped(tmp_path / "a.xlsx", parts | extras)) == case("worked")


@pytest.mark.parametrize(
    ("name", "head", "row", "tail", "message"),
    [
        ("a.toml", "retailers = [", '{ name = "]" },\n', "]", "2,000 retailers"),
        ("a.toml", "", '[[demand]]\nproduct = "#"\n', "", "10,000 demand pairs"),
        ("a.toml", "orders = [", "{},", "]", "200,000 orders"),
        ("a.toml", "periods = 61\nvehicles = [", "{},", "]", "60 periods"),
        ("a.toml", "demand = [{ mean_kg = [", "1,", "] }]", "far too long"),
        ("a.toml", "x = [", "[],", "]", "no table of rows"),
        ("a.toml", "", "[x]\n", "", "no table of rows"),
        ("a.toml", "", "a.", "a = 1", "dotted parts"),
        ("a.dat", "", "12 ", "", "over 1000 figures"),
        ("a.dat", "", "12\n", "", "There are more"),
        ("a.json", '{"routes": [', "{},", "{}]}", "4,000,000 values"),
        ("a.csv", "coalition,cost\n", "A,1\n", "", "rows repeat"),
        ("a/retailers.csv", "name,x,y\n", "a,1,1\n", "", "2,000 retailers"),
        ("a/retailers.csv", "name,x,y\n", "12,", "", "a line has over"),
        ("a/vehicles.csv", "name,capacity_kg\n", "a,1\n", "", "rows repeat"),
        ("a/distances.csv", "from,to,km\n", "a,b,1\n", "", "rows repeat"),
        ("a/settings.csv", "setting,value\n", "a,1\n", "", "not settings"),
    ],
)
def test_a_huge_text_file(refusal, tmp_path, name, head, row, tail, message):
    save_scenario(case("worked"), tmp_path / "a")
    (path := tmp_path / name).write_text(head + row * (10_000_000 // len(row)) + tail)
    assert message in refusal(tmp_path / name.partition("/")[0])
    path.unlink()


def test_a_game_of_too_many_players(refusal, tmp_path):
    rows = "".join(f"P{n},1\n" for n in range(1_500_000))
    (tmp_path / "a.csv").write_text(f"coalition,cost\n{rows}")
    assert "60 players" in refusal(tmp_path / "a.csv")


def test_toml_at_the_limits_passes_whatever_its_texts_and_comments_hold():
    text = io.StringIO()
    text.write('name = """\nperiods = 99\n[[suppliers]]"""\nperiods = 60\nretailers = [\n')
    text.write('{ name = \'a{},{\', closed = [1], needs = ["\\"{}"] }, # {}, {}\n' * 2000)
    text.write("# { name = 'b', x = 1, y = 1 },\n" * 5000 + "]\n")
    text.write("[[demand]]\nmean_kg = [1, 2]\n" * 10_000 + "[alliance]\nmembers = ['a']\n")
    check_toml_limits(text.getvalue(), "a.toml")
    with pytest.raises(InputError, match="10,000 demand pairs"):
        check_toml_limits(text.getvalue() + '[[ "demand" ]]', "a.toml")
