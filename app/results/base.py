"""What all results share."""

import io
import json
from abc import ABC, abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd
from rich import box
from rich.cells import cell_len
from rich.console import Console, JustifyMethod
from rich.table import Table
from rich.text import Text

from cohaul.report.blocks import Block, TextTable
from cohaul.scenarios.arguments import checked
from cohaul.scenarios.files.safe_writing import (
    PathLike,
    csv_bytes,
    frame_cells,
    refuse_to_overwrite,
    write_folder,
)
from cohaul.scenarios.history import Span

WIDTH, GAP = 100, 3  # of a summary, and between a table's columns


@dataclass(frozen=True)
class Basis:
    """What a result depends on besides its scenario: the season, and the warnings on loading."""

    warnings: tuple[str, ...] = ()
    season: Span | None = None  # of an order history
    seasons: int = 0  # in that history
    typical: bool = False  # the user named no season

    def season_data(self) -> dict[str, Any]:
        return {"season": self.season.number} if self.season else {}

    def to_data(self) -> dict[str, Any]:
        return self.season_data() | {"warnings": list(self.warnings)}

    def season_in_words(self) -> list[str]:
        if self.season is None:
            return []
        which = f"This is season {self.season.number} of {self.seasons}, {self.season}."
        if self.typical and self.seasons > 1:
            which += " It is the typical one. --season N picks another."
        return [which]


class Result(ABC):
    basis = Basis()

    def rest_on(self, basis: Basis) -> None:
        object.__setattr__(self, "basis", basis)  # some results are frozen

    @property
    def warnings(self) -> list[str]:
        """The notes that are also logged."""
        return []

    @abstractmethod
    def blocks(self) -> list[Block]:
        """The summary's paragraphs and tables, with the answer first."""

    @abstractmethod
    def answer(self) -> dict[str, Any]:
        """The entries of `to_data` that are specific to this kind of result."""

    def to_data(self) -> dict[str, Any]:
        """What `--json` prints."""
        return self.answer() | self.basis.to_data()

    def paragraphs(self) -> list[Block]:
        """The summary's `blocks`, followed by a note on which season they cover."""
        *blocks, last = self.blocks()
        season = self.basis.season_in_words()
        return [
            *blocks,
            *(["\n".join([last, *season])] if isinstance(last, str) else [last, *season]),
        ]

    @property
    @abstractmethod
    def tables(self) -> dict[str, pd.DataFrame]:
        """The tables that `--out` writes as CSV."""

    @checked
    def summary(self, width: int = WIDTH) -> str:
        text = io.StringIO()
        console = Console(
            file=text, width=width, color_system=None, force_jupyter=False, legacy_windows=False
        )
        for block in self.paragraphs():
            console.print(Text(block) if isinstance(block, str) else _table(block, width), end="\n")
            console.print()
        return "\n".join(line.rstrip() for line in text.getvalue().rstrip().splitlines())

    def files(self) -> dict[str, bytes]:
        """The content of each file that `save` writes."""
        tables = {
            f"{name}.csv": csv_bytes(frame_cells(table)) for name, table in self.tables.items()
        }
        return {
            "summary.txt": f"{self}\n".encode(),
            "result.json": as_json(self.to_data()),
            **tables,
        }

    @checked
    def save(self, folder: PathLike, *, keep: Iterable[object] = ()) -> None:
        """Write all the files or none, and none over the paths to `keep`."""
        files = self.files()
        for source in keep:
            refuse_to_overwrite((Path(folder) / name for name in files), source)
        write_folder(folder, files)

    def __str__(self) -> str:
        return self.summary()

    __repr__ = __str__


def as_json(data: object) -> bytes:
    return (json.dumps(data, indent=1, ensure_ascii=False, allow_nan=False) + "\n").encode()


def _table(grid: TextTable, width: int) -> Table:
    lines = [grid.header, *grid.rows]
    widths = {n: max(cell_len(line[n]) for line in lines) for n in range(len(grid.header))}
    for number in grid.spare:
        if sum(widths.values()) + GAP * (len(widths) - 1) > width:
            del widths[number]
    table = Table(
        box=box.Box("    \n    \n -- \n    \n    \n    \n    \n    \n", ascii=True),
        show_edge=False,
        pad_edge=False,
    )
    for n in widths:
        side: JustifyMethod = "left" if n < grid.words else "right"
        table.add_column(Text(grid.header[n]), justify=side, overflow="fold")
    for row in grid.rows:
        table.add_row(*(Text(row[n]) for n in widths))
    return table
