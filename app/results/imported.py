"""The result of `import`."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import pandas as pd

from cohaul.report.blocks import Block, TextTable
from cohaul.results.base import Result
from cohaul.scenarios.errors import printable
from cohaul.scenarios.history import Span
from cohaul.scenarios.importing.draft import Gap
from cohaul.scenarios.importing.exports import Export
from cohaul.scenarios.importing.selection import LineCounts, Tally
from cohaul.scenarios.importing.weights import Row
from cohaul.scenarios.wording import amount, decimals_for, fixed, listed

REMARKS_SHOWN, FAULTS_SHOWN = 30, 10
WORTH_A_LOOK = (
    "Also worth a look: road_factor, as distances are otherwise straight lines; capacity_pallets; "
    "the needs of chilled products; any tariffs; and each supplier's cost_today."
)


@dataclass(frozen=True, repr=False, eq=False)
class ImportResult(Result):
    out: str
    exports: Sequence[Export]
    rows: Mapping[str, Sequence[Row]]  # of the workbook's sheets
    seasons: Sequence[Span]
    notes: Sequence[str]
    gaps: Sequence[Gap]
    account: LineCounts
    unreadable: Sequence[str]

    @cached_property
    def tables(self) -> dict[str, pd.DataFrame]:
        return {name: pd.DataFrame(rows) for name, rows in self.rows.items()}

    def answer(self) -> dict[str, Any]:
        return {
            "out": self.out,
            **{name: len(rows) for name, rows in self.rows.items()},
            "kg": self._kg,
            "seasons": len(self.seasons),
            "files": [
                {"file": e.place, "kind": e.kind, "lines": len(e.rows), "columns": dict(e.headings)}
                for e in self.exports
            ],
            "read": _as_data(self.account.read),
            "left_out": [
                {"reason": why, **_as_data(tally)} for why, tally in self.account.left_out.items()
            ],
            "kept": _as_data(self.account.kept),
            "unreadable": list(self.unreadable),
            "notes": list(self.notes),
            "to_fill_in": self._to_fill_in,
        }

    def blocks(self) -> list[Block]:
        counts = (_counted(len(self.rows[n]), n) for n in ("suppliers", "retailers", "products"))
        blocks: list[Block] = [
            f"Wrote {self.out}, with {amount(self._kg)} kg of orders in "
            f"{_counted(len(self.seasons), 'weeks')}, from {self.seasons[0].first} to "
            f"{self.seasons[-1].last}. It has {listed(counts)}.",
            self._account(),
        ]
        for export in self.exports:
            read = [[printable(text), field or "left out"] for text, field in export.headings]
            lines = _counted(len(export.rows), "lines")
            blocks += [
                f"{printable(export.place)}: {lines} of {export.kind}.",
                TextTable(["column", "read as"], read, 2),
            ]
        return [
            *blocks,
            *_at_most(REMARKS_SHOWN, self.notes, "remarks"),
            *_at_most(FAULTS_SHOWN, self.unreadable, "faults"),
            "\n".join(["Still to fill in, in the yellow cells:", *self._to_fill_in, WORTH_A_LOOK]),
        ]

    def _account(self) -> TextTable:
        account = self.account
        tallies = {
            "read": account.read,
            **{f"left out: {printable(why)}": tally for why, tally in account.left_out.items()},
            "imported": account.kept,
        }
        decimals = decimals_for([account.kept.kg])
        rows = [[what, f"{x.lines:,}", fixed(x.kg, decimals)] for what, x in tallies.items()]
        return TextTable(["", "lines", "kg"], rows)

    @property
    def _kg(self) -> float:
        return round(sum(float(order["kg"]) for order in self.rows["orders"]), 6)

    @property
    def _to_fill_in(self) -> list[str]:
        return [f"{gap.sheet}: {gap.what}." for gap in self.gaps]


def _as_data(tally: Tally) -> dict[str, float]:
    return {"lines": tally.lines, "kg": round(tally.kg, 6)}


def _at_most(most: int, lines: Sequence[str], what: str) -> list[str]:
    more = [f"There are {len(lines) - most:,} more {what}, which --json lists."]
    return ["\n".join([*lines[:most], *(more if lines[most:] else [])])] if lines else []


def _counted(count: int, plural: str) -> str:
    return f"{count:,} {plural[:-1] if count == 1 else plural}"
