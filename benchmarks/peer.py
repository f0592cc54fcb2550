"""PyVRP on a scenario of one period, with one supplier at the depot and no split deliveries."""

import math
from collections.abc import Sequence
from statistics import fmean

import pyvrp
from pyvrp.stop import MaxRuntime

from benchmarks.running import cost_after, gap, print_table, side_by_side
from cohaul.scenarios import Scenario
from cohaul.scenarios.roads import Roads
from cohaul.solver import Plan, Route, Stop, broken_rules, price

# PyVRP takes whole numbers, so figures are scaled. Times round up, which keeps its plans feasible.
PER_UNIT, PER_RATE, NEVER = 1000, 100, 10**12


def compare(scenarios: Sequence[Scenario], seconds: float, seeds: int, workers: int) -> None:
    """Print the hybrid's gaps to PyVRP, which runs beside it."""
    runs = [(scenario, seconds, seed) for scenario in scenarios for seed in range(seeds)]
    jobs = [(solver, *run) for run in runs for solver in ("hybrid", "pyvrp")]
    costs = side_by_side(cost_by, jobs, workers)
    pairs = list(zip(costs[::2], costs[1::2], strict=True))
    rows = [
        [scenario.name, seed, f"{ours:.2f}", f"{theirs:.2f}", f"{gap(ours, theirs):+z.2%}"]
        for (scenario, _, seed), (ours, theirs) in zip(runs, pairs, strict=True)
    ]
    print_table(["instance", "seed", "hybrid", "PyVRP", "gap"], rows)
    gaps = [gap(*pair) for pair in pairs if math.isfinite(pair[1])]
    print(f"Mean {fmean(gaps):+.2%} over the {len(gaps)} runs in which PyVRP's plan is feasible.")


def cost_by(solver: str, scenario: Scenario, seconds: float, seed: int) -> float:
    return (pyvrp_cost if solver == "pyvrp" else cost_after)(scenario, seconds, seed)


def pyvrp_cost(scenario: Scenario, seconds: float, seed: int) -> float:
    """Its plan is priced and checked like ours. The cost is infinite if that breaks a rule."""
    drops: dict[str, dict[str, float]] = {retailer.name: {} for retailer in scenario.retailers}
    for row in scenario.demand:
        drops[row.retailer][row.product] = row.mean_kg[0]
    best = _model(scenario, drops).solve(MaxRuntime(seconds), seed=seed, display=False).best
    routes = []
    for route in best.routes():
        shops = [scenario.retailers[call.idx].name for call in route if call.is_client()]
        stops = Stop(scenario.suppliers[0].name), *(Stop(shop, drops[shop]) for shop in shops)
        routes.append(Route(1, scenario.vehicles[route.vehicle_type()].name, stops))
    pricing = price(scenario, Plan(tuple(routes)))
    return math.inf if broken_rules(scenario, pricing) else pricing.total_cost


def _model(scenario: Scenario, drops: dict[str, dict[str, float]]) -> pyvrp.Model:
    per_hour = PER_UNIT * scenario.speed_kmh  # so that a km takes as long as it is far
    space = {p.name: p.space_per_kg(scenario.space_unit) for p in scenario.products}
    measures = 2 if scenario.space_unit else 1

    def time(hours: float | None) -> int:
        return NEVER if hours is None else round(per_hour * hours)

    def load(kg: float, pallets: float) -> list[int]:
        return [round(PER_UNIT * kg), round(PER_UNIT * 500 * pallets)][:measures]

    model, roads = pyvrp.Model(), Roads(scenario)
    sites = scenario.suppliers[0], *scenario.retailers
    places = {site.name: model.add_location(site.x or 0, site.y or 0) for site in sites}
    model.add_depot(places[sites[0].name])
    for shop in scenario.retailers:
        goods = drops[shop.name]
        model.add_client(
            places[shop.name],
            delivery=load(sum(goods.values()), sum(kg * space[p] for p, kg in goods.items())),
            service_duration=time(scenario.stop_hours(shop)),
            tw_early=time(shop.opens),
            tw_late=time(shop.closes),
        )
    for truck in scenario.vehicles:
        model.add_vehicle_type(
            truck.count or len(drops),
            capacity=load(truck.capacity_kg, truck.capacity_space or 0),
            fixed_cost=round(truck.fixed_cost * PER_UNIT * PER_RATE),
            unit_distance_cost=round(truck.cost_per_km * PER_RATE),
            unit_duration_cost=round(truck.rent_per_hour / scenario.speed_kmh * PER_RATE),
            tw_early=time(truck.shift_starts),
            tw_late=time(truck.shift_ends),
            shift_duration=time(truck.max_hours),
        )
    for a, origin in places.items():
        for b, to in places.items():
            km, hours = roads.leg(a, b)
            model.add_edge(origin, to, round(PER_UNIT * km), math.ceil(per_hour * hours))
    return model
