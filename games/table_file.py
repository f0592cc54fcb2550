"""Reading a game from a table of `coalition,cost` or `coalition,profit` rows."""

import math
import os
import re
import unicodedata
from collections.abc import Callable, Iterator
from pathlib import Path

from cohaul.games.game import MAX_PLAYERS, CostGame
from cohaul.scenarios.errors import InputError, Problems, shown, warn
from cohaul.scenarios.fields import ANY_UNIT, FIELDS, Field
from cohaul.scenarios.files.spreadsheets.familiar_names import familiar_table
from cohaul.scenarios.files.spreadsheets.headers import headings_in, matching, squeezed
from cohaul.scenarios.files.spreadsheets.raw_cells import TOP_LINES, Grid, Line, csv_grid
from cohaul.scenarios.files.spreadsheets.read_table import Table, read_table, top_lines
from cohaul.scenarios.files.spreadsheets.xlsx import WORKBOOK_SUFFIXES, workbook_grids
from cohaul.scenarios.names import name_fault, tidy
from cohaul.scenarios.validation.faults import UNREAD
from cohaul.scenarios.validation.limits import check_repeats
from cohaul.scenarios.values import LARGEST
from cohaul.scenarios.wording import listed

# The figures may be in any unit, since the shares come out in the same one.
_FIELDS = {
    "coalition": Field("text", "", "Players' names, joined by +."),
    "cost": Field("number", ANY_UNIT, "What the coalition would cost by itself."),
    "profit": Field("number", ANY_UNIT, "What the coalition would gain by itself."),
}
_FINDING = re.compile("size|spread|.+_excess")
_MOST_SPELLINGS = 10_000  # of names, which leaves room for stray spaces, titles and notes
_NO_PLAN = "infeasible"
_NOT_FINITE = re.compile(r"([-+]?)(inf|infinity|∞)|nan")
_BRACKETED = re.compile(r"(?:[cv] ?)?(?:\(\{([^{}]*)\}\)|\{([^{}]*)\}|\(([^()]*)\)|\[([^][]*)\])")
_NOT_A_TOTAL = re.compile(r"saving|average|\bmean\b|\beach\b|(per |/ ?)(member|player|head|firm)")


def read_game(path: str | os.PathLike[str]) -> CostGame:
    """Read a game from CSV or a workbook, where `infeasible` marks a coalition with no plan."""
    grid, problems = _grid(Path(path)), Problems()
    lines = list(_within_limits(grid))
    fields = _FIELDS | _findings(lines[:TOP_LINES])
    table = read_table(grid._replace(lines=iter(lines)), fields, ["coalition"], problems)
    kinds = [kind for kind in ("cost", "profit") if table and kind in table.columns]
    if table is None or len(kinds) != 1:
        problems.add(grid.label, "the header must be coalition and one of cost and profit.")
        raise problems.error()
    column = table.columns["coalition"]
    texts = [str(line.cell(column)) for line in lines if line.number > table.header.number]
    joined = any("+" in text and not _BRACKETED.fullmatch(tidy(text)) for text in texts)
    names_in = _plus_names if joined or len(texts) < 2 else _set_names
    players = {name for names in map(names_in, texts) if len(names) > 1 for name in names}
    table.names = players | {tidy(text) for text in texts if players.issuperset(names_in(text))}
    table.lines = list(table.lines)
    _warn_of_figures(table, kinds[0])
    table.settle_mark(table.marks(fields))
    values: dict[frozenset[str], float] = {}
    first: dict[frozenset[str], int] = {}
    for line in table.lines:
        members, value = _members(table, line, names_in), _value(table, line, kinds[0])
        if members and first.setdefault(members, line.number) != line.number:
            problems.add(
                table.place(line.number),
                f"coalition {shown(line.cell(column))} is repeated from row "
                f"{first[members]}. Keep one of the two.",
            )
        values[members] = value
    problems.raise_any()
    if len(values) > 1 and max(map(len, values)) == 1:
        raise InputError(
            f"{grid.label}: every coalition is read as one player. Join the players' names "
            "with +, as in A+B, or list them as in {A, B}."
        )
    try:
        build = CostGame.from_costs if kinds == ["cost"] else CostGame.from_profits
        game = build(values, partial="spread" in table.columns)
    except InputError as error:
        raise InputError(f"{grid.label}: {error}") from None
    if not game.complete:
        known, every = len(game.coalitions), 2 ** len(game.players) - 1
        warn(grid.label, f"has {known:,} of {every:,} coalitions. Only those are judged.")
    return game


def is_game_table(path: str | os.PathLike[str]) -> bool:
    """Whether a file is meant as a table of coalitions, as against a scenario or a part of one."""
    path = Path(os.path.expanduser(path))  # noqa: PTH111
    if path.suffix.lower() in (".csv", ".tsv", ".txt") and path.is_file():
        grids = [csv_grid(path, _is_coalition)]
    elif path.suffix.lower() in WORKBOOK_SUFFIXES and path.is_file():
        sheets = workbook_grids(path)
        tables = {matching(title, FIELDS) or familiar_table(title) for title in sheets}
        is_scenario = "products" in tables or (
            tables & {"settings", "suppliers", "events"}
            and any(matching(t, ["coalitions"]) for t in sheets)
        )
        grids = [] if is_scenario else list(sheets.values())
    else:
        return False
    return any(headings_in(line, ["coalition"]) for top, _ in map(top_lines, grids) for line in top)


def _within_limits(grid: Grid) -> Iterator[Line]:
    """Yield a table's lines, raising InputError at too many repeated coalitions or players."""
    top, grid = top_lines(grid)
    headed = (c for line in top for c, cell in enumerate(line.cells) if _is_coalition(cell))
    column, players, coalitions, count = next(headed, 0), set[str](), set[int](), 0
    for line in grid.lines:
        if (cell := line.cell(column)) is not None:
            count += 1
            coalitions.add(hash(cell))
            players.update(re.split("[+,;]", str(cell)))
            check_repeats(grid.label, count - len(coalitions))
        if len(players) > _MOST_SPELLINGS:
            raise InputError(f"{grid.label}: over the limit of {MAX_PLAYERS} players. Merge some.")
        yield line


def _is_coalition(heading: object) -> bool:
    return isinstance(heading, str) and matching(heading, _FIELDS) == "coalition"


def _findings(top: list[Line]) -> dict[str, Field]:
    """The result columns of a table that cohaul itself wrote, which the reader is to ignore."""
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


def _warn_of_figures(table: Table, kind: str) -> None:
    """Warn if the figures look like savings or averages, or are in several currencies."""
    column = table.columns[kind]
    place = table.place(table.header.number, column)
    heading = str(table.header.cell(column)).casefold()
    if (found := _NOT_A_TOTAL.search(heading)) and (kind, found[0]) != ("profit", "saving"):
        warn(
            place,
            f"each figure is read as the whole coalition's {kind}. Give totals, and put savings "
            "under the heading profit.",
        )
    typed = "".join(cell for line in table.lines if isinstance(cell := line.cell(column), str))
    if len(signs := sorted(c for c in set(typed) if unicodedata.category(c) == "Sc")) > 1:
        warn(place, f"has figures in {listed(signs)}, and none is converted. Use one currency.")


def _plus_names(text: str) -> list[str]:
    return [tidy(name) for name in text.split("+")]


def _set_names(text: str) -> list[str]:
    """The names in `{1, 2}`, `v(A,B)` or `A; B`. A table that uses `A+B` is not read this way."""
    if found := _BRACKETED.fullmatch(text := tidy(text)):
        text = "".join(found.groups("")).strip().removesuffix(",")
    if text == "∅" or (found and not text):
        return []
    return [tidy(name).strip("'\"") for name in re.split("[+,;]", text)]


def _members(table: Table, line: Line, names_in: Callable[[str], list[str]]) -> frozenset[str]:
    column = table.columns["coalition"]
    text = table.value(line, column, "text")
    if text is UNREAD:
        return frozenset()
    names = names_in(text or "")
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
    text = str(line.cell(column)).strip().casefold().replace("−", "-")
    odd = _NOT_FINITE.fullmatch(text)
    if text == _NO_PLAN or (odd and odd[2] and float(f"{odd[1]}inf") == worst):
        return worst
    value = math.nan if odd else table.value(line, column, "number")
    if value is UNREAD:
        return math.nan
    if value is None or not abs(value) <= LARGEST:
        fault = "is empty" if value is None else f"{shown(line.cell(column))} is out of range"
        remedy = f"Give a number, or {_NO_PLAN} for a coalition with no feasible plan."
        table.problems.add(table.place(line.number, column), f"{fault}. {remedy}")
        return math.nan
    return float(value)
