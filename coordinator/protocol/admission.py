"""Quoting to outsiders, and the members' vote on those who apply."""

from collections.abc import Mapping
from dataclasses import replace

from cohaul.agents.messages import Ballot, Members, Offer, Quote
from cohaul.coordinator.bargaining import Round, put_offers
from cohaul.coordinator.log import Applied, NotOffered, StayedOut
from cohaul.coordinator.protocol.negotiation import Negotiation
from cohaul.scenarios.names import in_natural_order


def admit(talks: Negotiation) -> list[Members]:
    """Let outsiders apply, in order of the saving with them in. Return the resulting alliances."""
    proposer, alliances = talks.proposer, list(talks.standing)
    outsiders = [name for name in talks.suppliers if not talks.began_in(name)]
    proposer.prepare([*alliances, *(_with(group, n) for group in alliances for n in outsiders)])
    savings = {n: max(proposer.saving(_with(group, n)) for group in alliances) for n in outsiders}
    for name in talks.by_saving(savings):
        larger = {_with(group, name): group for group in alliances}
        quoted = {group: talks.sound_out(group) for group in larger if proposer.offers(group)}
        quotes = tuple(offered.offers[name] for offered in quoted.values())
        choices = talks.bus.ask(name, Quote(quotes)).choices if quotes else ()
        talks.log += [NotOffered(g, proposer.refusals[g]) for g in larger if g not in quoted]
        if quotes and not choices:
            talks.log.append(StayedOut(name, quotes))
        for choice in choices:
            application = _hear(talks, name, quoted[choice], larger[choice])
            talks.log.append(application)
            if application.admitted:
                alliances[alliances.index(larger[choice])] = choice
                break
    return alliances


def _hear(talks: Negotiation, applicant: str, quoted: Round, members: Members) -> Applied:
    """Hold the members' vote on an applicant. If it fails, side payments may win a second vote."""
    if talks.terms.admission == "open" or not talks.proposer.offers(members):
        return Applied(applicant, quoted.offers[applicant], {}, (), admitted=True)
    without = talks.sound_out(members).offers
    first = _vote(talks, applicant, quoted, without)
    if first.admitted or not talks.terms.side_payments:
        return first
    outvoted = _dearest(talks, first)[: _may_oppose(talks, len(members))]
    offers = {
        name: replace(offer, instead_of=None if name in outvoted else without.get(name))
        for name, offer in talks.offers(quoted.members).items()
    }
    deal = put_offers(talks.bus, offers, side_payments=True)
    if deal.declined or not (second := _vote(talks, applicant, deal, without)).admitted:
        return first
    talks.promised[deal.members] = deal
    return replace(second, won_over=tuple(n for n in first.against if n not in second.against))


def _vote(
    talks: Negotiation, applicant: str, terms: Round, without: Mapping[str, Offer]
) -> Applied:
    ballots = {name: Ballot(applicant, terms.offers[name], without[name]) for name in without}
    against = tuple(name for name, b in ballots.items() if not talks.bus.ask(name, b).yes)
    admitted = len(against) <= _may_oppose(talks, len(ballots))
    return Applied(applicant, terms.offers[applicant], ballots, against, admitted)


def _may_oppose(talks: Negotiation, voters: int) -> int:
    return (voters - 1) // 2 if talks.terms.admission == "majority" else 0


def _dearest(talks: Negotiation, vote: Applied) -> list[str]:
    """The members who voted no, ordered by how much their declared cost would rise, most first."""
    cost, ballots = talks.proposer.declared_cost, vote.ballots
    return talks.by_saving(
        {n: cost(n, ballots[n].with_applicant) - cost(n, ballots[n].without) for n in vote.against}
    )


def _with(group: Members, name: str) -> Members:
    return in_natural_order([*group, name])
