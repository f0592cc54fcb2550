"""An analysis in plain words."""

import math

from cohaul.games.game import CostGame, label
from cohaul.games.partition import Partition
from cohaul.games.scaling import Scaled
from cohaul.games.verdict import Judgement
from cohaul.scenarios.wording import listed


def saving(game: CostGame) -> list[str]:
    if len(game.players) == 1:
        return [f"{game.players[0]} is the only player, so there is nothing to share."]
    if math.isinf(game.total):
        return [f"The {len(game.players)} players have no feasible plan all together."]
    verb = "earn" if game.profits else "pay"
    together = f"Together the {len(game.players)} players {verb} {_amount(game.sign * game.total)}"
    apart = float(game.alone.sum())
    if math.isinf(apart):
        return [f"{together}. Not all of them have a feasible plan alone."]
    if abs(apart - game.total) <= Scaled.of(game).rounding:
        return [f"{together}, the same as apart."]
    change = f"{_amount(abs(apart - game.total))} {'better' if game.total < apart else 'worse'}"
    return [f"{together}, against {_amount(game.sign * apart)} apart: {change}."]


def core(game: CostGame, excess: float, subsidy: float) -> list[str]:
    if len(game.players) == 1 or math.isinf(game.total):
        return []
    if excess > 0:
        return [
            "The core is empty: whatever the shares, some coalition gains at least "
            f"{_amount(excess)} by leaving.",
            f"An outside subsidy of {_amount(subsidy)} would hold the alliance together."
            if game.complete
            else f"Holding the alliance together takes a subsidy of at least {_amount(subsidy)}.",
        ]
    opening = (
        "The core is not empty: some shares hold every coalition"
        if game.complete
        else f"Some shares hold all the {len(game.coalitions):,} coalitions that were priced"
    )
    if math.isinf(excess):
        return [f"{opening}."]
    room = f"at least {_amount(-excess)}" if excess else "nothing"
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
    value = _amount(game.sign * best.cost)
    return [f"The players do best split into {groups}, at a {game.kind} of {value} in all."]


def verdict(rule: str, judgement: Judgement) -> str:
    if judgement.verdict == "unstable":
        who = listed(judgement.blocking)
        how = "together" if len(judgement.blocking) > 1 else "alone"
        return f"{rule} is unstable: {who} would gain {_amount(judgement.gain)} by leaving {how}."
    if judgement.verdict == "too_close":
        who = label(judgement.doubtful[0])
        return f"{rule} is too close to call: whether {who} would gain by leaving is in doubt."
    if judgement.verdict == "not_refuted":
        return f"{rule} is not refuted: no coalition that was priced clearly gains by leaving."
    if not judgement.closest:
        return f"{rule} is stable: no coalition could leave."
    loss = f"lose {_amount(-judgement.excess)}" if judgement.excess else "gain nothing"
    who = label(judgement.closest)
    return f"{rule} is stable: the coalition closest to leaving, {who}, would {loss} by it."


def _amount(value: float) -> str:
    """Two decimals, or three significant digits of a figure below 1."""
    return f"{value:,.2f}".removesuffix(".00") if abs(value) >= 1 else f"{value + 0.0:.3g}"
