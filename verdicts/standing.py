"""Where the members and the core stand, beyond the doubt."""

from typing import Literal, TypeAlias

from cohaul.coalitions.billing import RouteSplit
from cohaul.coalitions.game import AllianceGame
from cohaul.games import CostGame, Shares, core_is_empty, excesses

# From the worst.
Standing: TypeAlias = Literal["worse_off", "alone_too_close", "no_gain", "better_off"]


def against_alone(
    game: AllianceGame, shares: Shares, split: RouteSplit | None = None
) -> dict[str, Standing]:
    """How each member fares beside its cost alone."""
    gains, doubts = excesses(game, shares), game.doubts_under(shares, split)
    standings: dict[str, Standing] = {}
    for name in game.players:
        loss, doubt = gains.get((name,), 0.0), doubts.get((name,), 0.0)
        if abs(loss) > doubt:
            standings[name] = "worse_off" if loss > 0 else "better_off"
        else:
            standings[name] = "alone_too_close" if doubt else "no_gain"
    return standings


def core_in_doubt(game: AllianceGame) -> bool:
    """Whether a cheaper plan for the whole might open the core, or others' might empty it."""
    if game.surely_empty:
        return False
    spreads = {c: spread for c, spread in game.doubts.items() if c not in game.apart}
    costs = game.costs - game.per_coalition(spreads, "spread")
    return core_is_empty(CostGame(game.players, game.coalitions, costs))
