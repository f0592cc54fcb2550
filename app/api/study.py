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
    """Run an experiment from several seeds. docs/studies.md describes the studies.

    name: algorithms, fleet, volume, variability, service, stability, sweep, history or survival.
    scenario: as for `run`, by default the example week-11. The study "stability" takes none.
    replications: how many seeds. Each study has its own default.
    vary: the levels to try for a factor of the study, as in {"cv": [0.1, 0.3]}.
    rules: names, or functions from a cost game to shares. Each study has its own default.
    shortage_cost: for the service study, the cost of a kg on backorder for a period.
    field: for the sweep study, the scenario field to vary, such as "vehicles.LDV.count".
    values: for the sweep study, the values to try for `field`.
    command: for the sweep study, what to do at each value: run (default), stability or simulate.
    seasons: how many to simulate, in the survival study or a sweep whose command is simulate.
    drift: the random change between simulated seasons in demand, fuel price and who is in the
        market. Give a `Drift`, or only the fields to change, as in {"demand": 0.1}.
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
