"""`simulate`: the agents negotiate, season after season."""

from collections.abc import Mapping

from cohaul.agents.supplier import SupplierAgent
from cohaul.api.help import explained
from cohaul.api.options import Changes, Names, Options
from cohaul.coalitions.game import EVERY_GROUP
from cohaul.coalitions.routing.planner import Watcher
from cohaul.coalitions.rules import RuleFunction
from cohaul.coalitions.sources import Source
from cohaul.results.simulation import SimulationResult
from cohaul.scenarios import InputError
from cohaul.scenarios.arguments import checked
from cohaul.scenarios.files.safe_writing import PathLike
from cohaul.simulation.model import Strategies
from cohaul.simulation.partitions import partition_map
from cohaul.simulation.runs import Experiment, default_seasons
from cohaul.simulation.seasons import Drift, drift_from


@explained
@checked
def simulate(
    scenario: Source,
    *,
    seasons: int | None = None,
    rule: str | RuleFunction | None = None,
    side_payments: bool | None = None,
    admission: str | None = None,
    breakaways: bool | None = None,
    replanning: bool | None = None,
    notice_seasons: int | None = None,
    strategies: Strategies | None = None,
    supplier_class: type[SupplierAgent] | None = None,
    drift: Drift | Mapping[str, float] | None = None,
    replications: int = 1,
    partitions: bool | None = None,
    seed: int = 0,
    effort: str = "normal",
    seconds: float | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    without: Names = (),
    changes: Changes | None = None,
    out: PathLike | None = None,
    progress: Watcher | None = None,
) -> SimulationResult:
    """Play the alliance out over seasons, in which suppliers join, leave and regroup.

    seasons: how many. By default six, all of an order history, or three past the last event.
    admission: open, majority or unanimous, in place of the scenario's.
    breakaways: whether groups may leave together, in place of the scenario's setting.
    notice_seasons: how long a member stays after giving notice, in place of the scenario's.
    replications: how many runs, from different seeds.
    partitions: whether to map the moves between all partitions. With breakaways and up to
        seven suppliers it is on by default.
    """
    options = Options(seed, effort, seconds, workers, scheduler, without, changes, out, progress)
    case = options.load_history(
        scenario,
        side_payments=side_payments,
        admission=admission,
        breakaways=breakaways,
        replanning=replanning,
        notice_seasons=notice_seasons,
    )
    if seasons is None:
        seasons = default_seasons(case)
    if partitions and len(case.suppliers) > EVERY_GROUP:
        raise InputError(f"partitions: the map is for up to {EVERY_GROUP} suppliers.")
    experiment = Experiment(
        case, options.search(), seasons, rule, strategies, drift_from(drift), supplier_class
    )
    with options.planner() as planner:
        _, *others = experiment.replications(replications)
        first, truthful = experiment.run_with_twin(planner)
        models = [first, *(each.run(planner) for each in others)]
        if partitions is None:
            present = len(models[0].history[-1].accounts)
            partitions = case.alliance.breakaways and 1 < present <= EVERY_GROUP
        moves = partition_map(models[0]) if partitions else None
    return options.finish(SimulationResult(models, truthful, moves), scenario)
