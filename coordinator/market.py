"""What the coordinator knows without being told: the carrier and the map."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from cohaul.agents.messages import Tender
from cohaul.scenarios import Scenario
from cohaul.scenarios.model import Site, Supplier
from cohaul.scenarios.names import natural_key

PRIVATE = {"suppliers", "products", "demand", "alliance", "events"}


@dataclass(frozen=True)
class Market:
    public: Mapping[str, Any]  # the scenario's other fields
    places: tuple[Supplier, ...]  # where the suppliers are, and nothing else about them

    @classmethod
    def of(cls, scenario: Scenario) -> "Market":
        places = (s.model_dump(include=set(Site.model_fields)) for s in scenario.suppliers)
        return cls(
            {name: value for name, value in scenario if name not in PRIVATE},
            tuple(Supplier(**place) for place in places),
        )

    def as_declared(self, tenders: Iterable[Tender]) -> Scenario:
        """The planning problem as the tenders describe it."""
        tenders = list(tenders)
        products = [product for tender in tenders for product in tender.products]
        demand = [row for tender in tenders for row in tender.demand]
        everyone = Scenario.model_construct(
            **self.public,
            suppliers=self.places,
            products=tuple(sorted(products, key=lambda product: natural_key(product.name))),
            demand=tuple(
                sorted(demand, key=lambda d: (natural_key(d.retailer), natural_key(d.product)))
            ),
        )
        return everyone.of(tender.supplier for tender in tenders)
