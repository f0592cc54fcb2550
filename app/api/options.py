"""The keyword arguments that the public functions share, and what `help()` says of them."""

import inspect
import logging
import re
import textwrap
from collections.abc import Callable, Iterable, Mapping
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar

from cohaul.agents.strategies import STRATEGIES
from cohaul.coalitions.routing.plan_store import FILE_NAME
from cohaul.coalitions.routing.planner import Planner, Watcher, open_planner
from cohaul.coalitions.routing.workers import worker_count
from cohaul.coalitions.rules import RULES, RuleFunction
from cohaul.coalitions.sources import Source, load_source
from cohaul.results.base import Basis, Result
from cohaul.scenarios import InputError, Scenario
from cohaul.scenarios.editing import edited, without
from cohaul.scenarios.errors import check_known, gathering_warnings, warn
from cohaul.scenarios.files.safe_writing import PathLike, check_access, refuse_to_overwrite
from cohaul.scenarios.history import in_season, season_span, seasons_of
from cohaul.scenarios.names import in_natural_order, split_names, tidy
from cohaul.scenarios.table import TableScenario, require_routes
from cohaul.scenarios.validation.input_warnings import warn_of_input
from cohaul.solver import Search

Names = str | Iterable[str]
"""Supplier names, or one text such as "S1,S2" or "S1+S2"."""

Rules = str | RuleFunction | Iterable[str | RuleFunction]
Changes = Mapping[str, object]
Finished = TypeVar("Finished", bound=Result)
Function = TypeVar("Function", bound=Callable[..., Any])

MEANINGS = {
    "scenario": "a path, an example's name, a `Scenario`, or DataFrames by table name. Where no "
    "routes are needed, also a table of costs as `game` takes it.",
    "rule": f"a function from a cost game to shares, or one of {', '.join(RULES)}.",
    "rules": "names, or functions from a cost game to shares. By default, all of ours.",
    "side_payments": "whether counter-offers may move money, in place of the scenario's setting.",
    "replanning": "whether to seek a plan that keeps everyone, in place of the scenario's setting.",
    "strategies": f"for all or by supplier, a `Strategy` or one of {', '.join(STRATEGIES)}.",
    "supplier_class": "your own subclass of `SupplierAgent`.",
    "drift": "a `Drift`, or its fields by name: random changes in demand, fuel price and market.",
    "season": "which of an order history, from 1. By default, the typical one.",
    "seed": "the same seed gives the same result.",
    "effort": "quick, normal or thorough. It counts work, so a busy machine changes nothing.",
    "seconds": "a clock limit on each search, in place of the effort.",
    "workers": "how many cores to use: by default, all. It changes no result.",
    "scheduler": "the address of a Dask cluster to search on.",
    "without": "suppliers to leave out.",
    "changes": 'fields to change, as in {"fuel_price": 8, "vehicles.LDV.count": 2}.',
    "out": "a folder for the tables and the report.",
    "progress": "called often with a task's name and the fraction done. It may raise to stop.",
}


@dataclass
class Options:
    """The arguments that the public functions share. `MEANINGS` explains them."""

    seed: int = 0
    effort: str = "normal"
    seconds: float | None = None
    workers: int | None = None
    scheduler: str | None = None
    without: Names = ()
    changes: Changes | None = None
    out: PathLike | None = None
    progress: Watcher | None = None
    season: int | None = None
    usual_season: int | None = None  # in place of the typical one, where there is a history
    basis: Basis = field(default_factory=Basis, init=False)

    def load(self, source: Source, routes_for: str = "", **terms: object) -> Scenario:
        """Load a scenario with the user's changes. An order history is cut to one season.

        `terms` override alliance settings. `routes_for` names a task that needs routes, if any.
        """
        scenario = self._changed(source, routes_for)
        if scenario.orders or self.season is not None:
            number = self.usual_season if self.season is None else self.season
            season, count = season_span(scenario, number), len(seasons_of(scenario))
            self.basis = Basis(self.basis.warnings, season, count, typical=number is None)
            scenario = in_season(scenario, season)
        return self._ready(scenario, source, terms)

    def load_history(self, source: Source, routes_for: str = "", **terms: object) -> Scenario:
        """Like `load`, but keep every season of an order history."""
        return self._ready(self._changed(source, routes_for), source, terms)

    def _changed(self, source: Source, routes_for: str) -> Scenario:
        with gathering_warnings() as warnings:
            scenario = load_source(source)
            if routes_for:
                require_routes(scenario, routes_for)
            if self.changes:
                scenario = edited(scenario, self.changes)
            if self.changes or isinstance(source, Scenario):
                warn_of_input(scenario)
        self.basis = Basis(tuple(warnings))
        return scenario

    def _ready(self, scenario: Scenario, source: object, terms: Changes) -> Scenario:
        """Drop the suppliers in `without`, apply `terms`, and check that `out` can be written."""
        if gone := supplier_names(scenario, self.without, "without"):
            scenario = without(scenario, gone)
        given = {f"alliance.{term}": v for term, v in terms.items() if v is not None}
        if isinstance(scenario, TableScenario) and not given.get("alliance.replanning"):
            given.pop("alliance.replanning", None)
        if given:
            scenario = edited(scenario, given)
        if self.folder:
            check_access(self.folder)
            refuse_to_overwrite([self.folder, self.folder / FILE_NAME], source)
            if any(path.is_file() for path in (self.folder, *self.folder.parents)):
                raise InputError(
                    f"{self.out}: a file is in the way. Name a folder for the results."
                )
        return scenario

    @property
    def folder(self) -> Path | None:
        return None if self.out is None else Path(self.out).expanduser()

    def search(self, method: str = "hybrid") -> Search:
        return Search(self.seed, self.effort, self.seconds, method, worker_count(self.workers))

    def planner(self) -> AbstractContextManager[Planner]:
        return open_planner(self.workers, self.scheduler, self.folder, self.progress)

    def finish(self, result: Finished, *sources: object) -> Finished:
        result.rest_on(self.basis)
        for warning in result.warnings:
            warn("Warning", warning)
        if self.folder:
            try:
                result.save(self.folder, keep=sources)
            except InputError:
                logging.getLogger("cohaul").warning("%s\n", result)  # so that the work is not lost
                raise
        return result


def as_list(given: Any) -> list[Any]:
    """Make a list of an iterable or of a single item, such as a string. None gives []."""
    if isinstance(given, Iterable) and not isinstance(given, str):
        return list(given)
    return [] if given is None else [given]


def supplier_names(scenario: Scenario, given: Names, what: str) -> tuple[str, ...]:
    """Parse supplier names from a list or a comma-separated text, then check and sort them."""
    known = scenario.supplier_names
    names = split_names(given, known) if isinstance(given, str) else [tidy(name) for name in given]
    for name in names:
        check_known(name, known, f"{what}: {{}} is not a supplier.")
    return in_natural_order(set(names))


def chosen_members(scenario: Scenario, given: Names | None) -> tuple[str, ...]:
    members = (
        scenario.supplier_names if given is None else supplier_names(scenario, given, "members")
    )
    if not members:
        raise InputError("members: name at least one supplier.")
    return members


def explained(function: Function) -> Function:
    """Decorator: document each argument that the docstring omits, with its text in `MEANINGS`."""
    title, _, own = (inspect.getdoc(function) or "").partition("\n\n")
    told = {entry.partition(":")[0]: entry for entry in re.split(r"\n(?! )", own)}
    lines = {
        next((told[key] for key in told if name in key.split(", ")), None)
        or textwrap.fill(f"{name}: {MEANINGS[name]}", 96, subsequent_indent="    "): None
        for name in inspect.signature(function).parameters
    }
    function.__doc__ = "\n".join([title, "", *lines])
    return function
