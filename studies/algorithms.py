"""The methods against each other, each from a cold start."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import pandas as pd

from cohaul.coalitions.routing.planner import Job
from cohaul.scenarios import Scenario
from cohaul.scenarios.validation.limits import MOST
from cohaul.solver.search import METHODS, NoFeasiblePlan, Search, Solution
from cohaul.studies.design import Factor, Findings, Study
from cohaul.studies.estimates import differences, means
from cohaul.studies.runner import Runner, StudyRun, report

EQUAL_SECONDS = {"quick": 1.0, "normal": 5.0, "thorough": 30.0}
LONG = 20  # times the equal time
PAPERS_METHODS = ("adaptive-ga", "plain-ga", "pso")
POINT = ("retailers", "method", "budget")
COMPARED = ("total_cost", "seconds", "seconds_to_best")


def first_retailers(scenario: Scenario, count: int) -> Scenario:
    kept = {retailer.name for retailer in scenario.retailers[:count]}
    demand = tuple(row for row in scenario.demand if row.retailer in kept)
    return scenario.model_copy(update={"demand": demand}).of(scenario.supplier_names)


def compare(runner: Runner, scenario: Scenario, retailers: Sequence[int]) -> Findings:
    seconds = runner.search.seconds or EQUAL_SECONDS[runner.search.effort]
    # Normal effort is the paper's 100 generations, and makes a timed search a single one.
    contenders = [
        *((m, "equal time", Search(method=m, seconds=seconds)) for m in METHODS),
        *((m, "100 generations", Search(method=m)) for m in PAPERS_METHODS),
        ("exact", "long", Search(method="exact", seconds=LONG * seconds)),
    ]
    sizes = sorted({min(count, len(scenario.retailers)) for count in retailers})
    asked = [
        StudyRun(
            dict(zip(POINT, (size, method, budget), strict=True)),
            seed,
            Job(first_retailers(scenario, size), replace(search, seed=seed), "cold"),
        )
        for size in sizes
        for method, budget, search in contenders
        for seed in (runner.seeds[:1] if budget == "long" else runner.seeds)
    ]
    outcomes = runner.solve([run.answer for run in asked], "Running each method")
    done = [StudyRun(r.point, r.seed, outcome) for r, outcome in zip(asked, outcomes, strict=True)]
    report([run for run in done if isinstance(run.answer, NoFeasiblePlan)], len(done))

    runs = pd.DataFrame(run.row(**_measures(run.answer)) for run in done)
    cost, size = runs["total_cost"], runs["retailers"]
    yardsticks = {
        "gap": cost.groupby(size).transform("min"),
        "gap_to_long": cost.where(runs["budget"] == "long").groupby(size).transform("first"),
        "gap_to_bound": runs["lower_bound"].groupby(size).transform("max"),
    }
    for name, yardstick in yardsticks.items():
        runs[name] = cost / yardstick.where(yardstick > 0) - 1
    rows = means(runs, POINT, [*COMPARED, *yardsticks])
    repeated = runs[runs["budget"] != "long"]
    adaptive = repeated["method"] == "adaptive-ga"
    curves = [
        run.row(seconds=at, total_cost=best)
        for run in done
        if isinstance(run.answer, Solution)
        for at, best in run.answer.convergence
    ]
    tables = {
        "rows": rows,
        "runs": runs,
        "differences": differences(repeated, POINT, COMPARED, adaptive, ["retailers", "budget"]),
        "convergence": pd.DataFrame(curves, columns=[*POINT, "seed", "seconds", "total_cost"]),
    }
    notes = [
        f"Equal time is {seconds:g} s, and the one long run has {LONG * seconds:g} s. "
        "The gap is to the cheapest plan of any run. These figures depend on the machine."
    ]
    return Findings(tables, (rows, [*POINT, "total_cost", "gap", "seconds"]), notes)


def _measures(outcome: Solution | NoFeasiblePlan) -> dict[str, Any]:
    names = (*COMPARED, "lower_bound", "proven_optimal")
    if isinstance(outcome, NoFeasiblePlan):
        return dict.fromkeys(names, math.nan)
    figures = (
        outcome.total_cost,
        outcome.seconds,
        outcome.convergence[-1].seconds if outcome.convergence else outcome.seconds,
        math.nan if outcome.lower_bound is None else outcome.lower_bound,
        float(outcome.proven_optimal),
    )
    return dict(zip(names, figures, strict=True))


ALGORITHMS = Study(
    "algorithms",
    "The methods compared",
    compare,
    {"retailers": Factor((5, 8, 11), 1, MOST["retailers"])},
)
