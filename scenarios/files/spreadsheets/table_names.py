"""Which sheet, file or DataFrame holds which of a scenario's tables."""

from collections.abc import Callable, Collection, Iterable

from cohaul.scenarios.errors import Problems, warn
from cohaul.scenarios.fields import FIELDS, NEWER_NAMES, OPTIONAL_TABLES
from cohaul.scenarios.files.spreadsheets.familiar_names import familiar_table
from cohaul.scenarios.files.spreadsheets.headers import matching, near_miss
from cohaul.scenarios.files.spreadsheets.newer_names import reason_to_ignore
from cohaul.scenarios.files.spreadsheets.raw_cells import Grid
from cohaul.scenarios.files.spreadsheets.read_table import top_lines

SHEETS = tuple(table for table in FIELDS if table != "alliance")
GUIDE = "guide"  # the sheet or file that explains the others

Source = tuple[str, str, Callable[[], Grid]]  # a title, its place, and how to open it


def table_grids(
    sources: Iterable[Source], problems: Problems
) -> tuple[dict[str, Grid], dict[str, str]]:
    """Match sheets or files to tables. Returns each table's grid, and its location for errors."""
    grids: dict[str, Grid] = {}
    labels: dict[str, str] = {}
    misspelt: dict[str, str] = {}

    def take(name: str, title: str, place: str, opened: Callable[[], Grid]) -> None:
        top, grid = top_lines(opened())
        if not top and name in OPTIONAL_TABLES:
            return
        trial, is_renamed = grids | {name: grid}, not matching(title, [name])
        is_newer = name in NEWER_NAMES or (name == "distances" and is_renamed)
        reason = reason_to_ignore(name, trial) if is_newer else None
        grids.update({table: trial[table] for table in grids if table != name})
        if reason:
            warn(place, f"ignoring it, as it is not taken for the table {name}. {reason}")
        elif name in labels:
            problems.add(place, f"{labels[name]} is that table too. Remove one.")
        else:
            grids[name], labels[name] = trial[name], place
            if is_renamed:
                warn(place, f"reading it as the table {name}.")

    sources = sorted(sources, key=_reading_order)
    familiar = [None if matching(t, SHEETS) else familiar_table(t) for t, _, _ in sources]
    for (title, place, opened), other in zip(sources, familiar, strict=True):
        if name := matching(title, SHEETS):
            take(name, title, place, opened)
        elif other and familiar.count(other) == 1 and _is_wanted(other, grids):
            take(other, title, place, opened)
        elif meant := _report_unknown(title, place, grids, problems):
            misspelt[meant] = place
    return grids, misspelt | labels


def _reading_order(source: Source) -> int:
    """A sort key, so that each sheet is read after the tables that are needed to recognise it."""
    name = matching(source[0], SHEETS)
    if name == "tariffs" or (not name and familiar_table(source[0]) == "distances"):
        return 3
    return {"orders": 1, None: 2}.get(name, 0)


def _is_wanted(name: str, present: Collection[str]) -> bool:
    return name not in present and not (name == "demand" and "orders" in present)


def _report_unknown(
    title: str, place: str, present: Collection[str], problems: Problems
) -> str | None:
    """Report a title that names no table. Returns the table that it misspells, if any."""
    if (meant := near_miss(title, SHEETS, present)) in NEWER_NAMES:
        warn(place, f'ignoring it, as there is no such table. Did you mean "{meant}"?')
    elif meant:
        problems.add(place, f'there is no such table. Did you mean "{meant}"?')
        return meant
    elif matching(title, ["alliance"]):
        problems.add(place, "the alliance's fields go in settings. Move them there.")
    elif not matching(title, [GUIDE]):
        warn(place, "ignoring it, as it is none of the scenario's tables.")
    return None
