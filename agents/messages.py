"""Everything that suppliers and the coordinator say to each other."""

from dataclasses import dataclass

from cohaul.scenarios.model import Demand, Product, Tariff, Vehicle

Members = tuple[str, ...]


@dataclass(frozen=True)
class Call:
    """The coordinator announces the terms, and which alliance the supplier is in so far."""

    rule: str
    fee: float
    side_payments: bool
    alliance: Members
    season: int = 1


@dataclass(frozen=True)
class Tender:
    """A supplier's answer to the call: its products and demand, with declared holding costs."""

    supplier: str
    products: tuple[Product, ...]
    demand: tuple[Demand, ...]
    vehicles: tuple[Vehicle, ...] = ()  # its own, which any group that it is in may use
    tariffs: tuple[Tariff, ...] = ()  # its own contracts


@dataclass(frozen=True)
class Delivery:
    retailer: str
    product: str
    kg: tuple[float, ...]  # by period


@dataclass(frozen=True)
class Offer:
    """An offer to one supplier: its deliveries and its bill in a group's plan."""

    members: Members
    deliveries: tuple[Delivery, ...]
    transport_bill: float
    fee: float = 0.0
    rebate: float = 0.0  # a side payment to the supplier, or from it if negative
    round: int = 0  # of bargaining, from 1; 0 where the offer is final
    deadline: int = 0  # the last round of bargaining
    replanned: bool = False  # its plan is not the cheapest, but one that keeps everyone
    enters: bool = False  # taking it costs the supplier's entry cost
    walks_out: bool = False  # and its exit cost
    tied: bool = False  # going alone instead costs its exit cost
    regroups: bool = False  # it is for a breakaway or a merger
    instead_of: "Offer | None" = None  # what else the supplier could have, besides going alone


@dataclass(frozen=True)
class Accept:
    supplier: str


@dataclass(frozen=True)
class Counter:
    """A counter-offer: the supplier would accept if it were paid this rebate."""

    supplier: str
    rebate: float


@dataclass(frozen=True)
class Decline:
    supplier: str


Reply = Accept | Counter | Decline


@dataclass(frozen=True)
class Appeal:
    """The coordinator asks a supplier who accepted to help pay the rebates that others need."""

    offer: Offer
    needed: float


@dataclass(frozen=True)
class Pledge:
    """The most that the supplier will pay towards the rebates."""

    supplier: str
    amount: float


@dataclass(frozen=True)
class Quote:
    """What an outsider would be offered in each alliance that it could join."""

    offers: tuple[Offer, ...]


@dataclass(frozen=True)
class Application:
    """An outsider's list of the groups that it would join, first choice first. It may be empty."""

    supplier: str
    choices: tuple[Members, ...]


@dataclass(frozen=True)
class Ballot:
    """A member is asked whether to admit an applicant."""

    applicant: str
    with_applicant: Offer
    without: Offer


@dataclass(frozen=True)
class Invitation:
    """A supplier is asked to leave its present deal (None if it is alone) for a new group."""

    offer: Offer
    instead_of: Offer | None


@dataclass(frozen=True)
class Vote:
    supplier: str
    yes: bool


@dataclass(frozen=True)
class Award:
    """How the season ends for a supplier: the offer that binds it, or None if it goes alone."""

    offer: Offer | None
    walked_out: bool  # of the alliance that it began the season in, by its own choice


Question = Call | Offer | Appeal | Quote | Ballot | Invitation | Award
Answer = Tender | Reply | Pledge | Application | Vote
