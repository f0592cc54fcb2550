import pytest

from cohaul.coalitions.routing.planner import Planner
from cohaul.simulation.seasons import Drift
from cohaul.studies.runner import Runner
from cohaul.studies.survival import SURVIVAL
from support import LIGHT, case, one_road

STILL = Drift()


def study(scenario, seasons, drift=STILL, seeds=1, rules=("weight",), planner=None, **vary):
    levels = SURVIVAL.levels({"admission": ["open"], "notice_seasons": [0]} | vary)
    runner = Runner(planner or Planner(), LIGHT, seeds)
    return SURVIVAL.run(runner, scenario, rules, seasons, drift, **levels).tables


def test_the_curve_of_three_who_end_only_by_departures():
    three = one_road({"A": 100, "B": 100, "C": 100})
    tables = study(three, 4, Drift(departure_rate=0.25), seeds=120)
    # It stands while two of the three are there, and each is with a chance of p.
    exact = [3 * p**2 - 2 * p**3 for p in (0.75**age for age in range(4))]
    for found, share in zip(tables["curves"]["surviving"], exact, strict=True):
        assert found == pytest.approx(share, abs=3 * (share * (1 - share) / 120) ** 0.5)
    row = tables["rows"].iloc[0]
    assert row["life"] == pytest.approx(sum(exact), abs=0.3)  # three standard errors too
    assert (row["median_life"], row["standing"] + row["departure"]) == (3, 120)


def test_the_share_won_counts_fees_on_both_sides_and_moving_on_one():
    suppliers = {"A": (300, {"entry_cost": 5}), "B": 300, "C": (300, {"min_saving": 0.9})}
    run = study(one_road(suppliers, alliance={"fee": 10}), 2)["runs"].iloc[0]
    # A season's saving is 200 - 120 without C, and would be 300 - 130 with it.
    assert [run["saved"], run["possible"], run["won"]] == pytest.approx([155, 340, 155 / 340])


def test_the_possible_saving_is_the_cheapest_partitions_in_each_seasons_market():
    events = [{"season": 2, "kind": "departs", "supplier": "A"}]
    scenario = one_road({"A": 300, "B": 300, "C": 1000}, alliance={"fee": 10}, events=events)
    # C fills a Van, so it would only add its fee to A+B's 120. Without A there is no saving.
    assert study(scenario, 2)["runs"]["possible"][0] == pytest.approx(80)


def test_with_many_suppliers_the_alliances_that_formed_count_as_possible():
    suppliers = {**dict.fromkeys("ABCDEFG", 100), "H": 1000}
    run = study(one_road(suppliers, alliance={"fee": 10}), 2)["runs"].iloc[0]
    assert (run["possible"], run["won"]) == pytest.approx((2 * (700 - 170), 1))


def test_rule_and_contract_decide_when_a_member_leaves():
    grows = [{"season": 3, "kind": "demand", "supplier": "B", "factor": 8}]
    pair = one_road({"A": 100, "B": (100, {"min_saving": 0.4})}, events=grows)
    # By weight B then pays 89 against its limit of 60. An exit cost of 160 adds 40 to that limit.
    tables = study(pair, 6, rules=["weight", "equal"], notice_seasons=[0, 2], exit_cost=[0, 160])
    assert list(tables["runs"]["life"]) == [2, 6, 4, 6, 6, 6, 6, 6]
    assert list(tables["rows"]["member_left"]) == [1, 0, 1, 0, 0, 0, 0, 0]
    longer = tables["differences"].query("against == 'notice_seasons=0' and measure == 'life'")
    assert list(longer["difference"]) == [2, 0, 0, 0]


def test_admission_decides_whether_a_newcomer_can_take_a_founders_place():
    events = [
        {"season": 2, "kind": "arrives", "supplier": "C"},
        {"season": 3, "kind": "departs", "supplier": "A"},
    ]
    # C needs a second Van, which would raise A's and B's bills from 50 to 67.
    scenario = one_road({"A": 100, "B": 100, "C": 900}, events=events)
    runs = study(scenario, 3, rules=["proportional"], admission=["open", "unanimous"])["runs"]
    assert list(runs["fate"]) == ["standing", "departure"]


def test_an_even_split_is_a_breakaway():
    run = study(case("two-alliances"), 3)["runs"].iloc[0]
    assert (run["life"], run["fate"]) == (1, "breakaway")


def test_arms_share_their_random_numbers_and_replications_do_not():
    # Both rules bill these three alike, and no vote is lost, so only chance could part the arms.
    three, drift = one_road(dict.fromkeys("ABC", 100)), Drift(0, 0, 0.3, 0.3)
    arms = {"rules": ["weight", "shapley"], "admission": ["open", "unanimous"]}
    tables = study(three, 4, drift, seeds=6, **arms)
    assert set(tables["differences"]["finding"]) == {"same"}
    assert tables["runs"]["life"].nunique() > 1


def test_arms_share_their_drift():
    van = {"name": "Van", "capacity_kg": 1000, "fuel_model": "light"}
    pair = one_road({"A": 100, "B": 100}, vehicles=[van], fuel_price=5)
    runs = study(pair, 2, Drift(0.1, 0.2), seeds=2, rules=["weight", "equal"])["runs"]
    assert list(runs["won"]) == pytest.approx([1] * 4)
    assert runs["possible"][0] != pytest.approx(runs["possible"][2])


def test_each_coalition_is_searched_once_in_all():
    planner, three = Planner(), one_road({"A": 100, "B": 200, "C": 300}, far="C")
    study(three, 3, Drift(0, 0, 0.5, 0.3), seeds=4, rules=["weight", "shapley"], planner=planner)
    assert planner.searches == 2**3 - 1
