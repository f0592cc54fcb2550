"""Which sheet, file or DataFrame holds which of a scenario's tables."""

from collections.abc import Callable, Collection, Iterable

from cohaul.scenarios.errors import Problems, warn
from cohaul.scenarios.fields import FIELDS, NEWER_NAMES, OPTIONAL_TABLES
from cohaul.scenarios.files.spreadsheets.familiar_names import familiar_table
from cohaul.scenarios.files.spreadsheets.headers import matching, near_miss
from cohaul.scenarios.files.spreadsheets.raw_cells import Grid
from cohaul.scenarios.files.spreadsheets.read_table import top_lines

SHEETS = tuple(table for table in FIELDS if table != "alliance")
GUIDE = "guide"  # the sheet or file that explains the others

Source = tuple[str, str, Callable[[], Grid]]  # a title, its place, and how to open it


def table_grids(
    sources: Iterable[Source], problems: Problems
) -> tuple[dict[str, Grid], dict[str, str]]:
    """The grid of each table, and the place of each, also of one whose name is misspelt."""
    grids: dict[str, Grid] = {}
    labels: dict[str, str] = {}

    def take(name: str, place: str, opened: Callable[[], Grid]) -> None:
        top, grid = top_lines(opened())
        if top or name not in OPTIONAL_TABLES:
            grids[name], labels[name] = grid, place

    others = []
    for title, place, opened in sources:
        if (name := matching(title, SHEETS)) is None:
            others.append((title, place, opened))
        elif name in labels:
            problems.add(place, f"{labels[name]} is that table too. Remove one.")
        else:
            take(name, place, opened)
    familiar = [familiar_table(title) for title, _, _ in others]
    for (title, place, opened), name in zip(others, familiar, strict=True):
        if name and familiar.count(name) == 1 and _is_wanted(name, grids):
            warn(place, f"reading it as the table {name}.")
            take(name, place, opened)
        elif meant := _tell_of_stranger(title, place, grids, problems):
            labels.setdefault(meant, place)
    return grids, labels


def _is_wanted(name: str, present: Collection[str]) -> bool:
    return name not in present and not (name == "demand" and "orders" in present)


def _tell_of_stranger(
    title: str, place: str, present: Collection[str], problems: Problems
) -> str | None:
    """Gives the table that was meant, if the title is taken for a misspelling."""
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
