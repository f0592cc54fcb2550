"""Moves that combine. See `support.one_road`: a near trip costs 100, and a far one 300."""

import pytest

import cohaul
from support import QUICKLY, alliances, case, event, one_road, pays, road_table, simulate

COSTLY = {"entry_cost": 100, "exit_cost": 100}
C_ARRIVES = [event(2, "arrives", "C")]


def kinds(result, season):
    return [move.kind for move in result.history[season - 1].moves]


def test_two_who_walk_out_and_rejoin_each_other_have_not_moved():
    suppliers = {"A": (200, COSTLY), "B": (200, COSTLY), "C": 50}
    result = simulate(road_table(suppliers, far="C", events=C_ARRIVES), breakaways=True, seasons=3)
    assert [pays(result, season)["A"] for season in (1, 2, 3)] == pytest.approx([150, 50, 50])
    assert kinds(result, 3) == ["admitted", "declines", "declines", "stays", "left_out"]
    assert result.ending.kind == "settled"


def test_one_who_walks_out_counts_the_exit_cost_that_rejoining_spares_it():
    # With B, A pays 30 + 100 * 7/9. That is more than alone, but less than alone and 100 / 4.
    events = [*C_ARRIVES, event(2, "demand", "A", 3.5)]
    scenario = one_road({"A": (200, {"exit_cost": 100}), "B": 200, "C": 50}, far="C", events=events)
    result = simulate(scenario, breakaways=True, changes={"alliance.fee": 30}, seasons=2)
    assert pays(result, 2)["A"] == pytest.approx(30 + 700 / 9)
    assert not any("instead of" in line for line in result.story)


def test_a_breakaway_pays_to_leave_and_to_join_and_the_story_says_so():
    suppliers = {"A": (300, {"entry_cost": 8, "exit_cost": 12}), "B": 300, "C": 200, "D": 200}
    result = simulate(road_table(suppliers, far="CD"), breakaways=True, seasons=2)
    assert pays(result, 2)["A"] == pytest.approx(50 + 8 + 12)
    assert "Season 2: A pays 12 to leave and 8 to join." in result.story


def test_one_who_comes_back_and_is_then_deserted_has_not_left():
    suppliers = {"A": 500, "B": (450, {"exit_cost": 20}), "C": 400}
    terms = {"members": ["A", "B"], "breakaways": True, "side_payments": True, "fee": 10}
    result = simulate(road_table(suppliers, alliance=terms), seasons=2)
    assert (alliances(result)[1], pays(result, 2)["B"]) == ("A+C", pytest.approx(100))
    assert kinds(result, 2)[-1] == "left_alone"


def test_those_who_would_be_left_outbid_a_breakaway():
    # A and B pay 90 each, and would pay 50 by themselves.
    scenario = road_table({"A": 300, "B": 300, "C": 200, "D": 200}, far="CD")
    result = simulate(scenario, breakaways=True, side_payments=True, seasons=3)
    assert alliances(result) == ["A+B+C+D"] * 3
    assert pays(result, 3) == pytest.approx({"A": 50, "B": 50, "C": 100, "D": 100})
    assert "Season 2: A and B would move together, and stay for 80 more." in result.story


def test_money_holds_a_group_that_the_rule_alone_would_not_move():
    result = simulate(case("side-payment-breakaway"), breakaways=True, side_payments=True)
    paid = pays(result, 6)
    together = cohaul.solve(case("side-payment-breakaway"), members=["S1", "S2"], method="exact")
    assert together.to_data()["proven_optimal"]
    assert paid["S1"] + paid["S2"] == pytest.approx(together.total_cost)


def test_money_funds_a_move_and_an_empty_core_shows_as_a_cycle():
    # Any two fill a van. A pays 50 with B; C, alone at 100, offers it half of the gain of 50.
    scenario = road_table(dict.fromkeys("ABC", 500), alliance={"members": ["A", "B"]})
    result = simulate(scenario, breakaways=True, side_payments=True, admission="unanimous")
    assert alliances(result)[:3] == ["A+B", "A+C", "A+B"]
    assert pays(result, 2) == pytest.approx({"A": 25, "B": 100, "C": 75}, abs=1e-4)
    assert result.ending.kind == "cycling"
    assert result.to_data()["partitions"]["resting_points"] == []


@pytest.mark.parametrize(
    ("admission", "paid"),
    [
        ("unanimous", {"A": 25, "B": 25, "C": 50, "D": 200}),
        ("majority", {"A": 25, "B": 25, "C": 100, "D": 150}),
    ],
)
def test_an_applicant_pays_for_the_votes_that_it_needs(admission, paid):
    # Without D the bills are 25, 25 and 50. With it they are 60, 60, 120 and 60.
    suppliers = {"A": 200, "B": 200, "C": 400, "D": 200}
    scenario = road_table(suppliers, far="D", events=[event(2, "arrives", "D")])
    result = simulate(scenario, side_payments=True, admission=admission, seasons=2)
    assert pays(result, 2) == pytest.approx(paid)
    assert "a side payment wins A's vote." in result.story[2]


def test_whoever_always_declines_is_never_a_member_and_disturbs_nobody():
    class Never(cohaul.Strategy):
        def reply(self, position):
            return cohaul.Decline(position.supplier)

    for money in (False, True):
        options = {"breakaways": True, "side_payments": money, "strategies": {"A": Never}}
        assert alliances(simulate(road_table(dict.fromkeys("ABC", 100)), **options)) == ["B+C"] * 6


def test_the_map_goes_round_the_same_cycle_as_the_seasons():
    partitions = simulate("unwelcome-entrant", partitions=True).to_data()["partitions"]
    assert partitions["resting_points"] == []
    assert partitions["cycles"] == [[[["S1", "S2"], ["S3"]], [["S1"], ["S2"], ["S3"]]]]


def test_the_map_waits_out_patience():
    graph = simulate("revolving-door", partitions=True).partition_graph
    ((_, after, move),) = graph.out_edges([(("Dairy", "Mill", "Orchard"),)], data=True)
    assert (after, move["movers"]) == ((("Dairy",), ("Mill",), ("Orchard",)), ("Dairy", "Mill"))


def growing(**terms):
    """From season 2, A is billed 120 against 100 alone."""
    events = [event(2, "demand", "A", 2), *terms.pop("events", [])]
    return one_road({"A": (100, terms), "B": 300}, far="B", events=events)


@pytest.mark.parametrize(("notice", "patience", "last"), [(0, 0, 1), (2, 0, 3), (2, 1, 4)])
def test_a_member_serves_its_notice_after_its_patience(notice, patience, last):
    result = simulate(growing(patience=patience), notice_seasons=notice)
    assert alliances(result) == ["A+B"] * last + [""] * (6 - last)
    assert [pays(result, s)["A"] for s in range(2, last + 1)] == pytest.approx([120] * (last - 1))
    under_notice = [line for line in result.story if "notice" in line]
    assert len(under_notice) == notice
    assert all(line.endswith(f"from season {last + 1}.") for line in under_notice)


def test_a_notice_lapses_when_the_offer_is_good_again():
    events = [event(3, "demand", "A", 0.5), event(4, "demand", "A", 2)]
    assert alliances(simulate(growing(events=events), notice_seasons=2)) == ["A+B"] * 5 + [""] * 2


def test_a_run_is_not_settled_while_notice_runs():
    assert simulate("two-alliances", notice_seasons=9, seasons=4).ending.kind == "moving"


def test_a_breakaway_serves_notice_too_but_a_departure_from_the_market_does_not():
    result = simulate("two-alliances", notice_seasons=2, seasons=4)
    assert [len(season.alliances) for season in result.history] == [1, 1, 1, 2]
    departing = road_table({"A": 1, "B": 1}, events=[event(2, "departs", "A")])
    assert alliances(simulate(departing, notice_seasons=2, seasons=2)) == ["A+B", ""]


def test_replanning_keeps_free_riders_three_without_moving_money():
    data = cohaul.run("free-rider", replanning=True, **QUICKLY).to_data()
    accounts = data["suppliers"].values()
    assert data["members"] == ["S1", "S2", "S3"]
    assert all(a["pays"] <= a["alone"] + 1e-6 and not a["rebate"] for a in accounts)
    assert sum(a["pays"] for a in accounts) == pytest.approx(data["plan"]["total_cost"])
    assert data["plan"]["total_cost"] <= 2752
    (replanned,) = data["replanned"]
    assert replanned["extra_cost"] == pytest.approx(data["plan"]["total_cost"] - 2440.155, abs=0.01)


def test_replanning_says_where_it_only_amounts_to_sharing_no_truck():
    # Any kg of A's on the far trip costs it more than it saves, unless all go, which costs it 180.
    result = simulate(one_road({"A": 600, "B": 400}, far="B"), replanning=True, seasons=2)
    assert pays(result, 2) == pytest.approx({"A": 100, "B": 300})
    assert "It costs 400, against 300" in result.story[-1]
    assert result.story[-1].endswith("That only amounts to sharing no truck.")


@pytest.mark.parametrize(
    ("rule", "why"), [("weight", "nobody pays more than alone as it is"), ("shapley", "is for")]
)
def test_replanning_says_why_it_has_nothing_to_offer(rule, why):
    scenario = one_road({"A": (100, {"min_saving": 0.9}), "B": 100})
    result = simulate(scenario, replanning=True, rule=rule, seasons=1)
    assert alliances(result) == [""]
    assert why in result.story[-1]
