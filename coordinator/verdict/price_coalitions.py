"""Pricing an alliance's coalitions, with further effort where a verdict hangs on it."""

import math
from collections.abc import Sequence

from cohaul.coordinator.book.book import DEEP_SHARE, FEW_COALITIONS, SEEDS, Book, survey_share
from cohaul.coordinator.rules import SharingRule, shares_or_none
from cohaul.coordinator.truck_game import TruckGame, coalitions_to_price, truck_game, truck_sharers
from cohaul.games import Coalition, Shares, excesses
from cohaul.scenarios.ties import highest_first
from cohaul.solver import NoFeasiblePlan
from cohaul.solver.effort import expected_seconds
from cohaul.solver.plan import restricted

RIVAL_ROUNDS = 4  # a deeper search changes the costs, and so who the closest rivals are
DOUBTFUL_RIVALS = 4  # for each rule, in each round
BREAKAWAY_ROUNDS = 4
BREAKAWAY_TRIES = 6  # for each rule, in each round


def scrutinise(book: Book, members: Coalition, rules: Sequence[SharingRule]) -> TruckGame:
    """The alliance's game, sure enough to judge these rules on. Each member needs a plan alone."""
    coalitions = coalitions_to_price(book, members)
    _announce(book, members, coalitions)
    book.plan_alone(members)
    for name in members:
        if (entry := book.entry((name,))).best is None:
            raise NoFeasiblePlan(f"{name} cannot deliver alone. {entry.no_plan}")
    book.survey(coalitions)
    book.deepen([members])
    game = _reconciled(book, members, coalitions)
    if not game.complete:
        share = survey_share(len(coalitions))
        for _ in range(BREAKAWAY_ROUNDS):
            suspects = [c for shares in _all_shares(game, rules) for c in _suspects(game, shares)]
            book.survey(suspects, share)
            coalitions = list(dict.fromkeys([*coalitions, *suspects]))
            game = _reconciled(book, members, coalitions)
    for _ in range(RIVAL_ROUNDS):
        if not (rivals := [c for c in _rivals(game, rules) if not book.entry(c).depth]):
            break
        # Many coalitions make for many close rivals, so each gets half the effort at first.
        book.deepen(rivals, share=1 if len(coalitions) <= FEW_COALITIONS else 0.5)
        game = _reconciled(book, members, coalitions)
    judgements = (game.judge(shares) for shares in _all_shares(game, rules))
    if close := [j.doubtful[0] for j in judgements if j.verdict == "too_close"]:
        book.deepen([members, *close], depth=2)
        game = _reconciled(book, members, coalitions)
    return game


def _announce(book: Book, members: Coalition, coalitions: Sequence[Coalition]) -> None:
    """A search's time is close to the sum of its members' times alone."""
    alone = {name: expected_seconds(book.scenario.of([name]), book.search) for name in members}
    if book.search.seconds:
        seconds = book.search.seconds * (len(coalitions) + 8 * (SEEDS + 1))
    else:
        survey = survey_share(len(coalitions)) * sum(alone[n] for c in coalitions for n in c)
        seconds = survey + sum(alone.values()) * (1 + 5 * (SEEDS + 1) * DEEP_SHARE)
    book.planner.announce(f"Pricing {len(coalitions):,} coalitions", seconds)


def _reconciled(book: Book, members: Coalition, coalitions: Sequence[Coalition]) -> TruckGame:
    """Let every plan profit from the others: a group that shares no truck has its plan ready."""
    book.merge_parts(coalitions)
    before = math.inf
    while book.cost(members) < before:
        before = book.cost(members)
        plan = book.entry(members).plan
        for group in truck_sharers(book, members):
            book.entry(group).try_plan(restricted(plan, book.entry(group).scenario))
        book.merge_parts(coalitions)
    return truck_game(book, members, coalitions)


def _all_shares(game: TruckGame, rules: Sequence[SharingRule]) -> list[Shares]:
    return [shares for rule in rules if (shares := shares_or_none(rule, game)) is not None]


def _rivals(game: TruckGame, rules: Sequence[SharingRule]) -> list[Coalition]:
    """For each rule, the coalition that decides its verdict, and a few whose doubt could."""
    rivals: list[Coalition] = []
    for shares in _all_shares(game, rules):
        judgement = game.judge(shares)
        if judgement.blocking:
            rivals.append(judgement.blocking)
        elif judgement.closest:
            rivals += [judgement.closest, *judgement.doubtful[:DOUBTFUL_RIVALS]]
    return list(dict.fromkeys(rivals))


def _suspects(game: TruckGame, shares: Shares) -> list[Coalition]:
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
