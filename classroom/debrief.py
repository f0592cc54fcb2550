"""How the tables did: their deals beside the rules and the core, and which would break up."""

from collections.abc import Iterator
from dataclasses import dataclass
from statistics import fmean
from typing import NamedTuple

from scipy.optimize import linprog

from cohaul.classroom.bargaining import open_groups
from cohaul.classroom.case import Case, Members, Shares
from cohaul.classroom.game import Game
from cohaul.classroom.records import GameTable, Phase
from cohaul.games.game import label
from cohaul.scenarios.ties import highest_first


class Breakaway(NamedTuple):
    members: Members
    gain: float


@dataclass(frozen=True)
class Outcome:
    """A set of deals, with each company's saving and the groups that could do better."""

    deals: list[Shares]
    saved: Shares  # by every company in the market
    breakaway: Breakaway | None  # of the groups that would break up a deal, the one gaining most
    missed: Breakaway | None  # likewise, of those that would only join whole deals and loners

    @property
    def total(self) -> float:
        return sum(self.saved.values())


@dataclass(frozen=True)
class Review:
    """The debrief of a phase: each table's outcome, and the grand coalition's rules and core."""

    number: int
    phase: Phase
    companies: Members
    tables: dict[int, Outcome]
    rules: dict[str, Outcome]
    core: dict[str, tuple[float, float]]  # each one's least and most. Empty if the core is

    @property
    def means(self) -> Shares:
        return {n: fmean(o.saved[n] for o in self.tables.values()) for n in self.companies}


def reviews(game: Game, tables: list[GameTable] | None = None) -> list[Review]:
    """A review of each phase that has ended, for the given tables or by default all of them."""
    found, tables = [], tables or game.tables
    for number, phase in enumerate(game.room.phases, 1):
        played = {t.number: t.outcomes[number] for t in tables if number in t.outcomes}
        if played:
            found.append(_review(game.case, number, phase, played))
    return found


def move_rows(game: Game) -> Iterator[list[object]]:
    """Yield a header and a row per move, with a column for each company's share of the saving."""
    companies = game.case.companies
    heading = ["phase", "seconds", "table", "company", "student", "by_agent", "action", "proposal"]
    yield [*heading, "group", "reason", *(f"{name} saves" for name in companies)]
    for m in game.moves:
        who = [m.company, m.player, bool(m.company and not m.player)]
        what = [m.action, m.proposal, label(m.shares), m.reason]
        yield [m.phase, m.seconds, m.table, *who, *what, *map(m.shares.get, companies)]


def _review(case: Case, number: int, phase: Phase, played: dict[int, list[Shares]]) -> Review:
    companies = tuple(name for name in case.companies if name not in phase.out)
    ruled = {rule: case.markets[phase.market].ruled(rule, companies) for rule in case.rules}
    imposed = phase.model_copy(update={"kind": "rule"})
    return Review(
        number,
        phase,
        companies,
        {table: outcome(case, phase, deals) for table, deals in played.items()},
        {rule: outcome(case, imposed, [shares]) for rule, shares in ruled.items() if shares},
        _core(open_groups(case, imposed), companies, case.markets[phase.market].least),
    )


def outcome(case: Case, phase: Phase, deals: list[Shares]) -> Outcome:
    """Work out each company's saving under `deals`, and which groups could do better together."""
    saved = {name: 0.0 for name in case.companies if name not in phase.out}
    saved |= {name: share for deal in deals for name, share in deal.items()}
    least = case.markets[phase.market].least
    needs = {name: max(share, least.get(name, 0.0)) for name, share in saved.items()}
    gains = {g: s - sum(needs[n] for n in g) for g, s in open_groups(case, phase).items()}
    gains |= {(name,): needs[name] - saved[name] for deal in deals for name in deal}
    breakaways: list[Breakaway] = []
    missed: list[Breakaway] = []
    for group in highest_first(gains, 1e3 * case.step):
        if gains[group] > case.step * (len(group) if phase.kind == "rule" and group[1:] else 0.5):
            splits = any(deal.keys() & set(group) and deal.keys() - set(group) for deal in deals)
            (breakaways if splits else missed).append(Breakaway(group, gains[group]))
    return Outcome(deals, saved, next(iter(breakaways), None), next(iter(missed), None))


def _core(
    savings: dict[Members, float], companies: Members, least: Shares
) -> dict[str, tuple[float, float]]:
    if companies not in savings:
        return {}
    unit = max(map(abs, savings.values())) or 1.0
    holds = [[-float(name in group) for name in companies] for group in savings]
    limits = holds, [-s / unit for s in savings.values()]
    whole = [[1.0] * len(companies)], [savings[companies] / unit]
    bounds = [(least.get(name, 0.0) / unit, None) for name in companies]
    ranges = {}
    for name in companies:
        own = [float(other == name) for other in companies]
        low, high = (linprog([sign * x for x in own], *limits, *whole, bounds) for sign in (1, -1))
        if not (low.success and high.success):
            return {}
        ranges[name] = unit * low.fun, -unit * high.fun
    return ranges
