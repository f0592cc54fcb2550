"""`study`: one of the experiments, with its tables, figures and record."""

from collections.abc import Iterable, Mapping
from typing import Any

from cohaul.agents.supplier import SupplierAgent
from cohaul.api.options import Changes, Names, Options, Rules, as_list, explained
from cohaul.coalitions.routing.planner import Watcher
from cohaul.coalitions.sources import Source
from cohaul.results.study import StudyResult
from cohaul.scenarios.arguments import checked
from cohaul.scenarios.errors import InputError, check_known
from cohaul.scenarios.files.safe_writing import PathLike
from cohaul.simulation.model import Strategies
from cohaul.simulation.seasons import Drift, drift_from
from cohaul.studies import STUDIES
from cohaul.studies.runner import Runner

USUAL_SCENARIO = "week-11"


@explained
@checked
def study(
    name: str,
    scenario: Source | None = None,
    *,
    replications: int | None = None,
    vary: Mapping[str, Iterable[float | str] | float | str] | None = None,
    rules: Rules | None = None,
    shortage_cost: float | None = None,
    field: str | None = None,
    values: Iterable[object] | float | bool | str | None = None,
    command: str | None = None,
    seasons: int | None = None,
    strategies: Strategies | None = None,
    supplier_class: type[SupplierAgent] | None = None,
    drift: Drift | Mapping[str, float] | None = None,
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
) -> StudyResult:
    """Run a study from several seeds. The manual has each one's factors and columns.

    name: algorithms, fleet, volume, variability, service, stability, sweep, history or survival.
    scenario: as for `run`, and week-11 by default. The study "stability" takes none.
    replications: how many seeds. Each study has its own default.
    vary: other levels for a factor, as in {"cv": [0.1, 0.3]}.
    rules: names, or functions from a cost game to shares. Each study has its own default.
    shortage_cost: for service, the cost of a kg on backorder for a period.
    field: for sweep, a path as in `changes`.
    values: for sweep, the field's values.
    command: for sweep: run, which is the default, stability or simulate.
    seasons: for survival and a sweep through simulate, how many.
    drift: for those two, a `Drift`, or some of its fields by name to change only those.
    """
    check_known(name, STUDIES, "There is no study {}.")
    chosen = STUDIES[name]
    options = Options(
        seed, effort, seconds, workers, scheduler, without, changes, out, progress, season
    )
    offered = {
        "rules": as_list(rules) or None,
        "shortage_cost": shortage_cost,
        "field": field,
        "values": as_list(values) or None,
        "command": command,
        "seasons": seasons,
        "strategies": strategies or None,
        "supplier_class": supplier_class,
        "drift": drift_from(drift, chosen.drift),
    }
    given: dict[str, Any] = {key: value for key, value in offered.items() if value is not None}
    if stray := [key for key in given if key not in chosen.options]:
        raise InputError(f"The study {name} does not use {' or '.join(stray)}. Leave that out.")
    for path, flag in chosen.overrules.items():
        if path in (changes or {}):
            raise InputError(f"The study {name} sets {path} itself. Give its levels by {flag}.")
    levels = chosen.levels({factor: as_list(each) for factor, each in (vary or {}).items()})
    case = None
    if chosen.takes_scenario:
        every_season = name in ("history", "survival") or command == "simulate"
        load = options.load_history if every_season and season is None else options.load
        routes_for = f"the study {name}" if chosen.needs_routes else ""
        case = load(USUAL_SCENARIO if scenario is None else scenario, routes_for)
    elif scenario is not None or options.changes or options.without:
        raise InputError(
            f"The study {name} generates its own alliances, so it takes no scenario and no "
            "changes to one. To judge yours, use cohaul stability, or the study sweep."
        )
    count = chosen.replications if replications is None else replications
    with options.planner() as planner:
        runner = Runner(planner, options.search(), count)
        findings = chosen.run(runner, *([case] if case else []), **levels, **given)
    result = StudyResult(chosen, case, runner.search, runner.seeds, levels, given, findings)
    return options.finish(result, scenario)
