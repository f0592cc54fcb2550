"""Some seasons as one game, for an alliance that settles once over them all."""

from collections.abc import Sequence
from typing import cast

import numpy as np

from cohaul import games
from cohaul.coalitions.costs import CoalitionCosts
from cohaul.coalitions.game import AllianceGame, alliance_game
from cohaul.coalitions.rules import SharingRule, shares_or_none
from cohaul.games import Coalition, CostGame, NotApplicable, Shares
from cohaul.games.scaling import require_alliance
from cohaul.games.verdict import as_full_shares


class LongRun:
    """The game of several seasons summed: a group that leaves stays out in all of them."""

    def __init__(self, seasons: Sequence[AllianceGame]) -> None:
        self._seasons = seasons
        common = set.intersection(*(set(season.coalitions) for season in seasons))
        self._coalitions = [c for c in seasons[0].coalitions if c in common]
        self.game = self._summed(seasons)

    @classmethod
    def among(
        cls, priced: Sequence[tuple[CoalitionCosts, AllianceGame]], members: Coalition
    ) -> "LongRun":
        """Build the summed game of `members` only, from each season's costs and game."""
        seasons = []
        for costs, game in priced:
            within = [c for c in game.coalitions if set(c) <= set(members)]
            whole = members == game.players
            seasons.append(game if whole else alliance_game(costs, members, within))
        return cls(seasons)

    def spread(self, coalition: Coalition) -> float:
        """The sum over seasons of how far a coalition's cost may be above its optimum."""
        return sum(season.doubts.get(coalition, season.spread) for season in self._seasons)

    def shares(self, rule: SharingRule) -> Shares | None:
        """Each member's share of all the seasons' cost, or None if the rule does not apply."""
        if len(self._seasons) == 1:
            return shares_or_none(rule, self._seasons[0])
        try:
            require_alliance(self.game)
            if rule.split:
                return np.asarray(sum(rule.shares(season) for season in self._seasons))
            if rule.adjusts:
                bills = cast(Shares, self.shares(rule.adjusts))
                return games.nearest_stable(self.game, bills, self._margins())
            function = rule.on_costs or rule.function
            bare = self._summed([season.without_fees for season in self._seasons])
            shares = function(cast(AllianceGame, bare))
            fees = sum(season.fee for season in self._seasons)
            return as_full_shares(bare, shares, f'The shares of rule "{rule.name}"') + fees
        except NotApplicable:
            return None

    def doubts(self, shares: Shares, rule: SharingRule) -> dict[Coalition, float]:
        """Each coalition's error bound on its excess. Seasons' bill errors add in quadrature."""
        if len(self._seasons) == 1:
            return self._seasons[0].doubts_under(shares, rule.split)
        by_season = [
            season.doubts_under(bills, rule.split)
            for season in self._seasons
            if rule.split and (bills := shares_or_none(rule, season)) is not None
        ]
        doubts = {}
        for c, gain in games.excesses(self.game, shares).items():
            spread = self.spread(self.game.players if gain > 0 else c)
            by_plan = float(np.linalg.norm([each[c] for each in by_season]))
            doubts[c] = 0.0 if gain == 0 and self._always_apart(c) else max(spread, by_plan)
        return doubts

    def _summed(self, seasons: Sequence[AllianceGame]) -> CostGame:
        costs = {c: sum(season.cost(c) for season in seasons) for c in self._coalitions}
        return CostGame.from_costs(costs, partial=True)

    def _margins(self) -> dict[Coalition, float]:
        rivals = (c for c in self._coalitions[:-1] if not self._always_apart(c))
        return {c: sum(season.worst_miss(c) for season in self._seasons) for c in rivals}

    def _always_apart(self, coalition: Coalition) -> bool:
        return all(coalition in season.apart for season in self._seasons)
