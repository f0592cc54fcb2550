"""The scenario as arrays. Sites are numbered: the trucks' homes, the suppliers, the retailers."""

from collections.abc import Collection, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from cohaul.scenarios import Scenario
from cohaul.solver.arrays import delivery_limits, road_matrices, supply_schedule
from cohaul.solver.hybrid.tuning import MOVES, Moves
from cohaul.solver.stock import Row, demand_rows
from cohaul.solver.trucks import limit, site_numbers, trucks_of

Records = NDArray[Any]
"""An array with named fields, which compiled code reads as attributes."""

Fleet = NDArray[np.int64]
"""The trucks for hire, by period and type."""

NEIGHBOURS = 40
NO_LIMIT = 1e18
TINY = 1e-8  # kg or hours that count as nothing; well inside the checker's tolerance


def record(**fields: type) -> np.dtype[Any]:
    return np.dtype(list(fields.items()), align=True)


LEG = record(km=float, hours=float)  # the hours include the stop at the leg's origin
VEHICLE = record(
    capacity=float,
    space=float,  # in the space that a kg of the scenario's goods takes up on average
    fixed=float,
    per_km=float,  # rent and the empty truck's fuel
    per_hour=float,
    per_kg_km=float,
    per_kg=float,  # a tariff's
    per_pallet=float,
    max_hours=float,
    shift_starts=float,
    shift_ends=float,
    home=int,  # its site
    has=int,  # a bit for each word that some row needs
    shipper=int,  # the site of the only supplier whose goods a tariff takes, or 0
    hired_as=int,  # the type whose count it takes from: itself, unless it is an in-between truck
    is_tariff=bool,
)
ROW = record(
    site=int,
    supplier=int,  # its site
    product=int,
    holding=float,  # per kg and period, less what the supplier saves by not holding it at home
    soft_hours=float,
    hard_hours=float,
    late_cost=float,
    typical_kg=float,  # the mean need in a period
    space=float,  # per kg, in the vehicles' unit
    pallets=float,  # per kg
    needs=int,  # bits, as in a vehicle's `has`
    limited=bool,  # the product has a supply limit
    carries=bool,  # unshipped supply carries over
)
# Each figure is a total of deliveries up to and in the period. `safe` keeps within the supply.
NEED = record(least=float, most=float, safe=float, closed=bool)
SITE = record(first_row=int, end_row=int, opens=float, closes=float)


class Problem(NamedTuple):
    legs: Records  # [site, site] LEG
    vehicles: Records  # [type] VEHICLE
    fleet: Fleet  # [period, type] trucks
    sites: Records  # [site] SITE
    neighbours: NDArray[np.int64]  # [site, rank] retailers, nearest first, starting with itself
    rows: Records  # [row] ROW
    needs: Records  # [row, period] NEED
    supply: NDArray[np.float64]  # [product, period] kg, with the opening stock in the first
    periods: int
    first_supplier: int
    first_retailer: int
    split: bool
    clocked: bool  # something closes or ends. Otherwise a truck leaves so late that it never waits
    cargo_rules: bool  # space, equipment or a tariff matters
    tariffs: bool
    regrouping: float  # the chance of that move
    base_cost: float  # the holding cost if nothing were delivered, to which each kg adds
    tuning: Moves


def compile_problem(scenario: Scenario, base_cost: float) -> Problem:
    """Convert a scenario to the kernels' arrays. Every retailer must have a demand row."""
    km, hours = road_matrices(scenario)
    legs = np.zeros(km.shape, LEG)
    legs["km"], legs["hours"] = km, hours
    rows = demand_rows(scenario)
    needs = np.zeros((len(rows), scenario.periods), NEED)
    least, most = delivery_limits(rows)
    needs["least"], needs["most"] = least, np.minimum(most, NO_LIMIT)
    needs["closed"] = [row.closed for row in rows]
    needs["safe"] = supply_schedule(rows)
    words = sorted({word for row in rows for word in row.needs})
    spaces = np.array([row.product.space_per_kg(scenario.space_unit) for row in rows])
    unit = float(spaces.mean()) or 1.0
    row_records = _rows(scenario, rows, words)
    row_records["space"] = spaces / unit
    sites, vehicles = _sites(scenario, row_records, len(km)), _vehicles(scenario, words, unit)
    counts = [min(truck.number, 2**40) for truck in trucks_of(scenario)]
    first_retailer = len(sites) - len(scenario.retailers)
    ends = np.concatenate([sites["closes"], vehicles["shift_ends"]])
    return Problem(
        legs=legs,
        vehicles=vehicles,
        fleet=np.tile(np.array(counts, np.int64), (scenario.periods, 1)),
        sites=sites,
        neighbours=_neighbours(km, first_retailer),
        rows=row_records,
        needs=needs,
        supply=_supply(scenario),
        periods=scenario.periods,
        first_supplier=first_retailer - len(scenario.suppliers),
        first_retailer=first_retailer,
        split=scenario.split_deliveries,
        clocked=bool((ends < NO_LIMIT).any()),
        cargo_rules=bool(words or scenario.space_unit or scenario.tariffs),
        tariffs=bool(scenario.tariffs),
        regrouping=_regrouping(scenario, needs.size),
        base_cost=base_cost,
        tuning=MOVES,
    )


def _regrouping(scenario: Scenario, cells: int) -> float:
    """The chance of the regroup move: 0 without own trucks or tariffs, and less in large cases."""
    if not (scenario.tariffs or scenario.owners):
        return 0.0
    return MOVES.regrouping * min(1.0, MOVES.regrouped_rows / cells) ** 2


def _limit(value: float | None) -> float:
    return min(limit(value), NO_LIMIT)


def _bits(words: Sequence[str], chosen: Collection[str]) -> int:
    return sum(1 << bit for bit, word in enumerate(words) if word in chosen)


def _sites(scenario: Scenario, rows: Records, count: int) -> Records:
    sites, premises = np.zeros(count, SITE), scenario.premises.values()
    sites["first_row"] = np.searchsorted(rows["site"], np.arange(count), "left")
    sites["end_row"] = np.searchsorted(rows["site"], np.arange(count), "right")
    sites["closes"] = NO_LIMIT
    sites["opens"][-len(premises) :] = [site.opens for site in premises]
    sites["closes"][-len(premises) :] = [_limit(site.closes) for site in premises]
    return sites


def _vehicles(scenario: Scenario, words: Sequence[str], unit: float) -> Records:
    trucks, site = trucks_of(scenario), site_numbers(scenario)
    records = np.zeros(len(trucks), VEHICLE)
    records["hired_as"] = np.arange(len(trucks))
    for out, t in zip(records, trucks, strict=True):
        out["capacity"], out["space"] = _limit(t.capacity_kg), _limit(t.capacity_space / unit)
        out["fixed"], out["per_km"], out["per_hour"] = t.fixed_cost, t.cost_per_km, t.cost_per_hour
        out["per_kg_km"], out["per_kg"] = t.cost_per_kg_km, t.cost_per_kg
        out["per_pallet"], out["max_hours"] = t.cost_per_pallet, _limit(t.max_hours)
        out["shift_starts"], out["shift_ends"] = t.shift_starts, _limit(t.shift_ends)
        out["home"], out["has"] = t.home, _bits(words, t.has)
        out["is_tariff"], out["shipper"] = t.is_tariff, site[t.shipper] if t.shipper else 0
    return records


def _rows(scenario: Scenario, rows: list[Row], words: Sequence[str]) -> Records:
    site = site_numbers(scenario)
    number = {product.name: i for i, product in enumerate(scenario.products)}
    records = np.zeros(len(rows), ROW)
    for out, row in zip(records, rows, strict=True):
        product = row.product
        carries = product.stock_kg is not None
        out["site"], out["supplier"] = site[row.retailer], site[product.supplier]
        out["product"] = number[product.name]
        out["holding"] = row.holding_cost - (product.stock_holding_cost if carries else 0)
        out["soft_hours"] = _limit(product.soft_hours if product.late_cost else None)
        out["hard_hours"] = _limit(product.hard_hours)
        out["late_cost"] = product.late_cost
        out["typical_kg"] = (sum(row.mean_kg) + row.safety_kg[-1]) / scenario.periods
        out["pallets"], out["needs"] = product.space_per_kg("pallets"), _bits(words, row.needs)
        out["limited"], out["carries"] = product.supply_kg is not None, carries
    return records


def _supply(scenario: Scenario) -> NDArray[np.float64]:
    supply = np.full((len(scenario.products), scenario.periods), NO_LIMIT)
    for out, product in zip(supply, scenario.products, strict=True):
        if product.supply_kg is not None:
            out[:] = product.supply_kg
            out[0] += product.stock_kg or 0
    return supply


def _neighbours(km: NDArray[np.float64], first_retailer: int) -> NDArray[np.int64]:
    apart = km + km.T
    np.fill_diagonal(apart, -1)
    nearest = np.argsort(apart[:, first_retailer:], axis=1, kind="stable")[:, :NEIGHBOURS]
    return np.ascontiguousarray(nearest + first_retailer, np.int64)
