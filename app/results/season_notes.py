"""What there is to remark on in a run of the model, for `run` and `simulate` alike."""

from collections.abc import Sequence

from cohaul.simulation.records import Season
from cohaul.verdicts.overnight import overnight_warnings
from cohaul.verdicts.remarks import overbooking, unshared_trucks


def unshared(history: Sequence[Season]) -> list[str]:
    """Each remark once, with the season that first calls for it."""
    first: dict[str, Season] = {}
    for season in history:
        for members, solution in season.plans.items():
            for remark in unshared_trucks(season.scenario.of(members), solution.plan):
                first.setdefault(remark, season)
    return [_dated(remark, season, history) for remark, season in first.items()]


def undrivable(history: Sequence[Season]) -> list[str]:
    """Why the plans could not be driven as they stand, each in the first season that has it."""
    warnings = []
    for check in (_overbooked, _overnight):
        if season := next(filter(check, history), None):
            warnings += [_dated(remark, season, history) for remark in check(season)]
    return warnings


def _overbooked(season: Season) -> list[str]:
    return overbooking(season.scenario, (s.plan for s in season.driven), "The separate plans")


def _overnight(season: Season) -> list[str]:
    return overnight_warnings(season.scenario, (s.pricing for s in season.driven))


def _dated(remark: str, season: Season, history: Sequence[Season]) -> str:
    return f"Season {season.number}: {remark}" if len(history) > 1 else remark
