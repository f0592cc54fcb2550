"""The result of `game`, and the parts of it that `stability` shares."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import pandas as pd

from cohaul.games import Analysis
from cohaul.games.game import label
from cohaul.report.blocks import Block, TextTable
from cohaul.results.reported import Charts, Reported
from cohaul.scenarios.labels import Labels
from cohaul.scenarios.wording import decimals_for, fixed

PLAYERS_ACROSS = 7


@dataclass(frozen=True, repr=False, eq=False)
class GameResult(Reported):
    analysis: Analysis

    @cached_property
    def tables(self) -> dict[str, pd.DataFrame]:
        return analysis_tables(self.analysis)

    def answer(self) -> dict[str, Any]:
        return self.analysis.to_data()

    def draw(self, suppliers: Sequence[str] = ()) -> Charts:
        from cohaul.charts.sets import game_charts

        players = self.analysis.game.players
        return game_charts(self.analysis, "", {}, None, suppliers or players, Labels(players))

    def blocks(self) -> list[Block]:
        labels = Labels(self.analysis.game.players)
        said = labels.shortened("\n".join(self.analysis.sentences()))
        return [said, *share_grids(self.analysis, labels), *labels.legend()]


def analysis_tables(analysis: Analysis) -> dict[str, pd.DataFrame]:
    verdicts = [
        data | {"rule": rule, "blocking": label(data["blocking"]), "reason": data.get("reason")}
        for rule, data in analysis.to_data()["rules"].items()
    ]
    columns = ["rule", "verdict", "excess", "doubt", "blocking", "reason"]
    return {
        "verdicts": pd.DataFrame(verdicts, columns=columns).set_index("rule"),
        "shares": analysis.shares_table(),
        "coalitions": analysis.coalitions_table(),
    }


def share_grids(analysis: Analysis, labels: Labels) -> Sequence[TextTable]:
    """Each rule's shares, a few players at a time so that they fit across a page."""
    table = analysis.shares_table().T
    decimals = decimals_for(table.to_numpy().flat)
    grids = []
    for first in range(0, table.shape[1], PLAYERS_ACROSS):
        part = table.iloc[:, first : first + PLAYERS_ACROSS]
        rows = [[rule, *(fixed(share, decimals) for share in row)] for rule, row in part.iterrows()]
        grids.append(TextTable(["shares", *(labels[name] for name in part.columns)], rows))
    return grids
