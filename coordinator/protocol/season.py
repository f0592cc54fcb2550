"""The order of business in a season: forming an alliance, renewing one, and regrouping."""

from dataclasses import replace

from cohaul.agents.messages import Members
from cohaul.coalitions.game import EVERY_GROUP
from cohaul.coordinator.bargaining import Round, put_offers
from cohaul.coordinator.log import GaveNotice, Offered, Regrouped
from cohaul.coordinator.protocol.admission import admit
from cohaul.coordinator.protocol.breakaways import best_rival, outbid
from cohaul.coordinator.protocol.negotiation import Negotiation

PROMISING_GROUPS = 4  # how many groups one member smaller are tried, among many suppliers


def negotiate(talks: Negotiation, founders: Members | None = None) -> None:
    """Negotiate a season: admit outsiders and renew the alliances (or form the first), then
    consider a breakaway or merger. With `founders`, only try to form an alliance among them."""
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
    """Carry out the best breakaway or merger. False if none, or it is paid off or delayed."""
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
    """Make the breakaway or merger `rival` an alliance, and send those left behind new offers."""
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


def form(talks: Negotiation, table: Members) -> None:
    """Try to form an alliance of the suppliers in `table`, then of ever smaller subgroups."""
    groups = [table]
    while len(groups[0]) > 1:
        talks.proposer.prepare(groups)
        declines: dict[Members, Members] = {}
        for group in talks.by_saving({group: talks.proposer.saving(group) for group in groups}):
            offered = talks.offer(group, forming=True)
            if offered and not offered.declined:
                return
            # A group with no offers ranks behind even one in which everyone declined.
            declines[group] = offered.declined if offered else (*group, "")
        nearest = min(declines, key=lambda group: len(declines[group]))
        groups = _one_smaller(talks, nearest, declines[nearest])


def renew(talks: Negotiation, group: Members) -> None:
    """Renew an alliance: decliners leave, unless they owe notice, and the rest get new offers."""
    while len(group) > 1:
        if (offered := talks.offer(group, forming=False)) is None:
            return form(talks, group)
        if offered.declined and all(map(talks.owes_notice, offered.declined)):
            offered = _hold_to_notice(talks, offered)
        if not offered.declined:
            talks.deals[group] = offered
            return None
        leaving = [name for name in offered.declined if not talks.owes_notice(name)]
        for name in leaving:
            talks.quit(name, group)
        group = tuple(name for name in group if name not in leaving)
    return None


def _hold_to_notice(talks: Negotiation, offered: Round) -> Round:
    """Hold members who decline but owe notice to their offers, and let the rest bargain again."""
    offers = talks.offers(offered.members)
    while offered.declined and all(map(talks.owes_notice, offered.declined)):
        bound = tuple(name for name in offers if name in (*offered.bound, *offered.declined))
        free = {name: offer for name, offer in offers.items() if name not in bound}
        rest = put_offers(talks.bus, free, talks.terms.side_payments)
        offered = replace(
            rest, members=tuple(offers), offers={**offers, **rest.offers}, bound=bound
        )
        talks.log.append(Offered(offered, forming=False))
    return offered


def _one_smaller(talks: Negotiation, group: Members, declined: Members) -> list[Members]:
    smaller = {name: tuple(other for other in group if other != name) for name in group}
    if len(group) <= EVERY_GROUP:
        return list(smaller.values())
    ranked = talks.by_saving({n: talks.proposer.likely_saving(smaller[n], group) for n in group})
    ranked.sort(key=lambda name: name not in declined)
    return [smaller[name] for name in ranked[:PROMISING_GROUPS]]
