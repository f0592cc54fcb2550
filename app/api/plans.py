"""`solve` and `check`: one plan, with no negotiation."""

from functools import partial

from cohaul import solver
from cohaul.api.options import Changes, Names, Options, chosen_members, explained
from cohaul.coalitions.routing.planner import Watcher, nobody_watching
from cohaul.results.plans import CheckResult, SolveResult
from cohaul.scenarios import ScenarioSource
from cohaul.scenarios.arguments import checked
from cohaul.scenarios.files.safe_writing import PathLike
from cohaul.solver.effort import shortfall
from cohaul.solver.plan_file import read_members, read_plan, read_season


@explained
@checked
def solve(
    scenario: ScenarioSource,
    *,
    members: Names | None = None,
    method: str = "hybrid",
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
) -> SolveResult:
    """The cheapest plan that a search finds for the members together.

    members: names, or one text such as "S1,S2". By default, everyone.
    method: hybrid, adaptive-ga, plain-ga, pso or exact.
    scheduler: not used, since one search runs on one machine.
    """
    options = Options(
        seed, effort, seconds, workers, scheduler, without, changes, out, progress, season
    )
    whole = options.load(scenario, "solve")
    part = whole.of(chosen_members(whole, members))

    watch = partial(progress or nobody_watching, f"Planning {'+'.join(part.supplier_names)}")
    search = options.search(method)
    solution = solver.solve(part, search, progress=watch)
    return options.finish(SolveResult(part, solution, shortfall(part, search)), scenario)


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
