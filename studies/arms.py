"""Several experiments on one market, run side by side on common random numbers and plans."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

from cohaul.agents.messages import Members
from cohaul.coalitions.costs import CoalitionCosts
from cohaul.coalitions.game import EVERY_GROUP, subsets
from cohaul.coalitions.routing.planner import Planner
from cohaul.coalitions.sources import coalition_costs
from cohaul.games.game import CostGame, label
from cohaul.games.partition import cheapest_partition
from cohaul.scenarios import Scenario
from cohaul.scenarios.ties import is_cheaper
from cohaul.simulation.chance import Chance
from cohaul.simulation.records import Season
from cohaul.simulation.runs import Experiment
from cohaul.simulation.seasons import Conditions, Drift, Seasons
from cohaul.solver import Search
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


def opening_costs(scenario: Scenario, search: Search, planner: Planner) -> CoalitionCosts:
    """The plans for the first season's figures, each from a full search."""
    costs, groups = coalition_costs(scenario, search, planner), _groups(scenario.supplier_names)
    costs.price(groups)
    costs.freeze(groups, groups)
    return costs


def plan_season(costs: CoalitionCosts, scenario: Scenario, present: Members) -> None:
    """Under new figures the whole market gets a full search, and the other groups light ones."""
    if scenario != costs.scenario:
        costs.turn_to(scenario)
    groups = _groups(present)
    if any(costs.priced(group).offered_at is None for group in groups):
        costs.price([present], groups)
        costs.freeze(groups, groups)


def possible_saving(costs: CoalitionCosts, seasons: Sequence[Season]) -> float:
    """What the cheapest partition saves, after fees. `seasons` are one season, in several runs."""
    accounts, fee = seasons[0].accounts, seasons[0].scenario.alliance.fee
    if len(accounts) < 2:
        return 0.0
    planned = [(group, costs.cost(group)) for group in _groups(tuple(accounts)) if len(group) > 1]
    driven = [(group, plan.total_cost) for s in seasons for group, plan in s.plans.items()]
    known: dict[Members, float] = {(name,): account.alone for name, account in accounts.items()}
    alone = sum(known.values())
    for group, cost in sorted([*planned, *driven], key=lambda pair: -pair[1]):
        known[group] = cost + fee * len(group)  # the cheapest comes last
    least = cheapest_partition(CostGame.from_costs(known, partial=True)).cost
    return alone - least if is_cheaper(least, alone) else 0.0


def _groups(suppliers: Members) -> list[Members]:
    count = len(suppliers)
    return subsets(suppliers, range(1, count + 1) if count <= EVERY_GROUP else (1, count))
