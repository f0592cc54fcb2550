"""The briefing on a verdict."""

import math
from collections.abc import Mapping, Sequence

import pandas as pd

from cohaul.coordinator.billing import PLAN_RULES, plan_shares
from cohaul.coordinator.settlement import transfers
from cohaul.coordinator.truck_game import TruckGame
from cohaul.coordinator.verdict.examine import Stability
from cohaul.games import Shares
from cohaul.results import decision
from cohaul.results.briefing import Briefing
from cohaul.results.plan_tables import plan_tables
from cohaul.results.positions import Position
from cohaul.scenarios import Scenario


def stability_briefing(scenario: Scenario, found: Stability, notes: Sequence[str]) -> Briefing:
    game, advice = found.game, decision.other_shares(found)
    shares = found.analysis.shares.get(found.rule) if decision.is_possible(found) else None
    together, advised = _by_name(game, shares), _by_name(game, advice.shares if advice else None)
    today = {supplier.name: supplier.cost_today for supplier in scenario.suppliers}
    members = [
        Position(name, today[name], game.cost([name]), together.get(name), advised.get(name))
        for name in game.players
    ]
    outsiders = [
        Position(name, today[name], alone, None, member=False)
        for name, alone in found.outsiders.items()
    ]
    billed = (advice.rule, advised) if advice and not together else (found.rule, together)
    changes = {name: advised[name] - together[name] for name in together if advised}
    its = found.consequences.get(found.rule)
    return Briefing(
        scenario=scenario,
        search=found.search,
        rule=found.rule,
        proven=bool(its and its.proven),
        decision=decision.decision(found),
        announcement=decision.announcement(found),
        tone=decision.tone(found),
        notes=notes,
        positions=[*members, *outsiders],
        tables=_billed_plan(game, *billed),
        ranges=its.ranges if its and together else {},
        mending=transfers(changes, game.total),
    )


def _by_name(game: TruckGame, shares: Shares | None) -> dict[str, float]:
    return {} if shares is None else dict(zip(game.players, shares.tolist(), strict=True))


def _billed_plan(
    game: TruckGame, rule: str, shares: Mapping[str, float]
) -> dict[str, pd.DataFrame]:
    """The alliance's plan, with bills that add up to the shares, as in `run`."""
    if math.isinf(game.total) or not (shares or len(game.players) == 1):
        return {}
    by_route, pricing = rule if rule in PLAN_RULES else "weight", game.solution.pricing
    routes = plan_shares(by_route, game.scenario, pricing)
    extras = {}
    for name, share in shares.items():
        due = {f"adjustment to {rule}": share - game.fee - routes[name], "fee": game.fee}
        extras[name] = {item: amount for item, amount in due.items() if abs(amount) > 1e-7}
    return plan_tables(game.scenario, [pricing], by_route, extras)
