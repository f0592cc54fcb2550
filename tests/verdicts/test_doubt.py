import math

import numpy as np
import pytest

import cohaul
from cohaul.coalitions import bill_sensitivity as sway
from cohaul.coalitions.routing import error_estimate
from cohaul.coalitions.routing.costs import RoutedCosts
from cohaul.coalitions.routing.error_estimate import LUMPY_DAY, PACKED_DAY, likely_gap, worst_miss
from cohaul.coalitions.routing.planner import Planner
from cohaul.coalitions.rules import RULES
from cohaul.results.stability import StabilityResult
from cohaul.scenarios import generate
from cohaul.solver import Plan, Route, Stop
from cohaul.verdicts.examine import examine
from support import LIGHT, QUICKLY, case, detail, one_road, words


@pytest.fixture
def unsure(monkeypatch):
    """As if every plan might be 5% cheaper, and the bills did not depend on the plan."""
    monkeypatch.setattr(error_estimate, "likely_gap", lambda *_: 0.05)
    monkeypatch.setattr(sway, "UNSEEN", 0)
    monkeypatch.setattr(sway, "NEAR", 0)


def near_and_far(kg):
    """A pays 0.3 a kg by weight, against 100 alone. The alliance costs 300, as does B alone."""
    return cohaul.stability(one_road({"A": kg, "B": 1000 - kg}, far=["B"]), **QUICKLY)


@pytest.mark.parametrize(
    ("kg", "verdict", "doubt"),
    [(310, "stable", 5), (320, "too_close", 5), (380, "too_close", 15), (390, "unstable", 15)],
)
def test_staying_is_in_doubt_by_the_coalitions_spread_and_leaving_by_the_alliances(
    unsure, kg, verdict, doubt
):
    weight = near_and_far(kg).to_data()["rules"]["weight"]
    assert (weight["verdict"], weight["doubt"]) == (verdict, pytest.approx(doubt))
    assert weight["above_alone"] == ["A"] * (verdict == "unstable")
    assert weight["near_alone"] == weight["in_doubt"] == ["A"] * (verdict == "too_close")


def test_too_close_names_the_coalition_and_the_flag_which_then_settles_it(unsure):
    result = near_and_far(320)
    assert "weight too close A -4 5" in words(result)
    assert "To settle weight, try --prove." in detail(result)
    scenario = one_road({"A": 320, "B": 680}, far=["B"])
    assert cohaul.stability(scenario, prove=True, **QUICKLY).verdicts["weight"] == "stable"


def test_stable_weight_keeps_a_margin_beyond_the_spread(unsure):
    rule = near_and_far(450).to_data()["rules"]["stable_weight"]
    assert rule["verdict"] == "stable"
    # One and a half spreads of 5, and 0.8% of A's 100.
    assert rule["shares"] == pytest.approx({"A": 100 - 8.3, "B": 200 + 8.3})


def test_suppliers_who_share_no_truck_are_stable_whatever_the_doubt(unsure):
    van = {"name": "Van", "capacity_kg": 1000, "cost_per_km": 1, "max_hours": 30}
    result = cohaul.stability(one_road({"A": 1000, "B": 1000}, far="B", vehicles=[van]), **QUICKLY)
    rules = result.to_data()["rules"]
    assert {(rules[r]["verdict"], rules[r]["excess"]) for r in ("weight", "tau")} == {("stable", 0)}
    assert result.to_data()["recommended"]["alliances"] == []


@pytest.mark.parametrize(("gap", "empty"), [(0.15, True), (0.2, False)])
def test_the_core_is_empty_only_if_no_likely_plan_would_open_it(monkeypatch, gap, empty):
    # Any two of three loads fit a truck. The three cost 200, and the core opens at 150.
    # The worst miss is 1.5 spreads and 0.8%: so 46.6, and then 61.6.
    monkeypatch.setattr(error_estimate, "likely_gap", lambda *_: gap)
    result = cohaul.stability(one_road(dict.fromkeys("ABC", 400), split_deliveries=True), **QUICKLY)
    data = result.to_data()
    assert (data["core_empty"], data["core_in_doubt"]) == (empty, not empty)
    assert result.verdicts["nucleolus"] == ("unstable" if empty else "too_close")
    assert ("The core is empty" in detail(result)) == empty


def test_where_equal_plans_disagree_the_verdict_depends_on_the_plan():
    # B sends 800 and then 200 kg on trips of 300. A's 200 kg cost nothing to hold, so they may
    # ride on either, and A pays 60 or 150, against 100 alone.
    products = [
        {"name": "Bricks", "supplier": "A", "holding_cost": 0},
        {"name": "Milk", "supplier": "B", "holding_cost": 2},
    ]
    demand = [
        {"retailer": "Near", "product": "Bricks", "mean_kg": [0, 200]},
        {"retailer": "Far", "product": "Milk", "mean_kg": [800, 200]},
    ]
    scenario = one_road({"A": 1, "B": 1}, periods=2, products=products, demand=demand)
    book = RoutedCosts(scenario, LIGHT, Planner())
    book.solve([("A", "B")])
    for period in (1, 2):
        routes = []
        for t, kg in ((1, 800), (2, 200)):
            bricks = [Stop("A"), Stop("Near", {"Bricks": 200})] * (t == period)
            routes.append(Route(t, "Van", (Stop("B"), *bricks, Stop("Far", {"Milk": kg}))))
        assert book._entry(("A", "B")).try_plan(Plan(tuple(routes)))
    result = StabilityResult(scenario, examine(book, ("A", "B"), [RULES["weight"]]))
    weight = result.to_data()["rules"]["weight"]
    assert (weight["verdict"], weight["depends_on_plan"]) == ("too_close", True)
    assert weight["ranges"]["A"] == pytest.approx([60, 150])
    assert "the verdict depends on the plan" in detail(result)


def test_unseen_plans_sway_the_bill_of_half_the_total_most():
    moves = sway.unseen_change(np.array([0, 10, 50, 100]), total=100, spread=0.25)
    assert moves == pytest.approx(sway.UNSEEN * 5 * np.array([0, 0.6, 1, 0]))


def test_a_coalition_that_a_light_search_prices_too_high_is_found_out():
    """A long search finds 3,317 for S1 to S5. Shares that ask more of them do not hold."""
    data = cohaul.stability(case("stable-refuted"), **QUICKLY).to_data()
    assert data["coalitions"]["S1+S2+S3+S4+S5"] == pytest.approx(3317, abs=1)
    for rule in data["rules"].values():
        if rule["verdict"] == "stable":
            assert sum(rule["shares"].values()) - rule["shares"]["S6"] < 3317


@pytest.fixture(scope="module")
def two_seeds():
    scenario = case("opposite-verdicts")
    return [cohaul.stability(scenario, seed=seed, **QUICKLY).to_data() for seed in (0, 2)]


def test_no_rule_is_stable_from_one_seed_and_unstable_from_another(two_seeds):
    first, second = (data["rules"] for data in two_seeds)
    for rule in first:
        assert {first[rule]["verdict"], second[rule]["verdict"]} != {"stable", "unstable"}


def test_real_spreads_and_ranges_hold_what_another_seed_finds(two_seeds):
    for one, other in (two_seeds, two_seeds[::-1]):
        errors = {c: cost - other["coalitions"][c] for c, cost in one["coalitions"].items()}
        assert sum(errors[c] > one["spreads"][c] + 0.01 for c in errors) <= 0.1 * len(errors)
        assert 0 < one["spreads"]["S1+S2+S3+S4+S5"] < 0.03 * one["plan"]["total_cost"]
        for name, (low, high) in one["rules"]["weight"]["ranges"].items():
            assert low <= other["rules"]["weight"]["shares"][name] <= high


def test_asking_for_other_rules_changes_no_figure(two_seeds):
    alone = cohaul.stability(case("opposite-verdicts"), rules="weight", seed=2, **QUICKLY).to_data()
    assert alone["rules"]["weight"] == two_seeds[1]["rules"]["weight"]
    assert alone["coalitions"] == two_seeds[1]["coalitions"]


def test_the_range_holds_the_bills_of_run_when_a_cheaper_plan_turns_up():
    scenario = generate(3, 6, 3, seed=1)
    ranges = cohaul.stability(scenario, rules=["weight"], **QUICKLY).to_data()["rules"]["weight"]
    for name, offered in cohaul.run(scenario, **QUICKLY).to_data()["rounds"][0]["costs"].items():
        low, high = ranges["ranges"][name]
        assert low - 0.01 <= offered <= high + 0.01


def test_a_fee_that_takes_nearly_all_the_saving_gives_no_opposite_verdicts():
    """The alliance saves about 1,165 on its best plan, and a quick search may miss that by 36."""
    options = {"rules": ["stable_weight"], "changes": {"alliance.fee": 388}, **QUICKLY}
    results = (cohaul.stability(generate(3, 6, 3, seed=1), seed=seed, **options) for seed in (0, 4))
    assert "unstable" not in [result.verdicts["stable_weight"] for result in results]


def test_bills_do_not_sway_where_no_truck_can_be_shared():
    result = cohaul.stability(case("phantom-saving"), rules=["weight", "equal"], **QUICKLY)
    data = result.to_data()
    for low, high in data["rules"]["weight"]["ranges"].values():
        assert high - low <= 2 * max(data["spreads"].values())
    assert not data["rules"]["equal"]["depends_on_plan"]


def test_the_spread_grows_with_size_and_falls_with_effort():
    # At 50 rows × periods half a normal search is needed. An effort e counts as 1 / (1/e + 1/7),
    # so 7/13 counts as a half, which leaves one doubling's gap, and 7/41 as a sixth.
    assert likely_gap(50, 7 / 13) == pytest.approx(0.006)
    assert likely_gap(50, 7 / 41) == pytest.approx(0.012)
    # At 350 it needs 343 / 50 normal searches, and no more than 2.3 / 7 of that is never made up.
    assert likely_gap(350, 343 / 50) == pytest.approx(0.006 * math.log2(2 + 2.3 / 7))
    assert likely_gap(4, 0.5) == 0
    assert (worst_miss(10, 1000), worst_miss(0, 1000)) == (pytest.approx(15 + 8), 0)


def test_agreeing_trials_end_the_doubt_only_on_easy_sizes():
    assert likely_gap(16, 0.01, agreed=3) == 0 < likely_gap(16, 0.01, agreed=2)
    assert likely_gap(14, 1, 3, LUMPY_DAY) == 0 < likely_gap(14, 1, 3, PACKED_DAY)
    assert 0 < likely_gap(35, 4, agreed=6) < likely_gap(35, 4)
