"""A page for each supplier, with its own figures and none of the others'.

Nothing here may quote a summary's `lines` or `caveats`, the notes, the warnings on the input, or
the prices of trucks and tariffs: any of them can hold another supplier's figures.
"""

import hashlib
import math
import re
import unicodedata
from collections.abc import Iterable
from dataclasses import replace

from cohaul.report.blocks import Block, Front, Section
from cohaul.results.basis import Basis
from cohaul.results.briefing import Briefing
from cohaul.results.own_books import deliveries, statement
from cohaul.results.positions import Position, position_blocks
from cohaul.scenarios.ties import is_cheaper
from cohaul.scenarios.wording import amount, listed, money

LETTERS_KEPT = 30


def file_names(suppliers: Iterable[str]) -> dict[str, str]:
    """A code tells apart names with the same letters, and is the same from run to run."""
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
    """By file name."""
    from cohaul.report.page import page

    names = file_names(position.name for position in briefing.summary.positions)
    return {
        names[own.name]: page(
            f"{briefing.scenario.name}: the page for {own.name}",
            front=_front(briefing, own, basis),
        ).encode()
        for own in briefing.summary.positions
    }


def _front(briefing: Briefing, own: Position, basis: Basis) -> Front:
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


def _standing(briefing: Briefing, own: Position) -> str:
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


def _caveats(briefing: Briefing, own: Position) -> list[Block]:
    lines: list[Block] = []
    if own.today is not None and is_cheaper(own.today, own.alone):
        lines.append(
            "You pay less today than the best plan found for you alone, so judge the alliance "
            "against today. The scenario probably lacks a truck or tariff that you use."
        )
    low, high = map(amount, briefing.ranges.get(own.name, (0, 0)))
    if low != high:
        lines.append(f"Another search might bill you {low} to {high} under this rule.")
    return lines
