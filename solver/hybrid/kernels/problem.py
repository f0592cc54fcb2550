"""The scenario as arrays. Sites are numbered: the depot 0, then suppliers, then retailers."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from cohaul.scenarios import Scenario
from cohaul.solver.arrays import delivery_limits, road_matrices, supply_schedule
from cohaul.solver.hybrid.tuning import MOVES, Moves
from cohaul.solver.stock import Row, demand_rows
from cohaul.solver.trucks import Truck, limit, trucks_of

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
    fixed=float,
    per_km=float,  # rent and the empty truck's fuel
    per_hour=float,
    per_kg_km=float,
    max_hours=float,
    hired_as=int,  # the type whose count it takes from: itself, unless it is an in-between truck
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
    limited=bool,  # the product has a supply limit
    carries=bool,  # unshipped supply carries over
)
# Each is a total of deliveries up to and in the period. `safe` keeps within the supply.
NEED = record(least=float, most=float, safe=float)
SITE = record(first_row=int, end_row=int)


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
    first_retailer: int
    split: bool
    base_cost: float  # the holding cost if nothing were delivered, to which each kg adds
    tuning: Moves


def compile_problem(scenario: Scenario, base_cost: float) -> Problem:
    """Every retailer of the scenario must have a demand row, as after `Scenario.of`."""
    km, hours = road_matrices(scenario)
    legs = np.zeros(km.shape, LEG)
    legs["km"], legs["hours"] = km, hours
    rows = demand_rows(scenario)
    needs = np.zeros((len(rows), scenario.periods), NEED)
    least, most = delivery_limits(rows)
    needs["least"], needs["most"] = least, np.minimum(most, NO_LIMIT)
    needs["safe"] = supply_schedule(rows)
    row_records = _rows(scenario, rows)
    sites = np.zeros(len(km), SITE)
    sites["first_row"] = np.searchsorted(row_records["site"], np.arange(len(km)), "left")
    sites["end_row"] = np.searchsorted(row_records["site"], np.arange(len(km)), "right")
    trucks = trucks_of(scenario)
    counts = [min(truck.number, 2**40) for truck in trucks]
    first_retailer = 1 + len(scenario.suppliers)
    return Problem(
        legs=legs,
        vehicles=np.array([(*_vehicle(truck), v) for v, truck in enumerate(trucks)], VEHICLE),
        fleet=np.tile(np.array(counts, np.int64), (scenario.periods, 1)),
        sites=sites,
        neighbours=_neighbours(km, first_retailer),
        rows=row_records,
        needs=needs,
        supply=_supply(scenario),
        periods=scenario.periods,
        first_retailer=first_retailer,
        split=scenario.split_deliveries,
        base_cost=base_cost,
        tuning=MOVES,
    )


def _limit(value: float | None) -> float:
    return min(limit(value), NO_LIMIT)


def _vehicle(t: Truck) -> tuple[float, ...]:
    costs = t.fixed_cost, t.cost_per_km, t.cost_per_hour, t.cost_per_kg_km
    return t.capacity_kg, *costs, _limit(t.max_hours)


def _rows(scenario: Scenario, rows: list[Row]) -> Records:
    site = {site.name: i for i, site in enumerate(scenario.sites)}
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
