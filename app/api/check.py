"""`check`: the cost of a given plan, and the rules that it breaks."""

from cohaul import solver
from cohaul.api.help import explained
from cohaul.api.options import Changes, Names, Options, chosen_members
from cohaul.coalitions.routing.planner import Watcher
from cohaul.results.plans import CheckResult
from cohaul.scenarios import ScenarioSource
from cohaul.scenarios.arguments import checked
from cohaul.scenarios.files.safe_writing import PathLike
from cohaul.solver.plan_file import read_members, read_plan, read_season


@explained
@checked
def check(
    scenario: ScenarioSource,
    plan: PathLike,
    *,
    members: Names | None = None,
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
) -> CheckResult:
    """Price a plan and list the rules that it breaks.

    plan: a plan's JSON file.
    members: whom it must serve. By default those that its file names, or else everyone.
    season: of an order history. By default the one that its file names, or else the typical one.
    seed, effort, seconds, workers, scheduler, progress: not used, since nothing is searched.
        They are taken so that the keywords for `solve` serve here too.
    """
    options = Options(without=without, changes=changes, out=out, season=season)
    options.usual_season = read_season(plan)
    whole = options.load(scenario, "check")
    members = read_members(plan) if members is None else members
    part = whole if members is None else whole.of(chosen_members(whole, members))
    pricing = solver.price(part, read_plan(plan, part))
    result = CheckResult(part, pricing, tuple(solver.broken_rules(part, pricing)))
    return options.finish(result, scenario, plan)
