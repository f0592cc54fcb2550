"""Today against alone against together, for each supplier."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from cohaul.report.blocks import Block, Grid
from cohaul.scenarios.wording import in_scale


@dataclass(frozen=True)
class Position:
    """One supplier's costs for a season. A figure is None where there is no such thing."""

    name: str
    today: float | None
    alone: float  # infinite where it has no feasible plan
    together: float | None  # what it pays under the rule
    recommended: float | None = None  # where other shares than the rule's are
    member: bool = True

    @property
    def figures(self) -> dict[str, float | None]:
        """By column. What better planning saves is not credited to sharing."""
        today, alone, together = self.today, self.alone, self.together
        known = math.isfinite(alone)
        return {
            "today": today,
            "alone": alone,
            "together": together,
            "saved by planning": today - alone if known and today is not None else None,
            "saved by sharing": alone - together if known and together is not None else None,
            "recommended share": self.recommended,
        }


def position_blocks(positions: Sequence[Position]) -> list[Block]:
    """The table, with only the columns that have figures, and how to read it."""
    if not positions:
        return []
    rows = [(p.name + " (not in)" * (not p.member), p.figures) for p in positions]
    columns = [c for c in rows[0][1] if any(figures[c] is not None for _, figures in rows)]
    sharing = [p.figures for p in positions if p.together is not None]
    if len(sharing) > 1:
        whose = "in all" if len(sharing) == len(positions) else "the members in all"
        rows.append((whose, {c: _total([figures[c] for figures in sharing]) for c in columns}))
    costs = [cost for p in positions for cost in (p.today, p.alone, p.together) if cost]
    largest = max(filter(math.isfinite, costs), default=0.0)
    cells = [[name, *(_cell(figures[c], largest) for c in columns)] for name, figures in rows]
    return [Grid(["supplier", *columns], cells), _how_to_read(columns)]


def _total(column: Sequence[float | None]) -> float | None:
    """None if any is missing, as a part's total would not compare with the others."""
    given = [figure for figure in column if figure is not None]
    return sum(given) if len(given) == len(column) else None


def _cell(figure: float | None, largest: float) -> str:
    if figure is None:
        return ""
    return in_scale(figure, of=largest)[0] if math.isfinite(figure) else "no plan"


def _how_to_read(columns: Sequence[str]) -> str:
    sentences = ["Alone is the best plan found without sharing."]
    if "today" in columns:
        sentences.append("Planning saves the step from today to alone, which needs no alliance.")
    else:
        sentences.append("What is paid today was not given, and may differ from it.")
    if "together" in columns:
        sentences.append("Sharing saves the step from alone to together. Below 0 is a loss.")
    return " ".join([*sentences, "Each figure is rounded by itself."])
