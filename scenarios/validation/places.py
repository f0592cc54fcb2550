"""Saying where in the user's input a value stands."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, Protocol

from cohaul.scenarios.fields import KEYS, ONE_ROW

Rows = Mapping[str, Sequence[Mapping[str, Any]]]  # by table; `settings` is a table of one row
Faults = Iterator[tuple[str, str]]  # a place and a message

UNREAD: Any = object()  # stands for a value whose fault a reader has already reported


class Place(Protocol):
    def __call__(
        self, table: str, row: int | None = None, field: str | None = None, period: int = 0
    ) -> str:
        """Rows count from 0. A period, counted from 1, picks one figure of a series."""


def nested_place(source: str, rows: Rows) -> Place:
    """Places in data shaped like the TOML file, such as `a.toml, vehicles row 2 (Van), count`."""

    def place(table: str, row: int | None = None, field: str | None = None, period: int = 0) -> str:
        where = "" if table == "settings" else table
        if row is not None and table not in ONE_ROW:
            names = [rows[table][row].get(key) for key in KEYS.get(table, ())]
            label = ", ".join(name[:40] for name in names if isinstance(name, str))
            where += f" row {row + 1}" + (f" ({label})" if label else "")
        parts = (source, where, field, f"period {period}" if period else "")
        return ", ".join(part for part in parts if part)

    return place
