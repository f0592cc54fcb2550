import inspect
import json
import re
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

import cohaul
from cohaul.scenarios import scenario_to_data
from cohaul.scenarios.arguments import argument
from support import QUICKLY, one_road

PAIR = one_road({"A": 100, "B": 300}, far="B")
TABLE = {"A": 3, "B": 4, "A+B": 5}
REQUIRED = {"scenario": PAIR, "source": PAIR, "table": TABLE, "name": "fleet"}
REQUIRED |= {"plan": "plan.json", "files": "orders.csv", "out": "new.xlsx"}


def as_numpy(value):
    if isinstance(value, dict):
        return {np.str_(key): as_numpy(item) for key, item in value.items()}
    return np.float32(value) if isinstance(value, float) else np.array(value)[()]


def data(result):
    return re.sub(r'"seconds": [^,}]+|"convergence": .*?]]', "", json.dumps(result.to_data()))


@pytest.mark.parametrize(
    ("name", "given"),
    [
        ("run", {"rule": "equal", "side_payments": True, "strategies": {"A": "conceder"}}),
        ("run", {"changes": {"vehicles.Van.count": 2, "demand.*.mean_kg": [7.5], "fuel_price": 2}}),
        ("simulate", {"seasons": 2, "replications": 2, "drift": {"demand": 0.25}}),
        ("stability", {"members": ["A", "B"], "rules": ["weight", "shapley"], "prove": False}),
        ("solve", {"without": ["B"], "changes": {"split_deliveries": False}}),
        ("study", {"name": "sweep", "field": "fuel_price", "values": [1, 2], "replications": 1}),
    ],
)
def test_numpys_values_give_what_pythons_do(name, given):
    function, given = getattr(cohaul, name), given | QUICKLY | {"seed": 3}
    assert data(function(scenario=PAIR, **as_numpy(given))) == data(
        function(scenario=PAIR, **given)
    )


def test_numpys_values_in_classes_and_scenarios(tmp_path):
    for kind, given in (
        (cohaul.Search, {"seed": 1, "effort": "quick", "seconds": 0.5, "workers": 2}),
        (cohaul.Drift, {"demand": 0.5, "arrival_rate": 1}),
    ):
        assert repr(kind(**as_numpy(given))) == repr(kind(**given))
    dials = {"suppliers": 2, "seed": 4, "skew": 1.5, "operations": True}
    made = cohaul.new(tmp_path / "a.toml", **as_numpy(dials))
    assert made == cohaul.new(tmp_path / "b.toml", **dials)
    tables = scenario_to_data(PAIR) | {"split_deliveries": np.True_}
    tables["demand"] = list(map(as_numpy, tables["demand"]))
    assert cohaul.load_scenario(tables) == PAIR
    assert data(cohaul.game(as_numpy(TABLE))) == data(cohaul.game(TABLE))


def test_a_strategys_and_an_agents_amounts_may_be_numpys():
    def run(number):
        class Own(cohaul.Strategy):
            def claim(self, position):
                return number(0.5)

            def reply(self, position):
                if position.round == 1 and position.supplier == "A":
                    return cohaul.Counter("A", number(2))
                return super().reply(position)

            def pledge(self, position, needed):
                return number(8)

        class Agent(cohaul.SupplierAgent):
            limit = number(256)

            def cost(self, offer):
                return number(round(super().cost(offer)))

        options = {"strategies": Own, "supplier_class": Agent, "side_payments": True}
        return data(cohaul.simulate(PAIR, seasons=2, **options, **QUICKLY))

    assert run(np.float32) == run(np.array) == run(float)


def refused(function, **bad):
    needs = (p for p in inspect.signature(function).parameters.values() if p.default is p.empty)
    with pytest.raises(cohaul.InputError, match=f"^{next(iter(bad))} cannot be"):
        function(**{p.name: REQUIRED[p.name] for p in needs} | bad)


@pytest.fixture
def no_work(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("cohaul.coalitions.routing.planner.solve", None)
    monkeypatch.setattr("cohaul.dashboard.server.read_with_warnings", None)
    monkeypatch.setattr("cohaul.api.serve_class.listen", None)


@pytest.mark.parametrize(
    "name",
    [n for n in cohaul.__all__ if n.islower() and n != "load_scenario"]
    + ["AllianceModel", "Drift", "Search"],
)
def test_every_argument_is_checked(name, no_work):
    function = getattr(cohaul, name)
    for each in inspect.signature(function).parameters:
        refused(function, **{each: object()})


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("seed", [1.5, "1", True, None, np.nan, np.inf, np.array([1, 2])]),
        ("seasons", [2.5]),
        ("effort", [None]),
        ("workers", ["2", False]),
        ("rule", [3]),
        ("drift", [0.1, {"demand": "much"}]),
        ("strategies", [3, {"A": 3}, ["learner"]]),
        ("changes", [["fuel_price", 3], {3: 3}]),
        ("without", [5, [1]]),
        ("partitions", ["no", 2]),
        ("out", [3]),
        ("progress", [3]),
        ("scenario", [None]),
    ],
)
def test_a_bad_argument_is_named(name, values, no_work):
    for value in values:
        refused(cohaul.simulate, **{name: value})


def test_loose_arguments_that_make_sense_are_taken():
    loose = {"seasons": 2.0, "partitions": 0, "changes": [], "drift": 0, "progress": False}
    plain = cohaul.simulate(PAIR, seasons=2, **QUICKLY)
    assert data(cohaul.simulate(PAIR, **loose, **QUICKLY)) == data(plain)
    for members in ({"A"}, iter("A"), pd.Series(["A"]), {"A": 1}):
        assert cohaul.solve(PAIR, members=members, **QUICKLY).scenario.supplier_names == ("A",)
    changes = {"demand.*.mean_kg": pd.Series([5])}
    assert cohaul.solve(PAIR, changes=changes, **QUICKLY).scenario.demand[0].mean_kg == (5,)


def test_a_dask_cluster_stands_for_its_address():
    assert argument("scheduler", SimpleNamespace(scheduler_address="there"), str | None) == "there"
