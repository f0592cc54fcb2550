"""Groups whose members would all rather be together than where they are, and outbidding them."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import combinations

import numpy as np
from scipy.linalg import null_space

from cohaul.agents.messages import Appeal, Counter, Decline, Invitation, Members, Offer
from cohaul.coalitions.game import EVERY_GROUP, subsets
from cohaul.coordinator.bargaining import DEADLINE, Round, put_offers
from cohaul.coordinator.log import Offered, Outbid
from cohaul.coordinator.offers import Offers
from cohaul.coordinator.protocol.negotiation import Negotiation
from cohaul.games.core import nearest_within
from cohaul.games.minimax import Rows
from cohaul.scenarios.names import in_natural_order
from cohaul.scenarios.ties import is_cheaper


def best_rival(talks: Negotiation, agreed: Mapping[str, Offer]) -> Round | None:
    """Find the breakaway or merger that saves most and that all its members accept, if any."""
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
    """Invite a group to break away or merge. Returns the terms if all accept them, or else None."""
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


def outbid(talks: Negotiation, rival: Round) -> bool:
    """Find the least side payments after which no group would break away. Says if it succeeded.

    Each group that would move adds what it asks as a constraint, until none is left.
    """
    before = {
        name: replace(talks.addressed(o, name, tied=True), regroups=False, instead_of=None)
        if o.regroups
        else o
        for deal in talks.deals.values()
        for name, o in deal.offers.items()
    }
    asks: dict[Members, float] = {}
    pledges: dict[str, float] = {}
    after, threat = before, rival
    while threat.members not in asks and (ask := _ask(talks, threat, before, after)) is not None:
        asks[threat.members] = ask
        pledges = pledges or {n: _pledge(talks, n, offer, ask) for n, offer in before.items()}
        if (raised := _least_transfers(talks, asks, pledges)) is None:
            return False
        after = {name: replace(o, rebate=o.rebate + raised[name]) for name, o in before.items()}
        if (further := best_rival(talks, after)) is None:
            return _revise(talks, before, after, asks)
        threat = further
    return False


def _ask(talks: Negotiation, threat: Round, before: Offers, now: Offers) -> float | None:
    """The extra rebate that a breakaway group needs in all to stay, or None if a member refuses.

    Its members counter with the breakaway as their alternative. Outsiders, who cannot be paid,
    say how much more they would pay for the breakaway.
    """
    ask = 0.0
    for name, offer in threat.offers.items():
        if name not in now:
            ask += _pledge(talks, name, offer, 0.0)
            continue
        staying = replace(now[name], instead_of=replace(offer, instead_of=None))
        reply = talks.bus.ask(name, _last_round(staying))
        if isinstance(reply, Decline):
            return None
        ask += now[name].rebate - before[name].rebate
        ask += reply.rebate if isinstance(reply, Counter) else 0.0
    return ask


def _pledge(talks: Negotiation, name: str, offer: Offer, needed: float) -> float:
    return talks.bus.ask(name, Appeal(_last_round(offer), needed)).amount


def _last_round(offer: Offer) -> Offer:
    return replace(offer, round=DEADLINE, deadline=DEADLINE)


def _least_transfers(
    talks: Negotiation, asks: Mapping[Members, float], pledges: Mapping[str, float]
) -> dict[str, float] | None:
    """The smallest changes in rebates that give each group what it asks, or None. Nobody pays
    more than it pledged, and the changes sum to zero within each alliance."""
    if not (names := list(pledges)):
        return None
    least: dict[Members, float] = {(name,): -most for name, most in pledges.items()}
    least.update(asks)
    unit = max(1.0, *(abs(talks.proposer.costs.cost((name,))) for name in names))
    groups, alliances = (
        np.array([[n in g for n in names] for g in gs]) for gs in (least, talks.deals)
    )
    rows = Rows(-1.0 * groups, -np.array(list(least.values())) / unit)
    rises = nearest_within(np.zeros(len(names)), rows, null_space(1.0 * alliances))
    if rises is None:
        return None
    return dict(zip(names, (unit * rises.round(14) + 0.0).tolist(), strict=True))


def _revise(
    talks: Negotiation, before: Offers, after: Offers, asks: Mapping[Members, float]
) -> bool:
    """Offer the changed rebates, and adopt them if all accept. Return whether they did."""
    bound = {name for deal in talks.deals.values() for name in deal.bound}
    changed = {n: o for n, o in after.items() if o.rebate != before[n].rebate and n not in bound}
    if put_offers(talks.bus, changed, side_payments=False).declined:
        return False
    talks.log.append(Outbid(asks))
    for group, deal in talks.deals.items():
        if any(after[name].rebate != before[name].rebate for name in group):
            talks.deals[group] = replace(deal, offers={n: after[n] for n in group}, haggles=())
            talks.log.append(Offered(talks.deals[group], forming=False))
    return True
