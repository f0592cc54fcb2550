"""Pricing an alliance's coalitions, with further effort where a verdict hangs on it."""

import math
from collections.abc import Sequence

from cohaul.coalitions.game import AllianceGame, alliance_game, coalitions_to_price, subsets
from cohaul.coalitions.routing.costs import RoutedCosts, warm_share
from cohaul.coalitions.routing.entries import Entry
from cohaul.coalitions.rules import SharingRule, shares_or_none
from cohaul.coalitions.sharing_groups import sharing_groups
from cohaul.games import Coalition, Shares, excesses
from cohaul.scenarios.ties import highest_first
from cohaul.solver import NoFeasiblePlan, Search
from cohaul.solver.effort import cells, expected_seconds, for_each_part, search_work
from cohaul.solver.plan import restricted
from cohaul.verdicts import refute

RIVAL_ROUNDS = 12  # a search changes the costs, and so who the nearest rivals are
MANY, LEAST_ALLOWANCE = 8, 8  # with more members, pricing the coalitions takes most of the time
FEW, ALL_BUT_ONE_SHARE = 4, 0.3  # of one search, on each of a survey's two passes
LARGE, LARGE_ALLOWANCE = 700, 22  # above so many rows × periods, spreads are as wide as the core
SAMPLED = 32  # coalitions, for an estimate of the time
BREAKAWAY_ROUNDS = 4
BREAKAWAY_TRIES = 6  # for each rule, in each round


def price_coalitions(book: RoutedCosts, members: Coalition) -> AllianceGame:
    """The alliance's game, on the plan of a negotiation. Each member needs a plan alone."""
    coalitions = coalitions_to_price(book, members)
    book.plan_alone(members)
    for name in members:
        if (entry := book.entry((name,))).best is None:
            raise NoFeasiblePlan(f"{name} cannot deliver alone. {entry.no_plan}")
    book.solve([members])
    book.warm_start(_all_but_one(members), ALL_BUT_ONE_SHARE)
    book.warm_start(coalitions)
    refute.witness(book, members)
    return reconciled(book, members, coalitions)


def scrutinise(book: RoutedCosts, game: AllianceGame, rules: Sequence[SharingRule]) -> AllianceGame:
    """The game after an attempt to refute these rules' verdicts."""
    members, share = game.players, warm_share(len(game.coalitions))
    for _ in range(0 if game.complete else BREAKAWAY_ROUNDS):
        all_shares = (shares_or_none(rule, game) for rule in rules)
        suspects = [c for paid in all_shares if paid is not None for c in _suspects(game, paid)]
        book.warm_start(suspects, share)
        game = reconciled(book, members, list(dict.fromkeys([*game.coalitions, *suspects])))
    whole = sum(search_work(part.scenario, book.search) for part in game.entry.parts)
    left = _allowance(book, members) * whole
    for _ in range(RIVAL_ROUNDS):
        rivals = []
        for coalition in refute.rivals(book, game, rules):
            if (work := refute.work_to_search(book, coalition)) <= left:
                rivals.append(coalition)
                left -= work
        if not rivals:
            break
        refute.search_afresh(book, rivals)
        game = reconciled(book, members, game.coalitions, changed=rivals)
    return game


def reconciled(
    book: RoutedCosts,
    members: Coalition,
    coalitions: Sequence[Coalition],
    changed: Sequence[Coalition] = ((),),
) -> AllianceGame:
    """Let the plans profit from each other: a group that shares no truck has its plan ready.

    It starts with the coalitions that hold a `changed` one, which by default is all of them.
    """
    whole = book.entry(members)
    while changed:
        parts = [set(part) for part in changed]
        book.merge_parts(c for c in coalitions if any(part <= set(c) for part in parts))
        groups = sharing_groups(book.scenario.of(members), whole.plan) if whole.best else []
        changed = []
        for group in groups if len(groups) > 1 else ():
            entry, before = book.entry(group), book.cost(group)
            entry.try_plan(restricted(whole.plan, entry.scenario))
            changed += [group] * (book.cost(group) < before)
        # Where not every coalition is priced, the best partition may need these.
        coalitions = list(dict.fromkeys([*coalitions, *groups]))
    return alliance_game(book, members, coalitions, book.scenario.alliance.fee)


def _all_but_one(members: Coalition) -> list[Coalition]:
    """They bound every share, and are the hardest to plan. Among few, a survey does enough."""
    return subsets(members, [len(members) - 1]) if FEW < len(members) <= MANY else []


def _allowance(book: RoutedCosts, members: Coalition) -> int:
    """For refuting, in searches of the whole alliance. More members have more rivals."""
    if len(members) > MANY:
        return LEAST_ALLOWANCE
    if sum(cells(part.scenario) for part in book.entry(members).parts) > LARGE:
        return LARGE_ALLOWANCE
    return max(2 * len(members) - 2, LEAST_ALLOWANCE)


def pricing_seconds(book: RoutedCosts, members: Coalition) -> float:
    """About how long one core takes to price and scrutinise an alliance, from a sample."""
    coalitions = book.distinct(coalitions_to_price(book, members))

    def seconds(entry: Entry, search: Search) -> float:
        searches = zip(entry.parts, for_each_part(search, entry.parts), strict=True)
        return sum(expected_seconds(part.scenario, each) for part, each in searches)

    share = warm_share(len(coalitions))
    sample = [book.entry(c) for c in coalitions[:: 1 + len(coalitions) // SAMPLED]]
    survey = sum(seconds(entry, book._warm_search(entry, share)) for entry in sample)
    whole = 1 + refute.WITNESSES * refute.WITNESS_SHARE + _allowance(book, members) / 2
    whole += 2 * ALL_BUT_ONE_SHARE * len(_all_but_one(members))
    survey *= len(coalitions) / max(1, len(sample))
    return survey + whole * seconds(book.entry(members), book.search)


def _suspects(game: AllianceGame, shares: Shares) -> list[Coalition]:
    """Coalitions not yet priced, one member away from those nearest to blocking.

    A member who pays more than it adds to the whole is likely to raise a coalition's excess.
    """
    players, known = game.players, set(game.coalitions)
    overpaid = {
        name: share - game.total + game.cost([other for other in players if other != name])
        for name, share in zip(players, shares.tolist(), strict=True)
    }
    gains = excesses(game, shares)
    guesses: dict[Coalition, float] = {}
    for coalition in highest_first(gains, game.total)[:BREAKAWAY_TRIES]:
        for name in players:
            other = tuple(n for n in players if (n in coalition) != (n == name))
            change = -overpaid[name] if name in coalition else overpaid[name]
            if other and other not in known and math.isfinite(change):
                guesses[other] = max(guesses.get(other, -math.inf), gains[coalition] + change)
    return highest_first(guesses, game.total)[:BREAKAWAY_TRIES]
