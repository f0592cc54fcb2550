"""Several experiments on one market, run side by side on common random numbers and plans."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

from cohaul.coalitions.costs import CoalitionCosts
from cohaul.coalitions.routing.planner import Planner
from cohaul.games.game import label
from cohaul.simulation.chance import Chance
from cohaul.simulation.records import Season
from cohaul.simulation.runs import Experiment
from cohaul.simulation.seasons import Conditions, Drift, Seasons
from cohaul.studies.common_plans import opening_costs, plan_season, possible_saving
from cohaul.studies.lives import first_life


def replicate(
    arms: Sequence[Experiment], seeds: Sequence[int], planner: Planner
) -> Iterator[list[dict[str, Any]]]:
    """Each arm's measures, seed by seed. The seeds move the market, and not the searches."""
    first = arms[0]
    for arm in arms:
        arm.afresh().model(planner)  # which refuses bad input, before any search
    opening = opening_costs(next(_market(first, seeds[0])).scenario, first.search, planner)
    for done, seed in enumerate(seeds):
        task = f"Replication {done + 1} of {len(seeds)}"
        yield _side_by_side(arms, seed, opening.copy(), task)
        if first.drift and (first.drift.demand or first.drift.fuel_price):
            planner.forget()  # no other replication will have these figures


def _market(arm: Experiment, seed: int) -> Iterator[Conditions]:
    return Seasons(arm.scenario, arm.drift or Drift(), Chance(seed))


def _side_by_side(
    arms: Sequence[Experiment], seed: int, costs: CoalitionCosts, task: str
) -> list[dict[str, Any]]:
    most, possible = arms[0].seasons, 0.0
    running = models = [arm.afresh(rng=seed).model(costs.planner) for arm in arms]
    for model in models:
        model.coordinator.costs.leader = costs
    for season, conditions in enumerate(_market(arms[0], seed), 1):
        costs.planner.watcher(task, min(1.0, (season - 1) / most))
        plan_season(costs, conditions.scenario, conditions.present)
        for model in running:
            model.step()
        if season <= most:
            possible += possible_saving(costs, [model.history[-1] for model in models])
        if not (running := [model for model in running if _goes_on(model.history, most)]):
            break
    return [_measures(model.history, most, possible) for model in models]


def _goes_on(history: Sequence[Season], most: int) -> bool:
    """An alliance that formed late is followed past the last season, for as long as any other."""
    if len(history) < most:
        return True
    life = first_life(history, most)
    return life.fate == "standing" and life.seasons < most


def _measures(history: Sequence[Season], most: int, possible: float) -> dict[str, Any]:
    life = first_life(history, most)
    saved = sum(a.alone - a.pays for season in history[:most] for a in season.accounts.values())
    return {
        "founders": label(life.founders),
        "formed": life.formed,
        "life": life.seasons or None,
        "fate": life.fate,
        "saved": saved,
        "possible": possible,
        "won": saved / possible if possible else math.nan,
    }
