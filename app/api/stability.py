"""`stability`: which coalitions would break away, under which rule."""

from cohaul.api.help import explained
from cohaul.api.options import Changes, Names, Options, Rules, as_list, chosen_members
from cohaul.coalitions.routing.planner import Watcher
from cohaul.coalitions.rules import RULES, sharing_rules
from cohaul.coalitions.sources import Source, coalition_costs
from cohaul.results.stability import StabilityResult
from cohaul.scenarios.arguments import checked
from cohaul.scenarios.files.safe_writing import PathLike
from cohaul.verdicts.examine import examine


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

    members: the alliance, as names or as one text such as "S1,S2". By default, those at the
        scenario's table.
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
