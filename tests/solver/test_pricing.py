import pytest

from cohaul.scenarios.model import Vehicle
from cohaul.solver import Plan, Route, Stop, broken_rules, price
from cohaul.solver.pricing import fuel_use
from cohaul.solver.stock import demand_rows
from support import CASES, best_known, best_plan, case, line

EGG_RUN = Plan((Route(1, "Van", (Stop("Farm"), Stop("Shop", {"Eggs": 50}))),))


def test_the_worked_example():
    pricing = price(case("worked"), best_plan("worked"))
    (trip,) = pricing.trips
    assert pricing.costs == pytest.approx({"holding": 102, "fuel": 106.2, "rent": 480, "late": 8})
    assert pricing.holding == pytest.approx({"Dairy": 90, "Mill": 12})
    assert trip.empty_fuel == pytest.approx(52)
    assert trip.onward_kg == pytest.approx((1000, 200, 1400, 0))
    assert trip.load_rate == pytest.approx(1400 / 1500)


def test_safety_stock_grows_with_the_root_of_summed_squares():
    (milk,) = (row for row in demand_rows(case("worked")) if row.retailer == "North")
    assert milk.least_kg[1] == pytest.approx(782.24, abs=0.005)


@pytest.mark.parametrize("name", sorted(p.name.split(".")[0] for p in CASES.glob("*.plan.json")))
def test_known_plans_are_feasible_and_cost_what_they_state(name):
    pricing = price(case(name), best_plan(name))
    assert broken_rules(case(name), pricing) == []
    stated = best_known(name)
    assert pricing.total_cost == pytest.approx(stated["total_cost"], abs=1e-3)
    if "costs" in stated:
        assert pricing.costs == pytest.approx(stated["costs"], abs=1e-3)


@pytest.mark.parametrize(
    ("model", "litres"), [("light", 0.3023), ("medium", 0.4059), ("heavy", 0.6822)]
)
def test_fuel_presets_at_80_kmh(model, litres):
    truck = Vehicle(name="Truck", capacity_kg=1, fuel_model=model)
    assert fuel_use(truck, 80).litres_per_km == pytest.approx(litres, abs=5e-5)


def test_stop_time_comes_after_arrival():
    (trip,) = price(line(stop_minutes=30), EGG_RUN).trips
    assert trip.arrival_hours == (1, 3.5)
    assert trip.hours == 7


def test_given_distances_keep_their_direction_and_their_own_hours():
    distances = [
        {"from": "Farm", "to": "Depot", "km": 4},
        {"from": "Farm", "to": "Shop", "km": 5, "hours": 2},
        {"from": "Shop", "to": "Depot", "km": 6},
        {"from": "Depot", "to": "Shop", "km": 60},
    ]
    (trip,) = price(line(distances=distances), EGG_RUN).trips
    assert (trip.km, trip.hours) == pytest.approx((15, 0.4 + 2 + 0.6))


def test_unshipped_supply_pays_holding_at_the_supplier():
    eggs = {"name": "Eggs", "supplier": "Farm", "holding_cost": 1, "supply_kg": 40}
    scenario = line(products=[eggs | {"stock_kg": 30, "stock_holding_cost": 0.5}])
    assert price(scenario, EGG_RUN).holding == {"Farm": 0.5 * (30 + 40 - 50)}
