"""One season. See `support.one_road`: a trip to the near shop costs 100, and to the far one 300."""

import numpy as np
import pytest

import cohaul
from cohaul.agents.messages import Offer
from cohaul.coalitions.rules import RULES
from cohaul.scenarios import scenario_from_data, scenario_to_data
from support import QUICKLY, case, line, one_road, road_table


def run(scenario, **options):
    return cohaul.run(scenario, **QUICKLY | options).to_data()


def pays(data):
    return {name: account["pays"] for name, account in data["suppliers"].items()}


def rounds(data):
    return [("+".join(r["members"]), "+".join(r["declined"])) for r in data["rounds"]]


def test_free_rider():
    data = run("free-rider")
    assert rounds(data) == [("S1+S2+S3", "S1"), ("S2+S3", "S2"), ("S1+S2", "")]
    assert data["rounds"][0]["costs"]["S1"] == pytest.approx(1844, abs=0.5)
    assert data["rounds"][1]["costs"]["S2"] == pytest.approx(719, abs=0.5)
    assert pays(data) == pytest.approx({"S1": 1532, "S2": 291.5, "S3": 1018.8}, abs=0.05)


def test_side_payments_keep_free_riders_three_together():
    data = run("free-rider", side_payments=True)
    assert data["members"] == ["S1", "S2", "S3"]
    assert all(account["pays"] <= account["alone"] for account in data["suppliers"].values())
    assert sum(pays(data).values()) == pytest.approx(2440.1551)


@pytest.mark.parametrize(("min_saving", "members"), [(0.25, ["A", "B"]), (0.26, [])])
def test_a_supplier_must_save_what_it_asks_for(min_saving, members):
    data = run(one_road({"A": (300, {"min_saving": min_saving}), "B": 100}))
    assert data["members"] == members
    assert (data["plan"] is None) == (not members)


def test_it_goes_on_from_the_group_with_the_fewest_declines():
    fussy = {"min_saving": 0.99}
    data = run(road_table({"A": (100, fussy), "B": (100, fussy), "C": 100, "D": 100}))
    assert [len(r["members"]) for r in data["rounds"][:6]] == [4, 3, 3, 3, 3, 2]
    assert data["members"] == ["C", "D"]


def test_with_many_suppliers_only_a_few_smaller_groups_are_tried():
    suppliers = {f"S{n}": 100 for n in range(1, 9)} | {"S9": (100, {"min_saving": 0.99})}
    data = run(road_table(suppliers))
    assert data["members"] == [f"S{n}" for n in range(1, 9)]
    assert len(data["rounds"]) <= 5


def test_a_group_with_no_plan_is_never_offered():
    van = {"name": "Van", "capacity_kg": 1000, "cost_per_km": 1, "count": 1}
    data = run(one_road({"A": 900, "B": 500, "C": 500}, vehicles=[van]))
    assert rounds(data) == [("B+C", "")]
    assert data["moves"][0]["kind"] == "no_offer"


@pytest.mark.parametrize("rule", sorted(set(RULES) - {"volume", "weight", "equal"}))
def test_every_rule_of_total_cost_holds_a_pair(rule):
    data = run(road_table({"A": 600, "B": 400}, far=["B"]), rule=rule)
    by_cost_alone = rule in ("proportional", "equal_profit")
    a_pays = 75 if by_cost_alone else 100 if rule == "stable_weight" else 50
    assert pays(data) == pytest.approx({"A": a_pays, "B": 300 - a_pays})
    assert data["members"] == ["A", "B"]


def test_a_users_own_rule_and_a_bad_one():
    scenario = road_table({"A": 100, "B": 100})
    data = run(scenario, rule=lambda game: game.total * np.array([0.1, 0.9]))
    assert pays(data) == pytest.approx({"A": 10, "B": 90})
    with pytest.raises(cohaul.InputError, match="must add up"):
        run(scenario, rule=lambda game: game.alone)


def test_volume_without_its_figures_is_bad_input():
    with pytest.raises(cohaul.InputError, match="m3_per_tonne"):
        run("free-rider", rule="volume")


@pytest.mark.parametrize("rule", ["weight", "equal", "shapley"])
def test_a_supplier_with_no_demand_changes_nothing_and_pays_nothing(rule):
    data = scenario_to_data(case("week-5"))
    before = pays(run(scenario_from_data(data), rule=rule))
    data["suppliers"].append({"name": "Idle", "x": 1, "y": 1})
    assert pays(run(scenario_from_data(data), rule=rule)) == pytest.approx(before | {"Idle": 0})


def test_one_supplier_goes_alone():
    data = run(line())
    assert (data["members"], data["plan"], pays(data)) == ([], None, {"Farm": 60})


def test_a_supplier_with_no_plan_alone_ends_the_run():
    with pytest.raises(cohaul.NoFeasiblePlan, match="Dairy cannot deliver alone"):
        run("worked", changes={"products.Milk.hard_hours": 2})


def test_offers_depend_only_on_what_was_declared():
    def first_offers(**changes):
        letters = cohaul.run(case("week-5"), changes=changes, **QUICKLY).model.post.transcript
        return [letter for letter in letters if isinstance(letter.message, Offer)][:2]

    same_tenders = {
        "products.P1.holding_cost": 0.8,
        "suppliers.S1.declares": 0.1,
        "suppliers.S2.min_saving": 0.9,
    }
    assert first_offers(**same_tenders) == first_offers()
    assert first_offers(**{"suppliers.S1.declares": 3}) != first_offers()


def test_a_liar_bends_the_plan_and_pays_its_true_holding():
    products = [
        {"name": f"{n} goods", "supplier": n, "holding_cost": h} for n, h in (("A", 3), ("B", 0))
    ]
    scenario = one_road({"A": (20, {"declares": 2}), "B": 60}, periods=2, products=products)
    # Truthfully one trip serves both periods, and A pays half of it and 60 of holding.
    # At a declared 120 of holding, a second trip looks cheaper.
    data = run(scenario, rule="equal")
    assert len(data["plan"]["routes"]) == 2
    figures = data["misreporting"]
    assert (figures["A"]["pays"], figures["A"]["pays_if_truthful"]) == pytest.approx((100, 110))
    assert (figures["A"]["gain"], figures["B"]["gain"]) == pytest.approx((10, -50))


@pytest.mark.parametrize(
    ("strategy", "a_pays", "haggles"),
    [("truthful", 100, 1), ("conceder", 97.5, 4), ("hardliner", None, 5)],
)
def test_strategies_when_there_is_little_to_give(strategy, a_pays, haggles):
    # A is billed 180 against 100 alone. B, billed 120, can spare 204 - 120 = 84.
    terms = {"A": (600, {"strategy": strategy}), "B": (400, {"min_saving": 0.32})}
    data = run(road_table(terms, far=["B"]), side_payments=True)
    assert len(data["rounds"][0]["bargaining"]) == haggles
    assert data["members"] == (["A", "B"] if a_pays else [])
    assert pays(data)["A"] == pytest.approx(a_pays or 100)


def test_a_users_own_strategy_is_one_small_class():
    class Greedy(cohaul.Strategy):
        def claim(self, position):
            return position.cost_alone / 2

    scenario = road_table({"A": 600, "B": 400}, far=["B"])
    data = run(scenario, side_payments=True, strategies={"A": Greedy})
    assert pays(data) == pytest.approx({"A": 50, "B": 250})
