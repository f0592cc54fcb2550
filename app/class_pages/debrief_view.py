"""One phase of the debrief, as rows, sentences and the places of a chart's marks."""

from typing import NamedTuple

from cohaul.class_pages.seats import colour
from cohaul.classroom import phases
from cohaul.classroom.case import TELLING_RULES, Case, Shares
from cohaul.classroom.debrief import Outcome, Review
from cohaul.games.game import label
from cohaul.scenarios.wording import listed


class OutcomeRow(NamedTuple):
    name: str
    deals: str
    cells: list[str]
    total: str
    verdict: str = ""
    tone: str = ""


class Strip(NamedTuple):
    """One company's savings at each class table and under each rule, as positions on an axis."""

    company: str
    colour: str
    tables: list[tuple[float, str]]  # each place, and the tables that are there
    rules: dict[str, float]
    core: tuple[float, float] | None


class DebriefView:
    """One phase's debrief, ready for its template. With `only`, just that company's figures."""

    def __init__(self, case: Case, review: Review, only: str | None = None) -> None:
        self._case, self._review = case, review
        self.number, self.news, self.unit = review.number, review.phase.news, case.unit
        self.title = f"Phase {review.number}: {phases.title(review.phase)}"
        self.companies = [name for name in review.companies if only in (None, name)]
        self.whole = only is None
        pairs = review.phase.kind == "pairs"
        self.tables = [self._row(f"Table {n}", o, pairs) for n, o in review.tables.items()]
        self.rules = [
            self._row("T" + phases.RULE_NAMES[rule][1:], outcome)._replace(deals="")
            for rule, outcome in review.rules.items()
            if self.whole or rule not in TELLING_RULES
        ]
        self.mean = self._cells(review.means) if len(review.tables) > 1 else []
        self.core = [
            "–".join(map(case.text, review.core[n])) for n in self.companies if review.core
        ]

    @property
    def strips(self) -> list[Strip]:
        review = self._review
        marked = {r: o.saved for r, o in review.rules.items() if r in ("weight", "shapley")}
        strips = []
        for name in self.companies:
            places: dict[int, list[int]] = {}
            for number, outcome in review.tables.items():
                places.setdefault(round(self._place(outcome.saved[name]) / 2), []).append(number)
            tables = [
                (self._place(review.tables[numbers[0]].saved[name]), ",".join(map(str, numbers)))
                for numbers in places.values()
            ]
            rules = {rule: self._place(saved[name]) for rule, saved in marked.items()}
            low, high = map(self._place, review.core.get(name, (0, 0)))
            core = (low, high - low) if review.core else None
            strips.append(Strip(name, colour(self._case, name), tables, rules, core))
        return strips

    @property
    def ticks(self) -> list[tuple[float, str]]:
        _, high = self._span
        return [(self._place(value), self._case.text(value)) for value in (0, high / 2, high)]

    @property
    def _span(self) -> tuple[float, float]:
        review = self._review
        outcomes = [*review.tables.values(), *review.rules.values()]
        values = [0.0, self._case.step, *(high for _, high in review.core.values())]
        values += [share for outcome in outcomes for share in outcome.saved.values()]
        return min(values), max(values)

    def _place(self, value: float) -> float:
        low, high = self._span
        return round(100 * (value - low) / (high - low), 2)

    def _cells(self, saved: Shares) -> list[str]:
        return [self._case.text(saved[name]) for name in self.companies]

    def _row(self, name: str, outcome: Outcome, pairs: bool = False) -> OutcomeRow:
        deals = ", ".join(map(label, outcome.deals)) or "no deal"
        total = self._case.text(outcome.total) if self.whole else ""
        return OutcomeRow(
            name, deals, self._cells(outcome.saved), total, *self._verdict(outcome, pairs)
        )

    def _verdict(self, outcome: Outcome, pairs: bool) -> tuple[str, str]:
        if not (found := outcome.breakaway or outcome.missed):
            holds = f"Holds: no {'pair' if pairs else 'group'} could save more by itself."
            return holds if outcome.deals else "No group could have saved enough.", "good"
        gain = f"{self._case.text(found.gain)} more" if self.whole else "more"
        who = listed(found.members)
        if len(found.members) == 1:
            return f"Would break up: {who} would rather go alone.", "bad"
        if outcome.breakaway:
            return f"Would break up: {who} could save {gain}.", "bad"
        return (
            f"{'Holds, but ' if outcome.deals else ''}{who} could save {gain} together.",
            "unsure",
        )
