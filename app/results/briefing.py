"""The first page of a report: the decision, what each supplier pays, and what was assumed."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

import pandas as pd

from cohaul.coalitions.rules import RULES
from cohaul.report.blocks import Front, Section, TextTable
from cohaul.results.base import Basis
from cohaul.results.summary import Summary, position_blocks
from cohaul.scenarios.distances import DistanceTable
from cohaul.scenarios.model import Scenario, Tariff, Vehicle
from cohaul.scenarios.table import TableScenario
from cohaul.scenarios.wording import plural
from cohaul.solver import Search
from cohaul.verdicts.recommendation import ADJUSTED

WARNINGS_SHOWN = 4


@dataclass(frozen=True, eq=False, kw_only=True)
class Briefing:
    """The content of the manager's and the suppliers' reports from `run` and `stability`."""

    scenario: Scenario
    search: Search
    rule: str
    summary: Summary
    notes: Sequence[str]
    tables: Mapping[str, pd.DataFrame]  # as from `plan_tables`, or empty with no plan
    side_payments: bool = False
    proven: bool = False
    ranges: Mapping[str, tuple[float, float]] = field(default_factory=dict)  # of the bills

    def common_ground(self, basis: Basis) -> list[str]:
        """Sentences on the assumptions, with nothing that is private to one supplier."""
        agreed = terms(self.scenario, self.rule, self.side_payments)
        if isinstance(self.scenario, TableScenario):
            return ["Each coalition's cost for a season is given, and is taken as exact.", agreed]
        return [
            " ".join(span(self.scenario, basis)),
            agreed,
            driving(self.scenario),
            effort(self.search, self.proven),
        ]


def first_page(briefing: Briefing, basis: Basis) -> Front:
    warnings = list(basis.warnings[:WARNINGS_SHOWN])
    if (more := len(basis.warnings) - WARNINGS_SHOWN) > 0:
        warnings.append(f"The detail has {more:,} more.")
    summary = briefing.summary
    notes = map(summary.labels.shortened, briefing.notes)
    costs = [*position_blocks(summary.positions, summary.labels), *summary.caveats, *notes]
    assumed = "\n".join(briefing.common_ground(basis))
    trucks = [fleet(briefing.scenario)] if briefing.scenario.carriers else []
    sections = [
        Section("Warnings on the input", ["\n".join(warnings)] if warnings else [], "warnings"),
        Section("What each supplier pays", costs),
        Section("What was assumed", [assumed, *trucks], "small"),
    ]
    return Front(summary.lead, summary.tone, [s for s in sections if s.blocks])


def span(scenario: Scenario, basis: Basis) -> list[str]:
    """Sentences that say which season, and how many periods, the amounts cover."""
    length = plural(scenario.periods, "day" if scenario.first_day else "period")
    currency = f" in {scenario.currency}," if scenario.currency else ""
    lines = [
        f"Amounts are{currency} for one season of {length}. "
        "They cover transport and the holding of stock."
    ]
    if season := basis.season:
        which = f"The orders are those of {season}, season {season.number} of {basis.seasons}"
        others = ". Other seasons may come out differently" if basis.seasons > 1 else ""
        typical = ", the typical one" if basis.typical and basis.seasons > 1 else ""
        lines.append(f"{which}{typical}{others}.")
    return lines


def terms(scenario: Scenario, rule: str, side_payments: bool) -> str:
    how = RULES[rule].description if rule in RULES else "is your own"
    if isinstance(scenario, TableScenario) and rule in RULES and RULES[rule].split:
        how += ". Here the alliance's whole cost is one route, and any weights are its loads"
    if rule == ADJUSTED:
        how = "is the nucleolus, bent to meet fees, limits and outsiders' offers"
    fee = scenario.alliance.fee
    charge = f"Each member pays a fee of {_given(fee)}, which is included" if fee else ""
    bargaining = " Members may bargain for side payments." if side_payments else ""
    return f"The {rule} rule {how}. {charge or 'There is no fee'}.{bargaining}"


def driving(scenario: Scenario) -> str:
    speed = f"Trucks drive at {_given(scenario.speed_kmh)} km/h"
    if DistanceTable.of(scenario.distances).hours is not None:
        speed += " where no hours are given"
    if scenario.distances:
        roads = "by the table of distances"
    elif scenario.road_factor == 1:
        roads = "in straight lines"
    else:
        roads = f"on roads {_given(scenario.road_factor)} times the straight line"
    minutes = [60 * scenario.stop_hours(site) for site in scenario.premises.values()]
    stop = " to ".join(dict.fromkeys(map(_given, (min(minutes), max(minutes)))))
    stops = f"A stop takes {stop} minutes." if max(minutes) else "Stops take no time."
    fuel = f" Fuel costs {_given(scenario.fuel_price)} a litre." if scenario.fuel_price else ""
    return f"{speed}, {roads}. {stops}{fuel}"


def effort(search: Search, proven: bool) -> str:
    limit = f"{search.seconds:g} s each" if search.seconds else f"{search.effort} effort"
    caveat = "" if proven else " Another search might find cheaper ones."
    return f"The plans are the best found by searches at {limit}, with seed {search.seed}.{caveat}"


def fleet(scenario: Scenario) -> TextTable:
    rows = [*map(_truck, scenario.vehicles), *map(_tariff, scenario.tariffs)]
    return TextTable(["truck or tariff", "whose", "carries", "price"], rows, 4)


def _truck(truck: Vehicle) -> list[str]:
    whose = truck.owner or "for hire"
    if truck.count is not None:
        whose += f" ({truck.count})"
    room = _with_units(
        (truck.capacity_kg, "kg"), (truck.capacity_pallets, "pallets"), (truck.capacity_m3, "m³")
    )
    prices = _with_units(
        (truck.fixed_cost, "a route"),
        (truck.rent_per_hour, "an hour"),
        (truck.cost_per_km, "a km"),
        (truck.litres_per_km, "litres a km"),
        (truck.litres_per_tonne_km, "litres a tonne-km"),
    )
    if truck.fuel_model:
        prices.append(f"a {truck.fuel_model} truck's fuel")
    return [truck.name, whose, ", ".join([*room, *truck.has]), _added(prices)]


def _tariff(tariff: Tariff) -> list[str]:
    prices = _with_units(
        (tariff.per_drop, "a drop"),
        (tariff.per_kg, "a kg"),
        (tariff.per_pallet, "a pallet"),
        (tariff.per_tonne_km, "a tonne-km"),
    )
    carries = ", ".join(["any load, by tariff", *tariff.has])
    return [tariff.name, tariff.supplier or "anyone", carries, _added(prices)]


def _with_units(*figures: tuple[float | None, str]) -> list[str]:
    return [f"{_given(figure)} {unit}" for figure, unit in figures if figure]


def _added(prices: Iterable[str]) -> str:
    return " + ".join(prices) or "free"


def _given(figure: float) -> str:
    """Format an input value to 8 significant digits, without the rounding given to results."""
    return f"{figure:,.8g}"
