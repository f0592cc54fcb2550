"""`run` and `simulate`: the agents negotiate, for one season or for many."""

from typing import Unpack

from cohaul.api.options import Keywords, Options
from cohaul.coordinator.agent import EVERY_GROUP
from cohaul.coordinator.rules import RuleFunction
from cohaul.results.run import RunResult
from cohaul.results.simulation import SimulationResult
from cohaul.scenarios import InputError, Scenario, ScenarioSource
from cohaul.scenarios.editing import edited
from cohaul.simulation.model import Strategies
from cohaul.simulation.partitions import partition_map
from cohaul.simulation.runs import Experiment, default_seasons
from cohaul.simulation.seasons import Drift


def run(
    scenario: ScenarioSource,
    *,
    rule: str | RuleFunction | None = None,
    side_payments: bool | None = None,
    strategies: Strategies | None = None,
    **keywords: Unpack[Keywords],
) -> RunResult:
    """Negotiate one season: who joins the alliance, who walks away, and what each pays.

    `rule` is a name, or a function from a cost game to shares. `strategies` is by supplier.
    """
    options = Options(**keywords)
    case = _with_terms(options.load(scenario), side_payments=side_payments)
    experiment = Experiment(case, options.search(), rule=rule, strategies=strategies)
    with options.planner() as planner:
        model = experiment.run(planner)
        truthful = twin.run(planner) if (twin := experiment.truthful()) else None
    return options.finish(RunResult(model, truthful), scenario)


def simulate(
    scenario: ScenarioSource,
    *,
    seasons: int | None = None,
    rule: str | RuleFunction | None = None,
    side_payments: bool | None = None,
    admission: str | None = None,
    breakaways: bool | None = None,
    strategies: Strategies | None = None,
    drift: Drift | None = None,
    replications: int = 1,
    partitions: bool | None = None,
    **keywords: Unpack[Keywords],
) -> SimulationResult:
    """Play the alliance out over seasons: by default six, or until three after the last event.

    `partitions` maps the improving moves between all partitions. With breakaways and up to seven
    suppliers it is on by default.
    """
    options = Options(**keywords)
    terms = {"side_payments": side_payments, "admission": admission, "breakaways": breakaways}
    case = _with_terms(options.load(scenario), **terms)
    if seasons is None:
        seasons = default_seasons(case)
    if partitions and len(case.suppliers) > EVERY_GROUP:
        raise InputError(f"partitions: the map is for up to {EVERY_GROUP} suppliers.")
    experiment = Experiment(case, options.search(), seasons, rule, strategies, drift)
    with options.planner() as planner:
        models = [each.run(planner) for each in experiment.replications(replications)]
        truthful = twin.run(planner) if (twin := experiment.truthful()) else None
        if partitions is None:
            present = len(models[0].history[-1].accounts)
            partitions = case.alliance.breakaways and 1 < present <= EVERY_GROUP
        moves = partition_map(models[0]) if partitions else None
    return options.finish(SimulationResult(models, truthful, moves), scenario)


def _with_terms(scenario: Scenario, **terms: object) -> Scenario:
    given = {f"alliance.{term}": value for term, value in terms.items() if value is not None}
    return edited(scenario, given) if given else scenario
