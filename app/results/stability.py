"""The result of `stability`."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import networkx as nx
import pandas as pd

from cohaul.coalitions.rules import RULES, WEIGHT
from cohaul.coalitions.settlement import extra_items
from cohaul.games import Analysis
from cohaul.games.game import label
from cohaul.report.blocks import Block
from cohaul.results.briefing import Briefing
from cohaul.results.game import analysis_tables
from cohaul.results.plan_tables import plan_tables
from cohaul.results.plans import plan_data
from cohaul.results.reported import Charts, Reported
from cohaul.results.stability_detail import brief, detail, settled_by
from cohaul.results.summary import Summary, below_alone, more_in_report, summarise
from cohaul.scenarios import Scenario
from cohaul.verdicts.examine import Stability


@dataclass(frozen=True, repr=False, eq=False)
class StabilityResult(Reported):
    scenario: Scenario
    found: Stability

    @property
    def analysis(self) -> Analysis:
        return self.found.analysis

    @property
    def verdicts(self) -> dict[str, str]:
        """The stability verdict of each sharing rule that applies, by the rule's name."""
        return {rule: judgement.verdict for rule, judgement in self.analysis.judgements.items()}

    @property
    def warnings(self) -> list[str]:
        return list(self.found.warnings)

    @property
    def notes(self) -> list[str]:
        return [*self.found.warnings, *self._below_alone, *self.found.notes]

    @property
    def _below_alone(self) -> list[str]:
        return below_alone(self.found.decision.today, self.found.decision.alone)

    @property
    def savings_graph(self) -> nx.Graph:
        """Suppliers with their cost `alone`, joined by each pair's `saving`."""
        return self.found.savings_graph()

    @cached_property
    def tables(self) -> dict[str, pd.DataFrame]:
        tables, found = analysis_tables(self.analysis), self.found
        tables["coalitions"].insert(2, "spread", list(found.spreads.values()))
        verdicts, by_rule = tables["verdicts"], found.decision.verdicts
        figures = pd.DataFrame({rule: its.to_row() for rule, its in by_rule.items()}).T
        for column in ("excess", "doubt", "group", "largest_excess"):
            verdicts[column] = figures[column].infer_objects() if by_rule else None
        ranges = [
            [rule, name, *ends]
            for rule, its in found.consequences.items()
            for name, ends in its.ranges.items()
        ]
        pairs = list(self.savings_graph.edges(data="saving"))
        return tables | {
            "recommendation": pd.DataFrame(found.decision.recommended_rows()),
            "share_ranges": pd.DataFrame(ranges, columns=["rule", "supplier", "low", "high"]),
            "transfers": pd.DataFrame(list(found.transfers), columns=["payer", "payee", "amount"]),
            "pair_savings": pd.DataFrame(pairs, columns=["supplier", "partner", "saving"]),
        }

    def answer(self) -> dict[str, Any]:
        data, found = self.analysis.to_data(), self.found
        for rule, its in found.consequences.items():
            judged = found.decision.verdicts[rule]
            data["rules"][rule] |= {
                "deciding": judged.deciding_data(),
                "gain": self.analysis.judgements[rule].gain,
                "proven": its.proven,
                "in_doubt": list(judged.group) if judged.verdict == "too_close" else [],
                "depends_on_plan": its.depends_on_plan,
                "above_alone": list(its.above_alone),
                "near_alone": list(its.near_alone),
                "would_leave": list(its.would_leave),
                "would_join": dict(its.would_join),
                "better_group": dict(its.better_group),
                "ranges": {name: list(ends) for name, ends in its.ranges.items()},
                "blocking_plan": plan_data(its.blocking_plan) if its.blocking_plan else None,
            }
        return {
            "scenario": self.scenario.name,
            **data,
            "spreads": {label(coalition): spread for coalition, spread in found.spreads.items()},
            "outsiders": {
                name: cost if math.isfinite(cost) else None
                for name, cost in found.outsiders.items()
            },
            "fee": found.game.fee,
            "today": dict(found.decision.today),
            "recommended": found.advice.to_data(),
            "free_days": found.free_days and found.free_days.to_data(),
            "notes": self.notes,
            "transfers": [transfer._asdict() for transfer in found.transfers],
            "plan": plan_data(found.game.solution) if found.game.whole.solution else None,
        }

    def draw(self, suppliers: Sequence[str] = ()) -> Charts:
        from cohaul.charts.sets import game_charts

        case, found = self.scenario, self.found
        doubts = {rule: its.doubts for rule, its in found.consequences.items()}
        suppliers = suppliers or case.supplier_names
        labels = self.overview.labels
        return game_charts(self.analysis, found.rule, doubts, case.currency, suppliers, labels)

    @cached_property
    def overview(self) -> Summary:
        advice, own = self.found.advice, self.found.consequences.get(self.found.advice.rule)
        excess = advice.gain - self.found.spreads.get(advice.tempted, 0.0)
        flag = settled_by(self.found, round(excess, 7), bool(own and own.depends_on_plan))
        return summarise(self.found.decision, self.scenario, flag)

    def briefing(self) -> Briefing:
        found, advice = self.found, self.found.advice
        its = (
            found.consequences.get(advice.rule)
            if advice.alliances == (found.game.players,)
            else None
        )
        return Briefing(
            scenario=self.scenario,
            search=found.search,
            rule=advice.rule,
            summary=self.overview,
            notes=self.notes,
            tables=self._billed_plans(),
            proven=bool(its and its.proven),
            ranges=its.ranges if its else {},
        )

    def blocks(self) -> list[Block]:
        found, summary = self.found, self.overview
        remarks = [*found.warnings, *self._below_alone, *found.caveats, *brief(found)]
        lines = [*summary.caveats, *map(summary.labels.shortened, remarks)]
        return [*summary.blocks(), "\n".join([*lines, more_in_report(found.decision)])]

    def detail_blocks(self) -> list[Block]:
        return [*self.overview.rules, *detail(self.found, self.overview.labels)]

    def _billed_plans(self) -> dict[str, pd.DataFrame]:
        """Tables of the recommended plans, in which each supplier's bill adds up to its share."""
        advice, plans, fee = self.found.advice, self.found.plans, self.found.game.fee
        if not plans:
            return {}
        # The user's own rules, and the adjusted nucleolus, adjust the bills by weight.
        rule = RULES.get(advice.rule) or replace(WEIGHT, name=advice.rule)
        shares = {name: share - fee for name, share in advice.shares.items()}
        fees, extras = {name: {"fee": fee} for name in shares}, dict[str, Mapping[str, float]]()
        for group in advice.alliances:
            extras |= extra_items(self.scenario.of(group), plans[group].pricing, rule, shares, fees)
        split = (rule if advice.alliances else WEIGHT).route_split
        return plan_tables(self.scenario, [plan.pricing for plan in plans.values()], split, extras)
