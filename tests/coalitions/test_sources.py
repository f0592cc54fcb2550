"""Seasons, verdicts and studies on a table of coalition costs."""

import math
import random
import re
import subprocess
import sys
from dataclasses import replace
from itertools import combinations
from pathlib import Path

import numpy as np
import pytest
from scipy.optimize import linprog

import cohaul
from cohaul.agents.account import Account
from cohaul.agents.strategies import Learner
from cohaul.coalitions.sources import load_source
from cohaul.scenarios import (
    InputError,
    load_scenario,
    save_scenario,
    scenario_from_data,
    scenario_to_frames,
)
from support import alliances, event, one_road, pays, road_table, simulate, words

ROOT = Path(__file__).parent.parent.parent
COSTS = {"A": 60, "B": 50, "C": 40, "A+B": 70, "A+C": 90, "B+C": 80, "A+B+C": 105}
# By hand: A adds 60, 60, 20, 50, 25 and 25 in the six orders, and B 10, 15, 50, 50, 15 and 40.
SHAPLEY = {"A": 40, "B": 30, "C": 35}


def table(**fields):
    return scenario_from_data({"coalitions": COSTS, **fields})


@pytest.mark.parametrize("form", ["mapping", "game", "csv", "toml"])
def test_every_form_of_table_is_shared_by_shapley(form, tmp_path):
    rows = "\n".join(["coalition,cost", *(f"{group},{cost}" for group, cost in COSTS.items())])
    (tmp_path / "a.csv").write_text(rows, "utf-8")
    save_scenario(table(), tmp_path / "a.toml")
    forms = {"mapping": COSTS, "game": cohaul.CostGame.from_costs(COSTS)}
    source = forms.get(form, tmp_path / f"a.{form}")
    data = cohaul.run(source, out=tmp_path / "out").to_data()
    assert (data["rule"], data["plan"]) == ("shapley", None)
    assert {name: its["pays"] for name, its in data["suppliers"].items()} == pytest.approx(SHAPLEY)
    assert list(cohaul.game(source).analysis.shares["shapley"]) == pytest.approx([40, 30, 35])
    model = cohaul.AllianceModel(source)
    model.step()
    assert model.history[0].accounts["A"].pays == pytest.approx(40)


@pytest.mark.parametrize("name", ["a.toml", "a.xlsx", "folder", "frames"])
def test_a_scenario_with_a_table_reads_back_in_every_form(name, tmp_path):
    scenario = scenario_from_data(
        {
            "name": "Two",
            "currency": "EUR",
            "suppliers": [{"name": "Total", "weight": 1.5, "exit_cost": 2}],
            "coalitions": {"A": 60.5, "Total": 60.5, "A+Total": "infeasible"},
            "alliance": {"rule": "equal", "members": ["A"], "fee": 1},
            "events": [event(2, "departs", "A")],
        }
    )
    if name != "frames":
        save_scenario(scenario, tmp_path / name)
    source = scenario_to_frames(scenario) if name == "frames" else tmp_path / name
    assert load_source(source) == scenario


def test_weights_make_weight_the_rule_unless_another_was_named():
    weights = {"suppliers.A.weight": 3, "suppliers.B.weight": "3", "suppliers.C.weight": 1}
    assert pays(simulate(COSTS, changes=weights), 1) == pytest.approx({"A": 45, "B": 45, "C": 15})
    named = table(alliance={"rule": "nucleolus"})
    assert simulate(named, changes=weights).model.rule.name == "nucleolus"
    with pytest.raises(InputError, match="It needs a weight for A, B and C"):
        cohaul.run(COSTS, changes={"alliance.rule": "weight"})


def test_the_forest_companies_have_their_published_verdicts(tmp_path):
    data = cohaul.stability("forest", out=tmp_path).to_data()
    weight, shapley = data["rules"]["weight"], data["rules"]["shapley"]
    # By volume, C2, C3 and C5 pay 35,690 * 628,530 / 795,190, and cost 27,910 by themselves.
    assert weight["blocking"] == ["C2", "C3", "C5"]
    assert weight["excess"] == pytest.approx(35_690 * 628_530 / 795_190 - 27_910)
    assert (shapley["verdict"], set(data["spreads"].values())) == ("stable", {0})
    assert "is given" in (tmp_path / "report.html").read_text("utf-8")


def test_changes_add_events_and_set_terms_and_costs():
    changes = {
        "events": [event(2, "departs", "B"), event(3, "arrives", "B")],
        "suppliers.B.entry_cost": 8,
        "coalitions.A+C.cost": "80",
    }
    result = simulate(COSTS, changes=changes, seasons=3)
    assert alliances(result) == ["A+B+C", "A+C", "A+B+C"]
    assert pays(result, 2) == pytest.approx({"A": 50, "C": 30})
    assert pays(simulate(COSTS, without="B"), 1) == pytest.approx({"A": 55, "C": 35})


def test_an_infeasible_coalition_is_never_offered(tmp_path):
    scenario = table(coalitions=COSTS | {"A+B+C": "infeasible"})
    assert alliances(simulate(scenario))[-1] == "A+B"
    assert cohaul.stability(scenario).to_data()["recommended"]["alliances"] == [["A", "B"]]
    save_scenario(scenario, tmp_path / "a.toml")
    assert load_scenario(tmp_path / "a.toml").coalitions["A", "B", "C"] == math.inf


def test_profits_are_negative_costs_and_a_saving_is_asked_on_top():
    game = cohaul.CostGame.from_profits({"A": 10, "B": 10, "A+B": 24})
    assert pays(simulate(game), 1) == pytest.approx({"A": -12, "B": -12})
    assert alliances(simulate(game, changes={"suppliers.A.min_saving": 0.3}))[0] == ""
    assert "That saves 4.00 a season." in words(cohaul.stability(game))


def profits(a, b, together):
    return cohaul.CostGame.from_profits({"A": a, "B": b, "A+B": together})


def test_profits_are_judged_under_the_weight_rule():
    # By weight they get 5.25 and 15.75, and in the core each gets 10 to 11.
    weights = {"suppliers.A.weight": 1, "suppliers.B.weight": 3}
    result = cohaul.stability(profits(10, 10, 21), changes=weights)
    assert result.to_data()["transfers"] == [
        {"payer": "B", "payee": "A", "amount": pytest.approx(4.75)}
    ]
    assert "would gain by leaving, on the costs given." in words(result)


def test_a_hardliner_claims_a_tenth_of_its_profit():
    terms = {"rule": "equal", "side_payments": True, "seasons": 1}
    held_out = simulate(profits(100, 20, 140), strategies={"A": "hardliner"}, **terms)
    assert pays(held_out, 1) == pytest.approx({"A": -110, "B": -30})
    assert alliances(simulate(profits(10, 10, 21), strategies="hardliner", **terms)) == [""]


@pytest.mark.parametrize("shift", [0, -100, -200])
def test_a_learner_regrets_the_same_moves_whatever_the_sign_of_its_costs(shift):
    def past(*paid):
        move = Account(100 + shift, ("A", "B"), 0, paid[0] + shift, gave_up=80 + shift)
        return [move, replace(move, transport=paid[1] + shift, gave_up=None)]

    assert Learner().regrets(past(70, 95)) == {((), ("A", "B"))}
    assert not Learner().regrets(past(70, 85))


def test_a_profit_today_is_a_negative_cost():
    result = simulate(profits(100, 20, 140), changes={"suppliers.A.cost_today": "-120"})
    assert alliances(result)[0] == ""


def test_a_sweep_of_profits_has_the_right_signs_and_enough_digits():
    game, sweep = profits(1, 1, 2.1), {"field": "alliance.fee", "values": [0], "replications": 1}
    result = cohaul.study("sweep", game, **sweep)
    assert list(result.rows["saving"]) == pytest.approx([0.05, 0.05])
    assert "-1.05" in words(result)
    result = cohaul.study("sweep", game, command="stability", rules=["shapley", "weight"], **sweep)
    assert result.rows["excess"][0] == pytest.approx(-0.05 / 2.1)
    assert "not_applicable" in words(result)


def test_a_coalition_is_set_by_its_members_in_any_order():
    changes = {"coalitions.C+B+A.cost": "inf", "coalitions.B+A.cost": 60}
    assert pays(simulate(COSTS, changes=changes), 1) == pytest.approx({"A": 35, "B": 25, "C": 40})
    with pytest.raises(InputError, match=r"^The cost of A\+B is 'infeasible'"):
        cohaul.run({"A": 60, "B": 50, "A+B": "infeasible"})


def test_a_run_says_when_only_some_groups_may_break_away():
    for count in (7, 8):
        scenario = road_table({f"S{n}": 10 for n in range(count)})
        result = simulate(scenario, breakaways=True, seasons=1, partitions=False)
        assert ("only some groups" in words(result)) == (count == 8)


@pytest.mark.parametrize(
    ("call", "name"),
    [
        (lambda: cohaul.solve("forest"), "solve"),
        (lambda: cohaul.stability("forest", prove=True), "--prove"),
        (lambda: cohaul.study("fleet", "forest"), "the study fleet"),
        (lambda: cohaul.run("forest", rule="volume"), "volume"),
        (lambda: cohaul.run("forest", replanning=True), "replanning"),
        (lambda: cohaul.run("forest", changes={"suppliers.C1.declares": 2}), "declares"),
        (lambda: cohaul.run("forest", changes={"fuel_price": 2}), "fuel_price"),
        (lambda: cohaul.simulate("forest", drift={"demand": 0.1}), "drift of demand"),
        (lambda: table(events=[event(2, "rent", factor=2)]), '"rent"'),
        (lambda: table(vehicles=[{"name": "Van", "capacity_kg": 1}]), "vehicles"),
    ],
)
def test_what_needs_routes_is_refused_by_name(call, name):
    with pytest.raises(InputError, match=f"{re.escape(name)}.*needs routes"):
        call()


@pytest.mark.parametrize(
    ("fields", "fault"),
    [
        ({"coalitions": {"A": 1, "B": 2}}, r"lacks A\+B"),
        ({"coalitions": COSTS | {"B+A": 70}}, "is repeated"),
        ({"coalitions": COSTS | {"A": "sixty"}}, '"sixty" is not a cost'),
        ({"coalitions": COSTS | {"A": math.nan}}, "out of range"),
        ({"coalitions": []}, "has no rows"),
        ({"suppliers": [{"name": "a"}]}, 'is in no coalition. Did you mean "A"'),
        ({"suppliers": [{"name": "A", "weight": 0}]}, "weight"),
    ],
)
def test_a_faulty_table_is_refused(fields, fault):
    with pytest.raises(InputError, match=fault):
        table(**fields)


@pytest.mark.parametrize("seed", range(6))
def test_seasons_on_a_table_are_those_on_the_routes_that_it_describes(seed):
    draws = random.Random(seed)
    terms = {"entry_cost": 20, "exit_cost": 30, "patience": seed % 2}
    kg = {"A": (200, terms), "B": 210, "C": (50, terms), "D": 300}
    alliance = {
        "rule": draws.choice(["weight", "shapley", "nucleolus"]),
        "side_payments": seed > 2,
        "admission": draws.choice(["open", "majority"]),
        "breakaways": True,
        "fee": 10,
    }
    drift = {"arrival_rate": 0.5, "departure_rate": 0.2}
    routed, given = (
        simulate(make(kg, far="CD", alliance=alliance), drift=drift, seed=seed, partitions=False)
        for make in (one_road, road_table)
    )
    assert alliances(given) == alliances(routed)
    assert all(pays(given, s) == pytest.approx(pays(routed, s)) for s in range(1, 7))


def test_with_money_and_breakaways_the_truthful_settle_only_in_the_core():
    settled = 0
    for seed in range(30):
        draws, names = random.Random(seed), "ABCD"[: 3 + seed % 2]
        groups = [g for size in range(len(names)) for g in combinations(names, size + 1)]
        costs = {g: round(100 * len(g) ** draws.uniform(0.5, 0.9)) for g in groups}
        result = simulate(costs, side_payments=True, breakaways=True, seasons=10, partitions=False)
        rows = [[name in group for name in names] for group in groups]
        most = -linprog(-np.ones(len(names)), rows, list(costs.values()), bounds=(None, None)).fun
        if result.ending.kind == "settled":
            paid, settled = pays(result, 10), settled + 1
            assert all(sum(map(paid.get, g)) <= costs[g] + 1e-3 for g in groups), seed
        else:
            assert most < costs[tuple(names)], seed
    assert 5 < settled < 30


def test_studies_run_on_a_table_and_a_sweep_keeps_the_fee():
    # A and B save 40, and all three 45. A third fee of more than 5 therefore empties the core.
    sweep = {"field": "alliance.fee", "values": [4, 6], "command": "stability", "rules": "shapley"}
    assert list(cohaul.study("sweep", COSTS, **sweep).tables["rows"]["core_empty"]) == [0, 1]
    closed = {"arrival_rate": 0, "departure_rate": 0}
    rows = cohaul.study("survival", COSTS, replications=2, drift=closed).tables["rows"]
    assert set(rows["rule"]) == {"equal", "shapley"}
    assert set(rows["won"]) == {1}


def test_a_table_loads_no_solver():
    code = (
        "import sys, cohaul; cohaul.simulate('forest', breakaways=True); "
        "cohaul.stability('forest'); print('numba' in sys.modules)"
    )
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert done.stdout.strip() == "False"


def test_entries_are_private_to_routing():
    folders = ("agents", "app", "classroom", "coordinator", "simulation", "studies", "verdicts")
    files = [
        *(ROOT / "coalitions").glob("*.py"),
        *(p for f in folders for p in (ROOT / f).rglob("*.py")),
    ]
    assert [
        p.name for p in files if re.search(r"\._entr|import .*\bEntry\b", p.read_text("utf-8"))
    ] == []
