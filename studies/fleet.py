"""The mixed fleet against each type alone: as the scenario stands, and as demand grows unsure."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from statistics import fmean

import pandas as pd

from cohaul.scenarios import Scenario
from cohaul.scenarios.editing import with_each_product
from cohaul.solver import Solution
from cohaul.studies.design import Factor, Findings, Study
from cohaul.studies.estimates import above, differences, means
from cohaul.studies.runner import FactorGrid, Point, Runner, StudyRun

MIXED = "mixed"
COSTS = ("total_cost", "holding", "fuel", "rent", "late")
MEASURES = (*COSTS, "routes", "trucks", "load_rate", "km", "litres", "co2_kg")
MARGIN_NOTE = "The margin is a fleet's cost above the mixed fleet's, seed by seed."
GRID_SHARE = 0.25  # of the effort, for each of the many points of the variability grid


def fleets(scenario: Scenario) -> dict[str, Scenario]:
    singles = {
        f"{vehicle.name} only": scenario.model_copy(update={"vehicles": (vehicle,)})
        for vehicle in sorted(scenario.vehicles, key=lambda vehicle: vehicle.capacity_kg)
    }
    return {MIXED: scenario, **singles}


def plan_measures(solution: Solution | None) -> Mapping[str, float]:
    if solution is None:
        return dict.fromkeys(MEASURES, math.nan)
    pricing, driven = solution.pricing, solution.pricing.driven
    routes = [trip.route for trip in driven]
    peaks: dict[str, int] = {}
    for (vehicle, _), count in Counter((route.vehicle, route.period) for route in routes).items():
        peaks[vehicle] = max(count, peaks.get(vehicle, 0))
    return {
        "total_cost": pricing.total_cost,
        **pricing.costs,
        "routes": len(routes),
        "trucks": sum(peaks.values()),
        "load_rate": fmean(trip.load_rate for trip in driven) if routes else math.nan,
        "km": pricing.km,
        "litres": pricing.litres,
        "co2_kg": pricing.co2_kg,
    }


def compare_fleets(runner: Runner, scenario: Scenario) -> Findings:
    cases = fleets(scenario)
    runs = _table(
        runner.plans(FactorGrid({"fleet": list(cases)}), lambda point: cases[point["fleet"]])
    )
    rows = means(runs, ["fleet"], [*MEASURES, "above_mixed", "margin"])
    paired = differences(runs, ["fleet"], MEASURES, runs["fleet"] == MIXED)
    return Findings(
        {"rows": rows, "runs": runs, "differences": paired},
        (rows, ["fleet", "total_cost", "margin", "holding", "litres", "load_rate"]),
        [MARGIN_NOTE],
    )


def vary_demand(runner: Runner, scenario: Scenario, cv: Sequence[float]) -> Findings:
    cases = fleets(scenario)
    first, *others = (product.name for product in scenario.products)
    cvs = ["cv_first", "cv_others"] if others else ["cv_first"]

    def scenario_at(point: Point) -> Scenario:
        given = {n: point["cv_first" if n == first else "cv_others"] for n in (first, *others)}
        return with_each_product(cases[point["fleet"]], "cv", given)

    grid = FactorGrid({**dict.fromkeys(cvs, cv), "fleet": list(cases)})
    runs = _table(runner.plans(grid, scenario_at, GRID_SHARE), cvs)
    compared = ["total_cost", "above_mixed", "margin"]
    rows = means(runs, [*cvs, "fleet"], compared)
    calmest = (runs[cvs] == cv[0]).all(axis="columns")
    paired = differences(runs, [*cvs, "fleet"], compared, calmest, ["fleet"])
    alike = rows[rows[cvs[0]] == rows[cvs[-1]]]
    whose = f", and cv_others that of {', '.join(others)}" if others else ""
    return Findings(
        {"rows": rows, "runs": runs, "differences": paired},
        (alike, [*cvs, "fleet", "total_cost", "margin"]),
        [f"cv_first is the cv of {first}{whose}. {MARGIN_NOTE}"],
    )


def _table(plans: Sequence[StudyRun[Solution | None]], within: Sequence[str] = ()) -> pd.DataFrame:
    runs = pd.DataFrame(run.row(**plan_measures(run.answer)) for run in plans)
    extra = above(runs, "total_cost", runs["fleet"] == MIXED, within)
    mixed = runs["total_cost"] - extra
    return runs.assign(above_mixed=extra, margin=extra / mixed.where(mixed > 0))


FLEET = Study("fleet", "The mixed fleet against each type alone", compare_fleets, replications=10)
VARIABILITY = Study(
    "variability",
    "Cost against the variability of demand",
    vary_demand,
    {"cv": Factor((0.025, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5), 0.0, 10.0)},
    replications=3,
)
