"""TOML and DIMACS files, and every reader under seeded damage."""

import io
import os
import re
import zipfile
from contextlib import suppress
from random import Random

import pytest

from cohaul.games.table_file import read_game
from cohaul.scenarios import InputError, load_scenario, save_scenario
from cohaul.scenarios.roads import Roads
from cohaul.solver.plan_file import read_plan
from support import CASES, case

WORKED = (CASES / "worked.toml").read_text("utf-8")
DIMACS = "3 2 100 1\n0 0.0 0.0 50 30 0.3\n1 1.5 2.0 10 40 0 20 0.2\n2 0.0 7.4 5 15 0 10 0.1\n"
SCRAPS = [b"", b",", b";", b'"', b"\n", b"\0", b"\xff", b"-", b".", b"[", b"{", b"%", b"=", b"+"]
SCRAPS += [b"nan", b"1e999", b"9" * 5000, b"true", b"null", b"[]", b"{}", b"1,234", b"0", b"\x1b"]
SCRAPS += [b"Mon", b"1/2/26", b"period", b"name", b"value", "²北".encode()]
ROUNDS = int(os.environ.get("COHAUL_FUZZ_ROUNDS", "50"))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_toml_from_notepad(tmp_path, encoding):
    text = WORKED.replace("North", "Köln").replace("\n", "\r\n")
    (tmp_path / "a.toml").write_bytes(text.encode(encoding))
    assert [site.name for site in load_scenario(tmp_path / "a.toml").retailers] == ["East", "Köln"]


def test_broken_toml_is_quoted(tmp_path):
    (tmp_path / "a.toml").write_text(WORKED.replace("fuel_price = 2", "fuel_price = 2,5"))
    with pytest.raises(InputError, match=r'a.toml, line 4, column 15: .* "fuel_price = 2,5"'):
        load_scenario(tmp_path / "a.toml")


def test_dimacs(tmp_path):
    (tmp_path / "a.dat").write_text(DIMACS)
    scenario = load_scenario(tmp_path / "a.dat")
    [truck], [goods], row = scenario.vehicles, scenario.products, scenario.demand[0]
    assert (truck.capacity_kg, truck.count, truck.cost_per_km) == (100, 1, 1)
    assert (goods.stock_kg, goods.supply_kg, goods.stock_holding_cost) == (50, (30, 30), 0.3)
    assert (row.initial_kg, row.storage_kg, row.mean_kg, row.holding_cost) == (
        10,
        40,
        (20, 20),
        0.2,
    )
    assert not scenario.split_deliveries
    # 2.5 km rounds up, and 7.4 down.
    assert [Roads(scenario).leg("Depot", to).km for to in ("Supplier", "R1", "R2")] == [0, 3, 7]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [("3 2", "4 2", "says 4 nodes"), (" 0.2", "", "line 3: has 7"), ("40 0", "40 5", "min above")],
)
def test_bad_dimacs(tmp_path, old, new, message):
    (tmp_path / "a.dat").write_text(DIMACS.replace(old, new))
    with pytest.raises(InputError, match=message):
        load_scenario(tmp_path / "a.dat")


def damaged(content, draws):
    """A few words or bytes replaced by scraps, or by other parts of the file."""
    for _ in range(draws.randint(1, 3)):
        words = list(re.finditer(rb'[\w.]+|"\w+"' if draws.random() < 0.7 else rb".?", content))
        start, end = draws.choice(words).span() if words else (0, 0)
        scrap = draws.choice(SCRAPS) if draws.random() < 0.7 else content[start // 2 :][:12]
        content = content[:start] + scrap + content[end:]
    return content


def refusals(path, read, spoil=damaged):
    """How often the reader refuses a damaged copy. Any other error fails the test."""
    content, draws, read_anyway = path.read_bytes(), Random(path.name), 0
    read()
    for _ in range(ROUNDS):
        path.write_bytes(spoil(content, draws))
        with suppress(InputError):
            read()
            read_anyway += 1
    path.write_bytes(content)
    return ROUNDS - read_anyway


@pytest.mark.parametrize(
    ("name", "text", "read"),
    [
        ("a.toml", WORKED + '[alliance]\nmembers = ["Mill"]\nadmission = "open"', load_scenario),
        ("a.dat", DIMACS, load_scenario),
        ("a.csv", "coalition,cost\nA,1\nB,2.5\nA+B,3\n", read_game),
        (
            "a.json",
            (CASES / "worked.plan.json").read_text(),
            lambda p: read_plan(p, case("worked")),
        ),
    ],
    ids=["toml", "dimacs", "game", "plan"],
)
def test_a_damaged_file_gives_only_clear_errors(tmp_path, name, text, read):
    (tmp_path / name).write_text(text)
    assert refusals(tmp_path / name, lambda: read(tmp_path / name)) > ROUNDS / 3


@pytest.mark.parametrize(
    ("table", "text"),
    [
        ("settings", "setting,value\nperiods,2\nspeed_kmh,50\nmembers,Mill+Dairy\nbreakaways,no"),
        ("settings", "periods,speed_kmh,admission\n2,50,open"),
        ("depot", "name,x,y\nDepot,0,0"),
        ("products", None),
        ("demand", None),
        ("demand", "retailer,product,period,mean_kg\nEast,Milk,13/1/26,1\nEast,Milk,14/1/26,2"),
        ("distances", ",Depot,Dairy,Mill,East\nDairy,1\nMill,1,2\nEast,1,2,3\nNorth,1,2,3,4"),
        ("events", "season,kind,supplier,factor\n2,arrives,Mill,\n3,rent,,1.5"),
    ],
)
def test_a_damaged_table_gives_only_clear_errors(tmp_path, table, text):
    save_scenario(case("worked"), tmp_path)
    if text:
        (tmp_path / f"{table}.csv").write_text(text)
    assert refusals(tmp_path / f"{table}.csv", lambda: load_scenario(tmp_path)) > ROUNDS / 3


def test_a_damaged_workbook_gives_only_clear_errors(tmp_path):
    def spoil(content, draws):
        if draws.random() < 0.3:
            return damaged(content, draws)
        spoilt = io.BytesIO()
        with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(spoilt, "w") as new:
            victim = draws.choice([name for name in old.namelist() if "sheets/sheet" in name])
            for name in old.namelist():
                part = old.read(name)
                new.writestr(name, damaged(part, draws) if name == victim else part)
        return spoilt.getvalue()

    path = tmp_path / "a.xlsx"
    save_scenario(case("worked"), path)
    assert refusals(path, lambda: load_scenario(path), spoil) > ROUNDS / 3
