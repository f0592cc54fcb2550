import json
import os
import subprocess
import sys

import openpyxl
import pandas as pd
import pytest
from typer.testing import CliRunner

from cohaul.cli import app
from cohaul.scenarios import save_scenario
from support import CASES, line, one_road

QUICK = "--effort", "quick", "--workers", "1"


def cohaul(*words, code=0):
    done = CliRunner().invoke(app, [str(word) for word in words], catch_exceptions=False)
    assert done.exit_code == code, done.stderr
    return done


def data(*words, code=0):
    return json.loads(cohaul(*words, "--json", code=code).stdout)


def in_a_new_process(*words, **environment):
    command = [sys.executable, "-m", "cohaul", *map(str, words)]
    return subprocess.run(command, env=os.environ | environment, capture_output=True, check=True)


def test_check_gives_the_worked_examples_figures():
    checked = data("check", "worked", CASES / "worked.plan.json")
    assert checked["total_cost"] == pytest.approx(696.2)
    assert checked["shares"] == pytest.approx({"Dairy": 362.45, "Mill": 333.75}, abs=0.005)
    assert checked["broken"] == []


def test_check_exits_with_1_on_a_broken_rule():
    words = "check", "worked", CASES / "worked.plan.json", "--set", "vehicles.Van.capacity_kg=1000"
    assert "400 kg over its capacity_kg" in cohaul(*words, code=1).stdout


def test_run_answers_in_plain_words_and_writes_a_plan_that_checks(tmp_path):
    screen = cohaul("run", "free-rider", "--out", tmp_path, *QUICK).stdout
    assert screen.startswith("S1 and S2 form an alliance under the weight rule. S3 goes alone.")
    assert "save 478 CNY" in screen
    assert "S1 declines S1+S2+S3. It is asked 1,844 and pays 1,646 alone." in screen
    checked = data("check", "free-rider", tmp_path / "plan.json")
    assert checked["total_cost"] == pytest.approx(1823.52, abs=0.01)
    transcript = pd.read_csv(tmp_path / "transcript.csv")
    assert transcript.query("message == 'Decline'")["from"].tolist() == ["S1", "S2"]


@pytest.mark.parametrize(
    "flags", [(), ("--rule", "shapley"), ("--side-payments", "--set", "alliance.fee=9")]
)
def test_each_bill_adds_up_to_what_the_supplier_pays(tmp_path, flags):
    suppliers = data("run", "free-rider", "--out", tmp_path, *flags, *QUICK)["suppliers"]
    bills = pd.read_csv(tmp_path / "bills.csv").groupby("supplier")["amount"].sum()
    assert bills.to_dict() == pytest.approx({name: its["pays"] for name, its in suppliers.items()})


def test_the_dispatch_sheet_of_the_worked_example(tmp_path):
    cohaul("check", "worked", CASES / "worked.plan.json", "--out", tmp_path)
    sheet = pd.read_excel(tmp_path / "dispatch.xlsx", "dispatch")
    sheet = sheet.fillna({"loaded_kg": 0, "dropped_kg": 0})
    assert sheet[["site", "arrives", "loaded_kg", "dropped_kg", "on_board_kg"]].values.tolist() == [
        ["Dairy", "0 h 36 min", 1000, 0, 1000],
        ["North", "1 h 24 min", 0, 800, 200],
        ["Mill", "2 h 00 min", 1200, 0, 1400],
        ["East", "2 h 48 min", 0, 1200, 200],
        ["East", "2 h 48 min", 0, 200, 0],
        ["Depot", "4 h 48 min", 0, 0, 0],
    ]


def test_solve_for_some_members():
    plan = data("solve", "free-rider", "--members", "S2,S1", *QUICK)
    assert plan["total_cost"] == pytest.approx(1823.52, abs=0.01)
    assert {"costs", "routes", "proven_optimal", "seconds"} <= set(plan)


def test_what_ifs():
    seasons = data(
        "simulate",
        "free-rider",
        "--seasons",
        1,
        "--without",
        "S3",
        "--set",
        "alliance.fee=10",
        *QUICK,
    )["seasons"]
    assert seasons[0]["alliances"] == [["S1", "S2"]]
    assert sum(s["pays"] for s in seasons[0]["suppliers"].values()) == pytest.approx(
        1843.52, abs=0.01
    )


def test_game_on_a_table(tmp_path):
    (tmp_path / "game.csv").write_text("coalition,cost\nB+A,12\nA,10\nB,6\n")
    assert data("game", tmp_path / "game.csv")["rules"]["shapley"]["shares"] == {"A": 8, "B": 4}
    assert (
        "shapley is stable"
        in cohaul("game", tmp_path / "game.csv", "--out", tmp_path / "out").stdout
    )


def test_from_a_template_through_every_form_to_a_verdict(tmp_path):
    cohaul("new", tmp_path / "my.xlsx", "--suppliers", 2, "--retailers", 2, "--periods", 1)
    cohaul("convert", tmp_path / "my.xlsx", tmp_path / "tables")
    cohaul("convert", tmp_path / "tables", tmp_path / "my.toml")
    first, *others = (
        data("stability", tmp_path / form, *QUICK) for form in ("my.xlsx", "tables", "my.toml")
    )
    assert others == [first, first]
    assert "exists" in cohaul("new", tmp_path / "my.xlsx", code=2).stderr


def test_examples_are_listed():
    assert {"week-11", "five-suppliers", "free-rider"} <= set(data("examples"))


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (("run", "free-ridr"), 'Did you mean "free-rider"?'),
        (("run", "worked", "--rule", "shaply"), 'Did you mean "shapley"?'),
        (("run", "worked", "--without", "Diary"), 'Did you mean "Dairy"?'),
        (("run", "worked", "--set", "fuel_price"), "has no value"),
        (("run", "worked", "--set", "suppliers.Mill.strategy=sly"), 'no strategy "sly"'),
        (("run", "worked", "--workers", "0"), "workers must be 1 or more"),
        (("run", "worked", "--out", CASES / "worked.toml"), "a file is in the way"),
        (("solve", "worked", "--members", ""), "at least one supplier"),
        (("solve", "worked", "--seconds", "nan"), "seconds must be"),
        (("simulate", "worked", "--seasons", "0"), "seasons must be 1 or more"),
        (("simulate", "worked", "--demand-drift", "5"), "drift of demand"),
        (("check", "worked", "missing.json"), "missing.json"),
    ],
)
def test_bad_input_exits_with_2(words, message):
    done = cohaul(*words, code=2)
    assert message in done.stderr
    assert done.stdout == ""


def test_no_feasible_plan_exits_with_3(tmp_path):
    demand = [{"retailer": "Shop", "product": "Eggs", "mean_kg": 250}]
    save_scenario(line(demand=demand, split_deliveries=False), tmp_path / "case.toml")
    assert "Eggs at Shop" in cohaul("run", tmp_path / "case.toml", *QUICK, code=3).stderr


def test_results_never_go_over_the_input(tmp_path):
    save_scenario(line(), tmp_path / "tables")
    before = {path: path.read_bytes() for path in (tmp_path / "tables").iterdir()}
    cohaul("run", tmp_path / "tables", "--out", tmp_path / "tables", code=2)
    cohaul("convert", tmp_path / "tables", tmp_path / "tables", code=2)
    assert {path: path.read_bytes() for path in (tmp_path / "tables").iterdir()} == before


ODD_NAMES = ["=1/0", "[bold]乳品[/bold]", "Smith, Inc.", "../up"]


def test_names_stay_text(tmp_path):
    save_scenario(one_road(dict.fromkeys(ODD_NAMES, 10)), tmp_path / "case.toml")
    screen = cohaul("run", tmp_path / "case.toml", "--out", tmp_path / "out", *QUICK).stdout
    assert all(name in screen for name in ODD_NAMES)
    cells = [
        cell
        for row in openpyxl.load_workbook(tmp_path / "out" / "dispatch.xlsx")["bills"]
        for cell in row
    ]
    assert {cell.data_type for cell in cells if cell.value == "=1/0"} == {"s"}
    assert "\n'=1/0," in (tmp_path / "out" / "suppliers.csv").read_text("utf-8")
    assert {path.name for path in tmp_path.iterdir()} == {"case.toml", "out"}
    members = data("solve", tmp_path / "case.toml", "--members", "Smith, Inc.,=1/0", *QUICK)[
        "members"
    ]
    assert members == ["=1/0", "Smith, Inc."]


def test_a_console_that_cannot_show_a_name(tmp_path):
    save_scenario(one_road({"乳品": 10}), tmp_path / "case.toml")
    done = in_a_new_process("run", tmp_path / "case.toml", *QUICK, PYTHONIOENCODING="ascii")
    assert rb"\u4e73\u54c1" in done.stdout


def test_a_seed_gives_the_same_bytes_with_any_hash_seed():
    words = "run", CASES / "week-5.toml", "--json", *QUICK
    first, second = (in_a_new_process(*words, PYTHONHASHSEED=salt).stdout for salt in ("1", "2"))
    assert first == second
    assert json.loads(first) == data(*words[:2], *QUICK)
