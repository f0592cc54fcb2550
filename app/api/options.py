"""The keyword arguments that every searching function takes."""

from collections.abc import Iterable, Mapping
from contextlib import AbstractContextManager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

from cohaul.coordinator.book.archive import FILE_NAME
from cohaul.coordinator.book.planner import Planner, Watcher, open_planner
from cohaul.coordinator.book.workers import worker_count
from cohaul.results.base import Result
from cohaul.scenarios import InputError, Scenario, ScenarioSource, load_scenario
from cohaul.scenarios.editing import edited, without
from cohaul.scenarios.errors import warn
from cohaul.scenarios.files.safe_writing import PathLike, refuse_to_overwrite
from cohaul.scenarios.names import in_natural_order, split_names, suggestion, tidy
from cohaul.solver import Search

Names = str | Iterable[str]
"""Supplier names, or one text such as "S1,S2" or "S1+S2"."""

Changes = Mapping[str, object]
Finished = TypeVar("Finished", bound=Result)


@dataclass(frozen=True)
class Options:
    """help.py explains each."""

    seed: int = 0
    effort: str = "normal"
    seconds: float | None = None
    workers: int | None = None
    scheduler: str | None = None
    without: Names = ()
    changes: Changes | None = None
    out: PathLike | None = None
    progress: Watcher | None = None

    def load(self, source: ScenarioSource, **terms: object) -> Scenario:
        """The scenario with the what-ifs and the alliance's `terms`. A bad `out` is refused now."""
        scenario = load_scenario(source)
        if self.changes:
            scenario = edited(scenario, self.changes)
        if gone := supplier_names(scenario, self.without, "without"):
            scenario = without(scenario, gone)
        if given := {f"alliance.{term}": v for term, v in terms.items() if v is not None}:
            scenario = edited(scenario, given)
        if self.folder:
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
        for warning in result.warnings:
            warn("Warning", warning)
        if self.folder:
            result.save(self.folder, keep=sources)
        return result


def as_list(given: Any) -> list[Any]:
    """One item may be given bare."""
    if isinstance(given, Iterable) and not isinstance(given, str):
        return list(given)
    return [] if given is None else [given]


def supplier_names(scenario: Scenario, given: Names, what: str) -> tuple[str, ...]:
    """Known names in natural order. In one text, a name may itself have commas."""
    known = scenario.supplier_names
    names = split_names(given, known) if isinstance(given, str) else [tidy(name) for name in given]
    for name in names:
        if name not in known:
            raise InputError(f'{what}: "{name}" is not a supplier. {suggestion(name, known)}')
    return in_natural_order(set(names))


def chosen_members(scenario: Scenario, given: Names | None) -> tuple[str, ...]:
    members = (
        scenario.supplier_names if given is None else supplier_names(scenario, given, "members")
    )
    if not members:
        raise InputError("members: name at least one supplier.")
    return members
