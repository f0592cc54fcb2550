"""Finding a group whose members would all rather be together than where they are."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import combinations

from cohaul.agents.messages import Invitation, Members, Offer
from cohaul.coalitions.game import EVERY_GROUP, subsets
from cohaul.coordinator.bargaining import Round, put_offers
from cohaul.coordinator.protocol.negotiation import Negotiation
from cohaul.scenarios.names import in_natural_order
from cohaul.scenarios.ties import is_cheaper


def best_rival(talks: Negotiation, agreed: Mapping[str, Offer]) -> Round | None:
    """Of the groups that would move, the one with the greatest declared gain, and its terms."""
    proposer = talks.proposer
    groups = [g for g in _candidates(talks) if len(g) > 1 and g not in talks.deals]
    pays = {name: proposer.declared_cost(name, agreed.get(name)) for name in talks.suppliers}
    if talks.terms.side_payments:
        proposer.scrutinise(groups, pays)
    proposer.prepare(groups, lightly=True)
    gains = {}
    for group in filter(proposer.offers, groups):
        now = sum(pays[n] for n in group)
        then = proposer.costs.cost(group) + talks.terms.fee * len(group)
        if is_cheaper(then, now):
            gains[group] = now - then
    return next(filter(None, (_invite(talks, g, agreed) for g in talks.by_saving(gains))), None)


def _candidates(talks: Negotiation) -> list[Members]:
    everyone = talks.suppliers
    if len(everyone) <= EVERY_GROUP:
        return subsets(everyone, range(2, len(everyone) + 1))
    outsiders = tuple(name for name in everyone if not talks.agreed(name))
    mergers = [in_natural_order([*a, *b]) for a, b in combinations(talks.deals, 2)]
    smaller = [g for group in talks.deals for g in subsets(group, [len(group) - 1])]
    return list(dict.fromkeys([*subsets(everyone, [2]), *smaller, *mergers, outsiders]))


def _invite(talks: Negotiation, group: Members, agreed: Mapping[str, Offer]) -> Round | None:
    """Bargain if money may move, ask each whether it will move, and then make binding offers."""
    offers = {
        n: _to_move(talks, n, o, agreed.get(n)) for n, o in talks.proposer.offers(group).items()
    }
    terms = Round(group, offers, declined=())
    if talks.terms.side_payments:
        terms = put_offers(talks.bus, offers, side_payments=True, share_surplus=True)
    answers = (talks.bus.ask(n, Invitation(o, o.instead_of)) for n, o in terms.offers.items())
    if terms.declined or not all(answer.yes for answer in answers):
        return None
    return None if put_offers(talks.bus, terms.offers, side_payments=False).declined else terms


def _to_move(talks: Negotiation, name: str, offer: Offer, has: Offer | None) -> Offer:
    leaving = has.members if has and not set(has.members) <= set(offer.members) else ()
    offer = talks.addressed(offer, name, tied=has is not None, leaving=leaving)
    return replace(offer, regroups=True, instead_of=has and replace(has, instead_of=None))
