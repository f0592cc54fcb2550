"""A page for each supplier, with its own figures and none of the others'.

Nothing here may quote a summary's `lines` or `caveats`, the notes, the warnings on the input, or
the prices of trucks and tariffs: any of them can hold another supplier's figures.
"""

import hashlib
import math
import re
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import replace

import pandas as pd

from cohaul.report.blocks import Block, Front, Section, TextTable
from cohaul.results.base import Basis
from cohaul.results.briefing import Briefing
from cohaul.results.summary import SupplierCosts, position_blocks
from cohaul.scenarios import Scenario
from cohaul.scenarios.clock import period_name
from cohaul.scenarios.ties import is_cheaper
from cohaul.scenarios.wording import amount, figure, fixed, listed, money

LETTERS_KEPT = 30
Tables = Mapping[str, pd.DataFrame]  # as from `plan_tables`
# A supplier may be called "carrier", or as a tariff is. So the item says who is really paid.
OUTSIDE_PAYEES = {
    "hire": "the carrier",
    "lateness": "the retailers",
    "fee": "the alliance",
    "entry cost": "the alliance",
}


def file_names(suppliers: Iterable[str]) -> dict[str, str]:
    """A file name for each supplier's page, with a stable hash to tell similar names apart."""
    files: dict[str, str] = {}
    for name in suppliers:
        words = re.findall(r"[^\W_]+", unicodedata.normalize("NFKC", name).lower())
        letters = "-".join(words)[:LETTERS_KEPT].strip("-")
        code = hashlib.sha256(name.encode(errors="replace")).hexdigest()[:6]
        stem = "-".join(filter(None, ["supplier", letters, code]))
        while f"{stem}.html" in files.values():
            stem += "x"
        files[name] = f"{stem}.html"
    return files


def supplier_pages(briefing: Briefing, basis: Basis) -> dict[str, bytes]:
    from cohaul.report.page import page

    names = file_names(position.name for position in briefing.summary.positions)
    return {
        names[own.name]: page(
            f"{briefing.scenario.name}: the page for {own.name}",
            front=_front(briefing, own, basis),
        ).encode()
        for own in briefing.summary.positions
    }


def _front(briefing: Briefing, own: SupplierCosts, basis: Basis) -> Front:
    scenario, tables, summary = briefing.scenario, briefing.tables, briefing.summary
    figures = position_blocks([own if own.member else replace(own, pays=None)], summary.labels)
    sections = [
        Section("What you pay", [*figures, *_caveats(briefing, own)]),
        Section("Whom you pay, and who pays you", statement(scenario, tables, own.name)),
        Section("What was assumed", ["\n".join(briefing.common_ground(basis))], "small"),
        Section("Your deliveries", deliveries(scenario, tables, own.name), "small"),
    ]
    lines = [summary.headline, *summary.announcement, _standing(briefing, own)]
    return Front(lines, summary.tone, [section for section in sections if section.blocks])


def _standing(briefing: Briefing, own: SupplierCosts) -> str:
    currency = briefing.scenario.currency
    if math.isinf(own.alone):
        text = "No feasible plan was found for you alone."
    else:
        text = f"Alone you would pay {money(own.alone, currency)}."
    if not own.member or own.pays is None:
        return f"You are in no alliance here. {text}"
    others = (p for p in briefing.summary.positions if p.name != own.name)
    partners = briefing.summary.labels.shortened(
        listed(p.name for p in others if p.place == own.place)
    )
    return f"{text} In the alliance with {partners} you would pay {money(own.pays, currency)}."


def _caveats(briefing: Briefing, own: SupplierCosts) -> list[Block]:
    lines: list[Block] = []
    if own.today is not None and is_cheaper(own.today, own.alone):
        lines.append(
            "You pay less today than the least cost known for you alone, so judge the alliance "
            "against today. The scenario probably lacks a truck, tariff or saving that you use."
        )
    low, high = map(amount, briefing.ranges.get(own.name, (0, 0)))
    if low != high:
        lines.append(f"Another search might bill you {low} to {high} under this rule.")
    return lines


def statement(scenario: Scenario, tables: Tables, name: str) -> list[Block]:
    """A table of one supplier's payments, receipts and own costs, which add up to its bill."""
    if not tables:
        return []
    payments = tables["settlement"].to_numpy().tolist()
    lines = [
        (f"You pay {OUTSIDE_PAYEES.get(item, payee)}", item, due)
        for payer, payee, item, due in payments
        if payer == name
    ]
    lines += [
        (f"{payer} pays you", item, -due)
        for payer, payee, item, due in payments
        if payee == name and item not in (*OUTSIDE_PAYEES, "tariff")
    ]
    lines += [("Your own cost", *cost) for cost in _borne(scenario, tables, name).items()]
    if not lines:
        return []
    lines.append(("In all", "", sum(due for *_, due in lines)))
    return [TextTable(["who", "for", "cost to you"], [[*w, fixed(due, 2)] for *w, due in lines], 2)]


def _borne(scenario: Scenario, tables: Tables, name: str) -> dict[str, float]:
    routes, bills = tables["routes"], tables["bills"]
    costs = {
        f"running {truck}": routes.loc[routes["vehicle"] == truck, ["rent", "fuel"]].sum().sum()
        for truck, owner in scenario.owners.items()
        if owner == name
    }
    holding = bills.loc[(bills["supplier"] == name) & (bills["item"] == "holding"), "amount"]
    costs["holding stock"] = holding.sum()
    return {item: float(cost) for item, cost in costs.items() if cost}


def deliveries(scenario: Scenario, tables: Tables, name: str) -> list[Block]:
    """A table of one supplier's deliveries only, so as not to reveal the others' volumes."""
    if not tables:
        return []
    sheet = tables["dispatch"]
    own = sheet[sheet["product"].isin([p.name for p in scenario.products if p.supplier == name])]
    clocked = "begins_at" in sheet
    collected = {
        (line["period"], line["truck"]): line.get("begins_at")
        for line in own.dropna(subset="loaded_kg").to_dict("records")
    }
    rows = [
        [
            period_name(scenario.first_day, drop["period"]),
            *(drop[column] for column in ("site", "product", "vehicle")),
            *([_time(collected.get((drop["period"], drop["truck"])))] if clocked else []),
            *([_time(drop.get("begins_at"))] if clocked else []),
            figure(drop["dropped_kg"]),
        ]
        for drop in own.dropna(subset="dropped_kg").to_dict("records")
    ]
    when = "day" if scenario.first_day else "period"
    times = ["collected", "delivered"] if clocked else []
    return [TextTable([when, "retailer", "product", "by", *times, "kg"], rows, 4)] if rows else []


def _time(cell: object) -> str:
    return cell if isinstance(cell, str) else ""
