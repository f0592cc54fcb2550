"""`study`: one of the experiments, with its tables, figures and record."""

from collections.abc import Iterable, Mapping
from typing import Any, Unpack

from cohaul.api.options import Keywords, Options
from cohaul.coordinator.rules import RuleFunction
from cohaul.results.study import StudyResult
from cohaul.scenarios import InputError, ScenarioSource
from cohaul.scenarios.errors import shown
from cohaul.scenarios.names import suggestion
from cohaul.studies import STUDIES
from cohaul.studies.runner import Runner

USUAL_SCENARIO = "week-11"


def study(
    name: str,
    scenario: ScenarioSource | None = None,
    *,
    replications: int | None = None,
    vary: Mapping[str, Iterable[float | str] | float] | None = None,
    rules: Iterable[str | RuleFunction] | None = None,
    shortage_cost: float | None = None,
    field: str | None = None,
    values: Iterable[object] | None = None,
    command: str | None = None,
    seasons: int | None = None,
    **keywords: Unpack[Keywords],
) -> StudyResult:
    """Run a study from several seeds. docs/studies.md has each one's factors and columns.

    `vary` gives a factor other levels, as in {"cv": [0.1, 0.3]}.
    """
    if name not in STUDIES:
        raise InputError(f"There is no study {shown(name)}. {suggestion(str(name), STUDIES)}")
    chosen, options = STUDIES[name], Options(**keywords)
    offered = {
        "rules": _listed(rules) or None,
        "shortage_cost": shortage_cost,
        "field": field,
        "values": _listed(values) or None,
        "command": command,
        "seasons": seasons,
    }
    given: dict[str, Any] = {key: value for key, value in offered.items() if value is not None}
    if stray := [key for key in given if key not in chosen.options]:
        raise InputError(f"The study {name} does not use {' or '.join(stray)}. Leave that out.")
    levels = chosen.levels({factor: _listed(each) for factor, each in (vary or {}).items()})
    case = None
    if chosen.takes_scenario:
        case = options.load(USUAL_SCENARIO if scenario is None else scenario)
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


def _listed(given: Any) -> list[Any]:
    """One item may be given bare."""
    if isinstance(given, Iterable) and not isinstance(given, str):
        return list(given)
    return [] if given is None else [given]
