import json
import shlex
from functools import partial

import pandas as pd
import pytest
from typer.testing import CliRunner

import cohaul
from cohaul.cli import app
from support import CASES, line

WORKED = str(CASES / "worked.toml")
QUICK = {"effort": "quick", "workers": 1, "replications": 2}


@pytest.fixture(autouse=True)
def little_work(monkeypatch):
    monkeypatch.setattr("cohaul.api.options.Search", partial(cohaul.Search, share=0.05))


def command(*words):
    return CliRunner().invoke(app, ["study", *map(str, words), "--workers", "1"])


def test_the_recorded_command_gives_the_same_table(tmp_path, monkeypatch):
    first = command(
        "sweep", WORKED, "--field", "demand.North.Milk.mean_kg", "--values", "[300,400],500",
        "--set", "fuel_price=3", "--seed", 4, "--replications", 2, "--effort", "quick",
        "--out", tmp_path, "--json",
    )  # fmt: skip
    rows = json.loads(first.stdout)["rows"]
    assert [row["value"] for row in rows] == ["[300,400]"] * 2 + ["500"] * 2
    saved = pd.read_csv(tmp_path / "rows.csv")
    assert list(saved["pays"]) == pytest.approx([row["pays"] for row in rows])
    record = json.loads((tmp_path / "record.json").read_text("utf-8"))
    assert (record["seeds"][0], record["scenario"]["fuel_price"]) == (4, 3)
    assert record["versions"]["pandas"] == pd.__version__
    assert '"format": "svg"' in (tmp_path / "report.html").read_text("utf-8")
    monkeypatch.chdir(tmp_path)
    again = command(*shlex.split(record["command"])[2:], "--json")
    assert json.loads(again.stdout)["rows"] == rows


def test_a_study_resumes_without_searching(tmp_path, monkeypatch):
    first = cohaul.study("fleet", WORKED, out=tmp_path, **QUICK)
    monkeypatch.setattr("cohaul.coordinator.book.planner.solve", None)
    pd.testing.assert_frame_equal(
        cohaul.study("fleet", WORKED, out=tmp_path, **QUICK).rows, first.rows
    )


def test_a_fleet_with_no_plan_is_shown_as_missing():
    van = {"name": "<b>Van", "capacity_kg": 100, "cost_per_km": 1}
    bike = {"name": "Bike", "capacity_kg": 10, "count": 1, "cost_per_km": 1}
    result = cohaul.study("fleet", line(vehicles=[van, bike]), **QUICK)
    rows = json.loads(result.files()["result.json"])["rows"]
    assert [(row["seeds"], row["total_cost"]) for row in rows] == [(2, 60), (0, None), (2, 60)]
    assert "60 ± 0" in str(result)
    assert result.charts["costs"].data[2].name == "&#60;b&#62;Van only"


SMALL_MAP = {"suppliers": 2, "skew": [1, 3], "remoteness": 20, "shared": 1, "retailers": 2}


@pytest.mark.parametrize(
    ("name", "options", "figure", "measure"),
    [
        ("algorithms", {"seconds": 0.02, "vary": {"retailers": 1}}, "gap", "gap"),
        ("volume", {"vary": {"fraction": 0.3}}, "pays-1", "pays"),
        ("variability", {"vary": {"cv": 0.1}}, "cost", "total_cost"),
        ("service", {"vary": {"service_level": 0.9}, "shortage_cost": 1}, "reached", "reached"),
        ("stability", {"vary": SMALL_MAP}, "stable-by-skew", "stable"),
        ("sweep", {"field": "fuel_price", "values": 3, "command": "stability"}, "excess", "excess"),
    ],
)
def test_a_figure_shows_the_tables_mean_and_interval(name, options, figure, measure):
    result = cohaul.study(name, None if name == "stability" else WORKED, **QUICK, **options)
    trace, row = result.charts[figure].data[0], result.to_data()["rows"][0]
    assert trace.y[0] == pytest.approx(row[measure])
    assert trace.y[0] + trace.error_y.array[0] == pytest.approx(row[f"{measure}_high"])
    assert "means over 2 seeds" in str(result)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("flet", 'Did you mean "fleet"?'),
        ("fleet --replications 0", "1 or more"),
        ("fleet --shortage-cost 2", "does not use shortage_cost"),
        ("fleet --vary cv=0.1", 'no factor "cv"'),
        ("variability --vary cv", "cv has no levels"),
        ("variability --vary cv=nan", 'cv cannot be "nan"'),
        ("service --vary service_level=95", "from 0.5 to 0.999999"),
        ("service --shortage-cost -1", "0 or more"),
        ("stability --vary suppliers=2.5", "whole numbers from 2 to 12"),
        ("stability week-11", "takes no scenario"),
        ("stability --rule wieght", 'Did you mean "weight"?'),
        ("volume --without S2", "another supplier"),
        ("sweep", "--field fuel_price --values"),
        ("sweep --field fuel_prize --values 1", 'Did you mean "fuel_price"?'),
        ("sweep --field fuel_price --values 1,-1", "fuel_price"),
        ("sweep --field fuel_price --values 1 --command solve", 'no command "solve"'),
        ("sweep --field fuel_price --values 1 --seasons 3", "only a sweep through simulate"),
        ("sweep --field fuel_price --values 1 --rule equal", "alliance.rule"),
    ],
)
def test_bad_input_is_refused_before_any_search(words, message, monkeypatch):
    monkeypatch.setattr("cohaul.coordinator.book.planner.solve", None)
    result = command(*words.split())
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr
