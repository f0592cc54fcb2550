import copy
from collections import Counter

import pytest

import cohaul
from cohaul.agents.supplier import SupplierAgent
from cohaul.coalitions.routing.entries import Entry
from cohaul.coalitions.routing.planner import Planner
from cohaul.results.season_tables import season_data
from cohaul.scenarios.editing import edited
from support import LIGHT, alliances, event, one_road, pays, road_table, simulate


def test_an_entrant_who_drives_a_member_out():
    result = simulate("unwelcome-entrant")
    assert alliances(result) == ["S1+S2", "S1+S2", "", "S1+S2", "", "S1+S2"]
    assert result.to_data()["ending"] == {"kind": "cycling", "through": [[], [["S1", "S2"]]]}
    assert "Season 3: S1 leaves. It is asked 1,844 and pays 1,646 alone." in result.story


def test_unanimous_admission_keeps_that_entrant_out():
    result = simulate("unwelcome-entrant", admission="unanimous")
    assert alliances(result) == ["S1+S2"] * 6
    assert result.ending.kind == "settled"
    assert "S1 votes no, as it would pay 1,844 instead of 1,532." in result.story[-1]


def test_half_the_votes_are_no_majority():
    assert alliances(simulate("unwelcome-entrant", admission="majority", seasons=3))[2] == "S1+S2"


def test_side_payments_let_that_entrant_in():
    assert alliances(simulate("unwelcome-entrant", side_payments=True))[2:] == ["S1+S2+S3"] * 4


def test_an_entrant_who_helps_everyone():
    # One round of 240 km at 2 a km, split by kg. The Brewery pays 100 to enter.
    result = simulate("helpful-entrant")
    assert pays(result, 2) == pytest.approx({"Dairy": 288, "Mill": 192})
    assert pays(result, 3) == pytest.approx({"Brewery": 280, "Dairy": 180, "Mill": 120})
    assert pays(result, 4)["Brewery"] == pytest.approx(180)


def test_exits_cascade_after_a_shock():
    # With the fee, the Dairy is asked 340, then the Mill 360, then the Orchard 372. Limits are 336.
    result = simulate("cascade", seasons=7)
    assert alliances(result)[1:] == [
        "Brewery+Dairy+Mill+Orchard",
        "Brewery+Mill+Orchard",
        "Brewery+Orchard",
        "",
        "",
        "",
    ]
    assert (pays(result, 3)["Mill"], pays(result, 4)["Orchard"]) == pytest.approx((360, 372))
    assert result.ending.kind == "settled"


def test_a_split_into_two_alliances():
    result = simulate("two-alliances")
    assert alliances(result)[:3] == [
        "Brewery+Dairy+Mill+Orchard",
        *["Brewery+Dairy Mill+Orchard"] * 2,
    ]
    assert (pays(result, 1)["Dairy"], pays(result, 2)["Dairy"]) == pytest.approx((180, 100))
    partitions = result.to_data()["partitions"]
    assert partitions["cheapest"] == [["Brewery", "Dairy", "Mill", "Orchard"]]
    assert partitions["resting_points"] == [[["Brewery", "Dairy"], ["Mill", "Orchard"]]]
    assert len(result.partition_graph) == 15


def test_the_cost_of_moving_holds_a_breakaway_back():
    result = simulate("two-alliances", changes={"suppliers.Dairy.exit_cost": 4 * 81}, seasons=2)
    assert "Dairy+Mill+Orchard" in alliances(result)[1]


def test_alliances_merge():
    events = [{"season": 3, "kind": "demand", "supplier": name, "factor": 0.1} for name in "AB"]
    terms = {"alliance": {"breakaways": True}, "events": events}
    result = simulate(
        one_road({"A": 300, "B": 300, "C": 200, "D": 200}, far="CD", **terms), seasons=3
    )
    assert alliances(result) == ["A+B+C+D", "A+B C+D", "A+B+C+D"]
    assert result.history[2].moves[-1].kind == "merge"


@pytest.mark.parametrize(("entry_cost", "third_season"), [(4 * 66, "A+B+C"), (4 * 67, "A+B")])
def test_an_outsider_weighs_its_entry_cost(entry_cost, third_season):
    suppliers = {"A": 100, "B": 100, "C": (100, {"entry_cost": entry_cost})}
    result = simulate(road_table(suppliers, alliance={"members": ["A", "B"]}), seasons=3)
    assert alliances(result)[::2] == ["A+B", third_season]


@pytest.mark.parametrize(("exit_cost", "members", "a_pays"), [(80, "A+B", 120), (76, "", 176)])
def test_a_member_weighs_its_exit_cost(exit_cost, members, a_pays):
    # From season 2, A is billed 120 against 100 alone.
    suppliers = {"A": (100, {"exit_cost": exit_cost}), "B": 300}
    result = simulate(one_road(suppliers, far="B", events=[event(2, "demand", "A", 2)]), seasons=2)
    assert (alliances(result), pays(result, 2)["A"]) == (["A+B", members], pytest.approx(a_pays))


def test_price_events_compound():
    events = [
        event(2, "rent", factor=2),
        event(3, "rent", factor=1.5),
        event(3, "fuel_price", factor=3),
    ]
    van = {"name": "Van", "capacity_kg": 1000, "cost_per_km": 1, "litres_per_km": 0.1}
    result = simulate(one_road({"A": 1}, events=events, vehicles=[van], fuel_price=1), seasons=4)
    assert [pays(result, s)["A"] for s in (1, 2, 3, 4)] == pytest.approx([110, 210, 330, 330])


def test_when_two_leave_as_one_arrives_every_agent_acts_once():
    steps = Counter()

    class Counted(SupplierAgent):
        def step(self):
            steps[self.model.season, self.name] += 1
            super().step()

    class Counting(cohaul.AllianceModel):
        supplier_class = Counted

    events = [event(2, "departs", "A"), event(2, "departs", "B"), event(2, "arrives", "E")]
    model = Counting(road_table(dict.fromkeys("ABCDE", 100), events=events), search=LIGHT)
    model.step()
    first = copy.deepcopy(season_data(model.history[0]))
    model.step()
    assert steps == Counter([*((1, name) for name in "ABCD"), *((2, name) for name in "CDE")])
    assert season_data(model.history[0]) == first
    assert model.history[1].alliances == (("C", "D", "E"),)
    collected = model.datacollector.get_agenttype_vars_dataframe(Counted).loc[2]
    assert collected["pays"].dropna().tolist() == pytest.approx([100 / 3] * 3)
    assert model.datacollector.get_model_vars_dataframe()["alone"].tolist() == [400, 300]


def test_a_member_whose_partner_departs_is_an_outsider_again():
    suppliers = {"A": (100, {"entry_cost": 8, "exit_cost": 900}), "B": 100, "C": 100}
    events = [event(2, "departs", "B"), event(2, "arrives", "C")]
    result = simulate(road_table(suppliers, events=events), seasons=2)
    assert pays(result, 2) == pytest.approx({"A": 50 + 8, "C": 50})


def test_an_empty_market_runs_on():
    events = [event(s, kind, n) for s, kind in ((2, "departs"), (4, "arrives")) for n in "AB"]
    result = simulate(road_table({"A": 1, "B": 1}, events=events), seasons=4)
    assert alliances(result) == ["A+B", "", "", "A+B"]
    assert result.to_data()["seasons"][1]["suppliers"] == {}
    assert "no alliance" in result.summary()


def test_an_alliance_of_none_runs_on():
    result = simulate(road_table({"A": 1, "B": 1}, alliance={"members": []}), seasons=2)
    assert alliances(result) == ["", "A+B"]
    assert result.ending.kind == "moving"


def test_unchanged_coalitions_are_not_solved_again():
    planner = Planner()
    model = cohaul.AllianceModel("unwelcome-entrant", search=LIGHT, planner=planner)
    searches = []
    for _ in range(8):
        model.step()
        searches.append(planner.searches)
    assert searches[0] == searches[1] < searches[2]
    assert len(set(searches[3:])) == 1


def test_a_move_within_the_doubt_is_marked_as_close(monkeypatch):
    scenario = one_road({"A": 100, "B": 300}, far="B", events=[event(2, "demand", "A", 1.6)])
    for doubt, close in ((5, True), (4, False)):
        model = cohaul.AllianceModel(scenario, search=LIGHT)
        monkeypatch.setattr(Entry, "spread", doubt / 2)  # the alliance's and A's own
        model.step()
        model.step()
        (move,) = (move for move in model.history[1].moves if move.kind == "leaves")
        assert move.close is close  # A is asked 104.35 against 100


def test_replications_differ_and_repeat():
    scenario = edited(one_road({"A": 100, "B": 200}), {"fuel_price": 1})
    options = {"seasons": 3, "replications": 3, "drift": cohaul.Drift(demand=0.2)}
    result = simulate(scenario, **options)
    data = result.to_data()
    assert len({run["seasons"][2]["suppliers"]["A"]["pays"] for run in data["replications"]}) == 3
    assert simulate(scenario, **options).to_data() == data
    table = result.tables["replications"].query("supplier == 'A'")
    savings = (table["alone"] - table["pays"]).groupby(table["replication"]).sum()
    interval = data["intervals"][0]
    assert interval["high"] == pytest.approx(savings.mean() + 4.302653 * savings.sem())
    assert "95% intervals" in " ".join(result.summary().split())


@pytest.mark.parametrize(
    ("bad", "words"), [(event(2, "arrives", "Z"), '"Z"'), (event(0, "departs", "A"), "season")]
)
def test_a_bad_event_is_a_clear_error(bad, words):
    with pytest.raises(cohaul.InputError, match=f"events.*{words}"):
        road_table({"A": 1}, events=[bad])
