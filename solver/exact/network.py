"""The scenario as indexed lists, for the MILP models. Sites are numbered as in `numbered_sites`."""

from itertools import pairwise

from cohaul.scenarios import Scenario
from cohaul.solver.arrays import road_matrices
from cohaul.solver.checking import TOLERANCE
from cohaul.solver.stock import demand_rows, holding_costs
from cohaul.solver.timing import TimedStop
from cohaul.solver.trucks import limit, numbered_sites, site_numbers, trucks_of

DEPOT = 0


class Network:
    def __init__(self, scenario: Scenario) -> None:
        self.scenario, self.periods = scenario, range(scenario.periods)
        self.names = [site.name for site in numbered_sites(scenario)]
        self.number = site_numbers(scenario)
        self.homes = range(len(self.names) - len(scenario.premises))
        self.trucks = [
            t._replace(max_hours=t.max_hours + TOLERANCE) for t in trucks_of(scenario) if t.number
        ]
        self.rows = demand_rows(scenario)
        self.supplier_of = [self.number[row.product.supplier] for row in self.rows]
        self.retailer_of = [self.number[row.retailer] for row in self.rows]
        self.suppliers = sorted(set(self.supplier_of))
        self.retailers = sorted(set(self.retailer_of))
        self.rows_at: list[list[int]] = [[] for _ in self.names]  # loaded or dropped at each site
        for row, ends in enumerate(zip(self.supplier_of, self.retailer_of, strict=True)):
            for site in ends:
                self.rows_at[site].append(row)
        self.deadline = [limit(row.product.hard_hours) + TOLERANCE for row in self.rows]
        self.space = [row.product.space_per_kg(scenario.space_unit) for row in self.rows]  # per kg
        premises = {self.number[name]: site for name, site in scenario.premises.items()}
        # A call's own time is in the hours of the leg that follows it.
        self.calls = {n: TimedStop(site.opens, site.closes, 0.0) for n, site in premises.items()}
        self.closed = [
            {n for n, site in premises.items() if scenario.is_closed(site, t + 1)}
            for t in self.periods
        ]
        km, hours = road_matrices(scenario)
        self.km: list[list[float]] = km.tolist()
        self.hours: list[list[float]] = hours.tolist()  # with the stop at the leg's start
        self._set_stock()

    def is_supplier(self, site: int) -> bool:
        return 0 <= site - len(self.homes) < len(self.scenario.suppliers)

    def _set_stock(self) -> None:
        """Set holding costs, and bounds on cumulative deliveries that some optimum obeys."""
        self.base_cost = sum(holding_costs(self.scenario, {}).values())
        self.holding_cost: list[float] = []  # at the retailer, less what is saved at the supplier
        self.least_kg: list[list[float]] = []
        self.most_kg: list[list[float]] = []
        self.need_kg: list[list[float]] = []  # what the one period adds to the least
        self.room_kg: list[list[float]] = []  # the most in the one period
        for row in self.rows:
            product = row.product
            least = [kg if kg > TOLERANCE else 0.0 for kg in row.due_kg]
            holding, useful = row.holding_cost, least[-1]
            if product.stock_kg is not None and product.supply_kg is not None:
                holding -= product.stock_holding_cost
                if holding < 0:  # only then can more than the need pay
                    useful = max(useful, product.stock_kg + sum(product.supply_kg))
            most = [
                min(useful, max(kg, need) if kg >= need - TOLERANCE else kg)
                for kg, need in zip(row.most_kg, least, strict=True)
            ]
            self.holding_cost.append(holding)
            self.least_kg.append(least)
            self.need_kg.append([b - a for a, b in pairwise([0.0, *least])])
            self.most_kg.append(most)
            limits = zip(most, [0, *least], row.closed, strict=False)
            self.room_kg.append([0.0 if shut else max(0, a - b) for a, b, shut in limits])
