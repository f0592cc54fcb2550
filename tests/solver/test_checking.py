"""On `line`, a van reaches Farm after 1 h and Shop after 3 h, and is back after 6 h."""

import pytest

from cohaul.solver import Plan, Route, Stop, broken_rules, price
from support import line

EGGS = {"name": "Eggs", "supplier": "Farm", "holding_cost": 1}
FLOUR = {"name": "Flour", "supplier": "Mill", "holding_cost": 1}
SHOP = {"retailer": "Shop", "product": "Eggs", "mean_kg": 50}
VAN = {"name": "Van", "capacity_kg": 100}
FARM, MILL, FIFTY = Stop("Farm"), Stop("Mill"), Stop("Shop", {"Eggs": 50})
WIDER = {
    "suppliers": [{"name": "Farm", "x": 10, "y": 0}, {"name": "Mill", "x": 40, "y": 0}],
    "retailers": [{"name": "Shop", "x": 30, "y": 0}, {"name": "Cafe", "x": 50, "y": 0}],
    "products": [EGGS, FLOUR],
    "demand": [SHOP, {"retailer": "Cafe", "product": "Flour", "mean_kg": 0}],
}


def van(*stops, period=1):
    return Route(period, "Van", stops)


def eggs(kg, period=1):
    return van(FARM, Stop("Shop", {"Eggs": kg}), period=period)


def broken(*routes, **changes):
    scenario = line(**changes)
    return broken_rules(scenario, price(scenario, Plan(routes)))


def first_route(*faults):
    return [f"Route 1 (period 1, Van) {fault}." for fault in faults]


@pytest.mark.parametrize(
    ("stops", "faults"),
    [
        ((FARM, FIFTY), []),
        ((), ["has no stops"]),
        (
            (FIFTY,),
            [
                "calls first at Shop, which is not a supplier",
                "drops Eggs at Shop without first calling at Farm",
            ],
        ),
        (
            (FARM, FIFTY, MILL),
            [
                "calls last at Mill, which is not a retailer",
                "calls at Mill and neither loads nor drops",
            ],
        ),
        ((FARM, FIFTY, FIFTY), ["calls at Shop 2 times"]),
        ((FARM, MILL, FIFTY), ["calls at Mill and neither loads nor drops"]),
        ((FARM, FIFTY, Stop("Cafe", {"Flour": 0})), ["calls at Cafe and neither loads nor drops"]),
        ((FARM, Stop("Cafe", {"Eggs": 5})), ["drops Eggs at Cafe, which has no demand for it"]),
        (
            (FARM, FIFTY, Stop("Cafe", {"Flour": 5})),
            ["drops Flour at Cafe without first calling at Mill"],
        ),
        (
            (FARM, Stop("Shop", {"Eggs": 50, "Flour": -1})),
            ["drops a negative amount of Flour at Shop"],
        ),
        ((FARM, FIFTY, MILL, Stop("Cafe", {"Flour": 100})), []),
        (
            (FARM, MILL, FIFTY, Stop("Cafe", {"Flour": 100})),
            ["carries 50 kg over its capacity_kg of 100"],
        ),
    ],
)
def test_the_rules_of_a_route(stops, faults):
    assert broken(van(*stops), eggs(50), **WIDER) == first_route(*faults)


def test_limits_are_checked_to_a_millionth():
    assert broken(eggs(100.0000009)) == broken(eggs(49.9999991)) == []
    assert broken(eggs(100.000002)) == first_route("carries 2e-06 kg over its capacity_kg of 100")
    assert broken(eggs(49.999998)) == [
        "Eggs at Shop is 2e-06 kg short of its service level in period 1."
    ]


def test_hard_hours_count_the_stops_before_arrival():
    products = [EGGS | {"hard_hours": 3}]
    assert broken(eggs(50), products=products) == []
    assert broken(eggs(50), products=products, stop_minutes=30) == first_route(
        "brings Eggs to Shop 0.5 h after its hard_hours of 3"
    )


def test_max_hours_count_every_stop_and_the_way_home():
    vehicles = [VAN | {"max_hours": 6}]
    assert broken(eggs(50), vehicles=vehicles) == []
    assert broken(eggs(50), vehicles=vehicles, stop_minutes=30) == first_route(
        "takes 1 h longer than its max_hours of 6"
    )


def test_count_binds_each_period_by_itself():
    limits = {"periods": 2, "vehicles": [VAN | {"count": 1}]}
    assert broken(eggs(50), eggs(50, period=2), **limits) == []
    assert broken(eggs(50), eggs(50), **limits) == ["Period 1 uses 2 of Van, whose count is 1."]


def test_unsplit_deliveries_bind_retailers_but_not_suppliers():
    limits = {"periods": 2, "split_deliveries": False}
    assert broken(eggs(50), eggs(50, period=2), **limits) == []
    assert broken(eggs(50), eggs(50), **limits) == [
        "2 trucks call at Shop in period 1, but split_deliveries is false."
    ]


def test_service_counts_opening_stock_and_safety_stock():
    # Period 2 needs 70 + 1.6449 · 0.1 · 50 − 20 = 58.22 kg, and period 1 only 14.93 kg.
    demand = [SHOP | {"mean_kg": [30, 40], "cv": 0.1, "initial_kg": 20}]
    assert broken(eggs(58.23), periods=2, demand=demand) == []
    assert broken(eggs(50), periods=2, demand=demand) == [
        "Eggs at Shop is 8.22 kg short of its service level in period 2."
    ]


def test_a_low_service_level_still_needs_the_mean():
    assert broken(eggs(49), demand=[SHOP | {"cv": 0.5, "service_level": 0.1}]) == [
        "Eggs at Shop is 1 kg short of its service level in period 1."
    ]


def test_storage_is_measured_before_the_periods_demand():
    limits = {"periods": 2, "demand": [SHOP | {"storage_kg": 70, "initial_kg": 10}]}
    assert broken(eggs(60), eggs(50, period=2), **limits) == []
    assert broken(eggs(60), eggs(55, period=2), **limits) == [
        "Eggs at Shop is 5 kg over its storage_kg in period 2."
    ]


def test_supply_carries_over_only_with_stock_kg():
    routes, product = (eggs(50), eggs(80, period=2)), EGGS | {"supply_kg": 60}
    too_much = "Farm ships {} kg more Eggs than it can supply in period 2."
    assert broken(*routes, periods=2, products=[product]) == [too_much.format(20)]
    assert broken(*routes, periods=2, products=[product | {"stock_kg": 0}]) == [too_much.format(10)]
    assert broken(*routes, periods=2, products=[product | {"stock_kg": 10}]) == []
