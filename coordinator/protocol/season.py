"""The order of business in a season. The seasons and the map of partitions both follow it."""

from cohaul.agents.messages import Members
from cohaul.coordinator.bargaining import Round
from cohaul.coordinator.log import GaveNotice, Regrouped
from cohaul.coordinator.protocol.admission import admit
from cohaul.coordinator.protocol.forming import form, renew
from cohaul.coordinator.protocol.negotiation import Negotiation
from cohaul.coordinator.protocol.outbidding import outbid
from cohaul.coordinator.protocol.rivals import best_rival


def negotiate(talks: Negotiation, founders: Members | None = None) -> None:
    """`founders` sit at the table in the first season, in which nothing but forming happens."""
    if founders is not None:
        return form(talks, founders)
    if talks.standing:
        for group in admit(talks):
            renew(talks, group)
    else:
        form(talks, talks.suppliers)
        if talks.deals:
            return None
    # A move that only restores the alliances of the season before is not the season's one move.
    if talks.terms.breakaways and _regroup(talks) and talks.net_out():
        _regroup(talks)
    return None


def _regroup(talks: Negotiation) -> bool:
    """Let the best rival group move, unless it is outbid or owes notice. Says whether it did."""
    agreed = {name: offer for deal in talks.deals.values() for name, offer in deal.offers.items()}
    rival = best_rival(talks, agreed)
    if rival is None or (talks.terms.side_payments and outbid(talks, rival)):
        return False
    leavers = tuple(n for n, offer in rival.offers.items() if offer.walks_out and n in agreed)
    if any(map(talks.owes_notice, leavers)):
        talks.waiting = leavers
        talks.log.append(GaveNotice(rival, leavers))
        return False
    _move(talks, rival)
    return True


def _move(talks: Negotiation, rival: Round) -> None:
    """Those left behind get new offers."""
    movers = set(rival.members)
    broken = [group for group in talks.deals if movers.intersection(group)]
    for group in broken:
        del talks.deals[group]
        for name in movers.intersection(group) if not movers.issuperset(group) else ():
            talks.quit(name, group)
    talks.deals[rival.members] = rival
    talks.log.append(Regrouped(rival))
    talks.promised.clear()
    for group in broken:
        renew(talks, tuple(name for name in group if name not in movers))
