"""What the coordinator knows without being told: the carrier and the map, or a table of costs."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import chain
from typing import Any, TypeVar

from cohaul.agents.messages import Tender
from cohaul.scenarios import Scenario
from cohaul.scenarios.model import Alliance, Premises, Product, Supplier, Tariff, Vehicle
from cohaul.scenarios.names import natural_key

PRIVATE = {"suppliers", "products", "demand", "orders", "alliance", "events"}

Named = TypeVar("Named", Product, Tariff, Vehicle)


@dataclass(frozen=True)
class Market:
    public: Mapping[str, Any]  # the scenario's other fields
    terms: Alliance  # its fee, which every coalition would pay
    places: tuple[Supplier, ...]  # where and when they take calls, or else their weights
    kind: type[Scenario]

    @classmethod
    def of(cls, scenario: Scenario) -> "Market":
        public = {*Premises.model_fields, "weight"}
        for_anyone = {
            "vehicles": tuple(vehicle for vehicle in scenario.vehicles if not vehicle.owner),
            "tariffs": tuple(tariff for tariff in scenario.tariffs if not tariff.supplier),
        }
        return cls(
            {name: value for name, value in scenario if name not in PRIVATE} | for_anyone,
            Alliance(fee=scenario.alliance.fee),
            tuple(type(s)(**s.model_dump(include=public)) for s in scenario.suppliers),
            type(scenario),
        )

    def as_declared(self, tenders: Iterable[Tender]) -> Scenario:
        """The planning problem as the tenders describe it."""
        tenders = list(tenders)
        demand = [row for tender in tenders for row in tender.demand]
        demand.sort(key=lambda row: (natural_key(row.retailer), natural_key(row.product)))
        tendered: dict[str, Any] = {
            "suppliers": self.places,
            "vehicles": _by_name(self.public["vehicles"], *(t.vehicles for t in tenders)),
            "tariffs": _by_name(self.public["tariffs"], *(t.tariffs for t in tenders)),
            "products": _by_name(*(tender.products for tender in tenders)),
            "demand": tuple(demand),
        }
        everyone = self.kind.model_construct(**{**self.public, **tendered})
        present = everyone.of(tender.supplier for tender in tenders)
        return present.model_copy(update={"alliance": self.terms})


def _by_name(*tables: Iterable[Named]) -> tuple[Named, ...]:
    return tuple(sorted(chain(*tables), key=lambda row: natural_key(row.name)))
