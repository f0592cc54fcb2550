"""Small cases whose best plans are worked by hand. See `support.line`: a round trip costs 60."""

import random
import tomllib
from dataclasses import replace

import pytest

from cohaul.scenarios import InputError, scenario_from_data
from cohaul.solver import NoFeasiblePlan, Plan, Search, solve
from cohaul.solver.plan import merged
from support import CASES, LIGHT, best_known, best_plan, case, line

EGGS = {"name": "Eggs", "supplier": "Farm", "holding_cost": 1}
VAN = {"name": "Van", "capacity_kg": 100, "cost_per_km": 1}


def shop(kg, **fields):
    return [{"retailer": "Shop", "product": "Eggs", "mean_kg": kg, **fields}]


def delivered(solution, periods):
    return solution.plan.deliveries(periods)["Shop", "Eggs"]


def test_more_than_a_truckload_is_split():
    solution = solve(line(demand=shop(250)), LIGHT)
    assert len(solution.plan.routes) == 3
    assert solution.total_cost == pytest.approx(180)


def test_fifty_truckloads():
    assert solve(line(demand=shop(4950)), LIGHT).total_cost == pytest.approx(50 * 60)


def test_short_distances_are_not_rounded_away():
    places = {
        "suppliers": [{"name": "Farm", "x": 0.1, "y": 0}],
        "retailers": [{"name": "Shop", "x": 0.3, "y": 0}],
    }
    assert solve(line(**places), LIGHT).total_cost == pytest.approx(0.6)


def test_one_truck_delivers_ahead():
    solution = solve(
        line(periods=3, vehicles=[VAN | {"count": 1}], demand=shop([0, 0, 200])), LIGHT
    )
    assert delivered(solution, 3) == pytest.approx([0, 100, 100])
    assert solution.total_cost == pytest.approx(120 + 100)


def test_a_short_supply_is_shipped_when_it_is_there():
    scenario = line(
        periods=3, products=[EGGS | {"supply_kg": [300, 0, 30]}], demand=shop([0, 0, 280])
    )
    # Three trips, with 280 kg held twice, cost 740. A fourth trip costs the 60 that it saves.
    assert solve(scenario, LIGHT).total_cost == pytest.approx(740)


@pytest.mark.parametrize(("holding", "deliveries", "cost"), [(1, [80, 0], 100), (2, [40, 40], 120)])
def test_holding_is_traded_against_trips(holding, deliveries, cost):
    solution = solve(
        line(periods=2, products=[EGGS | {"holding_cost": holding}], demand=shop(40)), LIGHT
    )
    assert delivered(solution, 2) == pytest.approx(deliveries)
    assert solution.total_cost == pytest.approx(cost)


def test_stock_that_is_dearer_at_home_goes_out_beyond_the_need():
    eggs = EGGS | {"supply_kg": 0, "stock_kg": 90, "stock_holding_cost": 3}
    solution = solve(line(products=[eggs], demand=shop(50, storage_kg=80)), LIGHT)
    assert solution.total_cost == pytest.approx(60 + 30 * 1 + 10 * 3)


def test_a_truck_reloads_on_the_way():
    scenario = line(
        suppliers=[{"name": "Farm", "x": 10, "y": 0}, {"name": "Mill", "x": 40, "y": 0}],
        retailers=[{"name": "Shop", "x": 30, "y": 0}, {"name": "Inn", "x": 50, "y": 0}],
        products=[EGGS, {"name": "Flour", "supplier": "Mill", "holding_cost": 1}],
        demand=[*shop(100), {"retailer": "Inn", "product": "Flour", "mean_kg": 100}],
    )
    solution = solve(scenario, LIGHT)
    assert len(solution.plan.routes) == 1
    assert solution.total_cost == pytest.approx(100)


def test_the_cheaper_type_is_passed_over_when_it_may_not_drive_so_long():
    lorry = {"name": "Lorry", "capacity_kg": 100, "cost_per_km": 2}
    assert solve(line(vehicles=[VAN | {"max_hours": 5}, lorry]), LIGHT).total_cost == pytest.approx(
        120
    )


def test_sites_on_one_spot_and_a_retailer_with_no_demand():
    retailers = [{"name": "Shop", "x": 10, "y": 0}, {"name": "Idle", "x": 10, "y": 0}]
    assert solve(line(retailers=retailers), LIGHT).total_cost == pytest.approx(20)


def test_with_enough_stock_nothing_is_driven():
    solution = solve(line(demand=shop(50, initial_kg=70)), LIGHT)
    assert (solution.plan, solution.total_cost, solution.proven_optimal) == (Plan(), 20, True)


@pytest.mark.parametrize("seed", range(3))
def test_a_fleet_that_only_just_suffices_gets_a_plan_with_little_effort(seed):
    solution = solve(case("tight-fleet"), replace(LIGHT, seed=seed))
    assert {route.vehicle for route in solution.plan.routes} == {"a", "b"}


def test_a_delivery_can_move_far_in_a_long_horizon():
    # Holding is free, so one trip of 60 brings all that the 24 periods need.
    scenario = line(periods=24, products=[EGGS | {"holding_cost": 0}], demand=shop(4))
    assert solve(scenario, LIGHT).total_cost == pytest.approx(60)


def test_free_transport():
    assert solve(line(periods=3, vehicles=[VAN | {"cost_per_km": 0}]), LIGHT).total_cost == 0


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        (
            {"demand": shop(250), "split_deliveries": False},
            "250 kg .* Eggs at Shop.*split_deliveries",
        ),
        ({"demand": shop(250), "vehicles": [VAN | {"count": 2}]}, "Eggs at Shop.* 200 kg .*count"),
        ({"demand": shop(50, storage_kg=40)}, "Shop must hold 50 kg of Eggs.*storage_kg"),
        ({"demand": shop(10, storage_kg=40, initial_kg=45)}, "Shop must hold 45 kg.*initial_kg"),
        ({"products": [EGGS | {"hard_hours": 2}]}, "Eggs cannot reach Shop within 2 h.* 3 h"),
        ({"vehicles": [VAN | {"max_hours": 5}]}, "Eggs to Shop takes at least 6 h.*max_hours"),
        ({"vehicles": [VAN | {"count": 0}]}, "Shop needs Eggs.*count is 0"),
        ({"products": [EGGS | {"supply_kg": 40}]}, "Shop must have 50 kg of Eggs.*supply_kg"),
        (
            {
                "periods": 2,
                "products": [EGGS | {"supply_kg": [100, 0]}],
                "demand": shop(50, storage_kg=60),
            },
            "Eggs .* Shop cannot store",
        ),
    ],
)
def test_no_feasible_plan_names_the_limit(changes, words):
    with pytest.raises(NoFeasiblePlan, match=f"^No feasible plan: .*{words.replace(' .* ', '.*')}"):
        solve(line(**changes), LIGHT)


def test_where_there_is_no_proof_it_says_only_that_none_was_found():
    scenario = line(
        retailers=[{"name": "Shop", "x": 30, "y": 0}, {"name": "Inn", "x": -10, "y": 0}],
        vehicles=[VAN | {"count": 1}],
        products=[EGGS | {"hard_hours": 3}],
        demand=[*shop(10), {"retailer": "Inn", "product": "Eggs", "mean_kg": 10}],
    )
    with pytest.raises(NoFeasiblePlan, match=r"No feasible plan was found.*hard_hours"):
        solve(scenario, LIGHT)


@pytest.mark.parametrize("name", ["tiny-1", "tiny-2", "tiny-3", "tiny-4", "free-rider"])
def test_proven_optima_are_found(name):
    assert solve(case(name)).total_cost == pytest.approx(best_known(name)["total_cost"], abs=1e-3)


def test_a_week_is_planned_within_three_percent_at_quick_effort():
    solution = solve(case("week-11"), Search(effort="quick"))
    assert solution.total_cost < 1.03 * best_known("week-11")["total_cost"]


def test_a_feasible_start_is_never_made_worse():
    solution = solve(case("five-suppliers"), Search(share=1e-3), [best_plan("five-suppliers")])
    assert solution.total_cost <= best_known("five-suppliers")["total_cost"] + 1e-3


def test_a_start_that_breaks_the_limits_is_mended():
    start = solve(line(), LIGHT).plan
    scenario = line(demand=shop(90), vehicles=[VAN | {"count": 1}])
    assert delivered(solve(scenario, LIGHT, [merged([start, start])]), 1) == pytest.approx([90])


def test_the_order_of_rows_changes_nothing():
    data = tomllib.loads((CASES / "week-11.toml").read_text("utf-8"))
    for table in ("vehicles", "suppliers", "products", "retailers", "demand"):
        data[table].reverse()
    random.Random(0).shuffle(data["demand"])
    assert solve(scenario_from_data(data), LIGHT).plan == solve(case("week-11"), LIGHT).plan


@pytest.mark.parametrize(("name", "share"), [("week-8", 0.2), ("five-suppliers", 0.03)])
def test_any_number_of_workers_gives_the_same_plan(name, share):
    # The first breeds a population. The second anneals one plan, in windows.
    one, *more = (solve(case(name), Search(share=share, workers=n)) for n in (1, 2, 5))
    assert [solution.plan for solution in more] == [one.plan, one.plan]


def test_an_alliance_that_suits_heavy_trucks_finds_them_even_from_a_start_on_light_ones():
    forty = case("forty-retailers")
    light = forty.model_copy(update={"vehicles": forty.vehicles[1:]})
    start = solve(light, Search(share=0.005)).plan
    assert {route.vehicle for route in start.routes} == {"LDV"}
    solution = solve(forty, Search(effort="quick", workers=2), [start])
    # Plans that keep to light trucks end more than 10% above the best.
    assert solution.total_cost < 1.06 * best_known("forty-retailers")["total_cost"]


@pytest.mark.parametrize("workers", [1, 2])
def test_progress_can_stop_a_search(workers):
    def stop(fraction):
        if fraction > 1e-3:
            raise InterruptedError

    with pytest.raises(InterruptedError):
        solve(case("week-11"), Search(seconds=600, workers=workers), progress=stop)


@pytest.mark.parametrize(
    "settings",
    [
        {"seed": -1},
        {"effort": "qiuck"},
        {"seconds": 0},
        {"method": "ga"},
        {"workers": 0},
        {"share": 0},
    ],
)
def test_bad_settings_are_named(settings):
    with pytest.raises(InputError, match=next(iter(settings))):
        Search(**settings)
