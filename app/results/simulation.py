"""The result of `simulate`."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import groupby
from typing import Any

import networkx as nx
import pandas as pd

from cohaul.coalitions.game import EVERY_GROUP
from cohaul.games.game import label
from cohaul.report.blocks import Block, TextTable, shortened
from cohaul.results.reported import Charts, Reported
from cohaul.results.season_tables import (
    Misreporting,
    round_table,
    savings,
    season_data,
    supplier_table,
    undrivable,
    unshared,
)
from cohaul.results.summary import below_alone
from cohaul.results.transcript import transcript_table
from cohaul.scenarios.labels import Labels
from cohaul.scenarios.wording import amount, amounts, listed, noun_for, percent, plural
from cohaul.simulation.model import AllianceModel
from cohaul.simulation.partitions import Partition, PartitionMap
from cohaul.simulation.records import Season, described, ending
from cohaul.simulation.runs import mean_interval, misreporting_gains
from cohaul.solver.effort import shortfall

SHOWN = 4  # of resting points, of cycles, and of refusals in a season
SOME_GROUPS = (
    f"Above {EVERY_GROUP} suppliers only some groups may break away. stability tries more."
)


class SimulationResult(Reported):
    """A simulation's results. All but `replications` and `intervals` describe its first run."""

    question = "Does the alliance last?"

    def __init__(
        self,
        models: Sequence[AllianceModel],
        truthful: AllianceModel | None = None,
        partitions: PartitionMap | None = None,
    ) -> None:
        self.models = tuple(models)
        self.model = models[0]
        self.scenario = self.model.case
        self.history = tuple(self.model.history)
        self.ending = ending(self.history)
        first = {n: a for season in self.history[::-1] for n, a in season.accounts.items()}
        breakaways = self.scenario.alliance.breakaways
        self.notes = [
            *self.warnings,
            *below_alone(
                {n: a.today for n, a in first.items() if a.today is not None},
                {name: account.alone for name, account in first.items()},
            ),
            *unshared(self.history),
            *shortfall(self.scenario, self.model.search),
            *([SOME_GROUPS] if breakaways and len(first) > EVERY_GROUP else []),
        ]
        self._partitions = partitions
        self._misreporting = (
            Misreporting(misreporting_gains(self.model, truthful)) if truthful else None
        )

    @property
    def warnings(self) -> list[str]:
        return undrivable(self.history)

    @property
    def story(self) -> list[str]:
        """A line for each event in the simulation, with its season and its reason."""
        return [f"Season {s.number}: {move}" for s in self.history for move in s.moves]

    @property
    def partition_graph(self) -> nx.DiGraph | None:
        return self._partitions.graph if self._partitions else None

    @cached_property
    def tables(self) -> dict[str, pd.DataFrame]:
        history = self.history
        seasons = [
            {"season": s.number, "alliances": ", ".join(map(label, s.alliances))}
            | {f"{what}_saved": saved for what, saved in savings(s).items()}
            for s in history
        ]
        moves = [
            [m.season, m.kind, label(m.suppliers), m.close, m.reason]
            for s in history
            for m in s.moves
        ]
        tables = {
            "seasons": pd.DataFrame(seasons),
            "suppliers": supplier_table(history),
            "moves": pd.DataFrame(
                moves, columns=["season", "kind", "suppliers", "close", "reason"]
            ),
            "rounds": round_table(history),
            "transcript": transcript_table(self.model.post.transcript),
        }
        if len(self.models) > 1:
            runs = {n: supplier_table(model.history) for n, model in enumerate(self.models, 1)}
            tables["replications"] = (
                pd.concat(runs, names=["replication"]).droplevel(1).reset_index()
            )
            tables["intervals"] = pd.DataFrame(
                self._intervals, columns=["supplier", "measure", "mean", "low", "high"]
            )
        return tables | ({"misreporting": self._misreporting.table} if self._misreporting else {})

    def answer(self) -> dict[str, Any]:
        partitions = self._partitions
        return {
            "scenario": self.scenario.name,
            "rule": self.model.rule.name,
            **_run_data(self.model),
            "story": self.story,
            "misreporting": self._misreporting.by_supplier if self._misreporting else None,
            "partitions": partitions
            and {
                "cheapest": _lists(partitions.cheapest),
                "resting_points": _lists(partitions.resting_points),
                "cycles": _lists(partitions.cycles),
            },
            "replications": [_run_data(model) for model in self.models]
            if len(self.models) > 1
            else [],
            "intervals": self._intervals,
            "notes": self.notes,
        }

    def draw(self, suppliers: Sequence[str] = ()) -> Charts:
        from cohaul.charts.sets import history_charts

        return history_charts(self.history, suppliers)

    def blocks(self) -> list[Block]:
        spans = []
        for (alliances, saved), same in groupby(
            self.history, lambda s: (s.alliances, amount(savings(s)["money"]))
        ):
            first, *later = same
            numbers = f"{first.number} to {later[-1].number}" if later else str(first.number)
            alone = sum(account.alone for account in first.accounts.values())
            spans.append(
                [numbers, described(alliances), saved, percent(savings(first)["money"], alone)]
            )
        labels = Labels(self.scenario.supplier_names)
        blocks: list[Block] = [
            f"{self.scenario.name} ran for {plural(len(self.history), 'season')} under the "
            f"{self.model.rule.name} rule. {self.ending}",
            TextTable(["season", "alliances", "saving a season", ""], spans, 2),
            *(["\n".join(_short_story(self.history))] if self.story else []),
            *(self._misreporting.blocks() if self._misreporting else []),
            *([_map_in_words(self._partitions)] if self._partitions else []),
            *(self._replication_blocks() if len(self.models) > 1 else []),
            *self.notes,
        ]
        return [*(shortened(block, labels) for block in blocks), *labels.legend()]

    @cached_property
    def _intervals(self) -> list[dict[str, Any]]:
        """Confidence intervals over the runs for each supplier's saving and seasons as a member."""
        rows = []
        for name in self.scenario.supplier_names if len(self.models) > 1 else ():
            runs = [
                [s.accounts[name] for s in m.history if name in s.accounts] for m in self.models
            ]
            for measure, values in {
                "saving": [sum(a.alone - a.pays for a in accounts) for accounts in runs],
                "seasons_in": [sum(float(bool(a.alliance)) for a in accounts) for accounts in runs],
            }.items():
                interval = zip(("mean", "low", "high"), mean_interval(values), strict=True)
                rows.append({"supplier": name, "measure": measure, **dict(interval)})
        return rows

    def _replication_blocks(self) -> list[Block]:
        endings = Counter(ending(model.history).kind for model in self.models)
        rows = [
            [name, *("{} ({} to {})".format(*amounts(r["mean"], r["low"], r["high"])) for r in its)]
            for name, its in groupby(self._intervals, lambda row: row["supplier"])
        ]
        return [
            f"That was the first of {len(self.models)} replications. Of them, "
            f"{listed(f'{count} ended {kind}' for kind, count in sorted(endings.items()))}. "
            "These are their means, with 95% intervals:",
            TextTable(["supplier", "saving over all seasons", "seasons in an alliance"], rows),
        ]


def _short_story(history: Sequence[Season]) -> Iterator[str]:
    """The story without its repeats, and with only the first few refusals of each season."""
    first_told: dict[tuple[str, ...], int] = {}

    def told_in(season: Season) -> int:
        return first_told.setdefault(tuple(map(str, season.moves)), season.number)

    for earlier, (first, *later) in groupby((s for s in history if s.moves), told_in):
        if earlier == first.number:
            declines = [move for move in first.moves if move.kind == "declines"]
            for move in first.moves:
                if move not in declines[SHOWN:]:
                    yield f"Season {first.number}: {move}"
                elif move is declines[SHOWN]:
                    yield f"Season {first.number}: {len(declines) - SHOWN} more refusals follow."
        if repeats := later if earlier == first.number else [first, *later]:
            numbers = [str(season.number) for season in repeats]
            run = len(numbers) > 2 and repeats[-1].number - repeats[0].number == len(numbers) - 1
            span = f"{numbers[0]} to {numbers[-1]}" if run else listed(numbers)
            yield f"{noun_for(len(numbers), 'Season')} {span}: the same as season {earlier}."


def _run_data(model: AllianceModel) -> dict[str, Any]:
    end = ending(model.history)
    return {
        "seed": model.search.seed,
        "seasons": [
            {"season": s.number, "alliances": _lists(s.alliances), **season_data(s)}
            for s in model.history
        ],
        "ending": {"kind": end.kind, "through": _lists(end.through)},
    }


def _lists(groups: Sequence[Any]) -> list[Any]:
    return [item if isinstance(item, str) else _lists(item) for item in groups]


def _map_in_words(moves: PartitionMap) -> str:
    def named(partition: Partition) -> str:
        return described(tuple(group for group in partition if len(group) > 1))

    def priced(partition: Partition) -> str:
        return f"{named(partition)} ({amount(moves.graph.nodes[partition]['cost'])})"

    def some(items: list[str]) -> str:
        return "; ".join(items[:SHOWN]) + (
            f"; and {len(items) - SHOWN} more" if len(items) > SHOWN else ""
        )

    resting = moves.resting_points
    cycles = [", then ".join(map(named, cycle)) for cycle in moves.cycles]
    return "\n".join(
        [
            f"Of the {len(moves.graph):,} ways to split the suppliers, "
            f"the cheapest is {priced(moves.cheapest)}.",
            f"Nobody moves from: {some([priced(p) for p in resting])}."
            if resting
            else "From every one of them somebody moves.",
            f"Moves go round in a cycle: {some(cycles)}."
            if cycles
            else "No moves go round in a cycle.",
        ]
    )
