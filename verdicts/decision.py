"""Each rule's verdict, each member's standing, and the decision that a summary reports."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, TypeAlias

from cohaul.coalitions.billing import RouteSplit
from cohaul.coalitions.game import AllianceGame
from cohaul.games import Coalition, CostGame, Judgement, Shares, core_is_empty, excesses
from cohaul.games.game import Floats, label
from cohaul.games.verdict import Verdict
from cohaul.verdicts.free_days import FreeDays
from cohaul.verdicts.recommendation import Recommendation, above_limits

# From the worst.
Standing: TypeAlias = Literal["worse_off", "alone_too_close", "no_gain", "better_off"]


@dataclass(frozen=True)
class RuleVerdict:
    """One sharing rule's shares and stability verdict for the whole alliance, for all reports."""

    verdict: Verdict
    group: Coalition  # that the verdict turns on; none if no group could leave
    excess: float  # that group's
    doubt: float
    largest_excess: float  # of any group
    shares: Mapping[str, float]
    refusing: Coalition  # their shares are above their limits
    proven: bool = False

    @classmethod
    def of(
        cls,
        game: CostGame,
        shares: Shares,
        judgement: Judgement,
        doubts: Mapping[Coalition, float],
        limits: Floats,
        proven: bool = False,
    ) -> "RuleVerdict":
        group = judgement.blocking or (*judgement.doubtful, judgement.closest)[0]
        return cls(
            judgement.verdict,
            group,
            excess=excesses(game, shares).get(group, -math.inf),
            doubt=doubts.get(group, 0.0),
            largest_excess=judgement.excess,
            shares=dict(zip(game.players, shares.tolist(), strict=True)),
            refusing=above_limits(game, shares, limits),
            proven=proven,
        )

    def deciding_data(self) -> dict[str, Any]:
        excess = self.excess if math.isfinite(self.excess) else None
        return {"group": list(self.group), "excess": excess, "doubt": self.doubt}

    def to_row(self) -> dict[str, Any]:
        return {
            "verdict": self.verdict,
            "excess": self.excess,
            "doubt": self.doubt,
            "blocking": label(self.group) if self.verdict == "unstable" else "",
            "group": label(self.group),
            "largest_excess": self.largest_excess,
        }


@dataclass(frozen=True, kw_only=True)
class Decision:
    alone: Mapping[str, float]  # of each member
    today: Mapping[str, float]  # of those that say
    advice: Recommendation
    own_rule: str
    verdicts: Mapping[str, RuleVerdict]  # of the rules that apply
    reasons: Mapping[str, str]  # why each of the others does not
    possible: bool  # all the members together have a plan
    free_days: FreeDays | None
    outsiders: Mapping[str, float] = field(default_factory=dict)  # and their costs alone
    seasons: int = 0  # that the amounts cover, where they are of a history
    held: Mapping[str, int] = field(default_factory=dict)  # in how many of those, by rule
    left_out: Sequence[int] = ()  # the history's other seasons

    def recommended_rows(self) -> list[dict[str, Any]]:
        advice = self.advice
        alliances = {name: label(group) for group in advice.alliances for name in group}
        return [
            {"supplier": name, "alliance": alliances.get(name, ""), "rule": advice.rule}
            | {"alone": alone, "pays": advice.shares[name], "saves": alone - advice.shares[name]}
            for name, alone in self.alone.items()
        ]


def against_alone(
    game: AllianceGame, shares: Shares, split: RouteSplit | None = None
) -> dict[str, Standing]:
    """Classify each member as better off than alone, worse off, level, or too close to call."""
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
    """Whether better plans, within the search error, could change whether the core is empty."""
    if game.surely_empty:
        return False
    spreads = {c: spread for c, spread in game.doubts.items() if c not in game.apart}
    costs = game.costs - game.per_coalition(spreads, "spread")
    return core_is_empty(CostGame(game.players, game.coalitions, costs))
