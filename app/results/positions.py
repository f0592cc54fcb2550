"""One table with a row for each supplier: today, alone, and what it pays in the end."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from cohaul.report.blocks import Block, TextTable
from cohaul.scenarios.labels import Labels
from cohaul.scenarios.ties import is_cheaper
from cohaul.scenarios.wording import amounts, in_scale, listed, percent, step_down

IN, ALONE, OUTSIDE = "in", "alone", "not in"


@dataclass(frozen=True)
class SupplierCosts:
    """One supplier's costs. A figure is None where there is no such thing."""

    name: str
    today: float | None
    alone: float  # infinite where it has no feasible plan
    pays: float | None  # None for one that is not at the table
    place: str = IN  # followed by its alliance's number, where there are several
    others: Mapping[str, float] = field(default_factory=dict)  # its share by another rule

    @property
    def member(self) -> bool:
        return self.place not in (ALONE, OUTSIDE)


def position_grid(
    positions: Sequence[SupplierCosts], labels: Labels, total: bool = False
) -> TextTable:
    """With only the columns that say something. Better planning is not credited to sharing."""
    costs = [abs(cost) for p in positions for cost in (p.today, p.alone, p.pays) if cost]
    largest = max(filter(math.isfinite, costs), default=0.0)
    short = {p.name: labels[p.name] for p in positions if labels[p.name] != p.name}
    rows = [
        {"supplier": p.name, "for short": short.get(p.name, ""), " ": p.place}
        | _figures(p, largest)
        for p in (*positions, *(_in_all(positions) if total else ()))
    ]
    columns = [
        c for c in dict.fromkeys(c for row in rows for c in row) if any(r.get(c) for r in rows)
    ]
    spare = [c for c in reversed(columns) if c.startswith(("by ", "planning"))]
    spare += ["for short"] if short and labels.evident else []
    spare = [" ", *spare] if all(position.place == IN for position in positions) else spare
    return TextTable(
        [column.strip() for column in columns],
        [[row.get(column, "") for column in columns] for row in rows],
        words=2 + bool(short),
        spare=[columns.index(column) for column in spare],
    )


def position_blocks(positions: Sequence[SupplierCosts], labels: Labels) -> list[Block]:
    """The table for a page, with its total, and how to read it."""
    if not positions:
        return []
    sentences = ["Alone is the best plan found without sharing."]
    if any(position.today is not None for position in positions):
        sentences.append("Planning saves the step from today to alone, which needs no alliance.")
    else:
        sentences.append("What is paid today was not given, and may differ from it.")
    if any(position.pays is not None for position in positions):
        sentences.append("Saves is the step from alone to pays.")
    return [position_grid(positions, labels, total=True), " ".join(sentences)]


def below_alone(today: Mapping[str, float], alone: Mapping[str, float]) -> list[str]:
    cheap = [
        "{} ({} against {})".format(name, *amounts(now, alone[name]))
        for name, now in today.items()
        if is_cheaper(now, alone[name])
    ]
    if not cheap:
        return []
    return [
        f"Paying less today than the best plan found alone: {listed(cheap)}. The scenario probably "
        "lacks a truck or tariff that is really in use."
    ]


def _figures(own: SupplierCosts, largest: float) -> dict[str, str]:
    cells = dict.fromkeys(("today", "alone", "pays", "saves", "", "planning saves"), "")
    if math.isinf(own.alone):
        return cells | {"alone": "no plan"}
    cells["alone"] = in_scale(own.alone, of=largest)[0]
    if own.today is not None:
        cells["today"], _, cells["planning saves"] = step_down(own.today, own.alone, of=largest)
    if own.pays is not None:
        _, cells["pays"], cells["saves"] = step_down(own.alone, own.pays, of=largest)
        if not own.place:  # a total's saving is the one in the headline
            _, cells["saves"], cells["pays"] = step_down(
                own.alone, own.alone - own.pays, of=largest
            )
        cells[""] = percent(own.alone - own.pays, own.alone)
    return cells | {f"by {rule}": in_scale(due, of=largest)[0] for rule, due in own.others.items()}


def _in_all(positions: Sequence[SupplierCosts]) -> list[SupplierCosts]:
    """Of the members. Today is left out if any lacks it, as it would not compare with the rest."""
    members = [position for position in positions if position.member]
    if len(members) < 2:
        return []
    todays = [p.today for p in members if p.today is not None]
    return [
        SupplierCosts(
            "in all" if len(members) == len(positions) else "the members in all",
            sum(todays) if len(todays) == len(members) else None,
            sum(p.alone for p in members),
            sum(p.pays or 0.0 for p in members),
            place="",
        )
    ]
