"""The result of `run`."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import pandas as pd

from cohaul.coalitions.settlement import Extras, extra_items
from cohaul.report.blocks import Block, shortened
from cohaul.results.base import as_json
from cohaul.results.briefing import Briefing
from cohaul.results.plan_tables import dispatch_workbook, plan_tables, settlement_blocks
from cohaul.results.plans import knows_fuel, plan_data
from cohaul.results.reported import Charts, Reported
from cohaul.results.season_tables import (
    Misreporting,
    round_table,
    savings,
    season_data,
    supplier_table,
    undrivable,
    unshared,
)
from cohaul.results.summary import ALONE, IN, Summary, SupplierCosts, below_alone, fixed_days
from cohaul.results.transcript import transcript_data, transcript_table
from cohaul.scenarios.labels import Labels
from cohaul.scenarios.wording import fixed, listed, money, percent, plural
from cohaul.simulation.model import AllianceModel
from cohaul.simulation.records import Move
from cohaul.simulation.runs import misreporting_gains
from cohaul.solver import Plan
from cohaul.solver.effort import shortfall
from cohaul.verdicts.free_days import free_days
from cohaul.verdicts.remarks import cheaper_plans

MOVES_SHOWN, REFUSALS_SHOWN, PAYMENTS_ON_SCREEN = 8, 3, 6
CLOSE_CALL = "It is close: another search might take a member over its limit."
CLOSE = "The outcome is close: another search might change who joins."
UNTESTED = (
    "Each supplier compared its offer only with going alone. Whether a smaller group would do "
    "better by itself is another question, which cohaul stability answers."
)


class RunResult(Reported):
    question = "Who joins, and who pays what?"

    def __init__(self, model: AllianceModel, truthful: AllianceModel | None = None) -> None:
        self.model = model
        self.season = model.history[0]
        self.scenario = self.season.scenario
        self.members = self.season.alliances[0] if self.season.alliances else ()
        self.solution = self.season.plans.get(self.members)
        accounts = self.season.accounts.items()
        self._today = {name: a.today for name, a in accounts if a.today is not None}
        self._alone = {name: account.alone for name, account in accounts}
        self.notes = [
            *self.warnings,
            *below_alone(self._today, self._alone),
            *unshared([self.season]),
            *cheaper_plans(model.coordinator.costs, self.season.alliances),
            *shortfall(self.scenario.of(self.season.accounts), model.search),
        ]
        self._misreporting = Misreporting(misreporting_gains(model, truthful)) if truthful else None
        self._free_days = free_days(
            self.scenario,
            dict(self.season.alone),
            self.season.alliances,
            model.search.seed,
            model.coordinator.costs.planner,
        )

    @property
    def warnings(self) -> list[str]:
        return undrivable([self.season])

    @property
    def plan(self) -> Plan | None:
        """The alliance's plan, or None if there is none."""
        return self.solution.plan if self.solution else None

    @property
    def suppliers(self) -> pd.DataFrame:
        """A table of what each supplier pays alone and in the outcome, holding included."""
        return self.tables["suppliers"]

    @cached_property
    def tables(self) -> dict[str, pd.DataFrame]:
        season, by_route = self.season, self.model.rule.route_split
        pricings = [solution.pricing for solution in season.driven]
        of_plans = plan_tables(self.scenario, pricings, by_route, self._other_items())
        tables = {
            "suppliers": supplier_table([season]).drop(columns="season").set_index("supplier"),
            "rounds": round_table([season]).drop(columns="season"),
            **of_plans,
            "transcript": transcript_table(self.model.post.transcript),
        }
        return tables | ({"misreporting": self._misreporting.table} if self._misreporting else {})

    def answer(self) -> dict[str, Any]:
        return {
            "scenario": self.scenario.name,
            "rule": self.model.rule.name,
            "members": list(self.members),
            **season_data(self.season),
            "misreporting": self._misreporting.by_supplier if self._misreporting else None,
            "notes": self.notes,
            "free_days": self._free_days and self._free_days.to_data(),
            "settlement": self._settlement.to_dict("records"),
            "plan": plan_data(self.solution) if self.solution else None,
        }

    def files(self) -> dict[str, bytes]:
        files = super().files()
        files["transcript.json"] = as_json(transcript_data(self.model.post.transcript))
        if "dispatch" not in self.tables:
            return files
        plan = plan_data(self.solution) if self.solution else {"members": [], "routes": []}
        return files | {
            "plan.json": as_json(plan | self.basis.season_data()),
            "dispatch.xlsx": dispatch_workbook(self.tables),
        }

    def draw(self, suppliers: Sequence[str] = ()) -> Charts:
        from cohaul.charts.sets import season_charts

        return season_charts(self.season, self.tables.get("stock", pd.DataFrame()), suppliers)

    @cached_property
    def overview(self) -> Summary:
        season, labels = self.season, Labels(self.scenario.supplier_names)
        close = any(move.close for move in season.moves)
        caveats = [CLOSE] if close else []
        caveats += [UNTESTED] if len(self.members) > 2 else []
        paid = sum(season.accounts[name].pays for name in self.members)
        return Summary(
            headline=self._outcome(labels),
            lines=[self._saving()] if self.members else [],
            announcement=caveats,
            tone="unsure" if close else "plain",
            positions=[
                SupplierCosts(name, a.today, a.alone, a.pays, IN if a.alliance else ALONE)
                for name, a in season.accounts.items()
            ],
            labels=labels,
            caveats=fixed_days(self._free_days, paid if self.members else None),
        )

    def briefing(self) -> Briefing:
        return Briefing(
            scenario=self.scenario,
            search=self.model.search,
            rule=self.model.rule.name,
            summary=self.overview,
            notes=[*self.overview.announcement, *self.notes],
            tables=self.tables if "dispatch" in self.tables else {},
            side_payments=self.scenario.alliance.side_payments,
        )

    def blocks(self) -> list[Block]:
        return [*self.overview.blocks(), *self.story_blocks()]

    def story_blocks(self) -> list[Block]:
        """The negotiation as told on screen, cut to the first few refusals and payments."""
        moves = self._moves()
        refusals = [move for move in moves if move.kind == "declines"]
        told = [
            move for move in moves if not any(move is late for late in refusals[REFUSALS_SHOWN:])
        ]
        told[MOVES_SHOWN - 2 : -2] = []
        story = list(map(_in_words, told))
        if left_out := len(moves) - len(told):
            what = "more refusal" if left_out <= len(refusals) - REFUSALS_SHOWN else "more move"
            story.append(f"--out DIR writes a report with {plural(left_out, what)}.")
        return self._told(story, self.overview.caveats, PAYMENTS_ON_SCREEN)

    def detail_blocks(self) -> list[Block]:
        story = list(map(_in_words, self._moves()))
        return self._told(story, [], len(self._settlement))

    @property
    def _settlement(self) -> pd.DataFrame:
        return self.tables.get("settlement", pd.DataFrame())

    def _moves(self) -> list[Move]:
        return [move for move in self.season.moves if move.kind != "forms" or move.close]

    def _told(self, story: list[str], caveats: Sequence[str], payments: int) -> list[Block]:
        if absent := [n for n in self.scenario.supplier_names if n not in self.season.accounts]:
            story.append(f"Not in the market in season 1: {listed(absent)}. See cohaul simulate.")
        settlement = self._settlement
        blocks: list[Block] = [
            "\n".join(story),
            *(settlement_blocks(self.scenario, settlement, payments) if self.members else []),
            *(self._misreporting.blocks() if self._misreporting else []),
            "\n".join([*caveats, *self.notes]),
        ]
        return [shortened(block, self.overview.labels) for block in blocks if block]

    def _outcome(self, labels: Labels) -> str:
        accounts, rule = self.season.accounts, self.model.rule.name
        if len(accounts) < 2:
            return f"There is no alliance, as there is {'only one' if accounts else 'no'} supplier."
        if not self.members:
            return f"No alliance forms under the {rule} rule. Each supplier goes alone."
        text = f"{labels.opening(self.members, accounts)} form an alliance under the {rule} rule."
        if outside := [name for name in accounts if name not in self.members]:
            text += f" {labels.opening(outside, accounts)} {'go' if outside[1:] else 'goes'} alone."
        return text

    def _saving(self) -> str:
        accounts = self.season.accounts
        saved, alone = savings(self.season), sum(accounts[name].alone for name in self.members)
        pricings = [s.pricing for s in (*self.season.alone.values(), *self.season.driven)]
        units = {"km": "km", "co2_kg": "kg of CO2" if knows_fuel(self.scenario, pricings) else ""}
        figures = [
            (saved["money"], money(abs(saved["money"]), self.scenario.currency)),
            *(
                (saved[what], f"{fixed(abs(saved[what]), int(abs(saved[what]) < 10))} {unit}")
                for what, unit in units.items()
                if unit and abs(saved.get(what, 0.0)) > 1e-6
            ),
        ]
        if alone > 0:
            figures[0] = saved["money"], f"{figures[0][1]} ({percent(abs(saved['money']), alone)})"
        less = listed(text for value, text in figures if value > -1e-6)
        more = listed(text for value, text in figures if value <= -1e-6)
        outcomes = [f"{verb} {what}" for verb, what in (("save", less), ("add", more)) if what]
        text = f"Together they {', but '.join(outcomes)}."
        if figures[1:] and any(trip.by_tariff for p in pricings for trip in p.trips):
            text += f" Shipments by tariff count for no km{' or CO2' if units['co2_kg'] else ''}."
        return text

    def _other_items(self) -> Extras:
        if self.solution is None:
            return {}
        accounts = self.season.accounts.items()
        shares = {name: a.holding + a.transport for name, a in accounts}
        others = {
            name: {"side payment": -a.rebate, "fee": a.fee, "entry cost": a.entry_cost}
            for name, a in accounts
        }
        members = self.scenario.of(self.members)
        return extra_items(members, self.solution.pricing, self.model.rule, shares, others)


def _in_words(move: Move) -> str:
    return CLOSE_CALL if move.kind == "forms" else str(move)
