"""`run`: the agents negotiate for one season."""

from cohaul.api.help import explained
from cohaul.api.options import Changes, Names, Options
from cohaul.coalitions.routing.planner import Watcher
from cohaul.coalitions.rules import RuleFunction
from cohaul.coalitions.sources import Source
from cohaul.results.run import RunResult
from cohaul.scenarios.arguments import checked
from cohaul.scenarios.files.safe_writing import PathLike
from cohaul.simulation.model import Strategies
from cohaul.simulation.runs import Experiment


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
