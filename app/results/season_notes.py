"""What there is to remark on in a run of the model, for `run` and `simulate` alike."""

from collections.abc import Sequence

from cohaul.coordinator.remarks import overbooking, unshared_trucks
from cohaul.simulation.records import Season


def unshared(history: Sequence[Season]) -> list[str]:
    """Each remark once, with the season that first calls for it."""
    first: dict[str, Season] = {}
    for season in history:
        for members, solution in season.plans.items():
            for remark in unshared_trucks(season.scenario.of(members), solution.plan):
                first.setdefault(remark, season)
    return [_dated(remark, season, history) for remark, season in first.items()]


def overbooked(history: Sequence[Season]) -> list[str]:
    """For the first season in which the plans that are driven exceed the fleet."""
    for season in history:
        plans = [solution.plan for solution in season.driven]
        for remark in overbooking(season.scenario, plans, "The separate plans"):
            return [_dated(remark, season, history)]
    return []


def _dated(remark: str, season: Season, history: Sequence[Season]) -> str:
    return f"Season {season.number}: {remark}" if len(history) > 1 else remark
