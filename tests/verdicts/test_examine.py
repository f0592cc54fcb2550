import json
import math

import numpy as np
import pytest

import cohaul
from cohaul.coalitions.routing.costs import RoutedCosts
from cohaul.coalitions.routing.planner import Planner
from cohaul.coalitions.rules import RULES
from cohaul.solver import Search
from cohaul.verdicts.examine import examine
from support import CASES, QUICKLY, case, line, one_road


@pytest.fixture(scope="module")
def free_rider():
    return cohaul.stability("free-rider", **QUICKLY)


def test_free_riders_coalitions_cost_their_optima(free_rider):
    known = json.loads((CASES / "free-rider.costs.json").read_text("utf-8"))
    assert free_rider.to_data()["coalitions"] == pytest.approx(known, abs=0.01)


def test_weight_is_blocked_and_the_nucleolus_is_not(free_rider):
    rules = free_rider.to_data()["rules"]
    weight = rules["weight"]
    assert (weight["verdict"], weight["blocking"]) == ("unstable", ["S1", "S2"])
    assert weight["gain"] == pytest.approx(
        weight["shares"]["S1"] + weight["shares"]["S2"] - 1823.52, abs=0.01
    )
    assert weight["blocking_plan"]["total_cost"] == pytest.approx(1823.52, abs=0.01)
    assert weight["above_alone"] == weight["would_leave"] == ["S1"]
    assert weight["ranges"]["S1"][0] <= weight["shares"]["S1"] <= weight["ranges"]["S1"][1]
    assert rules["nucleolus"]["verdict"] == "stable"
    assert rules["volume"]["shares"] is None
    assert "m3_per_tonne" in rules["volume"]["reason"]


def test_the_savings_graph(free_rider):
    saving = free_rider.savings_graph.edges["S1", "S2"]["saving"]
    assert saving == pytest.approx(1645.58 + 656.16 - 1823.52, abs=0.02)


def test_transfers_mend_the_weight_rule():
    # By weight A and B pay 90 each for a trip of 300, though they could share one of 100.
    result = cohaul.stability(one_road({"A": 300, "B": 300, "C": 400}, far=["C"]), **QUICKLY)
    data = result.to_data()
    assert data["rules"]["weight"]["better_group"] == pytest.approx({"A": 50, "B": 50})
    assert data["rules"]["stable_weight"]["shares"] == pytest.approx({"A": 50, "B": 50, "C": 200})
    paid = {(t["payer"], t["payee"]): t["amount"] for t in data["transfers"]}
    assert paid == pytest.approx({("C", "A"): 40, ("C", "B"): 40})
    assert "A and B would gain 80 by leaving" in " ".join(result.summary().split())


def test_three_loads_of_which_any_two_fit_a_truck_have_an_empty_core():
    data = cohaul.stability(
        one_road(dict.fromkeys("ABC", 400), split_deliveries=True), **QUICKLY
    ).to_data()
    assert data["core_empty"]
    assert data["least_core_excess"] == pytest.approx(2 * 200 / 3 - 100)
    assert data["subsidy"] == pytest.approx(50)
    assert data["rules"]["stable_weight"]["shares"] == pytest.approx(dict.fromkeys("ABC", 200 / 3))
    assert data["rules"]["equal_profit"]["shares"] is None


def test_which_outsider_would_want_in():
    scenario = one_road({"A": 100, "B": 100, "C": 100, "D": 700}, far=["A", "B"])
    data = cohaul.stability(scenario, members="A,B", rules="weight", **QUICKLY).to_data()
    assert data["outsiders"] == pytest.approx({"C": 100, "D": 100})
    assert data["rules"]["weight"]["would_join"] == pytest.approx({"C": 100})


def test_an_alliance_with_no_plan_has_no_shares_and_a_partition():
    van = {"name": "Van", "capacity_kg": 1000, "cost_per_km": 1, "count": 1}
    result = cohaul.stability(one_road({"A": 900, "B": 500, "C": 500}, vehicles=[van]), **QUICKLY)
    data = result.to_data()
    assert data["coalitions"]["A+B"] is None
    assert {rule["shares"] for rule in data["rules"].values()} == {None}
    assert data["best_partition"] == [["A"], ["B", "C"]]
    assert "No feasible plan was found for an alliance of A, B and C." in result.summary()


def test_one_supplier_is_stable():
    result = cohaul.stability(line(), **QUICKLY)
    assert result.verdicts["weight"] == "stable"
    assert "only member" in result.summary()


def test_a_users_own_rule_is_judged():
    def per_head(game):
        return np.full(len(game.players), game.total / len(game.players))

    result = cohaul.stability(one_road({"A": 1, "B": 1}, far=["B"]), rules=[per_head], **QUICKLY)
    assert result.to_data()["rules"]["per_head"]["excess"] == pytest.approx(150 - 100)


def test_with_too_many_coalitions_shapley_is_sampled_and_breakaways_are_sought(monkeypatch):
    monkeypatch.setattr(RoutedCosts, "most_in_full", 4)
    scenario = one_road(dict.fromkeys("ABCDEFGH", 100), far="EFGH")
    book = RoutedCosts(scenario, Search(effort="quick", share=0.05), Planner())
    found = examine(
        book, scenario.supplier_names, [RULES["weight"], RULES["shapley"], RULES["nucleolus"]]
    )
    assert not found.game.complete
    judgements = found.analysis.judgements
    # The four with short trips pay 37.5 each by weight, and could share a trip of 100.
    assert (judgements["weight"].blocking, judgements["weight"].gain) == (
        tuple("ABCD"),
        pytest.approx(50),
    )
    assert judgements["nucleolus"].verdict == "not_refuted"
    low, high = found.consequences["shapley"].ranges["E"]
    assert math.isfinite(low + high)
    assert low <= found.analysis.shares["shapley"][4] <= high
    assert found.analysis.shares["shapley"].sum() == pytest.approx(300)


def test_a_supplier_with_no_plan_alone_is_named():
    with pytest.raises(
        cohaul.NoFeasiblePlan, match=r"Dairy cannot deliver alone.*Milk cannot reach"
    ):
        cohaul.stability(case("worked"), changes={"products.Milk.hard_hours": 2}, **QUICKLY)


def test_an_outsider_for_whom_there_is_no_truck_cannot_join():
    van = {"name": "Van", "capacity_kg": 1000, "cost_per_km": 1, "count": 1}
    scenario = one_road({"A": 900, "B": 400, "C": 400}, vehicles=[van], split_deliveries=False)
    result = cohaul.stability(scenario, members="B,C", **QUICKLY)
    assert "A pays 100 alone, and cannot join" in " ".join(result.summary().split())
    assert "The alliance's and the outsiders' plans together need more" in result.warnings[0]
