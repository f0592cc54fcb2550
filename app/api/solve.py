"""`solve` and `check`: one plan, with no negotiation."""

from typing import Unpack

from cohaul import solver
from cohaul.api.options import Keywords, Names, Options, chosen_members
from cohaul.results.plans import CheckResult, SolveResult
from cohaul.scenarios import ScenarioSource
from cohaul.scenarios.files.safe_writing import PathLike
from cohaul.solver.plan_file import read_members, read_plan


def solve(
    scenario: ScenarioSource,
    *,
    members: Names | None = None,
    method: str = "hybrid",
    **keywords: Unpack[Keywords],
) -> SolveResult:
    """The cheapest plan that a search finds for the members together: by default, everyone."""
    options = Options(**keywords)
    whole = options.load(scenario)
    part = whole.of(chosen_members(whole, members))

    def progress(fraction: float) -> None:
        if options.progress:
            options.progress(f"Planning {'+'.join(part.supplier_names)}", fraction)

    solution = solver.solve(part, options.search(method), progress=progress)
    return options.finish(SolveResult(part, solution), scenario)


def check(
    scenario: ScenarioSource,
    plan: PathLike,
    *,
    members: Names | None = None,
    **keywords: Unpack[Keywords],
) -> CheckResult:
    """Price a plan and list the rules that it breaks.

    It must serve the members: those given, else those that its file names, else everyone.
    """
    options = Options(**keywords)
    whole = options.load(scenario)
    members = read_members(plan) if members is None else members
    part = whole if members is None else whole.of(chosen_members(whole, members))
    pricing = solver.price(part, read_plan(plan, part))
    result = CheckResult(part, pricing, tuple(solver.broken_rules(part, pricing)))
    if options.folder:
        result.save(options.folder, keep=[scenario, plan])
    return result
