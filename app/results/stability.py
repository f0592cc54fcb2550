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
from cohaul.results.game import analysis_tables, share_grids
from cohaul.results.plans import money, plan_data
from cohaul.results.reported import Charts, Reported
from cohaul.scenarios import Scenario
from cohaul.scenarios.ties import is_cheaper
from cohaul.scenarios.wording import amount, in_scale, listed, percent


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

    def to_data(self) -> dict[str, Any]:
        data, found = self.analysis.to_data(), self.found
        for rule, its in found.consequences.items():
            data["rules"][rule] |= {
                "gain": self.analysis.judgements[rule].gain,
                "above_alone": list(its.above_alone),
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
            "notes": list(found.notes),
            "transfers": [transfer._asdict() for transfer in found.transfers],
            "plan": plan_data(found.game.solution) if found.game.entry.best else None,
        }

    def draw(self, suppliers: Sequence[str] = ()) -> Charts:
        from cohaul.charts.sets import game_charts

        case, doubts = self.scenario, self.found.game.doubts
        suppliers = suppliers or case.supplier_names
        return game_charts(self.analysis, case.alliance.rule, doubts, case.currency, suppliers)

    def blocks(self) -> list[Block]:
        analysis, game = self.analysis, self.found.game
        if len(game.players) == 1:
            return [
                f"{game.players[0]} is the only member, so there is nothing to share.",
                *self._outsiders(),
            ]
        if math.isinf(game.total):
            split = wording.partition(game, analysis.partition)
            return [
                "\n".join(
                    [
                        f"{listed(game.players)} cannot form an alliance. {game.entry.no_plan}",
                        *split,
                    ]
                )
            ]
        rule = self.scenario.alliance.rule
        first = [rule] if rule in analysis.judgements else list(analysis.judgements)[:1]
        refusals = [f"{name} does not apply. {reason}" for name, reason in analysis.reasons.items()]
        return [
            *("\n".join(self._rule_in_words(name)) for name in first),
            "\n".join(self._outlook()),
            self._verdict_grid(),
            *share_grids(analysis),
            *(block for name in first for block in self._ranges(name)),
            *(
                self._ranges("shapley")
                if "shapley" in analysis.judgements and first != ["shapley"]
                else []
            ),
            *self._outsiders(),
            "\n".join([*refusals, self._doubt_in_words(), *self.found.notes]),
        ]

    def _rule_in_words(self, rule: str) -> list[str]:
        judgement, its = self.analysis.judgements[rule], self.found.consequences[rule]
        game, blocking = self.found.game, judgement.blocking
        subject = f"Under the {rule} rule the alliance of {listed(game.players)}"
        doubt = f", with a doubt of {amount(game.doubts[blocking])}" if blocking else ""
        lines = [f"{wording.verdict(subject, judgement)}{doubt}."]
        lines.append(
            f"Paying more than alone: {listed(its.above_alone)}."
            if its.above_alone
            else "No member pays more than it would alone."
        )
        if fussy := [name for name in its.would_leave if name not in its.above_alone]:
            lines.append(
                f"Saving less than their min_saving, so would rather leave: {listed(fussy)}."
            )
        if its.better_group:
            lines.append(
                f"{listed(its.better_group)} would each pay less by themselves, under this rule."
            )
        elif len(judgement.blocking) > 1:
            lines.append("No group was found in which every member pays less under the same rule.")
        return lines

    def _outlook(self) -> list[str]:
        analysis, game = self.analysis, self.found.game
        apart, excess = float(game.alone.sum()), analysis.least_core_excess
        change = percent(abs(apart - game.total), apart) or "0%"
        direction = "more" if is_cheaper(apart, game.total) else "less"
        lines = [
            f"Together they pay {money(self.scenario, game.total)}, {change} "
            f"{direction} than their {amount(apart)} alone."
        ]
        lines += wording.core(game, excess, analysis.subsidy)
        lines += wording.partition(game, analysis.partition) if analysis.core_empty else []
        if self.found.transfers:
            payments = listed(
                f"{t.payer} pays {t.payee} {amount(t.amount)}" for t in self.found.transfers
            )
            mended = self.verdicts["stable_weight"] in ("stable", "not_refuted")
            outcome = (
                "would make the weight rule hold"
                if mended
                else "bring the weight rule as near to holding as any can"
            )
            lines.append(f"These transfers {outcome} (stable_weight): {payments}.")
        return lines

    def _verdict_grid(self) -> Grid:
        rows = [
            [
                rule,
                j.verdict,
                label(j.blocking or j.closest),
                listed(self.found.consequences[rule].above_alone),
                *in_scale(
                    j.gain if j.blocking else j.excess,
                    self.found.game.doubts[j.blocking] if j.blocking else j.doubt,
                    of=self.found.game.total,
                ),
            ]
            for rule, j in self.analysis.judgements.items()
        ]
        return Grid(
            ["rule", "verdict", "nearest to leaving", "above alone", "excess", "doubt"], rows, 4
        )

    def _ranges(self, rule: str) -> list[Block]:
        ranges = self.found.consequences[rule].ranges
        shown = {name: in_scale(*ends, of=self.found.game.total) for name, ends in ranges.items()}
        texts = {name: (low, high) for name, (low, high) in shown.items() if low != high}
        if not texts:
            return []
        what = (
            "The sampled shapley shares have these 95% intervals"
            if rule == "shapley"
            else f"Over plans within 0.5% of the best, the {rule} shares range"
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
            lines.append(
                f"{name} pays {amount(alone)} alone, and {wish}."
                if math.isfinite(alone)
                else f"{name} has no feasible plan alone."
            )
        return ["\n".join(lines)] if lines else []

    def _doubt_in_words(self) -> str:
        game = self.found.game
        priced = (
            f"all {len(game.coalitions):,}"
            if game.complete
            else f"{len(game.coalitions):,} of the {2 ** len(game.players) - 1:,}"
        )
        return (
            "A group's excess is what it would gain by leaving. The figures rest on the best plans "
            f"found for {priced} coalitions, and the doubt is how far searches from different "
            "seeds land above them."
        )
