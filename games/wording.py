"""An analysis in plain words."""

import math
from typing import Literal, NamedTuple

from cohaul.games.game import CostGame, label
from cohaul.games.partition import Partition
from cohaul.games.scaling import Scaled
from cohaul.games.verdict import Judgement
from cohaul.scenarios.wording import amount, figure, listed


class VerdictWords(NamedTuple):
    name: str
    headline: str  # what the alliance does
    tone: Literal["good", "bad", "unsure"]


VERDICTS = {
    "stable": VerdictWords("stable", "holds", "good"),
    "not_refuted": VerdictWords("not refuted", "holds against every group tried", "good"),
    "too_close": VerdictWords("too close to call", "is too close to call", "unsure"),
    "unstable": VerdictWords("unstable", "does not hold", "bad"),
}


def saving(game: CostGame) -> list[str]:
    if len(game.players) == 1:
        return [f"{game.players[0]} is the only player, so there is nothing to share."]
    if math.isinf(game.total):
        return [f"The {len(game.players)} players have no feasible plan all together."]
    verb, apart = "earn" if game.profits else "pay", float(game.alone.sum())
    total, alone = _stated(game, game.total), _stated(game, apart)
    together = f"Together the {len(game.players)} players {verb} {total}"
    if math.isinf(apart):
        return [f"{together}. Not all of them have a feasible plan alone."]
    if abs(apart - game.total) <= Scaled.of(game).rounding:
        return [f"{together}, the same as apart."]
    change = f"{figure(abs(apart - game.total))} {'better' if game.total < apart else 'worse'}"
    return [f"{together}, against {alone} apart: {change}."]


def core(game: CostGame, excess: float, subsidy: float) -> list[str]:
    if len(game.players) == 1 or math.isinf(game.total):
        return []
    if excess > 0:
        return [
            "The core is empty: whatever the shares, some coalition gains at least "
            f"{_gain(excess)} by leaving.",
            f"An outside subsidy of {_gain(subsidy)} would hold the alliance together."
            if game.complete
            else f"Holding the alliance together takes a subsidy of at least {_gain(subsidy)}.",
        ]
    opening = (
        "The core is not empty: some shares hold every coalition"
        if game.complete
        else f"Some shares hold all the {len(game.coalitions):,} coalitions that were priced"
    )
    if math.isinf(excess):
        return [f"{opening}."]
    room = f"at least {_gain(-excess)}" if excess else "nothing"
    return [f"{opening}, with {room} to spare."]


def partition(game: CostGame, best: Partition) -> list[str]:
    if not best.alliances:
        return ["No split into alliances gives everyone a feasible plan."]
    if len(game.players) == 1:
        return []
    if len(best.alliances) == 1:
        known = "" if game.complete else " among the coalitions priced"
        return [f"No split into smaller alliances does better{known}."]
    groups = listed(tuple(map(label, best.alliances)))
    value = _stated(game, best.cost)
    how = "each by itself" if len(best.alliances) == len(game.players) else f"split into {groups}"
    return [f"The players do best {how}, at a {game.kind} of {value} in all."]


def grounds(judgement: Judgement) -> str:
    """A clause that gives the reason for a stability verdict."""
    if blocking := judgement.blocking:
        how = "by themselves" if len(blocking) > 1 else "alone"
        return f"{listed(blocking)} would do {_gain(judgement.gain)} better {how}"
    if judgement.verdict == "too_close":
        return f"the doubt covers whether {listed(judgement.doubtful[0])} would gain by leaving"
    if judgement.verdict == "not_refuted":
        return "no group that was priced would clearly do better by itself"
    if not judgement.closest:
        return "no group could leave"
    loss = f"lose {_gain(-judgement.excess)}" if judgement.excess else "gain nothing"
    return (
        "no group would do better by itself. "
        f"The nearest to leaving, {label(judgement.closest)}, would {loss}"
    )


def verdict(subject: str, judgement: Judgement) -> str:
    return f"{subject} is {VERDICTS[judgement.verdict].name}: {grounds(judgement)}"


def _stated(game: CostGame, cost: float) -> str:
    return figure(game.sign * cost + 0.0)  # adding 0.0 turns -0.0 into 0.0


def _gain(value: float) -> str:
    """Format a gain. Rounding error is already removed, so even a tiny one is not shown as 0."""
    return amount(value) if value >= 1e-4 else figure(value)
