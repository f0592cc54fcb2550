"""The result of `stability`."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import networkx as nx
import pandas as pd

from cohaul.coordinator.verdict.examine import Stability
from cohaul.games import Analysis, wording
from cohaul.games.game import label
from cohaul.report.blocks import Block, Grid
from cohaul.results import verdict_words
from cohaul.results.briefing import Briefing
from cohaul.results.game import analysis_tables, share_grids
from cohaul.results.plans import plan_data
from cohaul.results.reported import Charts, Reported
from cohaul.results.stability_briefing import stability_briefing
from cohaul.results.today import below_alone, today_blocks
from cohaul.scenarios import Scenario
from cohaul.scenarios.wording import amount, in_scale, listed


@dataclass(frozen=True, repr=False, eq=False)
class StabilityResult(Reported):
    scenario: Scenario
    found: Stability

    @property
    def analysis(self) -> Analysis:
        return self.found.analysis

    @property
    def verdicts(self) -> dict[str, str]:
        """By rule, for those that apply."""
        return {rule: judgement.verdict for rule, judgement in self.analysis.judgements.items()}

    @property
    def warnings(self) -> list[str]:
        return list(self.found.warnings)

    @property
    def notes(self) -> list[str]:
        return [*self.found.warnings, *below_alone(self._today, self._alone), *self.found.notes]

    @property
    def _today(self) -> dict[str, float]:
        suppliers = self.found.game.scenario.suppliers
        return {s.name: s.cost_today for s in suppliers if s.cost_today is not None}

    @property
    def _alone(self) -> dict[str, float]:
        return {name: self.found.game.cost([name]) for name in self.found.game.players}

    @property
    def savings_graph(self) -> nx.Graph:
        """Suppliers with their cost `alone`, joined by each pair's `saving`."""
        return self.found.savings_graph()

    @cached_property
    def tables(self) -> dict[str, pd.DataFrame]:
        tables, found = analysis_tables(self.analysis), self.found
        tables["coalitions"].insert(2, "spread", list(found.spreads.values()))
        ranges = [
            [rule, name, *ends]
            for rule, its in found.consequences.items()
            for name, ends in its.ranges.items()
        ]
        pairs = list(self.savings_graph.edges(data="saving"))
        return tables | {
            "share_ranges": pd.DataFrame(ranges, columns=["rule", "supplier", "low", "high"]),
            "transfers": pd.DataFrame(list(found.transfers), columns=["payer", "payee", "amount"]),
            "pair_savings": pd.DataFrame(pairs, columns=["supplier", "partner", "saving"]),
        }

    def answer(self) -> dict[str, Any]:
        data, found, advice = self.analysis.to_data(), self.found, self.found.advice
        for rule, its in found.consequences.items():
            data["rules"][rule] |= {
                "gain": self.analysis.judgements[rule].gain,
                "proven": its.proven,
                "in_doubt": list(found.decisive(rule)) * (self.verdicts[rule] == "too_close"),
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
            "today": self._today,
            "recommended": advice
            and {
                "rule": advice.rule,
                "shares": dict(zip(found.game.players, advice.shares.tolist(), strict=True)),
                "verdict": advice.judgement.verdict,
                "reason": advice.reason,
            },
            "notes": self.notes,
            "transfers": [transfer._asdict() for transfer in found.transfers],
            "plan": plan_data(found.game.solution) if found.game.entry.best else None,
        }

    def draw(self, suppliers: Sequence[str] = ()) -> Charts:
        from cohaul.charts.sets import game_charts

        case, found = self.scenario, self.found
        doubts = {rule: its.doubts for rule, its in found.consequences.items()}
        suppliers = suppliers or case.supplier_names
        return game_charts(self.analysis, found.rule, doubts, case.currency, suppliers)

    def briefing(self) -> Briefing:
        return stability_briefing(self.scenario, self.found, self.notes)

    def blocks(self) -> list[Block]:
        analysis, found, game = self.analysis, self.found, self.found.game
        if len(game.players) == 1:
            return [
                f"{game.players[0]} is the only member, so there is nothing to share.",
                *self._outsiders(),
                *self.notes,
            ]
        if math.isinf(game.total):
            split = wording.partition(game, analysis.partition)
            return [
                "\n".join(
                    [
                        f"{listed(game.players)} cannot form an alliance. {game.entry.no_plan}",
                        *split,
                    ]
                ),
                *self.notes,
            ]
        refusals = [
            f"{name} does not apply. {reason}"
            for name, reason in analysis.reasons.items()
            if name != found.rule
        ]
        ranged = [
            rule for rule in dict.fromkeys([found.rule, "shapley"]) if rule in analysis.shares
        ]
        return [
            "\n".join(verdict_words.verdict(found)),
            "\n".join(verdict_words.recommendation(found)),
            "\n".join([*verdict_words.outlook(found), *self.notes]),
            *self._against_today(),
            *([self._verdict_grid()] if analysis.shares else []),
            *share_grids(analysis),
            *(block for rule in ranged for block in self._ranges(rule)),
            *self._outsiders(),
            "\n".join([*refusals, *verdict_words.method(found)]),
        ]

    def _against_today(self) -> list[Block]:
        if (shares := self.analysis.shares.get(self.found.rule)) is None:
            return []
        together = dict(zip(self.found.game.players, shares.tolist(), strict=True))
        return today_blocks(self._today, self._alone, together)

    def _verdict_grid(self) -> Grid:
        found, rows = self.found, []
        for rule, its in found.consequences.items():
            group = found.decisive(rule)
            excess, doubt = found.excess(rule), its.doubts.get(group, 0.0)
            excess_text, doubt_text = in_scale(excess, doubt, of=found.game.total)
            words = [rule, self.verdicts[rule], label(group), listed(its.above_alone)]
            rows.append([*words, excess_text, doubt_text if doubt_text.strip("0.") else ""])
        header = ["rule", "verdict", "nearest to leaving", "above alone", "excess", "doubt"]
        columns = len(header) - (not any(row[-1] for row in rows))
        return Grid(header[:columns], [row[:columns] for row in rows], 4)

    def _ranges(self, rule: str) -> list[Block]:
        ranges = self.found.consequences[rule].ranges
        shown = {name: in_scale(*ends, of=self.found.game.total) for name, ends in ranges.items()}
        texts = {name: (low, high) for name, (low, high) in shown.items() if low != high}
        if not texts:
            return []
        what = (
            "The sampled shapley shares have these 95% intervals"
            if rule == "shapley"
            else f"Another search might bill, by {rule}"
        )
        return [
            f"{what}: {listed(f'{name} {low} to {high}' for name, (low, high) in texts.items())}."
        ]

    def _outsiders(self) -> list[Block]:
        lines = []
        for name, alone in self.found.outsiders.items():
            quotes = [
                f"{rule} ({amount(its.would_join[name])})"
                for rule, its in self.found.consequences.items()
                if name in its.would_join
            ]
            wish = (
                f"would want in under {listed(quotes)}"
                if quotes
                else "would stay out under every rule"
            )
            if name in self.found.barred:
                wish = "cannot join, as no feasible plan with it was found"
            lines.append(
                f"{name} pays {amount(alone)} alone, and {wish}."
                if math.isfinite(alone)
                else f"{name} has no feasible plan alone."
            )
        return ["\n".join(lines)] if lines else []
