"""Pricing an alliance's coalitions, and then trying to refute the verdicts or to prove them.

Further searches go to the coalitions for which a cheaper plan would change a verdict.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import groupby

from cohaul.coalitions.costs import CoalitionCosts
from cohaul.coalitions.game import AllianceGame, alliance_game, coalitions_to_price, subsets
from cohaul.coalitions.routing.costs import RESAMPLE_SHARE, RESAMPLES, RoutedCosts, warm_share
from cohaul.coalitions.rules import SharingRule, shares_or_none
from cohaul.games import Coalition, Judgement, Shares, excesses
from cohaul.scenarios.ties import TIE, highest_first, lowest_first
from cohaul.solver import NoFeasiblePlan
from cohaul.solver.effort import cells, search_work

# `benchmarks/verdicts.py` measures what these do.
RIVALS = 3  # for each rule, in each round
LOOKS = 2  # how often a coalition is searched afresh if an unlucky miss could hide its gain
NEAR = 1.5  # in doubts: an excess nearer to 0 than this gets more searches still
HOPELESS = 0.3  # unless it is nearer than this, which no effort at hand would decide
RIVAL_ROUNDS = 12  # a search changes the costs, and so who the nearest rivals are
MANY, LEAST_ALLOWANCE = 8, 8  # with more members, pricing the coalitions takes most of the time
FEW, ALL_BUT_ONE_SHARE = 4, 0.3  # of one search, on each of two passes
LARGE, LARGE_ALLOWANCE = 700, 22  # above so many rows × periods, spreads are as wide as the core
SAMPLED = 32  # coalitions, for an estimate of the time
BREAKAWAY_ROUNDS = 4
BREAKAWAY_TRIES = 6  # for each rule, in each round


def nearest_rivals(
    costs: RoutedCosts, game: AllianceGame, rules: Sequence[SharingRule]
) -> list[Coalition]:
    """The coalitions whose cheaper plans could change a rule's verdict, the closest calls first."""
    ranks: dict[Coalition, int] = {}
    for rule in rules:
        for rank, coalition in zip(range(RIVALS), _hangs_on(costs, game, rule), strict=False):
            ranks[coalition] = min(rank, ranks.get(coalition, rank))
    return costs.distinct(sorted(ranks, key=ranks.__getitem__))


def _hangs_on(costs: RoutedCosts, game: AllianceGame, rule: SharingRule) -> Iterator[Coalition]:
    """Yield the coalitions for which a cheaper plan could change the verdict on a rule's shares."""
    if (shares := shares_or_none(rule, game)) is None:
        return
    judgement = game.judge(shares, rule.split)
    gains, doubts = excesses(game, shares), game.doubts_under(shares, rule.split)
    mendable = [gains[c] < NEAR * doubts[c] for c in gains if gains[c] > 0]
    if mendable and all(mendable) and game.spread and costs.fresh_searches(game.players) < LOOKS:
        yield game.players
    if judgement.blocking:
        return
    distances = {c: abs(gains[c]) / doubt for c, doubt in doubts.items() if doubt}
    for coalition in lowest_first(distances, 1e3):
        distance, own_spread = distances[coalition], game.doubts[coalition]
        looks = costs.fresh_searches(coalition)
        within_reach = own_spread and abs(gains[coalition]) < game.worst_miss(coalition) * (1 - TIE)
        if own_spread and not looks and (distance < NEAR or coalition == judgement.closest):
            yield coalition
        elif distance < HOPELESS:
            return
        elif within_reach and looks < LOOKS:
            yield coalition
        elif gains[coalition] <= 0 and doubts[coalition] <= own_spread:
            if distance < NEAR:
                yield coalition
        elif distance <= 1 and game.spread:
            yield game.players


def prove(costs: RoutedCosts, game: AllianceGame, rules: Sequence[SharingRule]) -> AllianceGame:
    """Find exact lower bounds on the coalitions' costs, smallest first, and return the new game.

    The bounds weaken with size, so one that falls short ends the hope of proving shares stable.
    """
    members, tried = game.players, list[Coalition]()
    if not costs.bound([(name,) for name in members], "Proving the plans of each supplier alone"):
        return reconciled(costs, members, game.coalitions)
    for size, same in groupby(game.coalitions[:-1] if game.complete else (), key=len):
        tried += (groups := list(same))
        proven = size == 1 or costs.bound(
            groups, f"Proving the plans of the coalitions of {size} suppliers"
        )
        game = reconciled(costs, members, game.coalitions)
        all_shares = (shares_or_none(rule, game) for rule in rules)
        if not (proven or any(s is not None and _held(costs, game, s, tried) for s in all_shares)):
            break
    costs.bound([members], "Proving the plans of the alliance")
    return reconciled(costs, members, game.coalitions)


def is_proven(
    costs: CoalitionCosts, game: AllianceGame, shares: Shares, judgement: Judgement
) -> bool:
    """Whether lower bounds on the costs prove the verdict, so that no better plan can change it."""
    if judgement.verdict == "stable":
        return _held(costs, game, shares, game.coalitions[:-1])
    return judgement.gain > costs.priced(game.players).gap + TIE * abs(game.total)


def _held(
    costs: CoalitionCosts, game: AllianceGame, shares: Shares, coalitions: Sequence[Coalition]
) -> bool:
    gains = excesses(game, shares)
    # With no plan and no proof of that, an excess of -inf and a gap of inf are not a number.
    return all(gains[c] + costs.priced(c).gap <= TIE * abs(game.total) for c in coalitions)


def price_coalitions(costs: CoalitionCosts, members: Coalition) -> AllianceGame:
    """Price an alliance's coalitions and build its game. Raise if a member has no plan alone."""
    coalitions = coalitions_to_price(costs, members)
    costs.price([(name,) for name in members])
    for name in members:
        if math.isinf(costs.cost((name,))):
            raise NoFeasiblePlan(f"{name} cannot deliver alone. {costs.priced((name,)).no_plan}")
    if not isinstance(costs, RoutedCosts):
        return alliance_game(costs, members, coalitions)
    costs.solve([members])
    costs.warm_start(_all_but_one(members), ALL_BUT_ONE_SHARE)
    costs.warm_start(coalitions)
    costs.resample(members)
    return reconciled(costs, members, coalitions)


def scrutinise(
    costs: CoalitionCosts, game: AllianceGame, rules: Sequence[SharingRule]
) -> AllianceGame:
    """Search again where a cheaper plan could change a verdict, and return the updated game."""
    if not isinstance(costs, RoutedCosts):
        return game
    members, share = game.players, warm_share(len(game.coalitions))
    for _ in range(0 if game.complete else BREAKAWAY_ROUNDS):
        all_shares = (shares_or_none(rule, game) for rule in rules)
        suspects = [c for paid in all_shares if paid is not None for c in _suspects(game, paid)]
        costs.warm_start(suspects, share)
        game = reconciled(costs, members, list(dict.fromkeys([*game.coalitions, *suspects])))
    whole = sum(search_work(part, costs.search) for part in costs.parts(members))
    left = _allowance(costs, members) * whole
    for _ in range(RIVAL_ROUNDS):
        rivals = []
        for coalition in nearest_rivals(costs, game, rules):
            if (work := costs.work_to_search_afresh(coalition)) <= left:
                rivals.append(coalition)
                left -= work
        if not rivals:
            break
        costs.search_afresh(rivals)
        game = reconciled(costs, members, game.coalitions, changed=rivals)
    return game


def reconciled(
    costs: RoutedCosts,
    members: Coalition,
    coalitions: Sequence[Coalition],
    changed: Sequence[Coalition] = ((),),
) -> AllianceGame:
    """Rebuild the game after merging the `changed` coalitions' plans into their supersets'."""
    return alliance_game(costs, members, costs.reconcile(members, coalitions, changed))


def _all_but_one(members: Coalition) -> list[Coalition]:
    """The coalitions that lack one member, which get extra search: they bound every share, and are
    the hardest to plan. Empty for few members, where short searches do, and for very many."""
    return subsets(members, [len(members) - 1]) if FEW < len(members) <= MANY else []


def _allowance(costs: RoutedCosts, members: Coalition) -> int:
    """The budget for checking verdicts, as a number of searches of the whole alliance."""
    if len(members) > MANY:
        return LEAST_ALLOWANCE
    if sum(map(cells, costs.parts(members))) > LARGE:
        return LARGE_ALLOWANCE
    return max(2 * len(members) - 2, LEAST_ALLOWANCE)


def pricing_seconds(costs: CoalitionCosts, members: Coalition) -> float:
    """About how long one core takes to price and scrutinise an alliance, from a sample."""
    if not isinstance(costs, RoutedCosts):
        return 0.0
    coalitions = costs.distinct(coalitions_to_price(costs, members))
    share, sample = warm_share(len(coalitions)), coalitions[:: 1 + len(coalitions) // SAMPLED]
    light = sum(costs.expected_seconds(coalition, share) for coalition in sample)
    whole = 1 + RESAMPLES * RESAMPLE_SHARE + _allowance(costs, members) / 2
    whole += 2 * ALL_BUT_ONE_SHARE * len(_all_but_one(members))
    return light * len(coalitions) / max(1, len(sample)) + whole * costs.expected_seconds(members)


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
