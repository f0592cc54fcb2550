"""An order history: the verdict in every season, and over all of them together."""

import math
from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from cohaul.coordinator.book.book import Book
from cohaul.coordinator.rules import RuleFunction, SharingRule, shares_or_none
from cohaul.coordinator.truck_game import TruckGame
from cohaul.coordinator.verdict.examine import scrutinised_game
from cohaul.coordinator.verdict.long_run import LongRun
from cohaul.coordinator.verdict.price_coalitions import pricing_seconds
from cohaul.games import Judgement
from cohaul.games.game import label
from cohaul.scenarios import InputError, Scenario
from cohaul.scenarios.history import Span, in_season, seasons_of
from cohaul.scenarios.ties import highest_first, lowest_first
from cohaul.scenarios.wording import amount, listed, percent
from cohaul.solver import NoFeasiblePlan
from cohaul.studies.design import Findings, Study
from cohaul.studies.runner import Run, Runner, report
from cohaul.studies.verdicts import USUAL_RULES, chosen_rules

COUNTED = {"holds": ("stable", "not_refuted"), "in_doubt": ("too_close",), "fails": ("unstable",)}

Row = dict[str, Any]
Games = Mapping[Span, TruckGame]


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
    games = _games(runner, scenario, chosen)
    whole = LongRun(list(games.values()))
    rows = pd.DataFrame(_verdict(s, game, rule) for s, game in games.items() for rule in chosen)
    runs = pd.DataFrame(r for s, g in games.items() for rule in chosen for r in _bills(s, g, rule))
    by_rule = pd.DataFrame(
        _overall(rule, rows[rows["rule"] == rule.name], whole) for rule in chosen
    )
    suppliers = pd.DataFrame(row for rule in chosen for row in _suppliers(rule, runs, whole))
    extremes = ["supplier", "saving", "best_season", "best_saving", "worst_season", "worst_saving"]
    return Findings(
        {"rows": rows, "runs": runs, "rules": by_rule, "suppliers": suppliers},
        (by_rule, ["rule", "settled_once", "blocking", *COUNTED]),
        _notes(scenario, games, by_rule, own),
        lead=_lead(scenario, whole, by_rule.set_index("rule").loc[own], own),
        details=[(suppliers[suppliers["rule"] == own], extremes)],
    )


def _games(runner: Runner, scenario: Scenario, rules: Sequence[SharingRule]) -> Games:
    """Each season with orders and a plan, priced just as `cohaul stability` prices it."""
    cases = {span: in_season(scenario, span) for span in seasons_of(scenario)}
    spans = [span for span, case in cases.items() if case.demand]
    members = scenario.alliance.members or scenario.supplier_names
    if len(members) < 2 or not spans:
        raise InputError(f"{scenario.name} needs two suppliers and some orders to judge.")

    planner, watcher = runner.planner, runner.planner.watcher
    books = {span: Book(cases[span], runner.search, planner) for span in spans}
    seconds = {span: pricing_seconds(book, members) + 1e-3 for span, book in books.items()}
    total, done = sum(seconds.values()), 0.0
    planner.announce(f"Pricing the coalitions of {len(spans)} seasons", total)

    def watch(span: Span, began: float, task: str, fraction: float) -> None:
        """One bar for the whole history, by the work that each season is expected to take."""
        under_way = min(planner.seconds_done - began, seconds[span])
        watcher(f"Season {span.number} of {len(cases)}", min(1.0, (done + under_way) / total))

    games, failures = {}, []
    try:
        for span in spans:
            planner.watcher = partial(watch, span, planner.seconds_done)
            try:
                games[span] = scrutinised_game(books.pop(span), members, rules)
            except NoFeasiblePlan as reason:
                failures.append(Run({"season": span.number}, runner.search.seed, reason))
            done += seconds[span]
            planner.forget()
    finally:
        planner.watcher = watcher
    report(failures, len(spans))
    return games


def _judgement(judgement: Judgement | None) -> Row:
    if judgement is None:
        return {"verdict": "not_applicable", "excess": math.nan, "doubt": math.nan, "blocking": ""}
    figures = {"excess": judgement.excess, "doubt": judgement.doubt}
    return {"verdict": judgement.verdict, **figures, "blocking": label(judgement.blocking)}


def _verdict(season: Span, game: TruckGame, rule: SharingRule) -> Row:
    shares = shares_or_none(rule, game)
    return {
        "season": season.number,
        "first_date": str(season.first),
        "rule": rule.name,
        "alone": float(game.alone.sum()),
        "total_cost": game.total,
        **_judgement(None if shares is None else game.judge(shares, rule.name)),
    }


def _bills(season: Span, game: TruckGame, rule: SharingRule) -> list[Row]:
    shares = shares_or_none(rule, game)
    shares = np.full(len(game.players), math.nan) if shares is None else shares
    return [
        {"season": season.number, "rule": rule.name, "supplier": name, "alone": alone, "pays": pays}
        | {"saving": 1 - pays / alone if alone else math.nan}
        for name, alone, pays in zip(
            game.players, game.alone.tolist(), shares.tolist(), strict=True
        )
    ]


def _overall(rule: SharingRule, seasons: pd.DataFrame, whole: LongRun) -> Row:
    once = _judgement(whole.judge(rule))
    counts = {name: int(seasons["verdict"].isin(kinds).sum()) for name, kinds in COUNTED.items()}
    return {
        "rule": rule.name,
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
        row["saving"] = 1 - pays / alone if alone else math.nan
        savings = own.set_index("season")["saving"].dropna().to_dict()
        for end, order in (("best", highest_first), ("worst", lowest_first)):
            season = next(iter(order(savings, 1.0)), None)
            row |= {f"{end}_season": season, f"{end}_saving": savings.get(season, math.nan)}
        rows.append(row)
    return rows


def _lead(scenario: Scenario, whole: LongRun, own: "pd.Series[Any]", rule: str) -> str:
    alone, total, count = float(whole.game.alone.sum()), whole.game.total, own["seasons"]
    once = own["settled_once"].replace("_", " ")
    lines = [
        f"Under the {rule} rule the alliance of all {len(whole.game.players)} holds in "
        f"{own['holds']} of {count} "
        f"season{'s' * int(count > 1)}, fails in {own['fails']}, and is too close to call in "
        f"{own['in_doubt']}. Settled once over them all, it is {once}."
    ]
    if math.isfinite(total):
        money = f"{amount(total)} {scenario.currency or ''}".rstrip()
        change = f"{percent(abs(alone - total), alone)} {'less' if total <= alone else 'more'}"
        lines.append(f"In all they pay {money}, {change} than their {amount(alone)} alone.")
    return "\n".join(lines)


def _notes(scenario: Scenario, games: Games, by_rule: pd.DataFrame, own: str) -> list[str]:
    notes = [
        f"The savings are against going alone, under the {own} rule. holds, in_doubt and fails "
        "count seasons. settled_once judges one bill for the whole history, to which all commit."
    ]
    helped = by_rule[(by_rule["settled_once"] == "stable") & (by_rule["fails"] > 0)]["rule"]
    if len(helped):
        notes.append(f"Settling once holds where settling weekly does not: {listed(helped)}.")
    if left_out := [str(span.number) for span in seasons_of(scenario) if span not in games]:
        notes.append(f"Left out, with no orders or no feasible plan: season {listed(left_out)}.")
    return notes


HISTORY = Study(
    "history", "The alliance week by week", judge_history, options=("rules",), replications=1
)
