"""The result of `run`."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import pandas as pd

from cohaul.coordinator.billing import PLAN_RULES, plan_shares
from cohaul.coordinator.remarks import cheaper_plans
from cohaul.report.blocks import Block, Grid
from cohaul.results.base import as_json
from cohaul.results.briefing import Briefing
from cohaul.results.misreporting import Misreporting
from cohaul.results.plan_tables import dispatch_workbook, plan_tables, settlement_blocks
from cohaul.results.plans import knows_fuel, plan_data
from cohaul.results.reported import Charts, Reported
from cohaul.results.run_briefing import run_briefing
from cohaul.results.season_notes import overbooked, unshared
from cohaul.results.season_tables import round_table, savings, season_data, supplier_table
from cohaul.results.today import below_alone, today_blocks
from cohaul.results.transcript import transcript_data, transcript_table
from cohaul.scenarios.wording import fixed, in_scale, listed, money, percent
from cohaul.simulation.model import AllianceModel
from cohaul.solver import Plan
from cohaul.solver.effort import shortfall

MOVES_SHOWN = 12
CLOSE_CALL = "It is close: a member is within the doubt of its limit."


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
            *cheaper_plans(model.coordinator.book, self.season.alliances),
            *shortfall(self.scenario.of(self.season.accounts), model.search),
        ]
        self._misreporting = Misreporting(model, truthful) if truthful else None

    @property
    def warnings(self) -> list[str]:
        return overbooked([self.season])

    @property
    def plan(self) -> Plan | None:
        """The alliance's, if there is one."""
        return self.solution.plan if self.solution else None

    @property
    def suppliers(self) -> pd.DataFrame:
        """What each pays alone and in the end, holding included."""
        return self.tables["suppliers"]

    @cached_property
    def tables(self) -> dict[str, pd.DataFrame]:
        season, rule = self.season, self.model.rule.name
        by_route = rule if rule in PLAN_RULES else "weight"
        pricings = [solution.pricing for solution in season.driven]
        tables = {
            "suppliers": supplier_table([season]).drop(columns="season").set_index("supplier"),
            "rounds": round_table([season]).drop(columns="season"),
            **plan_tables(self.scenario, pricings, by_route, self._other_items(by_route)),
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
            "settlement": self.tables["settlement"].to_dict("records"),
            "plan": plan_data(self.solution) if self.solution else None,
        }

    def files(self) -> dict[str, bytes]:
        plan = plan_data(self.solution) if self.solution else {"members": [], "routes": []}
        return super().files() | {
            "plan.json": as_json(plan | self.basis.season_data()),
            "dispatch.xlsx": dispatch_workbook(self.tables),
            "transcript.json": as_json(transcript_data(self.model.post.transcript)),
        }

    def draw(self, suppliers: Sequence[str] = ()) -> Charts:
        from cohaul.charts.sets import season_charts

        return season_charts(self.season, self.tables["stock"], suppliers)

    def briefing(self) -> Briefing:
        return run_briefing(self.model, self._headline(), self.notes, self.tables)

    def blocks(self) -> list[Block]:
        accounts = self.season.accounts
        largest = max((account.alone for account in accounts.values()), default=0)
        rows = [
            [
                name,
                "in" if a.alliance else "alone",
                *in_scale(a.alone, a.pays, a.alone - a.pays, of=largest),
                percent(a.alone - a.pays, a.alone),
            ]
            for name, a in accounts.items()
        ]
        told = (move for move in self.season.moves if move.kind != "forms" or move.close)
        story = [CLOSE_CALL if move.kind == "forms" else str(move) for move in told]
        if len(story) > MOVES_SHOWN:
            left_out = len(story) - MOVES_SHOWN
            story[MOVES_SHOWN - 3 : -3] = [f"... and {left_out} more moves, which --json lists ..."]
        if absent := [name for name in self.scenario.supplier_names if name not in accounts]:
            story.append(f"Not in the market in season 1: {listed(absent)}. See cohaul simulate.")
        return [
            self._headline(),
            *([Grid(["supplier", "", "alone", "pays", "saves", ""], rows, 2)] if rows else []),
            *today_blocks(self._today, self._alone, {n: a.pays for n, a in accounts.items()}),
            *(["\n".join(story)] if story else []),
            *(settlement_blocks(self.scenario, self.tables["settlement"]) if self.members else []),
            *(self._misreporting.blocks() if self._misreporting else []),
            *self.notes,
        ]

    def _headline(self) -> str:
        accounts, rule = self.season.accounts, self.model.rule.name
        if len(accounts) < 2:
            return f"There is no alliance, as there is {'only one' if accounts else 'no'} supplier."
        if not self.members:
            return f"No alliance forms under the {rule} rule. Each supplier goes alone."
        headline = f"{listed(self.members)} form an alliance under the {rule} rule."
        if outside := [name for name in accounts if name not in self.members]:
            headline += f" {listed(outside)} {'go' if len(outside) > 1 else 'goes'} alone."
        saved, alone = savings(self.season), sum(accounts[name].alone for name in self.members)
        pricings = [s.pricing for s in (*self.season.alone.values(), *self.season.driven)]
        units = {"km": "km", "co2_kg": "kg of CO2" * knows_fuel(self.scenario, pricings)}
        figures = [
            (saved["money"], money(abs(saved["money"]), self.scenario.currency)),
            *(
                (saved[what], f"{fixed(abs(saved[what]), int(abs(saved[what]) < 10))} {unit}")
                for what, unit in units.items()
                if unit and abs(saved[what]) > 1e-6
            ),
        ]
        if alone:
            figures[0] = saved["money"], f"{figures[0][1]} ({percent(abs(saved['money']), alone)})"
        less = listed(text for value, text in figures if value > -1e-6)
        more = listed(text for value, text in figures if value <= -1e-6)
        outcomes = [f"save {less}"] * bool(less) + [f"add {more}"] * bool(more)
        headline += f"\nTogether they {', but '.join(outcomes)}."
        if figures[1:] and any(trip.by_tariff for p in pricings for trip in p.trips):
            headline += f" Shipments by tariff count for no km{' or CO2' * bool(units['co2_kg'])}."
        return headline

    def _other_items(self, by_route: str) -> dict[str, dict[str, float]]:
        """What brings each member's routes and holding up to all that it pays."""
        if self.solution is None:
            return {}
        shares = plan_shares(by_route, self.scenario.of(self.members), self.solution.pricing)
        items = {}
        for name in self.members:
            account = self.season.accounts[name]
            adjustment = account.holding + account.transport - shares[name]
            amounts_due = {
                f"adjustment to {self.model.rule.name}": adjustment,
                "side payment": -account.rebate,
                "fee": account.fee,
                "entry cost": account.entry_cost,
            }
            items[name] = {item: due for item, due in amounts_due.items() if abs(due) > 1e-7}
        return items
