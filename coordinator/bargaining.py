"""Putting offers to a group, and bargaining over side payments until a deal or the deadline."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from cohaul.agents.message_bus import MessageBus
from cohaul.agents.messages import Accept, Appeal, Counter, Members, Offer, Reply

DEADLINE = 5
ROUNDING = 1e-10


@dataclass(frozen=True)
class Haggle:
    """One round of bargaining: the rebates asked for, and the most that the others would pay."""

    asks: Mapping[str, float]
    pledges: Mapping[str, float]


@dataclass(frozen=True)
class Round:
    """One group's offers as they finally stood, and who declined them."""

    members: Members
    offers: Mapping[str, Offer]
    declined: Members
    haggles: tuple[Haggle, ...] = ()
    bound: Members = ()  # those who stay only because they owe notice


def put_offers(
    bus: MessageBus,
    offers: Mapping[str, Offer],
    side_payments: bool,
    *,
    share_surplus: bool = False,
) -> Round:
    """Make the offers and, with `side_payments`, bargain over rebates. With `share_surplus`,
    whatever is pledged beyond the rebates asked for is shared equally among the members."""
    members, final = tuple(offers), offers
    haggles: list[Haggle] = []
    for number in range(1, DEADLINE + 1 if side_payments else 0):
        open_offers = {n: replace(o, round=number, deadline=DEADLINE) for n, o in offers.items()}
        replies = _replies(bus, open_offers)
        asks = {n: reply.rebate for n, reply in replies.items() if isinstance(reply, Counter)}
        refusing = _not_accepting(replies)
        if not refusing or len(refusing) > len(asks):
            return Round(
                members, offers, tuple(n for n in refusing if n not in asks), tuple(haggles)
            )
        needed = sum(asks.values())
        pledges = {
            name: bus.ask(name, Appeal(open_offers[name], needed)).amount
            for name in members
            if name not in asks
        }
        haggles.append(Haggle(asks, pledges))
        if sum(pledges.values()) >= needed * (1 - ROUNDING):
            rebates = (_equal_gains if share_surplus else _rebates)(haggles[-1])
            final = {name: replace(offer, rebate=rebates[name]) for name, offer in offers.items()}
            break
        if number == DEADLINE:
            return Round(members, offers, refusing, tuple(haggles))
    return Round(members, final, _not_accepting(_replies(bus, final)), tuple(haggles))


def _replies(bus: MessageBus, offers: Mapping[str, Offer]) -> dict[str, Reply]:
    return {name: bus.ask(name, offer) for name, offer in offers.items()}


def _not_accepting(replies: Mapping[str, Reply]) -> Members:
    return tuple(name for name, reply in replies.items() if not isinstance(reply, Accept))


def _rebates(haggle: Haggle) -> dict[str, float]:
    """Rebates that sum to zero: askers get their asks, and the others pay pro rata to pledges."""
    needed, pledged = sum(haggle.asks.values()), sum(haggle.pledges.values())
    # A hair more than is asked, so that rounding leaves nobody above their limit.
    paid = min(needed * (1 + ROUNDING), pledged)
    if paid == 0:
        return dict.fromkeys([*haggle.asks, *haggle.pledges], 0.0)
    received = {name: paid * ask / needed for name, ask in haggle.asks.items()}
    return received | {name: 0.0 - paid * most / pledged for name, most in haggle.pledges.items()}


def _equal_gains(haggle: Haggle) -> dict[str, float]:
    least = {**haggle.asks, **{name: -most for name, most in haggle.pledges.items()}}
    return {name: rebate - sum(least.values()) / len(least) for name, rebate in least.items()}
