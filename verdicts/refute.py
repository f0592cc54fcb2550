"""Which coalitions to search afresh, since a cheaper plan for them would change a verdict."""

from collections.abc import Iterator, Sequence

from cohaul.coalitions.game import AllianceGame
from cohaul.coalitions.routing.costs import RoutedCosts
from cohaul.coalitions.rules import SharingRule, shares_or_none
from cohaul.games import Coalition, excesses
from cohaul.scenarios.ties import TIE, lowest_first

# `benchmarks/verdicts.py` measures what these do.
RIVALS = 3  # for each rule, in each round
LOOKS = 2  # how often a coalition is searched afresh if an unlucky miss could hide its gain
NEAR = 1.5  # in doubts: an excess nearer to 0 than this gets more searches still
HOPELESS = 0.3  # unless it is nearer than this, which no effort at hand would decide


def rivals(costs: RoutedCosts, game: AllianceGame, rules: Sequence[SharingRule]) -> list[Coalition]:
    """The coalitions that the verdicts hang on, each rule's nearest first."""
    ranks: dict[Coalition, int] = {}
    for rule in rules:
        for rank, coalition in zip(range(RIVALS), _hangs_on(costs, game, rule), strict=False):
            ranks[coalition] = min(rank, ranks.get(coalition, rank))
    return costs.distinct(sorted(ranks, key=ranks.__getitem__))


def _hangs_on(costs: RoutedCosts, game: AllianceGame, rule: SharingRule) -> Iterator[Coalition]:
    """A breakaway's plan is a fact, so once there is one only the whole's plan matters."""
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
