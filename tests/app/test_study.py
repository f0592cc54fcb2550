import json
import shlex
from functools import partial

import pandas as pd
import pytest
from typer.testing import CliRunner

import cohaul
from cohaul.cli import app
from support import CASES, line, one_road, words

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
    monkeypatch.setattr("cohaul.coalitions.routing.planner.solve", None)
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
        ("sweep --field fuel_price --values 1 --rule equal --rule tau", "uses one rule"),
        ("sweep --field alliance.rule --values tau --rule equal", "sets alliance.rule itself"),
        ("sweep --field fuel_price --values 1 --fuel-drift 0.1", "only a sweep through simulate"),
        ("fleet --departure-rate 0.1", "does not use drift"),
        ("survival --field fuel_price", "does not use field"),
        ("survival --departure-rate 2", "from 0 to 1"),
        ("survival --seasons 1", "2 or more"),
        ("survival --without S2", "two suppliers"),
        ("survival --vary admission=unanimus", 'Did you mean "unanimous"?'),
        ("survival --vary notice_seasons=0.5", "whole numbers"),
        ("survival --set alliance.admission=majority", "--vary admission="),
    ],
)
def test_bad_input_is_refused_before_any_search(words, message, monkeypatch):
    monkeypatch.setattr("cohaul.coalitions.routing.planner.solve", None)
    result = command(*words.split())
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr


def test_the_recorded_command_repeats_a_survival_study(tmp_path, monkeypatch):
    first = cohaul.study(
        "survival", one_road({"A": 100, "B": 200, "C": 700}, alliance={"side_payments": True}),
        rules="equal", vary={"admission": "majority", "notice_seasons": 0, "exit_cost": [0, 8]},
        seasons=3, drift={"departure_rate": 0.4}, strategies={"A": "hardliner"}, out=tmp_path,
        **QUICK | {"replications": 4},
    )  # fmt: skip
    record = json.loads((tmp_path / "record.json").read_text("utf-8"))
    assert "--arrival-rate 0.3 --departure-rate 0.4" in record["command"]
    assert "--set suppliers.A.strategy=hardliner" in record["command"]
    assert record["not_in_command"] == []
    monkeypatch.chdir(tmp_path)
    again = json.loads(command(*shlex.split(record["command"])[2:], "--json").stdout)
    assert all(again[table] == first.to_data()[table] for table in first.tables)
    low, high, middle = first.charts["survival"].data[:3]
    curve = first.tables["curves"].query("exit_cost == 0")
    for trace, end in ((low, "_low"), (high, "_high"), (middle, "")):
        assert list(trace.y) == list(curve["surviving" + end])


def test_markets_without_an_alliance_are_shown(tmp_path):
    full_vans = one_road({"A": 1000, "B": 1000}, alliance={"fee": 1})
    result = cohaul.study("survival", full_vans, rules="weight", seasons=2, out=tmp_path, **QUICK)
    row = result.to_data()["rows"][0]
    assert (row["never_formed"], row["life"], row["surviving"], row["won"]) == (2, None, None, None)
    assert "never_formed" in str(result)


class Once(cohaul.Strategy):
    """Declines the first offer that it ever sees, and no other."""

    asked = False

    def reply(self, position):
        first, self.asked = not self.asked, True
        return cohaul.Decline(position.supplier) if first else super().reply(position)


class Modest(cohaul.SupplierAgent):
    pass


def one_to_three(game):
    return [game.total / 4, 3 * game.total / 4]


OWN = {"rules": one_to_three, "strategies": {"A": Once()}, "supplier_class": Modest, "seasons": 2}


def test_a_sweep_takes_own_rules_and_fresh_strategies_and_its_record_says_so():
    result = cohaul.study(
        "sweep", one_road({"A": 100, "B": 100}), field="alliance.fee", values=[0, 10],
        command="simulate", **OWN, **QUICK,
    )  # fmt: skip
    assert list(result.rows["pays"]) == pytest.approx([100, 100, 25, 75, 100, 100, 35, 85])
    rule, strategy, agent = result.record()["not_in_command"]
    assert (rule, strategy[-5:], agent[-7:]) == ("the rule one_to_three", ".Once", ".Modest")
    assert b"No command repeats this study" in result.files()["report.html"]


def test_each_run_of_survival_has_fresh_strategies():
    pair = one_road({"A": 100, "B": 100})
    runs = cohaul.study("survival", pair, drift=cohaul.Drift(), **OWN, **QUICK).tables["runs"]
    assert set(zip(runs["formed"], runs["life"], strict=True)) == {(2, 2)}


def test_a_sweep_takes_drift_from_the_command_line():
    done = command(
        "sweep", WORKED, "--field", "fuel_price", "--values", 3, "--command", "simulate",
        "--seasons", 2, "--departure-rate", 1, "--replications", 1, "--effort", "quick", "--json",
    )  # fmt: skip
    assert {row["season"] for row in json.loads(done.stdout)["rows"]} == {1}


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"command": "stability", "strategies": Once}, "through run or simulate"),
        ({"field": "suppliers.*.strategy", "values": "conceder", "strategies": Once}, "itself"),
        ({"drift": {"demnd": 0.1}}, 'Did you mean "demand"'),
    ],
)
def test_a_sweep_refuses_agents_that_it_would_not_use(options, message):
    with pytest.raises(cohaul.InputError, match=message):
        cohaul.study("sweep", WORKED, **{"field": "fuel_price", "values": 1} | options)


def one_van(capacity_kg):
    """Two suppliers of 900 kg: a Van of 500 carries neither's goods, and one of 1,000 not both."""
    van = {"name": "Van", "capacity_kg": capacity_kg, "count": 1, "cost_per_km": 1}
    return one_road({"A": 900, "B": 900}, vehicles=[van])


@pytest.mark.parametrize(
    ("through", "values", "no_plan"),
    [
        ("stability", [500, 1000, 2000], [500, 1000]),
        ("stability", [1000], [1000]),
        ("run", [500, 1000, 2000], [500]),
        ("simulate", [2000, 500], [500]),
    ],
)
def test_a_value_with_no_plan_has_rows_that_say_so(through, values, no_plan, tmp_path):
    result = cohaul.study(
        "sweep", one_van(2000), field="vehicles.Van.capacity_kg", values=values, command=through,
        out=tmp_path, **QUICK,
    )  # fmt: skip
    rows = json.loads((tmp_path / "result.json").read_text("utf-8"))["rows"]
    assert list(dict.fromkeys(row["value"] for row in rows)) == values
    for row in rows:
        lacks = row["value"] in no_plan
        assert (row["no_plan"], row["seeds"], row["saving"] is None) == (
            lacks,
            2 - 2 * lacks,
            lacks,
        )
    assert f"There is no plan at {' and '.join(map(str, no_plan))}." in words(result)


@pytest.mark.parametrize("through", ["run", "simulate", "stability"])
def test_a_sweep_in_which_nobody_can_ever_deliver_says_why(through):
    with pytest.raises(cohaul.NoFeasiblePlan):
        cohaul.study(
            "sweep", one_van(2000), field="vehicles.Van.capacity_kg", values=[400, 500],
            command=through, **QUICK,
        )  # fmt: skip
