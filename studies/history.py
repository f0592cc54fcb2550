"""An order history: the verdict in every season, and over all of them together."""

import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from cohaul.coalitions.game import AllianceGame
from cohaul.coalitions.routing.costs import RoutedCosts
from cohaul.coalitions.routing.planner import Planner, Watcher
from cohaul.coalitions.rules import RuleFunction, SharingRule, shares_or_none
from cohaul.games import NotApplicable, judge
from cohaul.games.game import Floats
from cohaul.scenarios import InputError, Scenario
from cohaul.scenarios.history import Span, in_season, season_span, seasons_of
from cohaul.scenarios.ties import highest_first, lowest_first
from cohaul.scenarios.wording import listed
from cohaul.solver import NoFeasiblePlan
from cohaul.studies.design import Findings, Study
from cohaul.studies.estimates import saving_rate
from cohaul.studies.runner import Runner, StudyRun, report
from cohaul.studies.verdicts import USUAL_RULES, chosen_rules
from cohaul.verdicts.decision import Decision, RuleVerdict
from cohaul.verdicts.examine import scrutinised_game
from cohaul.verdicts.free_days import free_days
from cohaul.verdicts.long_run import LongRun
from cohaul.verdicts.recommendation import limits_of, recommend
from cohaul.verdicts.refute import pricing_seconds

COUNTED = {"holds": ("stable", "not_refuted"), "in_doubt": ("too_close",), "fails": ("unstable",)}

Row = dict[str, Any]
Games = Mapping[Span, AllianceGame]


def judge_history(
    runner: Runner, scenario: Scenario, rules: Sequence[str | RuleFunction] | None = None
) -> Findings:
    if not scenario.orders:
        raise InputError(f"{scenario.name} has no orders, so no history. See cohaul import.")
    if len(runner.seeds) > 1:
        raise InputError("The study history takes no replications: each verdict has its own doubt.")
    own = scenario.alliance.rule
    chosen = chosen_rules(rules or list(dict.fromkeys([own, *USUAL_RULES])))
    own = own if own in [rule.name for rule in chosen] else chosen[0].name
    planner, watcher = runner.planner, runner.planner.watcher
    priced = _games(runner, scenario, chosen)
    games = {span: game for span, (_, game) in priced.items()}
    whole, limits = LongRun(list(games.values())), _limits(scenario, games)
    rows = pd.DataFrame(_verdict(s, game, rule) for s, game in games.items() for rule in chosen)
    runs = pd.DataFrame(r for s, g in games.items() for rule in chosen for r in _bills(s, g, rule))
    once = {rule.name: _judged(whole, rule, limits) for rule in chosen}
    by_rule = pd.DataFrame(_overall(name, rows[rows["rule"] == name], once[name]) for name in once)
    suppliers = pd.DataFrame(row for rule in chosen for row in _suppliers(rule, runs, whole))
    members, (costs, _) = whole.game.players, priced[_typical(scenario, games)]
    in_order = sorted(chosen, key=lambda rule: rule.name != own)
    advice = recommend(partial(LongRun.among, list(priced.values())), members, limits, in_order)
    alone = {name: costs.solution((name,)) for name in members}
    with _watched_by(planner, lambda *_: watcher("Pricing the typical season with free days", 1.0)):
        fixed = free_days(costs.scenario, alone, advice.alliances, costs.search.seed, planner)
    decision = Decision(
        alone=dict(zip(members, whole.game.alone.tolist(), strict=True)),
        today=_today(scenario, games),
        advice=advice,
        own_rule=own,
        verdicts={name: its for name, its in once.items() if its},
        reasons={rule.name: _why_not(rule, games) for rule in chosen if not once[rule.name]},
        possible=math.isfinite(whole.game.total),
        free_days=fixed,
        seasons=len(games),
        held=dict(zip(by_rule["rule"], by_rule["holds"].tolist(), strict=True)),
        left_out=[span.number for span in seasons_of(scenario) if span not in games],
    )
    shown = advice.rule if advice.rule in once else own
    extremes = ["supplier", "saving", "best_season", "best_saving", "worst_season", "worst_saving"]
    return Findings(
        {"rows": rows, "runs": runs, "rules": by_rule, "suppliers": suppliers}
        | {"recommendation": pd.DataFrame(decision.recommended_rows())},
        (by_rule, ["rule", "settled_once", *COUNTED]),
        _notes(by_rule, shown),
        details=[(suppliers[suppliers["rule"] == shown], extremes)],
        decision=decision,
    )


def _games(
    runner: Runner, scenario: Scenario, rules: Sequence[SharingRule]
) -> dict[Span, tuple[RoutedCosts, AllianceGame]]:
    """Price the game of each season that has orders and a plan, as `cohaul stability` does."""
    cases = {span: in_season(scenario, span) for span in seasons_of(scenario)}
    spans = [span for span, case in cases.items() if case.demand]
    members = scenario.alliance.members or scenario.supplier_names
    if len(members) < 2 or not spans:
        raise InputError(f"{scenario.name} needs two suppliers and some orders to judge.")

    planner, watcher = runner.planner, runner.planner.watcher
    sources = {span: RoutedCosts(cases[span], runner.search, planner) for span in spans}
    seconds = {span: pricing_seconds(costs, members) + 1e-3 for span, costs in sources.items()}
    total, done = sum(seconds.values()), 0.0
    planner.announce(f"Pricing the coalitions of {len(spans)} seasons", total)

    def watch(span: Span, began: float, task: str, fraction: float) -> None:
        """Report progress over the whole history, weighting each season by its expected time."""
        under_way = min(planner.seconds_done - began, seconds[span])
        watcher(f"Season {span.number} of {len(cases)}", min(1.0, (done + under_way) / total))

    games, failures = {}, []
    for span, costs in sources.items():
        with _watched_by(planner, partial(watch, span, planner.seconds_done)):
            try:
                games[span] = costs, scrutinised_game(costs, members, rules)
            except NoFeasiblePlan as reason:
                failures.append(StudyRun({"season": span.number}, runner.search.seed, reason))
        done += seconds[span]
        planner.forget()
    report(failures, len(spans))
    return games


@contextmanager
def _watched_by(planner: Planner, watcher: Watcher) -> Iterator[None]:
    usual, planner.watcher = planner.watcher, watcher
    try:
        yield
    finally:
        planner.watcher = usual


def _typical(scenario: Scenario, games: Games) -> Span:
    """The scenario's typical season if it has a priced game, or else the first season that has."""
    typical = season_span(scenario)
    return typical if typical in games else next(iter(games))


def _today(scenario: Scenario, games: Games) -> dict[str, float]:
    """Each supplier's `cost_today` over all seasons, taken as proportional to its cost alone."""
    typical, today = games[_typical(scenario, games)], {}
    for own, alone in zip(typical.scenario.suppliers, typical.alone.tolist(), strict=True):
        if own.cost_today is not None:
            in_all = sum(game.cost([own.name]) for game in games.values())
            today[own.name] = own.cost_today * (in_all / alone if alone else len(games))
    return today


def _limits(scenario: Scenario, games: Games) -> Floats:
    today, suppliers = _today(scenario, games), next(iter(games.values())).scenario.suppliers
    alone = np.sum([game.alone for game in games.values()], axis=0).tolist()
    pairs = zip(suppliers, alone, strict=True)
    return np.array([own.threshold(cost, today.get(own.name)) for own, cost in pairs])


def _judged(costs: LongRun, rule: SharingRule, limits: Floats) -> RuleVerdict | None:
    if (shares := costs.shares(rule)) is None:
        return None
    doubts = costs.doubts(shares, rule)
    return RuleVerdict.of(costs.game, shares, judge(costs.game, shares, doubts), doubts, limits)


def _why_not(rule: SharingRule, games: Games) -> str:
    for game in games.values():
        try:
            rule.shares(game)
        except NotApplicable as reason:
            return str(reason)
    return "It gives no shares for all the seasons together."


def _row(judged: RuleVerdict | None) -> Row:
    figures = dict.fromkeys(("excess", "doubt", "largest_excess"), math.nan)
    none = {"verdict": "not_applicable", **figures, "blocking": "", "group": ""}
    return judged.to_row() if judged else none


def _verdict(season: Span, game: AllianceGame, rule: SharingRule) -> Row:
    return {
        "season": season.number,
        "first_date": str(season.first),
        "rule": rule.name,
        "alone": float(game.alone.sum()),
        "total_cost": game.total,
        **_row(_judged(LongRun([game]), rule, limits_of(game))),
    }


def _bills(season: Span, game: AllianceGame, rule: SharingRule) -> list[Row]:
    shares = shares_or_none(rule, game)
    shares = np.full(len(game.players), math.nan) if shares is None else shares
    return [
        {"season": season.number, "rule": rule.name, "supplier": name, "alone": alone, "pays": pays}
        | {"saving": saving_rate(alone, pays)}
        for name, alone, pays in zip(
            game.players, game.alone.tolist(), shares.tolist(), strict=True
        )
    ]


def _overall(rule: str, seasons: pd.DataFrame, judged: RuleVerdict | None) -> Row:
    once = _row(judged)
    counts = {name: int(seasons["verdict"].isin(kinds).sum()) for name, kinds in COUNTED.items()}
    return {
        "rule": rule,
        "seasons": len(seasons),
        **counts,
        "settled_once": once.pop("verdict"),
    } | once


def _suppliers(rule: SharingRule, runs: pd.DataFrame, whole: LongRun) -> list[Row]:
    rows, once = [], whole.shares(rule)
    for n, name in enumerate(whole.game.players):
        own = runs[(runs["rule"] == rule.name) & (runs["supplier"] == name)]
        alone, pays = own["alone"].sum(), own["pays"].sum(skipna=False)
        row = {"rule": rule.name, "supplier": name, "alone": alone, "pays": pays}
        row["pays_once"] = math.nan if once is None else once[n]
        row["saving"] = saving_rate(alone, pays)
        savings = own.set_index("season")["saving"].dropna().to_dict()
        for end, order in (("best", highest_first), ("worst", lowest_first)):
            season = next(iter(order(savings, 1.0)), None)
            row |= {f"{end}_season": season, f"{end}_saving": savings.get(season, math.nan)}
        rows.append(row)
    return rows


def _notes(by_rule: pd.DataFrame, shown: str) -> list[str]:
    notes = [
        f"The savings are against going alone, with a bill by the {shown} rule in each season. "
        "holds, in_doubt and fails count seasons. settled_once judges one bill for the whole "
        "history, to which all commit."
    ]
    helped = by_rule[(by_rule["settled_once"] == "stable") & (by_rule["fails"] > 0)]["rule"]
    if len(helped):
        notes.append(f"Settling once holds where settling weekly does not: {listed(helped)}.")
    return notes


HISTORY = Study(
    "history", "The alliance week by week", judge_history, options=("rules",), replications=1
)
