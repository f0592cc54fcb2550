"""What a study is: what it varies, what else it may be told, and what it hands back."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import pandas as pd

from cohaul.scenarios.errors import InputError, check_known, shown, suggestion
from cohaul.simulation.seasons import Drift
from cohaul.verdicts.decision import Decision

OF_SEASONS = ("seasons", "rules", "strategies", "supplier_class", "drift")
"""The options of a study that plays out seasons."""

Shown = tuple[pd.DataFrame, Sequence[str]]
"""The rows and the columns that a summary shows."""


class Factor(NamedTuple):
    """A numeric factor of a study: default levels, and the range allowed. Integer bounds mean
    integer levels. A factor with no default levels is varied only when asked for."""

    levels: Sequence[float]
    least: float
    most: float

    def checked(self, name: str, given: Sequence[Any]) -> list[Any]:
        """Validate the levels that a user gave, and return them distinct and in rising order."""
        whole = isinstance(self.least, int)
        wanted = f"Give {'whole ' if whole else ''}numbers from {self.least:g} to {self.most:g}."
        if not given:
            raise InputError(f"vary: {name} has no levels. {wanted}")
        for value in given:
            number = as_number(value)
            if not self.least <= number <= self.most or (whole and number % 1):
                raise InputError(f"vary: {name} cannot be {shown(value)}. {wanted}")
        return sorted({round(float(value)) if whole else float(value) for value in given})


class NamedFactor(NamedTuple):
    """A categorical factor of a study: its default levels, and all the names allowed."""

    levels: Sequence[str]
    names: Sequence[str]

    def checked(self, name: str, given: Sequence[Any]) -> list[Any]:
        """Validate the levels that a user gave, and return them in the order of `names`."""
        if not given:
            raise InputError(f"vary: {name} has no levels. Give some of {', '.join(self.names)}.")
        for value in given:
            check_known(value, self.names, f"vary: {name} cannot be {{}}.")
        return [level for level in self.names if level in given]


class Findings(NamedTuple):
    tables: Mapping[str, pd.DataFrame]  # `rows` first, then `runs`, then any others
    overview: Shown
    notes: Sequence[str] = ()
    lead: str = ""  # the summary's first paragraph, if the figures are no means over seeds
    details: Sequence[Shown] = ()  # after the overview
    decision: Decision | None = None  # where there is one, a screen shows it in place of all that


@dataclass(frozen=True)
class Study:
    """The definition of a study: its factors, its options and the function that runs it."""

    name: str
    title: str
    run: Callable[..., Findings]
    factors: Mapping[str, Factor | NamedFactor] = field(default_factory=dict)
    options: Sequence[str] = ()
    replications: int = 5
    takes_scenario: bool = True
    needs_routes: bool = True  # or else it takes a table of costs too
    drift: Drift | None = None  # unless the user gives another
    overrules: Mapping[str, str] = field(default_factory=dict)  # fields, with the flag for each

    def levels(self, vary: Mapping[str, Sequence[Any]]) -> dict[str, list[Any]]:
        for name in vary:
            if name not in self.factors:
                hint = suggestion(name, self.factors) if self.factors else "Leave vary out."
                raise InputError(f"vary: the study {self.name} has no factor {shown(name)}. {hint}")
        return {
            name: factor.checked(name, vary.get(name, factor.levels))
            for name, factor in self.factors.items()
            if factor.levels or name in vary
        }


def as_number(value: Any) -> float:
    """Convert a value to a float, or to NaN if it is a bool or no number."""
    try:
        return math.nan if isinstance(value, bool) else float(value)
    except (TypeError, ValueError, OverflowError):
        return math.nan
