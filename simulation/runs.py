"""Whole runs of the model: one, its truthful twin, and replications."""

import math
from collections.abc import Mapping, Sequence
from copy import deepcopy
from dataclasses import dataclass, field, replace
from statistics import fmean, stdev
from typing import Any

from scipy.special import stdtrit

from cohaul.agents.supplier import SupplierAgent
from cohaul.coalitions.routing.planner import Planner
from cohaul.coalitions.rules import RuleFunction
from cohaul.scenarios import InputError, Scenario
from cohaul.scenarios.editing import edited
from cohaul.scenarios.errors import warn
from cohaul.scenarios.history import seasons_of
from cohaul.simulation.model import AllianceModel, Strategies
from cohaul.simulation.seasons import Drift
from cohaul.solver.search import Search, derived_seed

CONFIDENCE = 0.95


def default_seasons(*scenarios: Scenario) -> int:
    """The default number of seasons: as many as the order history has, or 6 without one.
    It is raised if need be to run 3 seasons past the last event."""
    usual = (len(seasons_of(scenario)) or 6 for scenario in scenarios)
    return max([*usual, *(e.season + 3 for scenario in scenarios for e in scenario.events)])


def replication_seeds(seed: int, count: int) -> list[int]:
    if count < 1:
        raise InputError(f"replications must be 1 or more, not {count}.")
    return [seed, *(derived_seed(seed, number) for number in range(1, count))]


@dataclass(frozen=True)
class Experiment:
    scenario: Scenario
    search: Search
    seasons: int = 1
    rule: str | RuleFunction | None = None
    strategies: Strategies | None = None
    drift: Drift | None = None
    supplier_class: type[SupplierAgent] | None = None
    rng: int | None = None  # the seed of all chance but the searches'. By default it is theirs
    # The strategies that cannot be copied, by id. Experiments made from this one share the record.
    shared: dict[int, object] = field(default_factory=dict, repr=False, compare=False)

    def __post_init__(self) -> None:
        if self.seasons < 1:
            raise InputError(f"seasons must be 1 or more, not {self.seasons}.")

    def run(self, planner: Planner) -> AllianceModel:
        model = self.model(planner)
        for _ in range(self.seasons):
            model.step()
        return model

    def run_with_twin(self, planner: Planner) -> tuple[AllianceModel, AllianceModel | None]:
        """Run the model and, if anyone misreports holding costs, a twin in which all are truthful.

        The twin keeps the first run's plans wherever the true costs give no cause to leave them.
        """
        if all(supplier.declares == 1 for supplier in self.scenario.suppliers):
            return self.run(planner), None
        truthful = self.afresh(scenario=edited(self.scenario, {"suppliers.*.declares": 1}))
        model, twin = self.model(planner), truthful.model(planner)
        twin.coordinator.costs.leader = model.coordinator.costs
        for _ in range(self.seasons):
            model.step()
            twin.step()
        return model, twin

    def replications(self, count: int) -> list["Experiment"]:
        """This experiment, then others that differ in the seed of their drift and searches."""
        seeds = replication_seeds(self.search.seed, count)[1:]
        return [self, *(self.afresh(search=replace(self.search, seed=seed)) for seed in seeds)]

    def afresh(self, **changes: Any) -> "Experiment":
        """Copy the experiment and its strategies, with `changes`. Call it before this one runs."""
        given = dict(self.strategies) if isinstance(self.strategies, Mapping) else self.strategies
        for strategy in given.values() if isinstance(given, dict) else [given]:
            try:
                deepcopy(strategy, dict(self.shared))
            except Exception as reason:  # whatever it holds decides which kind
                self.shared[id(strategy)] = strategy
                warn(
                    "strategies",
                    f"this {type(strategy).__name__} cannot be copied ({reason}), so all runs "
                    "share it, and what it remembers. For one each, give its class.",
                )
        return replace(self, strategies=deepcopy(given, dict(self.shared)), **changes)

    def model(self, planner: Planner) -> AllianceModel:
        return AllianceModel(
            self.scenario,
            rule=self.rule,
            strategies=self.strategies,
            drift=self.drift,
            search=self.search,
            planner=planner,
            supplier_class=self.supplier_class,
            rng=self.search.seed if self.rng is None else self.rng,
        )


def mean_interval(values: Sequence[float]) -> tuple[float, float, float]:
    """The mean, with the ends of Student's 95% interval, which are NaN for a single value."""
    mean, count = fmean(values), len(values)
    if count < 2:
        return mean, math.nan, math.nan
    error = float(stdtrit(count - 1, (1 + CONFIDENCE) / 2)) * stdev(values) / math.sqrt(count)
    return mean, mean - error, mean + error


def misreporting_gains(
    model: AllianceModel, truthful: AllianceModel
) -> dict[str, dict[str, float]]:
    """Each supplier's gain over a truthful run, flagged as `noise` if within the search error."""
    figures = {}
    for supplier in model.case.suppliers:
        pays, honest = (_paid(run, supplier.name) for run in (model, truthful))
        doubt = sum(
            math.hypot(*(season.doubts.get(supplier.name, 0.0) for season in pair))
            for pair in zip(model.history, truthful.history, strict=True)
        )
        figures[supplier.name] = {
            "declares": supplier.declares,
            "pays": pays,
            "pays_if_truthful": honest,
            "gain": honest - pays,
            "doubt": doubt,
            "noise": bool(doubt) and abs(honest - pays) <= doubt,
        }
    return figures


def _paid(model: AllianceModel, name: str) -> float:
    return sum((s.accounts[name].pays for s in model.history if name in s.accounts), 0.0)
