"""`run`, `stability` and `simulate`: who joins, whether that holds, and whether it lasts."""

from collections.abc import Mapping

from cohaul.agents.supplier import SupplierAgent
from cohaul.api.options import Changes, Names, Options, Rules, as_list, chosen_members, explained
from cohaul.coalitions.game import EVERY_GROUP
from cohaul.coalitions.routing.planner import Watcher
from cohaul.coalitions.rules import RULES, RuleFunction, sharing_rules
from cohaul.coalitions.sources import Source, coalition_costs
from cohaul.results.run import RunResult
from cohaul.results.simulation import SimulationResult
from cohaul.results.stability import StabilityResult
from cohaul.scenarios import InputError
from cohaul.scenarios.arguments import checked
from cohaul.scenarios.files.safe_writing import PathLike
from cohaul.simulation.model import Strategies
from cohaul.simulation.partitions import partition_map
from cohaul.simulation.runs import Experiment, default_seasons
from cohaul.simulation.seasons import Drift, drift_from
from cohaul.verdicts.examine import examine


@explained
@checked
def run(
    scenario: Source,
    *,
    rule: str | RuleFunction | None = None,
    side_payments: bool | None = None,
    replanning: bool | None = None,
    strategies: Strategies | None = None,
    season: int | None = None,
    seed: int = 0,
    effort: str = "normal",
    seconds: float | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    without: Names = (),
    changes: Changes | None = None,
    out: PathLike | None = None,
    progress: Watcher | None = None,
) -> RunResult:
    """Negotiate one season: who joins the alliance, who walks away, and what each pays."""
    options = Options(
        seed, effort, seconds, workers, scheduler, without, changes, out, progress, season
    )
    case = options.load(scenario, side_payments=side_payments, replanning=replanning)
    experiment = Experiment(case, options.search(), rule=rule, strategies=strategies)
    with options.planner() as planner:
        result = RunResult(*experiment.run_with_twin(planner))
    return options.finish(result, scenario)


@explained
@checked
def stability(
    scenario: Source,
    *,
    members: Names | None = None,
    rules: Rules | None = None,
    prove: bool = False,
    season: int | None = None,
    seed: int = 0,
    effort: str = "normal",
    seconds: float | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    without: Names = (),
    changes: Changes | None = None,
    out: PathLike | None = None,
    progress: Watcher | None = None,
) -> StabilityResult:
    """Price every coalition of the members, and judge whether each rule holds them together.

    members: the alliance, as names or as one text such as "S1,S2". By default, the
        scenario's `alliance.members`, or else everyone.
    prove: whether to bound the coalitions' costs by the exact method, which suits small cases.
    """
    options = Options(
        seed, effort, seconds, workers, scheduler, without, changes, out, progress, season
    )
    case = options.load(scenario, "--prove" if prove else "")
    chosen = sharing_rules(as_list(rules) or RULES)
    alliance = chosen_members(case, case.alliance.members if members is None else members)
    with options.planner() as planner:
        found = examine(
            coalition_costs(case, options.search(), planner), alliance, chosen, proving=prove
        )
    return options.finish(StabilityResult(case, found), scenario)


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

    seasons: how many. By default six or the whole order history, and at least three more after
        the scenario's last event.
    admission: how applicants get in: open, majority or unanimous. By default, as in the scenario.
    breakaways: whether groups may leave together, in place of the scenario's setting.
    notice_seasons: how long a member stays after giving notice, in place of the scenario's.
    replications: how many runs, from different seeds.
    partitions: whether to replay the last season from every partition of the suppliers, to see
        where each leads. It is on by default with breakaways and up to seven suppliers.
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
