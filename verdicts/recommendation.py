"""The recommendation: who should share trucks, by which shares, and how much is at stake."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from cohaul.coalitions.game import AllianceGame
from cohaul.coalitions.rules import RULES, SharingRule
from cohaul.games.game import Coalition, CostGame, Floats, NotApplicable, Shares
from cohaul.games.partition import cheapest_partition, partition_nucleolus
from cohaul.games.verdict import Verdict
from cohaul.scenarios.ties import TIE, highest_first, is_cheaper, lowest_first
from cohaul.verdicts.long_run import LongRun

PREFERRED = ("stable_weight", "shapley", "nucleolus")  # after the user's own, and before the rest
ADJUSTED = "adjusted_nucleolus"  # the last resort, which is no rule of a negotiation
NO_SAVING = 1e-6  # of the costs alone: a member that adds less than this adds nothing


@dataclass(frozen=True)
class Recommendation:
    alliances: tuple[Coalition, ...]  # whoever is in none goes alone
    rule: str
    shares: Mapping[str, float]  # of everyone
    verdict: Verdict
    tempted: Coalition  # the group with the most to gain, or else the least to lose
    gain: float  # its excess plus its spread, which may be negative
    refusing: Coalition  # members whose share is above their limit
    reason: str = ""  # for these shares, as a sentence
    forgone: float = 0.0  # what another partition would save, but for its members' limits

    @property
    def most_to_gain(self) -> float:
        return max(0.0, self.gain)

    @property
    def holds(self) -> bool:
        return self.verdict in ("stable", "not_refuted") and self.gain <= 0 and not self.refusing

    def to_data(self) -> dict[str, Any]:
        return {
            "rule": self.rule,
            "shares": dict(self.shares),
            "verdict": self.verdict,
            "reason": self.reason,
            "alliances": [list(alliance) for alliance in self.alliances],
            "most_to_gain": self.most_to_gain,
            "tempted": list(self.tempted),
        }


class _Sharing(NamedTuple):
    rule: str
    shares: Shares
    doubts: Mapping[Coalition, float]  # where they are more than the plain spreads say


def limits_of(game: AllianceGame) -> Floats:
    """The most that each member would pay in a negotiation."""
    suppliers = zip(game.scenario.suppliers, game.alone.tolist(), strict=True)
    return np.array([own.threshold(alone, own.cost_today) for own, alone in suppliers])


def above_limits(game: CostGame, shares: Shares, limits: Floats) -> Coalition:
    over = shares > limits + TIE * max(1.0, float(np.abs(shares).sum()))
    return tuple(name for name, refuses in zip(game.players, over, strict=True) if refuses)


def recommend(
    costs_of: Callable[[Coalition], LongRun],
    members: Coalition,
    limits: Floats,
    rules: Sequence[SharingRule],
) -> Recommendation:
    """Recommend the best partition, and shares that keep it stable. `rules[0]` is tried first."""
    costs_of = cache(costs_of)
    whole = costs_of(members)
    partition = _best_partition(whole.game, limits)
    unlimited = _best_partition(whole.game, np.full(len(members), math.inf))
    least, cost = (sum(map(whole.game.cost, groups)) for groups in (unlimited, partition))
    forgone = cost - least if is_cheaper(least, cost) else 0.0
    ordered = {rule.name: rule for rule in (rules[0], *(RULES[name] for name in PREFERRED))}
    ordered |= {rule.name: rule for rule in (*RULES.values(), *rules) if rule.name not in ordered}
    game, alone = _with_terms_of_loners(whole.game, partition, limits), whole.game.alone

    tried = []
    for candidate in _candidates(costs_of, game, partition, limits, list(ordered.values())):
        advice = replace(_judged(whole, game, partition, limits, candidate), forgone=forgone)
        if not advice.alliances:
            return replace(advice, reason="No alliance was found that saves what its members ask.")
        if advice.holds and advice.rule == rules[0].name:
            return replace(advice, reason="They are your own rule's, and they hold.")
        if advice.holds and advice.rule != ADJUSTED and _all_save(advice, members, alone):
            return replace(advice, reason="They hold, and give every member a saving.")
        tried.append(advice)
    if holding := [advice for advice in tried if advice.holds]:
        best = next((one for one in holding if _all_save(one, members, alone)), holding[0])
        best = holding[0] if best.rule == ADJUSTED else best
        return replace(best, reason="They hold, and are within every member's limit.")
    accepted = [advice for advice in tried if not advice.refusing] or tried
    at_stake = dict(enumerate(advice.most_to_gain for advice in accepted))
    best = accepted[lowest_first(at_stake, 1e3 * float(np.abs(alone).sum()))[0]]
    reason = "No shares are sure to hold these alliances, and these leave the least to gain."
    return replace(best, reason=reason)


def _best_partition(game: CostGame, limits: Floats) -> tuple[Coalition, ...]:
    """The cheapest partition in which no alliance costs more than its members would pay in all."""
    sizes, unit = game.membership.sum(axis=1), NO_SAVING * (float(np.abs(game.alone).sum()) or 1.0)
    room = np.where(game.membership > 0, limits, 0.0).sum(axis=1)
    refused = (sizes > 1) & (game.costs > room + TIE * unit / NO_SAVING)
    costs = np.where(refused, math.inf, game.costs + unit * (sizes - 1))  # ties favour small groups
    return cheapest_partition(CostGame(game.players, game.coalitions, costs)).alliances


def _with_terms_of_loners(
    game: CostGame, partition: Sequence[Coalition], limits: Floats
) -> CostGame:
    """Raise each group's cost by the minimum savings of its members that `partition` leaves out."""
    asks = np.where([(name,) in partition for name in game.players], game.alone - limits, 0.0)
    extra = np.where(game.membership.sum(axis=1) > 1, game.membership @ asks, 0.0)
    return CostGame(game.players, game.coalitions, game.costs + extra)


def _candidates(
    costs_of: Callable[[Coalition], LongRun],
    game: CostGame,
    partition: Sequence[Coalition],
    limits: Floats,
    rules: Sequence[SharingRule],
) -> Iterator[_Sharing]:
    """Yield shares to try: each rule applied to all suppliers at once (unless one alliance would
    subsidise another), and to each alliance separately. Last comes the partition's nucleolus."""
    whole, alliances = costs_of(game.players), [group for group in partition if len(group) > 1]
    rows = [game.coalitions.index(group) for group in partition]
    rounding = TIE * max(1.0, float(np.abs(game.alone).sum()))
    for rule in rules:
        shares = whole.shares(rule) if alliances else None
        if shares is not None:
            unpaid = game.membership[rows] @ shares - game.costs[rows]
            if np.abs(unpaid).max() <= rounding:
                yield _Sharing(rule.name, shares, whole.doubts(shares, rule))
        if alliances == [game.players]:
            continue
        paid = dict(zip(game.players, game.alone.tolist(), strict=True))
        doubts: dict[Coalition, float] = {}
        for group in alliances:
            if (its := costs_of(group).shares(rule)) is None:
                break
            paid |= zip(group, its.tolist(), strict=True)
            doubts |= costs_of(group).doubts(its, rule)
        else:
            yield _Sharing(rule.name, np.array(list(paid.values())), doubts)
    try:
        yield _Sharing(ADJUSTED, partition_nucleolus(game, partition, limits), {})
    except NotApplicable:
        return


def _judged(
    whole: LongRun,
    game: CostGame,
    partition: Sequence[Coalition],
    limits: Floats,
    candidate: _Sharing,
) -> Recommendation:
    """Judge candidate shares against every coalition, even one drawn from several alliances."""
    rule, shares, given = candidate
    scale = max(1.0, float(np.abs(game.alone).sum()))
    mendable = sum(map(whole.spread, partition))
    at_stake, blocked, doubtful = dict[Coalition, float](), False, False
    excesses = (game.membership @ shares - game.costs).tolist()
    for group, excess in zip(game.coalitions, excesses, strict=True):
        excess = 0.0 if abs(excess) <= TIE * scale else excess
        doubt = given.get(group, mendable if excess > 0 else whole.spread(group))
        # Whole alliances share no truck with the rest, and would keep any better plan's gain.
        if excess == 0 and all(set(g) <= set(group) or set(g).isdisjoint(group) for g in partition):
            continue
        blocked, doubtful = blocked or excess > doubt, doubtful or excess + doubt > TIE * scale
        gain = excess + (whole.spread(group) if excess or doubt else 0.0)
        if math.isfinite(gain):
            at_stake[group] = 0.0 if abs(gain) <= TIE * scale else gain
    verdict: Verdict = "too_close" if doubtful else "stable"
    tempted = next(iter(highest_first(at_stake, scale)), ())
    alliances = tuple(group for group in partition if len(group) > 1)
    return Recommendation(
        alliances=alliances,
        rule=rule,
        shares=dict(zip(game.players, shares.tolist(), strict=True)),
        verdict="unstable" if blocked else verdict if game.complete else "not_refuted",
        tempted=tempted,
        gain=at_stake.get(tempted, -math.inf),
        refusing=tuple(n for n in above_limits(game, shares, limits) if (n,) not in partition),
    )


def _all_save(advice: Recommendation, members: Coalition, alone: Floats) -> bool:
    cost, least = dict(zip(members, alone, strict=True)), NO_SAVING * float(np.abs(alone).sum())
    return all(advice.shares[n] < cost[n] - least for group in advice.alliances for n in group)
