"""One set of shares to recommend."""

from typing import NamedTuple

from cohaul.agents.supplier import threshold
from cohaul.coordinator.rules import RULES, SharingRule, shares_or_none
from cohaul.coordinator.truck_game import TruckGame
from cohaul.games import Analysis, Judgement, Shares
from cohaul.scenarios.ties import TIE, is_cheaper, lowest_first

NEAREST, SAFEST = "stable_weight", ("nucleolus", "prenucleolus")


class Advice(NamedTuple):
    rule: str
    shares: Shares
    judgement: Judgement
    reason: str = ""  # a sentence


def would_leave(game: TruckGame, shares: Shares) -> tuple[str, ...]:
    """Those whose share is above their threshold, and so decline in a negotiation."""
    slack = TIE * max(1.0, game.total)
    return tuple(
        supplier.name
        for supplier, share, alone in zip(game.scenario.suppliers, shares, game.alone, strict=True)
        if share > threshold(supplier, alone, supplier.cost_today) + slack
    )


def advise(game: TruckGame, analysis: Analysis, own: SharingRule) -> Advice | None:
    """The least change from the user's rule that holds. None where they do better apart."""
    if analysis.core_empty and is_cheaper(analysis.partition.cost, game.total):
        return None
    choices = {
        rule.name: Advice(rule.name, shares, game.judge(shares, rule.name))
        for rule in (own, RULES[NEAREST], *(RULES[name] for name in SAFEST))
        if (shares := shares_or_none(rule, game)) is not None
    }
    holding = [c for c in choices.values() if not (c.judgement.blocking or c.judgement.doubtful)]
    if holding:
        chosen = min(holding, key=lambda choice: len(would_leave(game, choice.shares)))
        groups = "every group" if game.complete else "every group that was priced"
        if chosen.rule == own.name:
            return chosen._replace(reason=f"They hold {groups} as they are.")
        if chosen.rule == NEAREST:
            reason = f"They are the least change to the bills by weight that safely holds {groups}."
            return chosen._replace(reason=reason)
        return chosen._replace(reason=f"They hold {groups}, with the most to spare.")
    least_core = [choices[name] for name in (*SAFEST, NEAREST) if name in choices]
    if not least_core:
        return None
    ranked = lowest_first(dict(enumerate(c.judgement.excess for c in least_core)), 1e3 * game.total)
    opening = "No shares hold everyone" if analysis.core_empty else "No shares are sure to hold"
    return least_core[ranked[0]]._replace(reason=f"{opening}, and these come nearest.")
