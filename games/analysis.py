"""Everything there is to say about a game: its core, its best partition and each rule's verdict."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from cohaul.games import wording
from cohaul.games.core import least_core, subsidy
from cohaul.games.game import ByCoalition, CostGame, NotApplicable, Rule, Shares, label
from cohaul.games.partition import Partition, cheapest_partition
from cohaul.games.scaling import require_alliance
from cohaul.games.solution_concepts import RULES
from cohaul.games.verdict import Judgement, as_full_shares, excesses, judge

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False)
class Analysis:
    """A game's core and each rule's shares. Profits are stored as negative costs."""

    game: CostGame
    least_core_excess: float
    subsidy: float
    partition: Partition
    rules: tuple[str, ...]
    shares: dict[str, Shares]  # of the rules that apply
    judgements: dict[str, Judgement]  # of the same
    reasons: dict[str, str]  # why each of the others does not
    core_in_doubt: bool = False  # the costs are not known well enough to say if the core is empty

    @property
    def core_empty(self) -> bool:
        return self.least_core_excess > 0 and not self.core_in_doubt

    def to_data(self) -> dict[str, Any]:
        """Plain data for JSON, with None in place of an infinite figure."""
        game = self.game
        values = zip(game.coalitions, (game.sign * game.costs).tolist(), strict=True)
        return {
            "kind": game.kind,
            "players": list(game.players),
            "complete": game.complete,
            "coalitions": {label(coalition): _finite(value) for coalition, value in values},
            "core_empty": self.core_empty,
            "core_in_doubt": self.core_in_doubt,
            "least_core_excess": _finite(self.least_core_excess),
            "subsidy": _finite(self.subsidy),
            "rules": {rule: self._rule_data(rule) for rule in self.rules},
            "best_partition": [list(alliance) for alliance in self.partition.alliances],
            "best_partition_value": _finite(game.sign * self.partition.cost),
        }

    def shares_table(self) -> "pd.DataFrame":
        """A row for each player: its figure alone, and its share under each rule that applies."""
        import pandas as pd

        columns = [self.game.alone, *self.shares.values()]
        return pd.DataFrame(
            [self.game.sign * column + 0.0 for column in columns],
            index=["alone", *self.shares],
            columns=pd.Index(self.game.players, name="player"),
        ).T

    def coalitions_table(self) -> "pd.DataFrame":
        """A row for each coalition: its size, its cost or profit, and each rule's excess."""
        import pandas as pd

        game = self.game
        columns = {
            "size": [len(coalition) for coalition in game.coalitions],
            game.kind: game.sign * game.costs + 0.0,
            **{
                f"{rule}_excess": [*excesses(game, shares).values(), 0.0]
                for rule, shares in self.shares.items()
            },
        }
        return pd.DataFrame(columns, pd.Index(map(label, game.coalitions), name="coalition"))

    def sentences(self) -> list[str]:
        """The findings in plain words: the saving, the core, the partition, then each rule."""
        return [
            *wording.saving(self.game),
            *wording.core(self.game, self.least_core_excess, self.subsidy),
            *wording.partition(self.game, self.partition),
            *(
                f"{wording.verdict(rule, self.judgements[rule])}."
                if rule in self.judgements
                else f"{rule} does not apply. {self.reasons[rule]}"
                for rule in self.rules
            ),
        ]

    def _rule_data(self, rule: str) -> dict[str, Any]:
        if rule in self.reasons:
            nothing = dict.fromkeys(["shares", "verdict", "excess", "doubt"])
            return nothing | {"blocking": [], "reason": self.reasons[rule]}
        judgement = self.judgements[rule]
        shares = (self.game.sign * self.shares[rule] + 0.0).tolist()
        return {
            "shares": dict(zip(self.game.players, shares, strict=True)),
            "verdict": judgement.verdict,
            "excess": _finite(judgement.excess),
            "doubt": judgement.doubt,
            "blocking": list(judgement.blocking),
        }


def analyse(
    game: CostGame, rules: Mapping[str, Rule] = RULES, doubts: ByCoalition | None = None
) -> Analysis:
    """Apply and judge each rule, which may be the caller's own, and examine the core."""
    shares, reasons = {}, {}
    for name, rule in rules.items():
        try:
            require_alliance(game)
            shares[name] = as_full_shares(game, rule(game), f'The shares of rule "{name}"')
        except NotApplicable as reason:
            reasons[name] = str(reason)
    return Analysis(
        game,
        least_core_excess=least_core(game).excess if math.isfinite(game.total) else math.inf,
        subsidy=subsidy(game),
        partition=cheapest_partition(game),
        rules=tuple(rules),
        shares=shares,
        judgements={name: judge(game, paid, doubts) for name, paid in shares.items()},
        reasons=reasons,
    )


def _finite(value: float) -> float | None:
    return value + 0.0 if math.isfinite(value) else None  # adding 0.0 turns -0.0 into 0.0
