"""A cooperative game: what each coalition would cost by itself."""

import math
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import combinations, islice
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from cohaul.scenarios.errors import InputError, suggestion
from cohaul.scenarios.names import in_natural_order

Floats: TypeAlias = NDArray[np.float64]
Shares: TypeAlias = Floats  # what each player pays, in the order of CostGame.players
Coalition: TypeAlias = tuple[str, ...]  # names in natural order
ByCoalition: TypeAlias = Mapping[Any, float]  # keys: any collection of names, or "A+B"
Rule: TypeAlias = Callable[["CostGame"], Shares]

MAX_PLAYERS = 60


class NotApplicable(Exception):
    """A rule does not exist for this game. The message says why."""


@dataclass(frozen=True, eq=False)
class CostGame:
    """The known coalitions and their costs. Build one with `from_costs` or `from_profits`.

    A profit is held as a negative cost, so every rule is written once, for costs.
    """

    players: Coalition
    coalitions: tuple[Coalition, ...] = field(repr=False)  # by size, so the whole is last
    costs: Floats = field(repr=False)  # of each coalition; inf where it has no feasible plan
    profits: bool = False  # whether the table gave profits

    @classmethod
    def from_costs(cls, costs: ByCoalition, *, partial: bool = False) -> "CostGame":
        """Build a game from each coalition's cost, with `math.inf` where it has no feasible plan.

        With `partial`, only the single players and the grand coalition need be listed.
        """
        return cls(*_read(costs, partial=partial, profits=False))

    @classmethod
    def from_profits(cls, profits: ByCoalition, *, partial: bool = False) -> "CostGame":
        """As `from_costs`, where a profit of `-math.inf` means no feasible plan."""
        return cls(*_read(profits, partial=partial, profits=True), profits=True)

    @property
    def alone(self) -> Floats:
        """Each player's cost alone."""
        return self.costs[: len(self.players)]

    @property
    def total(self) -> float:
        """The cost of all players together."""
        return float(self.costs[-1])

    @property
    def complete(self) -> bool:
        """Whether every coalition is known."""
        return len(self.coalitions) == (1 << len(self.players)) - 1

    @property
    def kind(self) -> str:
        """The word for the game's values: "cost" or "profit"."""
        return "profit" if self.profits else "cost"

    @property
    def sign(self) -> int:
        """-1 for a game of profits, else 1: the factor from stored costs to the user's values."""
        return -1 if self.profits else 1

    def cost(self, members: Collection[str]) -> float:
        """What these players would cost by themselves. Raises NotApplicable if it is unknown."""
        coalition = self._coalition(members)
        if not coalition:
            return 0.0
        if coalition not in self._rows:
            raise NotApplicable(f"It needs {label(coalition)}, which was not priced.")
        return float(self.costs[self._rows[coalition]])

    @cached_property
    def membership(self) -> Floats:
        """A row for each coalition and a column for each player: 1 for a member, else 0."""
        column = {name: i for i, name in enumerate(self.players)}
        matrix = np.zeros((len(self.coalitions), len(self.players)))
        rows = [row for row, coalition in enumerate(self.coalitions) for _ in coalition]
        matrix[rows, [column[name] for coalition in self.coalitions for name in coalition]] = 1
        matrix.flags.writeable = False
        return matrix

    def per_coalition(self, amounts: ByCoalition | None, what: str) -> Floats:
        """List `amounts` in the order of `costs`, 0 if missing. `what` names them in errors."""
        array = np.zeros(len(self.coalitions))
        for members, amount in (amounts or {}).items():
            coalition = self._coalition(members)
            if not 0 <= amount < math.inf:
                raise InputError(
                    f"The {what} of {label(coalition)} is {amount}. "
                    "Give a finite number, 0 or more."
                )
            if coalition in self._rows:
                array[self._rows[coalition]] = amount
        return array

    @cached_property
    def _rows(self) -> dict[Coalition, int]:
        return {coalition: row for row, coalition in enumerate(self.coalitions)}

    def _coalition(self, members: Collection[str]) -> Coalition:
        names = _names(members)
        if strangers := names.difference(self.players):
            name = min(strangers)
            raise InputError(f'"{name}" is not a player. {suggestion(name, self.players)}')
        return tuple(name for name in self.players if name in names)


def label(coalition: Iterable[str]) -> str:
    return "+".join(coalition)


def _names(members: object) -> frozenset[str]:
    if isinstance(members, str):
        members = [name.strip() for name in members.split("+")]
    if not isinstance(members, Collection) or not all(isinstance(n, str) and n for n in members):
        raise InputError(f'{members!r} is not a coalition. Give names, as in ("A", "B") or "A+B".')
    names = frozenset(members)
    if len(names) < len(members):
        raise InputError(f"Coalition {label(members)} names a player twice. Name each once.")
    return names


def _read(
    table: ByCoalition, *, partial: bool, profits: bool
) -> tuple[Coalition, tuple[Coalition, ...], Floats]:
    rows = [(_names(members), value) for members, value in table.items()]
    players = in_natural_order({name for names, _ in rows for name in names})
    if not 1 <= len(players) <= MAX_PLAYERS:
        raise InputError(f"The table has {len(players)} players. Give 1 to {MAX_PLAYERS}.")
    place = {name: i for i, name in enumerate(players)}
    known: dict[Coalition, float] = {}
    for names, value in rows:
        coalition = tuple(sorted(names, key=place.__getitem__))
        if coalition in known:
            raise InputError(f"Coalition {label(coalition)} is listed twice. Keep one of the two.")
        known[coalition] = _as_cost(coalition, value, profits)
    if known.pop((), 0) != 0:
        raise InputError("The empty coalition has a value other than 0. Leave it out.")
    _check_none_missing(players, known, partial)
    coalitions = tuple(sorted(known, key=lambda c: (len(c), [place[name] for name in c])))
    costs = np.array([known[coalition] for coalition in coalitions])
    costs.flags.writeable = False
    return players, coalitions, costs


def _as_cost(coalition: Coalition, value: float, profits: bool) -> float:
    try:
        cost = -float(value) if profits else float(value)
    except (TypeError, ValueError, OverflowError):
        cost = math.nan
    if not cost > -math.inf:
        word, infeasible = ("profit", "-inf") if profits else ("cost", "inf")
        raise InputError(
            f"The {word} of {label(coalition)} is {value!r}. "
            f"Give a number, or {infeasible} for a coalition with no feasible plan."
        )
    return cost


def _check_none_missing(players: Coalition, known: Collection[Coalition], partial: bool) -> None:
    sizes = sorted({1, len(players)}) if partial else range(1, len(players) + 1)
    absent = (c for size in sizes for c in combinations(players, size) if c not in known)
    if missing := [label(coalition) for coalition in islice(absent, 6)]:
        listed = ", ".join(missing[:5]) + (" and others" if len(missing) > 5 else "")
        subject = f"Coalition {listed} is" if len(missing) == 1 else f"Coalitions {listed} are"
        needed = "each player alone and all together" if partial else "every coalition"
        raise InputError(f"{subject} missing. List {needed}; the players are {', '.join(players)}.")
