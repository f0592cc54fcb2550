import math
from itertools import pairwise, product

import numpy as np
import pytest
from random_scenarios import FEATURES, random_scenario

from cohaul.scenarios import InputError
from cohaul.solver import Plan, Route, Search, Stop, broken_rules, price, solve
from cohaul.solver.paper.decoding import Population, evaluate, plan_of, workspace_for
from cohaul.solver.paper.genetic import breed, cross_orders
from cohaul.solver.paper.problem import problem_of
from cohaul.solver.paper.swarm import move
from support import best_known, case, line

METHODS = ("adaptive-ga", "plain-ga", "pso")
EGGS = {"name": "Eggs", "supplier": "Farm", "holding_cost": 1}
SHOP = {"retailer": "Shop", "product": "Eggs", "mean_kg": 30}


def decoded(scenario, bits, orders=None):
    """A chromosome's plan, cost and breach."""
    problem = problem_of(scenario)
    bits = np.array(bits, bool).reshape(1, scenario.periods, -1)
    orders = np.indices(bits.shape)[2] if orders is None else np.array([orders])
    one, work = Population(bits, orders.astype(np.int32)), workspace_for(problem)
    cost, breach = np.zeros(1), np.zeros(1)
    evaluate(problem, one, work, cost, breach)
    return plan_of(scenario, problem, work, one), cost[0], breach[0]


@pytest.mark.parametrize(
    ("bits", "changes", "kg"),
    [
        ([1, 0, 1], {}, [60, 0, 30]),
        ([0, 0, 0], {}, [90, 0, 0]),
        ([0, 0, 0], {"demand": [SHOP | {"initial_kg": 40}]}, [0, 50, 0]),
        ([1, 0, 0], {"demand": [SHOP | {"storage_kg": 70}]}, [60, 0, 30]),
        ([1, 0, 0], {"products": [EGGS | {"supply_kg": 60}]}, [30, 60, 0]),
        ([1, 1, 1], {"products": [EGGS | {"supply_kg": [90, 10, 10]}]}, [70, 10, 10]),
        ([1, 0, 0], {"products": [EGGS | {"supply_kg": 30, "stock_kg": 30}]}, [30, 60, 0]),
    ],
)
def test_a_delivery_covers_the_need_until_the_next_as_far_as_limits_allow(bits, changes, kg):
    plan, _, breach = decoded(line(**{"periods": 3, "demand": [SHOP]} | changes), bits)
    assert plan.deliveries(3)["Shop", "Eggs"] == pytest.approx(kg)
    assert breach == 0


def test_a_need_above_a_truckload_is_split_over_the_trucks_that_there_are():
    vehicles = [
        {"name": "Lorry", "capacity_kg": 100, "count": 1, "cost_per_km": 2},
        {"name": "Van", "capacity_kg": 40, "cost_per_km": 1},
    ]
    plan, cost, _ = decoded(line(vehicles=vehicles, demand=[SHOP | {"mean_kg": 170}]), [1])
    loads = sorted((route.vehicle, route.stops[1].deliver["Eggs"]) for route in plan.routes)
    assert loads == [("Lorry", 100), ("Van", 30), ("Van", 40)]
    assert cost == pytest.approx(120 + 60 + 60)


@pytest.mark.parametrize("seed", range(60))
def test_the_decoder_agrees_with_the_pricer_and_the_checker(seed):
    scenario, random = random_scenario(seed), np.random.default_rng(seed)
    for density in (0, 0.3, 0.6, 1):
        bits = random.random((scenario.periods, len(scenario.demand))) < density
        plan, cost, breach = decoded(scenario, bits, random.random(bits.shape).argsort())
        pricing = price(scenario, plan)
        assert cost == pytest.approx(pricing.total_cost)
        assert (breach > 0) == bool(broken_rules(scenario, pricing))


def test_an_order_is_cut_at_least_cost():
    tiny = case("tiny-1")
    demand = tuple(row.model_copy(update={"mean_kg": row.mean_kg[:1]}) for row in tiny.demand)
    scenario = tiny.model_copy(update={"periods": 1, "demand": demand})
    plan, cost, _ = decoded(scenario, [1] * len(demand))
    kg, owner = plan.deliveries(1), {p.name: p.supplier for p in scenario.products}

    def cheapest(rows):
        stops = [Stop(s) for s in dict.fromkeys(owner[row.product] for row in rows)]
        for site in dict.fromkeys(row.retailer for row in rows):
            stops.append(
                Stop(site, {r.product: kg[site, r.product][0] for r in rows if r.retailer == site})
            )
        costs = [math.inf]
        for vehicle in scenario.vehicles:
            pricing = price(scenario, Plan((Route(1, vehicle.name, tuple(stops)),)))
            if not any(rule.startswith("Route") for rule in broken_rules(scenario, pricing)):
                costs.append(pricing.trips[0].cost)
        return min(costs)

    every_way = (
        [0, *(place for place, cut in enumerate(cuts, 1) if cut), len(demand)]
        for cuts in product([False, True], repeat=len(demand) - 1)
    )
    least = min(sum(cheapest(demand[a:b]) for a, b in pairwise(cuts)) for cuts in every_way)
    assert cost - price(scenario, plan).costs["holding"] == pytest.approx(least)


def test_partially_matched_crossover():
    a, b = np.array([[0, 1, 2, 3, 4, 5], [5, 3, 4, 2, 0, 1]], np.int32)
    cross_orders(a, b, 2, 4)  # matches 2 with 4 and 3 with 2, and so 3 with 4
    assert (a.tolist(), b.tolist()) == ([0, 1, 4, 2, 3, 5], [5, 4, 2, 3, 0, 1])


@pytest.mark.parametrize(
    ("adaptive", "fitness", "crossover", "mutation"),
    [(False, 3, 0.9, 0.1), (True, 1, 0.9, 0.1), (True, 2.5, 0.75, 0.055), (True, 3, 0.6, 0.01)],
)
def test_only_the_adaptive_rates_fall_with_fitness(adaptive, fitness, crossover, mutation):
    def offspring(bits):
        orders = np.tile(np.arange(50, dtype=np.int32), (len(bits), 1, 1))
        fitnesses, random = np.full(len(bits), float(fitness)), np.random.default_rng(0)
        breed(Population(bits, orders), fitnesses, 2.0, 3.0, adaptive, random)
        return bits.sum(axis=(1, 2))

    clones, opposites = np.zeros((2, 20_000, 1, 50), bool)
    opposites[1::2] = True
    assert offspring(clones).mean() == pytest.approx(mutation, rel=0.2)
    assert (offspring(opposites)[::2] > 1).mean() == pytest.approx(crossover, abs=0.035)


def test_a_particle_keeps_its_inertia_and_is_pulled_to_both_bests():
    keys, velocity, best = np.zeros((3, 2, 2, 1, 5000), np.float32)
    velocity[:], best[0], best[1] = 0.1, 0.2, 0.1
    move(keys, velocity, best, 0, np.random.default_rng(0))
    assert keys[1].mean() == pytest.approx(0.729 * 0.1 + 1.494 * (0.1 + 0.2) / 2, abs=0.003)


@pytest.mark.parametrize("method", METHODS)
def test_each_method_comes_near_a_proven_optimum_and_records_how(method):
    search, fractions = Search(method=method), []
    solution = solve(case("tiny-1"), search, progress=fractions.append)
    assert solution.total_cost < 1.04 * best_known("tiny-1")["total_cost"]
    assert not solution.proven_optimal
    costs = [point.cost for point in solution.convergence]
    assert costs == sorted(set(costs), reverse=True)
    assert costs[-1] == pytest.approx(solution.total_cost)
    assert fractions == pytest.approx(np.arange(1, 102) / 101)
    assert solve(case("tiny-1"), search).plan == solution.plan


@pytest.mark.parametrize("seed", range(len(FEATURES)), ids=FEATURES)
def test_each_field_alone_gets_a_checked_plan(seed):
    scenario = random_scenario(seed)
    solution = solve(scenario, Search(method=METHODS[seed % 3], effort="quick"))
    assert solution.convergence[-1].cost == pytest.approx(solution.total_cost)


def test_share_scales_the_generations_and_seconds_replace_them():
    fractions = []
    solve(line(), Search(method="plain-ga", share=0.1), progress=fractions.append)
    assert len(fractions) == 11
    assert solve(line(), Search(method="pso", effort="quick", seconds=0.2)).seconds >= 0.2


def test_a_plan_that_costs_nothing():
    scenario = line(vehicles=[{"name": "Van", "capacity_kg": 100}])
    assert solve(scenario, Search(method="adaptive-ga", effort="quick")).total_cost == 0


def test_millions_of_truckloads_are_refused():
    with pytest.raises(InputError, match="10,000,000 trucks"):
        solve(line(demand=[SHOP | {"mean_kg": 1e9}]), Search(method="pso"))
