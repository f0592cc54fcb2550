"""The table of distances. It may have millions of rows, so it is kept in arrays."""

import math
import operator
from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import cached_property
from typing import Any, overload

import numpy as np
from numpy.typing import NDArray
from pydantic import ConfigDict, Field, GetCoreSchemaHandler
from pydantic.dataclasses import dataclass
from pydantic_core import CoreSchema, core_schema

from cohaul.scenarios.names import in_natural_order
from cohaul.scenarios.values import Amount, Hours, Name

Matrix = NDArray[np.float64]  # from each row's site to each column's


@dataclass(
    frozen=True,
    slots=True,
    kw_only=True,
    config=ConfigDict(extra="forbid", allow_inf_nan=False, populate_by_name=True),
)
class Distance:
    """The km, and optionally the driving hours, from one site to another."""

    origin: Name = Field(alias="from")
    to: Name
    km: Amount
    hours: Hours | None = None


class DistanceTable(Sequence[Distance]):
    """Distances between sites, as a sequence of `Distance` rows sorted by their two names.

    `km` and `hours` are read-only matrices over `names`, with NaN where nothing is given.
    `hours` is None if no row has any, and `names` has only the sites that some row has.
    """

    def __init__(self, names: Sequence[str], km: Matrix, hours: Matrix | None = None) -> None:
        given = ~np.isnan(km)
        used = {names[i]: i for i in np.flatnonzero(given.any(0) | given.any(1)).tolist()}
        self.names = in_natural_order(used)
        self.numbers = {name: i for i, name in enumerate(self.names)}
        order = [used[name] for name in self.names]
        self.km = _frozen(km, order)
        self.hours = None if hours is None or np.isnan(hours).all() else _frozen(hours, order)
        self._starts = np.cumsum([0, *given.sum(axis=1)[order]])  # of each site's rows

    @staticmethod
    def of(rows: Iterable[Distance]) -> "DistanceTable":
        """These rows as a `DistanceTable`. One that is a table already is returned as it is."""
        return rows if isinstance(rows, DistanceTable) else NO_DISTANCES.with_rows(list(rows))

    def with_rows(self, rows: Sequence[Distance]) -> "DistanceTable":
        if not rows:
            return self
        names = list(dict.fromkeys([*self.names, *(n for r in rows for n in (r.origin, r.to))]))
        number, old = {name: i for i, name in enumerate(names)}, len(self.names)
        km, hours = (np.full((len(names), len(names)), np.nan) for _ in range(2))
        km[:old, :old] = self.km
        hours[:old, :old] = np.nan if self.hours is None else self.hours
        cells = [number[row.origin] for row in rows], [number[row.to] for row in rows]
        km[cells] = [row.km for row in rows]
        hours[cells] = [np.nan if row.hours is None else row.hours for row in rows]
        return DistanceTable(names, km, hours)

    def where(self, kept: NDArray[np.bool_]) -> "DistanceTable":
        """A table of only the distances that `kept`, a Boolean matrix over `names`, marks."""
        hours = None if self.hours is None else np.where(kept, self.hours, np.nan)
        return DistanceTable(self.names, np.where(kept, self.km, np.nan), hours)

    def among(self, sites: Collection[object]) -> "DistanceTable":
        """The rows that have both ends among these sites."""
        names = [name for name in self.names if name in sites]
        return self if len(names) == len(self.names) else DistanceTable(names, *self.square(names))

    def square(self, names: Sequence[str]) -> tuple[Matrix, Matrix | None]:
        """Copies of the km and hours matrices, with a row and a column for each given site."""
        order = [self.numbers[name] for name in names]
        cells = np.ix_(order, order)
        return self.km[cells], None if self.hours is None else self.hours[cells]

    def to_data(self) -> list[dict[str, Any]]:
        """The distances as dicts with the keys `from`, `to`, `km` and, if given, `hours`."""
        return [_as_data(*figures) for figures in self._figures()]

    def _figures(self) -> Iterator[tuple[str, str, float, float | None]]:
        blank = [math.nan] * len(self.names)
        for i, origin in enumerate(self.names):
            times = blank if self.hours is None else self.hours[i].tolist()
            for to, km, hours in zip(self.names, self.km[i].tolist(), times, strict=True):
                if not math.isnan(km):
                    yield origin, to, km, None if math.isnan(hours) else hours

    def __iter__(self) -> Iterator[Distance]:
        return (Distance(**_as_data(*figures)) for figures in self._figures())

    def __len__(self) -> int:
        return int(self._starts[-1])

    @overload
    def __getitem__(self, index: int) -> Distance: ...
    @overload
    def __getitem__(self, index: slice) -> tuple[Distance, ...]: ...
    def __getitem__(self, index: int | slice) -> Distance | tuple[Distance, ...]:
        if isinstance(index, slice):
            return tuple(self[row] for row in range(len(self))[index])
        row = range(len(self))[index]
        i = int(np.searchsorted(self._starts, row, side="right")) - 1
        j = int(np.flatnonzero(~np.isnan(self.km[i]))[row - self._starts[i]])
        hours = math.nan if self.hours is None else self.hours.item(i, j)
        given = None if math.isnan(hours) else hours
        return Distance(**_as_data(self.names[i], self.names[j], self.km.item(i, j), given))

    def __add__(self, other: Iterable[Distance]) -> tuple[Distance, ...]:
        return (*self, *other)

    def __radd__(self, other: Iterable[Distance]) -> tuple[Distance, ...]:
        return (*other, *self)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, tuple):
            return len(self) == len(other) and all(map(operator.eq, self, other))
        if not isinstance(other, DistanceTable):
            return NotImplemented
        pairs = (self.km, other.km), (self.hours, other.hours)
        return self.names == other.names and all(_alike(*pair) for pair in pairs)

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        """The hash of the tuple of rows that this table equals."""
        return hash(tuple(self._figures()))

    def __reduce__(self) -> tuple[Any, ...]:
        return DistanceTable, (self.names, self.km, self.hours)

    def __repr__(self) -> str:
        if len(self) <= 1000:
            return repr(tuple(self))
        return f"<{len(self):,} distances between {len(self.names):,} sites>"

    @classmethod
    def __get_pydantic_core_schema__(cls, _: Any, handler: GetCoreSchemaHandler) -> CoreSchema:
        """Tell Pydantic to validate and serialise the table as a tuple of `Distance` rows."""
        rows = handler.generate_schema(tuple[Distance, ...])
        return core_schema.no_info_wrap_validator_function(
            lambda value, validate: value if isinstance(value, cls) else cls.of(validate(value)),
            rows,
            serialization=core_schema.wrap_serializer_function_ser_schema(
                lambda table, dump: dump(tuple(table)), schema=rows
            ),
        )


def _frozen(matrix: Matrix, order: Sequence[int]) -> Matrix:
    copy = matrix[np.ix_(order, order)]
    copy.flags.writeable = False
    return copy


def _alike(a: Matrix | None, b: Matrix | None) -> bool:
    return a is b or (a is not None and b is not None and np.array_equal(a, b, equal_nan=True))


def _as_data(origin: str, to: str, km: float, hours: float | None) -> dict[str, Any]:
    row = {"from": origin, "to": to, "km": km}
    return row if hours is None else row | {"hours": hours}


NO_DISTANCES = DistanceTable((), np.empty((0, 0)))
