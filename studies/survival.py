"""How long alliances last in an open market, by rule, admission and contract."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import pandas as pd

from cohaul.agents.messages import Members
from cohaul.coalitions.costs import CoalitionCosts
from cohaul.coalitions.game import EVERY_GROUP, subsets
from cohaul.coalitions.routing.planner import Planner
from cohaul.coalitions.rules import RuleFunction, sharing_rules
from cohaul.coalitions.sources import coalition_costs
from cohaul.games.game import CostGame, label
from cohaul.games.partition import cheapest_partition
from cohaul.scenarios import InputError, Scenario
from cohaul.scenarios.editing import edited
from cohaul.scenarios.table import TableScenario
from cohaul.scenarios.ties import is_cheaper
from cohaul.simulation.records import Season
from cohaul.simulation.runs import Experiment
from cohaul.simulation.seasons import Chance, Conditions, Drift, Seasons
from cohaul.solver import Search
from cohaul.studies.design import OF_SEASONS, Factor, Findings, NamedFactor, Study
from cohaul.studies.estimates import differences, means
from cohaul.studies.lives import FATES, curve, first_life, mean_life, median_life
from cohaul.studies.runner import FactorGrid, Point, Runner

USUAL_RULES = ("weight", "equal", "shapley")
USUAL_SEASONS = 12
USUAL_DRIFT = Drift(arrival_rate=0.3, departure_rate=0.15)
FIELDS = {
    "admission": "alliance.admission",
    "notice_seasons": "alliance.notice_seasons",
    "exit_cost": "suppliers.*.exit_cost",
}


def survival(
    runner: Runner,
    scenario: Scenario,
    rules: Sequence[str | RuleFunction] = (),
    seasons: int = USUAL_SEASONS,
    drift: Drift = USUAL_DRIFT,
    **others: Any,
) -> Findings:
    """Study how long alliances last. `others` has factor levels, strategies and supplier_class."""
    if seasons < 2:
        raise InputError(f"seasons must be 2 or more for an alliance to end, not {seasons}.")
    if len(scenario.suppliers) < 2:
        raise InputError("The study survival needs two suppliers or more. Add another supplier.")
    lacks_weights = isinstance(scenario, TableScenario) and scenario.usual_rule != "weight"
    rules = rules or [rule for rule in USUAL_RULES if not (lacks_weights and rule == "weight")]
    by_name = {rule.name: given for rule, given in zip(sharing_rules(rules), rules, strict=True)}
    levels = {"rule": list(by_name)} | {f: others.pop(f) for f in FIELDS if f in others}

    def arm(point: Point) -> Experiment:
        case = edited(scenario, {FIELDS[f]: level for f, level in point.items() if f != "rule"})
        rule = by_name[point["rule"]]
        return Experiment(case, runner.search, seasons, rule, drift=drift, **others)

    points = FactorGrid(levels).points
    outcomes = replicate([arm(point) for point in points], runner.seeds, runner.planner)
    runs = pd.DataFrame(
        {**point, "seed": seed, **measures}
        for seed, each in zip(runner.seeds, outcomes, strict=True)
        for point, measures in zip(points, each, strict=True)
    ).astype({"formed": "Int64", "life": "Int64"})
    rows, curves = _estimates(runs, list(levels), seasons)
    tables = {"rows": rows, "runs": runs, "curves": curves}
    if len(points) > 1:
        tables["differences"] = _differences(runs, levels)
    varied = [factor for factor in levels if factor == "rule" or len(levels[factor]) > 1]
    return _findings(tables, varied, scenario, seasons, drift)


def _estimates(
    runs: pd.DataFrame, factors: list[str], seasons: int
) -> tuple[pd.DataFrame, pd.DataFrame]:
    rows, curves = [], []
    for levels, own in runs.groupby(factors, sort=False):
        arm, lives = dict(zip(factors, levels, strict=True)), own["life"].dropna().tolist()
        steps = curve(lives, seasons)
        curves += [arm | step for step in steps.to_dict("records")]
        rows.append(
            arm
            | {"seeds": len(own), "median_life": median_life(lives, seasons)}
            | dict(zip(("life", "life_low", "life_high"), mean_life(lives, seasons), strict=True))
            | steps.filter(like="surviving").iloc[-1].to_dict()
            | {fate: int((own["fate"] == fate).sum()) for fate in FATES}
        )
    money = means(runs[[*factors, "saved", "possible", "won"]], factors, ["won"])
    money["won_high"] = money["won_high"].clip(upper=1)
    return pd.DataFrame(rows).merge(money.drop(columns="seeds"), on=factors), pd.DataFrame(curves)


def _differences(runs: pd.DataFrame, levels: Mapping[str, Sequence[Any]]) -> pd.DataFrame:
    """Paired differences between each arm and the one that has a factor's first level instead."""
    tables = []
    for factor, (first, *rest) in levels.items():
        if rest:
            held = [other for other in levels if other != factor]
            table = differences(runs, list(levels), ["life", "won"], runs[factor] == first, held)
            table.insert(len(levels), "against", f"{factor}={first}")
            tables.append(table)
    return pd.concat(tables, ignore_index=True)


def _findings(
    tables: Mapping[str, pd.DataFrame],
    varied: list[str],
    scenario: Scenario,
    seasons: int,
    drift: Drift,
) -> Findings:
    rows, count = tables["rows"], tables["rows"]["seeds"].iloc[0]
    given = "" if isinstance(scenario, TableScenario) else ", given the plans that were found"
    lead = (
        f"{SURVIVAL.title}, on {scenario.name}. The first alliance of each of {count} "
        f"markets is followed for {seasons} seasons. Each season a supplier departs with a chance "
        f"of {drift.departure_rate:g}, and an absent one arrives with a chance of "
        f"{drift.arrival_rate:g}. Intervals are 95%{given}."
    )
    unreached = rows["median_life"].isna() & rows["life"].notna()
    medians = rows["median_life"].astype(object).mask(unreached, f"over {seasons - 1}")
    overview = rows.assign(median=medians), [*varied, "median", "life", "surviving", "won"]
    notes = [
        "An alliance lives on while two of its last season's members, and over half of those still "
        f"in the market, stay together. life is its mean in seasons, counted up to {seasons}, and "
        f"surviving the part that reach {seasons}. won is the part of the possible saving that "
        "suppliers kept. The second table counts what became of each market's first alliance."
    ]
    if rows["never_formed"].any():
        notes.append("A market in which none formed has no life, and counts only towards won.")
    fates = [fate for fate in FATES if rows[fate].any()]
    return Findings(tables, overview, notes, lead, [(rows, [*varied, *fates])])


SURVIVAL = Study(
    "survival",
    "How long alliances last",
    survival,
    {
        "admission": NamedFactor(("open", "unanimous"), ("open", "majority", "unanimous")),
        "notice_seasons": Factor((0, 2), 0, 1000),
        "exit_cost": Factor((), 0.0, 1e9),
    },
    options=OF_SEASONS,
    replications=30,
    needs_routes=False,
    drift=USUAL_DRIFT,
    overrules={
        "alliance.rule": "--rule",
        "alliance.admission": "--vary admission=A,B",
        "alliance.notice_seasons": "--vary notice_seasons=A,B",
    },
)


def replicate(
    arms: Sequence[Experiment], seeds: Sequence[int], planner: Planner
) -> Iterator[list[dict[str, Any]]]:
    """Yield every arm's measures for each seed. Seeds vary the market, and not the searches."""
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
    """Whether to play another season: `most` are always played, and more while the first
    alliance still stands and is under `most` seasons old."""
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
    """Price the groups for the first season, each by a full search, and freeze their costs."""
    costs, groups = coalition_costs(scenario, search, planner), _groups(scenario.supplier_names)
    costs.price(groups)
    costs.freeze(groups, groups)
    return costs


def plan_season(costs: CoalitionCosts, scenario: Scenario, present: Members) -> None:
    """Price a season's new scenario: all present by a full search, and subgroups by short ones."""
    if scenario != costs.scenario:
        costs.turn_to(scenario)
    groups = _groups(present)
    if any(costs.priced(group).offered_at is None for group in groups):
        costs.price([present], groups)
        costs.freeze(groups, groups)


def possible_saving(costs: CoalitionCosts, seasons: Sequence[Season]) -> float:
    """What the cheapest partition saves, after fees. `seasons` is the same season in every run."""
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
