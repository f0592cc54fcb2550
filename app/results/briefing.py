"""The first page of a report: the decision, what each supplier pays, and what was assumed."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import pandas as pd

from cohaul.report.blocks import Front, Section
from cohaul.results import assumptions
from cohaul.results.base import Basis
from cohaul.results.positions import position_blocks
from cohaul.results.summary import Summary
from cohaul.scenarios import Scenario
from cohaul.scenarios.table import TableScenario
from cohaul.solver import Search

WARNINGS_SHOWN = 4


@dataclass(frozen=True, eq=False, kw_only=True)
class Briefing:
    """What `run` and `stability` have to tell a manager, and each supplier."""

    scenario: Scenario
    search: Search
    rule: str
    summary: Summary
    notes: Sequence[str]
    tables: Mapping[str, pd.DataFrame]  # as from `plan_tables`, or empty with no plan
    side_payments: bool = False
    proven: bool = False
    ranges: Mapping[str, tuple[float, float]] = field(default_factory=dict)  # of the bills

    def common_ground(self, basis: Basis) -> list[str]:
        """The assumptions that anyone may read."""
        if isinstance(self.scenario, TableScenario):
            terms = assumptions.terms(self.scenario, self.rule, self.side_payments)
            return ["Each coalition's cost for a season is given, and is taken as exact.", terms]
        return [
            " ".join(assumptions.span(self.scenario, basis)),
            assumptions.terms(self.scenario, self.rule, self.side_payments),
            assumptions.driving(self.scenario),
            assumptions.effort(self.search, self.proven),
        ]


def first_page(briefing: Briefing, basis: Basis) -> Front:
    warnings = list(basis.warnings[:WARNINGS_SHOWN])
    if (more := len(basis.warnings) - WARNINGS_SHOWN) > 0:
        warnings.append(f"The detail has {more:,} more.")
    summary = briefing.summary
    notes = map(summary.labels.shortened, briefing.notes)
    costs = [*position_blocks(summary.positions, summary.labels), *summary.caveats, *notes]
    assumed = "\n".join(briefing.common_ground(basis))
    fleet = [assumptions.fleet(briefing.scenario)] if briefing.scenario.carriers else []
    sections = [
        Section("Warnings on the input", ["\n".join(warnings)] if warnings else [], "warnings"),
        Section("What each supplier pays", costs),
        Section("What was assumed", [assumed, *fleet], "small"),
    ]
    return Front(summary.lead, summary.tone, [s for s in sections if s.blocks])
