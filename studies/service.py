"""Each product's service level: what a plan reaches, what it costs, and which is cheapest."""

import math
from collections.abc import Sequence

import numpy as np
import pandas as pd

from cohaul.scenarios import InputError, Scenario
from cohaul.scenarios.editing import with_each_product
from cohaul.scenarios.errors import shown
from cohaul.scenarios.ties import TIE
from cohaul.solver.stock import demand_rows
from cohaul.studies.design import Factor, Findings, Study, as_number
from cohaul.studies.estimates import above, direction, means
from cohaul.studies.replay import Replay, expected_backorders, replay
from cohaul.studies.runner import FactorGrid, Point, Runner

HORIZONS = {"quick": 5_000, "normal": 20_000, "thorough": 50_000}  # sampled for each plan
POINT = ("product", "service_level")


def vary_service(
    runner: Runner,
    scenario: Scenario,
    service_level: Sequence[float],
    shortage_cost: float | None = None,
) -> Findings:
    if shortage_cost is not None and not 0 <= as_number(shortage_cost) < math.inf:
        raise InputError(f"shortage_cost is {shown(shortage_cost)}. Give a number, 0 or more.")
    traded = {row.product for row in scenario.demand}
    products = [product.name for product in scenario.products if product.name in traded]
    if not products:
        raise InputError(f"{scenario.name} has no demand to serve. Add some.")

    def scenario_at(point: Point) -> Scenario:
        levels = {point["product"]: point["service_level"]}
        return with_each_product(scenario, "service_level", levels)

    horizons, table = HORIZONS[runner.search.effort], []
    grid = FactorGrid({"product": products, "service_level": service_level})
    for run in runner.plans(grid, scenario_at):
        row = run.row(total_cost=math.nan, **dict.fromkeys(Replay._fields, math.nan))
        if run.answer:
            everyone = demand_rows(scenario_at(run.point))
            own = [each for each in everyone if each.product.name == run.point["product"]]
            deliveries = run.answer.plan.deliveries(scenario.periods)
            # Every level of a product meets the same demand.
            rng = np.random.default_rng([run.seed, products.index(run.point["product"])])
            row |= replay(own, deliveries, horizons, rng)._asdict()
            row["total_cost"] = run.answer.total_cost
            if shortage_cost is not None:
                # A plan's holding is on mean stock, in which a backorder counts as a credit.
                row["cost_with_shortage"] = row["total_cost"] + sum(
                    (float(shortage_cost) + r.holding_cost) * expected_backorders(r, deliveries)
                    for r in everyone
                )
        table.append(row)
    return _findings(pd.DataFrame(table), horizons)


def _findings(runs: pd.DataFrame, horizons: int) -> Findings:
    intervals = ["total_cost", "reached", "reached_binding", "backorders_kg"]
    seen = ["total_cost", "reached_binding", "reached"]
    notes = [
        f"One product's level moves at a time. Each plan meets {horizons:,} sampled horizons. "
        "reached_binding counts only the periods that end with just the safety stock."
    ]
    if priced := "cost_with_shortage" in runs:
        cost = runs.groupby(list(POINT))["cost_with_shortage"].transform("mean")
        least = cost.groupby(runs["product"]).transform("min")
        lowest = runs["service_level"].where(cost <= least * (1 + TIE))
        base = runs["service_level"] == lowest.groupby(runs["product"]).transform("min")
        runs["above_cheapest"] = above(runs, "cost_with_shortage", base, ["product"])
        intervals += ["cost_with_shortage", "above_cheapest"]
        seen.append("above_cheapest")
    errors = ["reached_error", "reached_binding_error"]
    rows = means(runs.drop(columns=errors), POINT, intervals)
    for end in (f"{rate}_{e}" for rate in ("reached", "reached_binding") for e in ("low", "high")):
        rows[end] = rows[end].clip(0, 1)
    if priced:
        chosen = set(runs.loc[base, list(POINT)].itertuples(index=False, name=None))
        rows["cheapest"] = [_standing(row, chosen) for _, row in rows.iterrows()]
        notes += [_advice(own) for _, own in rows.groupby("product", sort=False)]
    return Findings({"rows": rows, "runs": runs}, (rows, [*POINT, *seen]), notes)


def _standing(row: pd.Series, chosen: set[tuple[str, float]]) -> str:
    if (row["product"], row["service_level"]) in chosen:
        return "yes"
    dearer = direction(row["above_cheapest_low"], row["above_cheapest_high"]) == "higher"
    return "no" if dearer or not row["seeds"] else "too_close"


def _advice(rows: pd.DataFrame) -> str:
    best, close = (
        ", ".join(f"{level:g}" for level in rows.loc[rows["cheapest"] == word, "service_level"])
        for word in ("yes", "too_close")
    )
    product = rows["product"].iloc[0]
    if not best:
        return f"{product} has no plan at any of these levels."
    doubt = f" Too close to tell from it: {close}." if close else ""
    return f"With shortages, the cheapest level for {product} is {best}.{doubt}"


SERVICE = Study(
    "service",
    "The service level promised, reached and paid for",
    vary_service,
    {"service_level": Factor((0.5, 0.7, 0.8, 0.9, 0.95, 0.98, 0.99), 0.5, 0.999999)},
    options=("shortage_cost",),
)
