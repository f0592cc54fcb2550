"""Pricing and checking with opening hours, space, equipment, shelf life, own trucks and tariffs."""

import random

import pytest

from cohaul.coalitions.billing import plan_shares
from cohaul.coalitions.rules import RULES
from cohaul.scenarios import load_scenario
from cohaul.scenarios.editing import edited
from cohaul.scenarios.model import Vehicle
from cohaul.solver import Plan, Route, Stop, broken_rules, price
from cohaul.solver.timing import TimedStop, timetable
from support import best_known, best_plan, case, line

YARDS, PLAN = load_scenario("yards"), best_plan("yards")


def test_the_worked_example():
    pricing = price(YARDS, PLAN)
    van, shipment = pricing.trips
    assert van.leaves == pytest.approx(6.2)
    assert van.arrival_hours == pytest.approx((0, 1.5, 2.8, 3.9))
    assert van.waiting_hours == pytest.approx((0, 0, 0, 0.9))
    assert (van.hours, van.km, van.cost) == pytest.approx((6.6, 200, 282))
    assert (van.onward_kg[1], van.onward_space[1], van.load_rate) == pytest.approx((1500, 3, 1))
    assert (shipment.rent, shipment.km, shipment.hours) == pytest.approx((55, 0, 0))
    assert plan_shares(RULES["weight"].split, YARDS, pricing) == pytest.approx(
        {"Dairy": 169.2, "Mill": 167.8}
    )
    assert broken_rules(YARDS, pricing) == []


def test_volume_goes_by_pallets_unless_every_product_has_its_m3():
    """Each has 1.5 pallets on the van. In m³ the milk is 0.9 and the flour 1.8."""
    pricing = price(YARDS, PLAN)
    assert plan_shares(RULES["volume"].split, YARDS, pricing) == pytest.approx(
        {"Dairy": 141, "Mill": 196}
    )
    bulky = edited(YARDS, {"products.Milk.m3_per_tonne": 1, "products.Flour.m3_per_tonne": 3})
    assert plan_shares(RULES["volume"].split, bulky, pricing) == pytest.approx(
        {"Dairy": 94, "Mill": 243}
    )


@pytest.mark.parametrize("name", ["day-1", "day-2", "day-3"])
def test_the_days_plans_cost_what_their_files_say(name):
    pricing = price(case(name), best_plan(name))
    assert pricing.total_cost == pytest.approx(best_known(name)["total_cost"], abs=1e-4)
    assert broken_rules(case(name), pricing) == []


@pytest.mark.parametrize(
    ("path", "value", "words"),
    [
        (
            "vehicles.Van.shift_starts",
            6.7,
            "reaches North at 09:30, 0.5 h after it closes at 09:00",
        ),
        ("vehicles.Van.shift_ends", 12, "is back at 12:48, 0.8 h after its shift_ends at 12:00"),
        ("vehicles.Van.max_hours", 6, "takes 0.6 h longer than its max_hours"),
        ("vehicles.Van.capacity_pallets", 2.5, "0.5 pallets over its capacity_pallets of 2.5"),
        ("vehicles.Van.has", None, "lacks fridge, which Milk needs"),
        ("retailers.East.needs", "tail-lift", "(period 1, Mon, Van) lacks tail-lift, which East"),
        ("retailers.East.closed", "Mon", "calls at East, which is closed then"),
        ("tariffs.Pallet network.supplier", "Dairy", "the tariff is only for the goods of Dairy"),
    ],
)
def test_each_broken_rule_is_named(path, value, words):
    scenario = edited(YARDS, {path: value})
    (broken,) = broken_rules(scenario, price(scenario, PLAN))
    assert words in broken


def test_waiting_counts_towards_lateness_and_a_tariff_is_never_late():
    """The van's call at East begins 4.8 h after it leaves, with 600 kg of flour."""
    late = {"products.Flour.soft_hours": 0, "products.Flour.late_cost": 0.01}
    scenario = edited(YARDS, late | {"products.Flour.hard_hours": 4.5})
    pricing = price(scenario, PLAN)
    assert pricing.costs["late"] == pytest.approx(28.8)
    (broken,) = broken_rules(scenario, pricing)
    assert "brings Flour to East 0.3 h after its hard_hours" in broken


def test_a_tariff_adds_up_its_prices_and_keeps_closed_days_and_needs():
    """400 kg is one pallet, and goes 40 km."""
    prices = {"tariffs.*.per_kg": 0.1, "tariffs.*.per_tonne_km": 2}
    assert price(edited(YARDS, prices), PLAN).trips[1].cost == pytest.approx(10 + 45 + 40 + 32)
    shut = edited(YARDS, {"suppliers.Mill.closed": [1], "retailers.North.needs": ["fridge"]})
    broken = [rule for rule in broken_rules(shut, price(shut, PLAN)) if "Route 2" in rule]
    assert ["Mill, which is closed" in broken[0], "lacks fridge" in broken[1]] == [True, True]


def test_a_shipment_has_two_stops_and_counts_as_a_call():
    drops = Stop("North", {"Flour": 400}), Stop("East", {"Flour": 600})
    tour = Plan((Route(1, "Pallet network", (Stop("Mill"), *drops)),))
    assert "has 3 stops" in broken_rules(YARDS, price(YARDS, tour))[0]
    unsplit = edited(YARDS, {"split_deliveries": False})
    assert "2 trucks call at North" in broken_rules(unsplit, price(unsplit, PLAN))[0]


@pytest.mark.parametrize(("on_product", "on_row", "early"), [(1, None, 2), (2, None, 1), (1, 3, 0)])
def test_shelf_life_limits_what_may_come_ahead(on_product, on_row, early):
    """Three periods' need of 30 kg each comes in the first."""
    scenario = line(
        periods=3,
        products=[
            {"name": "Eggs", "supplier": "Farm", "holding_cost": 0, "shelf_periods": on_product}
        ],
        demand=[{"retailer": "Shop", "product": "Eggs", "mean_kg": 30, "shelf_periods": on_row}],
    )
    plan = Plan((Route(1, "Van", (Stop("Farm"), Stop("Shop", {"Eggs": 90}))),))
    broken = broken_rules(scenario, price(scenario, plan))
    assert len(broken) == early
    assert all(
        f"has {30 * (early - t)} kg more by period {t + 1}" in b for t, b in enumerate(broken)
    )


def driven_from(leaves, legs, calls):
    """The time at home, or None if a call is missed."""
    clock = leaves
    for leg, call in zip(legs, calls, strict=False):
        clock = max(clock + leg, call.opens)
        if clock > call.closes:
            return None
        clock += call.hours
    return clock + legs[-1]


def test_a_truck_leaves_at_the_earliest_time_that_gives_its_shortest_duration():
    """Against trying every hour. All figures are whole hours, so the best time is one too."""
    rng, compared = random.Random(0), 0
    for _ in range(300):
        opening = sorted(rng.randint(0, 20) for _ in range(3))
        calls = [TimedStop(at, at + rng.randint(0, 9), rng.randint(0, 1)) for at in opening]
        legs, start, end = (
            [rng.randint(0, 3) for _ in range(4)],
            rng.randint(0, 5),
            rng.randint(18, 30),
        )
        back = {leaves: driven_from(leaves, legs, calls) for leaves in range(start, 40)}
        if options := [
            (home - at, at) for at, home in back.items() if home is not None and home <= end
        ]:
            van = Vehicle(name="Van", capacity_kg=1, shift_starts=start, shift_ends=end)
            times, compared = timetable(van, legs, calls), compared + 1
            assert (times.hours, times.leaves) == min(options)
    assert compared > 150
