"""Why a supplier accepted, declined, voted or moved, in the figures of its own books."""

from collections.abc import Mapping

from cohaul.agents.hooks import call
from cohaul.agents.messages import Members, Offer
from cohaul.agents.supplier import SupplierAgent
from cohaul.coalitions.costs import CoalitionCosts
from cohaul.coordinator import log
from cohaul.coordinator.bargaining import Round
from cohaul.games.game import label
from cohaul.scenarios.ties import is_cheaper, lowest_first
from cohaul.scenarios.wording import amount, amounts, listed
from cohaul.simulation.records import Move, Season


class Reasons:
    def __init__(
        self, season: Season, suppliers: Mapping[str, SupplierAgent], costs: CoalitionCosts
    ) -> None:
        self._season, self._suppliers, self._costs = season, suppliers, costs

    def decision(
        self, kind: str, verb: str, name: str, offer: Offer, offered: Round | None = None
    ) -> Move:
        agent = self._suppliers[name]
        cost, limit = agent.cost(offer), self._limit(name, offer)
        asked, alone, most = amounts(cost, agent.cost_alone, limit)
        reason = f"{name} {verb}. It is asked {asked} and pays {alone} alone"
        if (today := self._season.accounts[name].today) is not None:
            reason += f" ({amounts(today, cost, limit)[0]} today)"
        differs = is_cheaper(*sorted([limit, agent.cost_alone]))
        reason += f", and its limit is {most}." if differs else "."
        if offered and offered.haggles and name in (last := offered.haggles[-1]).asks:
            ask, pledged = amounts(last.asks[name], sum(last.pledges.values()))
            all_asks = (
                f" of the {amount(sum(last.asks.values()))} asked" if len(last.asks) > 1 else ""
            )
            reason += f" It held out for a rebate of {ask}, and the others pledged {pledged}"
            reason += f"{all_asks} in all."
        elif kind not in ("joins", "waits") and not is_cheaper(limit, cost):
            reason += " Its strategy is against it."
        return Move(self._season.number, kind, (name,), reason, self.is_close(name, offer))

    def stayed_out(self, name: str, quotes: tuple[Offer, ...]) -> Move:
        best = lowest_first(dict(enumerate(map(self._suppliers[name].cost, quotes))))[0]
        return self.decision("stays_out", "stays out", name, quotes[best])

    def applied(self, entry: log.Applied) -> Move:
        name = entry.supplier
        others = label(n for n in entry.quote.members if n != name)
        reason = f"{name} applies to {others} and is {'admitted' if entry.admitted else 'refused'}."
        close = self.is_close(name, entry.quote)
        for voter, ballot in entry.ballots.items():
            before, after = map(
                self._suppliers[voter].cost, (ballot.without, ballot.with_applicant)
            )
            if voter in entry.won_over:
                reason += f" The offer of a side payment wins {voter}'s vote."
                continue
            close |= abs(after - before) < self._doubt(ballot.without.members, entry.quote.members)
            if voter in entry.against:
                reason += " {} votes no, {} it would pay {} instead of {}.".format(
                    voter, "as" if after > before else "though", *amounts(after, before)
                )
        return Move(
            self._season.number,
            "admitted" if entry.admitted else "refused",
            (name,),
            reason,
            close,
        )

    def regrouped(self, offered: Round) -> Move:
        group, accounts = offered.members, self._season.accounts
        if all(accounts[name].began_in == group for name in group):
            return Move(
                self._season.number,
                "stays",
                group,
                f"{listed(group)} stay together, by themselves.",
            )
        changes, close = [], False
        for name, offer in offered.offers.items():
            agent, old = self._suppliers[name], offer.instead_of
            after, before = agent.cost(offer), agent.cost(old) if old else agent.cost_alone
            if before <= after < self._limit(name, offer):
                changes.append(f"{name} pays {amount(after)} and is spared the cost of moving")
            else:
                changes.append("{} pays {} instead of {}".format(name, *amounts(after, before)))
            gain = self._limit(name, offer) - after
            close |= gain < self._doubt(group, old.members if old else (name,))
        had = [o.instead_of.members for o in offered.offers.values() if o.instead_of]
        if not had or not any(accounts[name].began_in for name in group):
            kind, verb = "forms", "form an alliance of their own"
        elif all(set(members) <= set(group) for members in had):
            kind, verb = "merge", "merge into one alliance"
        else:
            kind, verb = "breakaway", "break away together"
        return Move(
            self._season.number, kind, group, f"{listed(group)} {verb}: {listed(changes)}.", close
        )

    def is_close(self, name: str, offer: Offer) -> bool:
        """Whether the plans' error could reverse a decision. A rebate meets a limit by design."""
        margin = abs(float(self._suppliers[name].cost(offer)) - self._limit(name, offer))
        return offer.rebate <= 0 and margin < self._doubt(offer.members, (name,))

    def _limit(self, name: str, offer: Offer) -> float:
        return call(SupplierAgent.limit_for, self._suppliers[name], offer)

    def _doubt(self, one: Members, other: Members) -> float:
        return self._costs.spread(one) + self._costs.spread(other)
