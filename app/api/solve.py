"""`solve`: one plan, with no negotiation."""

from functools import partial

from cohaul import solver
from cohaul.api.help import explained
from cohaul.api.options import Changes, Names, Options, chosen_members
from cohaul.coalitions.routing.planner import Watcher, nobody_watching
from cohaul.results.plans import SolveResult
from cohaul.scenarios import ScenarioSource
from cohaul.scenarios.arguments import checked
from cohaul.scenarios.files.safe_writing import PathLike
from cohaul.solver.effort import shortfall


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
