"""The hybrid beside PyVRP on mixed-fleet routing. It needs the `benchmarks` extra."""

import math
from pathlib import Path
from statistics import fmean

import pyvrp
from pyvrp.stop import MaxRuntime

from benchmarks.instances import fleet_mix_scenario, read_fleet_mix
from benchmarks.running import arguments, cost_after, gap, print_table, side_by_side
from cohaul.solver import Plan, Route, Stop, broken_rules, price

SECONDS = 20
PER_KM, PER_RATE = 1000, 10  # PyVRP takes whole numbers, so distances and prices are scaled


def pyvrp_cost(path: Path, seed: int) -> float:
    """PyVRP's plan, priced and checked like ours."""
    sites, trucks = read_fleet_mix(path)
    model = pyvrp.Model()
    places = [model.add_location(site.x, site.y) for site in sites]
    model.add_depot(places[0])
    for place, site in zip(places[1:], sites[1:], strict=True):
        model.add_client(place, delivery=site.demand * PER_KM)
    for truck in trucks:
        model.add_vehicle_type(
            truck.count,
            capacity=truck.capacity * PER_KM,
            fixed_cost=round(truck.fixed_cost * PER_KM * PER_RATE),
            unit_distance_cost=round(truck.cost_per_km * PER_RATE),
        )
    for a in places:
        for b in places:
            model.add_edge(a, b, distance=round(PER_KM * math.hypot(a.x - b.x, a.y - b.y)))
    routes = []
    for route in model.solve(MaxRuntime(SECONDS), seed=seed, display=False).best.routes():
        clients = [activity.idx + 1 for activity in route if activity.is_client()]
        stops = (Stop(f"R{i}", {"Goods": sites[i].demand}) for i in clients)
        routes.append(Route(1, f"V{route.vehicle_type() + 1}", (Stop("Supplier"), *stops)))
    scenario = fleet_mix_scenario(path)
    pricing = price(scenario, Plan(tuple(routes)))
    return math.inf if broken_rules(scenario, pricing) else pricing.total_cost


def cost_by(solver: str, path: Path, seed: int) -> float:
    if solver == "pyvrp":
        return pyvrp_cost(path, seed)
    return cost_after(fleet_mix_scenario(path), SECONDS, seed)


def main() -> None:
    options = arguments(__doc__, "the instances' .txt files").parse_args()
    runs = [
        (path, seed)
        for path in sorted(options.folder.glob("*.txt"))
        for seed in range(options.seeds)
    ]
    jobs = [(solver, *run) for run in runs for solver in ("hybrid", "pyvrp")]
    costs = side_by_side(cost_by, jobs, options.workers)
    pairs = list(zip(costs[::2], costs[1::2], strict=True))
    rows = [
        [path.stem, seed, f"{ours:.2f}", f"{theirs:.2f}", f"{gap(ours, theirs):+z.2%}"]
        for (path, seed), (ours, theirs) in zip(runs, pairs, strict=True)
    ]
    print_table(["instance", "seed", "hybrid", "PyVRP", "gap"], rows)
    gaps = [gap(*pair) for pair in pairs if math.isfinite(pair[1])]
    print(f"Mean {fmean(gaps):+.2%} over the {len(gaps)} runs in which PyVRP's plan is feasible.")


if __name__ == "__main__":
    main()
