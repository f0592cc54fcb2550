"""Reading a game from a table of `coalition,cost` or `coalition,profit` rows."""

import math
import os
import re
from collections.abc import Iterator
from pathlib import Path

from cohaul.games.game import MAX_PLAYERS, CostGame
from cohaul.scenarios import InputError
from cohaul.scenarios.errors import Problems, shown, warn
from cohaul.scenarios.fields import ANY_UNIT, Field
from cohaul.scenarios.files.spreadsheets.headers import headings_in, matching, squeezed
from cohaul.scenarios.files.spreadsheets.raw_cells import TOP_LINES, Grid, Line, csv_grid
from cohaul.scenarios.files.spreadsheets.read_table import Table, read_table, top_lines
from cohaul.scenarios.files.spreadsheets.xlsx import WORKBOOK_SUFFIXES, workbook_grids
from cohaul.scenarios.names import name_fault, tidy
from cohaul.scenarios.validation.places import UNREAD
from cohaul.scenarios.validation.size_limits import check_repeats
from cohaul.scenarios.values import LARGEST

# The figures may be in any unit, since the shares come out in the same one.
_FIELDS = {
    "coalition": Field("text", "", "Players' names, joined by +."),
    "cost": Field("number", ANY_UNIT, "What the coalition would cost by itself."),
    "profit": Field("number", ANY_UNIT, "What the coalition would gain by itself."),
}
_FINDING = re.compile("size|spread|.+_excess")
_MOST_SPELLINGS = 10_000  # of names, which leaves room for stray spaces, titles and notes
_NO_PLAN = "infeasible"


def read_game(path: str | os.PathLike[str]) -> CostGame:
    """Read a CSV file or a workbook. A coalition with no feasible plan has `infeasible`."""
    grid, problems = _grid(Path(path)), Problems()
    lines = list(_within_limits(grid))
    fields = _FIELDS | _findings(lines[:TOP_LINES])
    table = read_table(grid._replace(lines=iter(lines)), fields, ["coalition"], problems)
    kinds = [kind for kind in ("cost", "profit") if table and kind in table.columns]
    if table is None or len(kinds) != 1:
        problems.add(grid.label, "the header must be coalition and one of cost and profit.")
        raise problems.error()
    joined = [
        cell for line in lines for cell in line.cells if isinstance(cell, str) and "+" in cell
    ]
    table.names = {tidy(name) for cell in joined for name in (cell, *cell.split("+"))}
    table.lines = list(table.lines)
    table.settle_mark(table.marks(fields))
    values: dict[frozenset[str], float] = {}
    first: dict[frozenset[str], int] = {}
    for line in table.lines:
        members, value = _members(table, line), _value(table, line, kinds[0])
        if members and first.setdefault(members, line.number) != line.number:
            problems.add(
                table.place(line.number),
                f"coalition {shown(line.cell(table.columns['coalition']))} is repeated from row "
                f"{first[members]}. Keep one of the two.",
            )
        values[members] = value
    problems.raise_any()
    try:
        build = CostGame.from_costs if kinds == ["cost"] else CostGame.from_profits
        game = build(values, partial="spread" in table.columns)
    except InputError as error:
        raise InputError(f"{grid.label}: {error}") from None
    if len(values) < (every := 2 ** len(game.players) - 1):
        warn(grid.label, f"has {len(values):,} of {every:,} coalitions. Only those are judged.")
    return game


def is_game_table(path: str | os.PathLike[str]) -> bool:
    """Whether a file is meant as a table of coalitions, as against a scenario."""
    path = Path(path)
    if path.suffix.lower() not in WORKBOOK_SUFFIXES or not path.is_file():
        return path.suffix.lower() in (".csv", ".tsv", ".txt") and not path.is_dir()
    tops = (top for top, _ in map(top_lines, workbook_grids(path).values()))
    return any(headings_in(line, ["coalition"]) for top in tops for line in top)


def _within_limits(grid: Grid) -> Iterator[Line]:
    """The lines, refused as soon as they repeat each other, or name far too many players."""
    top, grid = top_lines(grid)
    headed = (c for line in top for c, cell in enumerate(line.cells) if _is_coalition(cell))
    column, players, coalitions, count = next(headed, 0), set[str](), set[int](), 0
    for line in grid.lines:
        if (cell := line.cell(column)) is not None:
            count += 1
            coalitions.add(hash(cell))
            players.update(str(cell).split("+"))
            check_repeats(grid.label, count - len(coalitions))
        if len(players) > _MOST_SPELLINGS:
            raise InputError(f"{grid.label}: over the limit of {MAX_PLAYERS} players. Merge some.")
        yield line


def _is_coalition(heading: object) -> bool:
    return isinstance(heading, str) and matching(heading, _FIELDS) == "coalition"


def _findings(top: list[Line]) -> dict[str, Field]:
    """The further columns of a table of coalitions that cohaul wrote. They are not used."""
    for line in top:
        if {"coalition", "size"} <= {cell for cell in line.cells if isinstance(cell, str)}:
            ours = (str(cell) for cell in line.cells if _FINDING.fullmatch(str(cell)))
            return {squeezed(heading): Field("number", ANY_UNIT, "") for heading in ours}
    return {}


def _grid(path: Path) -> Grid:
    if path.suffix.lower() not in WORKBOOK_SUFFIXES:
        return csv_grid(path, lambda cell: bool(matching(cell, _FIELDS)))
    sheets = [(top, grid) for top, grid in map(top_lines, workbook_grids(path).values()) if top]
    games = [grid for top, grid in sheets if any(headings_in(line, _FIELDS) > 1 for line in top)]
    if len(sheets) == 1:
        return sheets[0][1]
    if len(games) != 1:
        raise InputError(
            f"{path}: {len(games)} sheets are headed coalition and cost or profit. Give one."
        )
    for _, grid in sheets:
        if grid is not games[0]:
            warn(grid.label, "ignoring it, as it is not a table of coalitions.")
    return games[0]


def _members(table: Table, line: Line) -> frozenset[str]:
    column = table.columns["coalition"]
    text = table.value(line, column, "text")
    if text is UNREAD:
        return frozenset()
    names = [tidy(name) for name in (text or "").split("+")]
    place = table.place(line.number, column)
    if fault := next(filter(None, map(name_fault, names)), None):
        table.problems.add(place, f"a name in {shown(text or '')} {fault}")
        return frozenset()
    if len(set(names)) < len(names):
        table.problems.add(place, f"{shown(text)} names a player twice. Name each once.")
    return frozenset(names)


def _value(table: Table, line: Line, kind: str) -> float:
    column = table.columns[kind]
    worst = math.inf if kind == "cost" else -math.inf
    text = str(line.cell(column)).casefold()
    if text == _NO_PLAN or (text == str(worst) and "size" in table.columns):  # as cohaul writes it
        return worst
    value = table.value(line, column, "number")
    if value is UNREAD:
        return math.nan
    if value is None or not abs(value) <= LARGEST:
        fault = "is empty" if value is None else f"{shown(value)} is out of range"
        table.problems.add(table.place(line.number, column), f"{fault}. Give a number.")
        return math.nan
    return float(value)
