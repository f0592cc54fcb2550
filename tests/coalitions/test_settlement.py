"""Own trucks, tariffs and today's costs in a negotiation, and who pays whom in the end."""

import pytest
from random_operations import random_operations

import cohaul
from cohaul.agents.messages import Tender
from cohaul.coordinator.agent import Market
from cohaul.scenarios import load_scenario
from cohaul.scenarios.editing import edited
from support import CASES, QUICKLY, one_road, words

OWN_VAN = {"name": "Van", "owner": "A", "capacity_kg": 1000, "cost_per_km": 1}
POST = {"name": "MessageBus", "supplier": "B", "per_drop": 70}


def lender(b=None, **changes):
    """A's van costs 80 for the round trip, and B's tariff 70. By weight they pay 60 and 20."""
    kg = {"A": 600, "B": (200, b or {})}
    return one_road(kg, **{"vehicles": [OWN_VAN], "tariffs": [POST], "depot": None} | changes)


def payments(result):
    return {
        (p["payer"], p["payee"], p["item"]): p["amount"] for p in result.to_data()["settlement"]
    }


def test_the_worked_examples_settlement_and_dispatch_sheet():
    result = cohaul.check("yards", CASES / "yards.plan.json")
    assert payments(result) == pytest.approx(
        {("Mill", "Dairy", "use of Van"): 112.8, ("Mill", "Pallet network", "tariff"): 55}
    )
    van = result.tables["dispatch"].query("vehicle == 'Van'").drop_duplicates("stop", keep="last")
    assert set(van.day) == {"Mon"}
    assert van.leaves_at.tolist()[:-1] == ["06:12", "06:42", "08:12", "09:30", "11:12"]
    assert van.arrives_at.tolist()[1:] == ["06:12", "07:42", "09:00", "10:06", "12:48"]
    assert van.waiting_minutes.tolist()[1:-1] == [0, 0, 0, 54]
    assert van.on_board_pallets.tolist() == [0, 1.5, 3, 2, 0, 0]


def test_co2_is_mentioned_only_where_fuel_was_given_and_leaves_tariffs_out():
    plan = CASES / "yards.plan.json"
    assert "CO2" not in words(cohaul.check("yards", plan))
    fuelled = words(cohaul.check("yards", plan, changes={"vehicles.Van.litres_per_km": 0.1}))
    assert "200 km and 53 kg of CO2" in fuelled
    assert "which the km and CO2 leave out" in fuelled


def test_the_owner_is_repaid_and_side_payments_and_fees_are_listed():
    """B must save 80% of its 70, so it pays at most 14: its 20 and the fee of 1, less 7."""
    scenario = lender({"min_saving": 0.8}, alliance={"side_payments": True, "fee": 1})
    assert payments(cohaul.run(scenario, **QUICKLY)) == pytest.approx(
        {
            ("B", "A", "use of Van"): 20,
            ("A", "B", "side payment"): 7,
            ("A", "alliance", "fee"): 1,
            ("B", "alliance", "fee"): 1,
        }
    )


@pytest.mark.parametrize("seed", [0, 1, 15, 21, 22, 27, 31, 35, 40])
def test_settlements_sum_to_zero_and_to_what_each_pays(seed):
    scenario = edited(random_operations(seed), {"alliance.fee": 1, "alliance.side_payments": True})
    rule = ("weight", "equal", "volume", "proportional")[seed % 4]
    result = cohaul.run(scenario, rule=rule, **QUICKLY)
    table, routes = result.tables["settlement"], result.tables["routes"]
    net = table.groupby("payer").amount.sum().sub(table.groupby("payee").amount.sum(), fill_value=0)
    running = (routes.rent + routes.fuel).groupby(routes.vehicle).sum()
    for name, account in result.season.accounts.items():
        own = sum(cost for vehicle, cost in running.items() if scenario.owners.get(vehicle) == name)
        assert net.get(name, 0) + own + account.holding == pytest.approx(account.pays)
    hired = [v.name for v in scenario.vehicles if not v.owner]
    outside = {t.name: running.get(t.name, 0) for t in scenario.tariffs} | {
        "carrier": sum(running.get(name, 0) for name in hired),
        "retailers": routes.late.sum(),
        "alliance": len(result.members),
    }
    assert {name: -net.get(name, 0) for name in outside} == pytest.approx(outside)
    members = net.drop(list(outside), errors="ignore").sum()
    assert members - sum(outside.values()) == pytest.approx(0, abs=1e-6)


def test_trucks_and_tariffs_come_with_tenders_and_todays_cost_stays_private():
    scenario = lender({"cost_today": 43.21})
    market = Market.of(scenario)
    assert (market.public["vehicles"], market.public["tariffs"]) == ((), ())
    result = cohaul.run(scenario, **QUICKLY)
    letters = [letter.message for letter in result.model.post.transcript]
    a, b = (message for message in letters if isinstance(message, Tender))
    assert (a.vehicles, b.tariffs) == (scenario.vehicles, scenario.tariffs)
    assert "43.21" not in repr([market, letters, result.model.coordinator.costs.scenario])


def test_an_owner_shares_the_truck_that_carries_anothers_goods():
    scenario = edited(
        lender(), {"demand.Near.A goods.mean_kg": 0, "tariffs.MessageBus.per_drop": 500}
    )
    result = cohaul.stability(scenario, rules=["shapley"], **QUICKLY)
    assert result.to_data()["coalitions"] == pytest.approx({"A": 0, "B": 500, "A+B": 80})
    assert result.notes == []


@pytest.mark.parametrize(("today", "members"), [(19, []), (21, ["A", "B"]), (90, ["A", "B"])])
def test_the_limit_is_the_lower_of_today_and_alone(today, members):
    scenario = lender({"cost_today": today})
    run, verdict = cohaul.run(scenario, **QUICKLY), cohaul.stability(scenario, **QUICKLY)
    assert list(run.members) == members
    assert run.to_data()["suppliers"]["B"]["today"] == verdict.to_data()["today"]["B"] == today
    assert verdict.to_data()["rules"]["weight"]["would_leave"] == ["B"] * (not members)
    assert verdict.to_data()["coalitions"]["B"] == pytest.approx(70)
    for result in (run, verdict):
        assert ("probably lacks a truck, a tariff" in words(result)) == (today < 70)


def test_better_planning_is_not_credited_to_sharing():
    result = cohaul.run(lender({"cost_today": 190}), **QUICKLY)
    assert "today alone pays saves planning saves" in words(result)
    assert "B in 190 70 20 50 71.4% 120" in words(result)


def test_todays_cost_moves_with_the_cost_alone_and_rent_moves_tariffs_too():
    events = [{"season": 2, "kind": "rent", "factor": 2}]
    result = cohaul.simulate(lender({"cost_today": 21}, events=events), seasons=2, **QUICKLY)
    b = result.history[1].accounts["B"]
    assert (b.alone, b.today, b.pays) == pytest.approx((140, 42, 40))


def test_a_plans_key_in_the_book_knows_a_suppliers_hours_but_not_its_cost_today():
    from cohaul.coalitions.routing.plan_store import content_key

    yards = load_scenario("yards")
    changes = {"suppliers.Mill.cost_today": 9}, {"suppliers.Mill.opens": 9}
    assert [content_key(edited(yards, c)) == content_key(yards) for c in changes] == [True, False]
