"""What each file or sheet holds, by its header: lines of orders, or a list that they refer to."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from cohaul.scenarios.errors import InputError, Problems, shown, suggestion, warn
from cohaul.scenarios.files.spreadsheets.familiar_names import familiar_table
from cohaul.scenarios.files.spreadsheets.headers import matching, squeezed
from cohaul.scenarios.files.spreadsheets.numerals import is_figure
from cohaul.scenarios.files.spreadsheets.raw_cells import Grid, Line, csv_grid
from cohaul.scenarios.files.spreadsheets.read_table import UNIT_HEADINGS, top_lines
from cohaul.scenarios.files.spreadsheets.units.words import dimensions, terms
from cohaul.scenarios.files.spreadsheets.xlsx import WORKBOOK_SUFFIXES, workbook_grids
from cohaul.scenarios.importing import headings, weights
from cohaul.scenarios.importing.headings import NAMED, OF_PRODUCTS, OF_SITES, Claims
from cohaul.scenarios.importing.options import ImportOptions, flag
from cohaul.scenarios.importing.weights import Formula

Kind = Literal["orders", "order headers", "sites", "products"]
OF_ORDERS = ("date", *NAMED, "kg")
FACTOR, ONLY = "--kg ", "--only "  # before the name of a column that is read for that flag
IF_NEEDED = ("order", "quantity")  # they are read, but seldom have a bearing on the result
_SUPPLIER = ("supplier", "supplier_number", "supplier_lat", "supplier_lon", "supplier_point")
_ORDER = (
    *("date", "retailer", "retailer_number", *_SUPPLIER, *OF_SITES[:-1], "point"),
    *("order", "status", "cancelled", "kg", "order_kg", "unit"),
)
_USED = {
    "orders": (*_ORDER, "product", "product_number", "pallets", "quantity"),
    "order headers": _ORDER,
    "sites": ("retailer", "retailer_number", *_SUPPLIER, "name", "number", *OF_SITES, "point"),
    "products": ("product", "product_number", *_SUPPLIER, *OF_PRODUCTS),
}
_PLACES = {*OF_SITES[:-1], "point", "supplier_point", "supplier_lat"}
_LISTED = {"retailers": "retailer", "suppliers": "supplier", "products": "product"}


@dataclass(eq=False)
class Layout:
    """What an imported file or sheet holds, and in which columns, judged by its first lines."""

    grid: Grid
    home: str  # its workbook, or the folder of a CSV file
    header: Line
    below: Sequence[Line]  # the first few lines
    chosen: dict[int, str]  # the user's field for some columns
    claims: Claims
    columns: dict[str, int]  # by field, or by `FACTOR` or `ONLY` and the user's name for it
    kind: Kind = "orders"
    about: tuple[str, ...] = ()  # what the rows of a list may be: retailers, say
    formula: Formula | None = None  # of --kg, unless it is not for this table
    prefix: str = ""  # that names it in a flag, where other files have lines of orders too
    remarks: list[str] = field(default_factory=list)

    def heading(self, name: str) -> str:
        return str(self.header.cells[self.columns[name]])

    @property
    def spare(self) -> dict[int, str]:
        """The headings of the columns that are not read."""
        taken = {column for name, column in self.columns.items() if name not in IF_NEEDED}
        return {c: str(self.header.cells[c]) for c in self.header.filled() if c not in taken}

    @property
    def spare_figures(self) -> list[str]:
        return [h for c, h in self.spare.items() if any(is_figure(x.cell(c)) for x in self.below)]

    @property
    def place(self) -> str:
        return f"{self.grid.label}, row {self.header.number}"


def layouts_of(paths: Sequence[Path], options: ImportOptions) -> list[Layout]:
    headings.check_choices(options.columns)
    if len({path.resolve() for path in paths}) < len(paths):
        raise InputError("A file is named twice, so its orders would count twice. Name each once.")
    layouts = [_opened(grid, path, options) for path in paths for grid in _grids(path, options)]
    formula = _read_flags(layouts, options)
    for layout, kind in [(layout, _kind(layout, layouts)) for layout in layouts]:
        layout.kind, layout.about = kind
    for layout in sorted(layouts, key=lambda layout: layout.kind != "orders"):
        _settle_columns(layout, layouts)
    for layout in layouts:
        layout.formula = formula if formula and _takes(formula, layout, layouts) else None
        _find_weight(layout)
    layouts = [layout for layout in layouts if not _is_of_something_else(layout)]
    orders = [layout for layout in layouts if layout.kind == "orders"]
    for layout in sorted(layouts, key=lambda layout: layout not in orders):
        _check(layout, layouts)
        is_shared = any(other is not layout for other in layouts if other.kind == "orders")
        has_number = "retailer_number" in layout.columns and len(layouts) > 1
        layout.prefix = f"{layout.grid.title}." if is_shared or has_number else ""
    return layouts


def _grids(path: Path, options: ImportOptions) -> Iterator[Grid]:
    if path.suffix.lower() in WORKBOOK_SUFFIXES:
        yield from workbook_grids(path).values()
    else:
        theirs = set(map(squeezed, options.columns))
        yield csv_grid(
            path, lambda h: bool(headings.field_of(h)) or squeezed(h) in theirs, options.filters
        )


def _opened(grid: Grid, path: Path, options: ImportOptions) -> Layout:
    top, grid = top_lines(grid)
    named = [*options.columns, *options.only, *(options.kg or "").split("*")]
    header = headings.header_among(top, named) if top else Line(1, [])
    below = [line for line in top if line.number > header.number]
    # An exact heading wins, so it comes last.
    choices = sorted(options.columns.items(), key=lambda choice: choice[0] in header.cells)
    chosen = {
        column: its_field
        for name, its_field in choices
        for column in headings.columns_called(name, header, grid.title)
    }
    claims = headings.claims_under(header, below, chosen)
    columns = headings.best_columns(claims, header, grid.label)
    layout = Layout(
        grid, str(path.parent if grid.delimiter else path), header, below, chosen, claims, columns
    )
    counts = [c for c, text in layout.spare.items() if weights.is_count(text) and c not in chosen]
    if counts and "quantity" not in columns:
        columns["quantity"] = counts[0]
    return layout


def _read_flags(layouts: Sequence[Layout], options: ImportOptions) -> Formula | None:
    """Find the columns that the flags name."""

    def called(name: str) -> dict[Layout, list[int]]:
        found = {x: headings.columns_called(name, x.header, x.grid.title) for x in layouts}
        return {layout: columns for layout, columns in found.items() if columns}

    formula, problems = None, Problems()
    if options.kg is not None:
        formula = weights.parse_formula(options.kg, lambda name: bool(called(name)))
    known = [str(cell) for layout in layouts for cell in layout.header.cells if cell is not None]
    for name in [*options.columns, *(name for name in options.only if name not in NAMED)]:
        if not called(name):
            hint = suggestion(name, known)
            problems.add(f"column {shown(name)}", f"no file has that heading. {hint}")
    for prefix, names in ((FACTOR, formula.columns if formula else ()), (ONLY, options.only)):
        for name in names:
            for layout, (column, *others) in called(name).items():
                layout.columns[prefix + name] = column
                if others:
                    problems.add(layout.place, f"two columns are called {shown(name)}. Rename one.")
    problems.raise_any()
    return formula


def _is_header_for(layout: Layout, lines: Layout) -> bool:
    """Whether `layout` is a table of order headers, giving dates or shops for the `lines`."""
    have = layout.columns.keys()
    if "product" in have or not {"order", "product"} <= lines.columns.keys():
        return False
    if {"date", "retailer"} <= lines.columns.keys():
        is_alike = "order" in have and layout.heading("order") == lines.heading("order")
        return is_alike and bool(have & {"date", "retailer"})
    return bool("order" in have and have & {"date", "retailer"}) or {"number", "date"} <= have


def _kind(layout: Layout, layouts: Sequence[Layout]) -> tuple[Kind, tuple[str, ...]]:
    """What a table holds, judged by its columns: its kind, and the things that it lists."""
    have, titled = set(layout.columns), _LISTED.get(_table_in_title(layout.grid.title))
    if any(_is_header_for(layout, lines) for lines in layouts):
        return "order headers", ("order",)
    if "date" in have and "retailer" not in have and layout.claims["date"][0][0].is_further:
        have.remove("date")  # such as when an item was created
    amounts = have & {"kg", "order_kg", "quantity"} or any(FACTOR in name for name in have)
    goods, placed = have & {"product", "supplier"}, have & _PLACES
    if {"order", "product"} <= have or ({"date", "retailer"} <= have and goods):
        return "orders", ()
    if amounts and ("date" in have or ("retailer" in have and goods and not placed)):
        return "orders", ()
    of_sites = placed or "retailer" in have
    if "product" in have and (have & set(OF_PRODUCTS[:-1]) or not of_sites):
        return "products", ("product",)
    if titled == "product" and have & {"name", "number"} and not of_sites:
        return "products", ("product",)
    if named := tuple(what for what in NAMED[:2] if what in have):
        return "sites", named
    if have & {"name", "number"}:
        return "sites", (titled,) if titled else NAMED[:2]
    return "orders", ()  # if unclear, so that it is refused and not silently lost


def _settle_columns(layout: Layout, layouts: Sequence[Layout]) -> None:
    """Find a table's key columns, and keep only those that a table of its kind can use."""
    columns, what = layout.columns, layout.about[0] if layout.about else ""
    if layout.kind == "order headers" and "order" not in columns:
        columns["order"] = columns["number"]
    elif layout.kind == "orders" and "order" not in columns and _has_order_names(layout):
        columns["order"] = columns["name"]
    elif what in NAMED and (not layout.about[1:] or "retailer" in columns):
        referring = (other for other in layouts if what not in other.about)
        keys = [x.heading(f) for x in referring for f in (f"{what}_number", what) if f in x.columns]
        columns |= headings.name_and_number(what, layout.claims, columns, keys)
        columns = {name: c for name, c in columns.items() if name not in ("name", "number")}
    used = (*_USED[layout.kind], *(name for name in columns if name.startswith((FACTOR, ONLY))))
    layout.columns = {name: column for name, column in columns.items() if name in used}


def _takes(formula: Formula, layout: Layout, layouts: Sequence[Layout]) -> bool:
    """Whether --kg applies. It does, except to orders that have weights and lack its columns."""
    if layout.kind != "orders" or "kg" not in layout.columns:
        return True
    tables = [layout, *(other for other in layouts if other.kind != "orders")]
    return all(any(FACTOR + name in x.columns for x in tables) for name in formula.columns)


def _table_in_title(title: str) -> str:
    """The table that a file's title names, as products for `products_export_1`, or else ""."""
    words = title.replace("_", " ").replace("-", " ").split()
    tables = (matching(word, _LISTED) or familiar_table(word) for word in [title, *words])
    return next((table for table in tables if table in _LISTED), None) or ""


def _has_order_names(layout: Layout) -> bool:
    """Whether the column `Name` holds order numbers such as #1001, as web shops write them."""
    column = layout.columns.get("name")
    names = [line.cell(column) for line in layout.below if column is not None]
    return any(names) and all(str(name).startswith("#") for name in names if name)


def _find_weight(layout: Layout) -> None:
    """Record in `layout.columns` the column of weights, and any column that gives their unit."""
    columns, factors = layout.columns, [name for name in layout.columns if name.startswith(FACTOR)]
    if layout.formula:
        columns.pop("kg", None)
        for name in reversed(factors):
            is_alone = len(layout.formula.columns) == 1
            if (
                is_alone
                or weights.is_weight(layout.heading(name))
                or _has_masses_after(layout, columns[name])
            ):
                columns["kg"] = columns[name]
    elif "order_kg" in columns:
        columns["kg"] = columns["order_kg"]
    elif {"kg", "quantity"} <= columns.keys() and columns["kg"] not in layout.chosen:
        weight, rivals = columns["kg"], [column for _, column in layout.claims["kg"][1:]]
        if (
            total := weights.proven_total(layout.below, columns["quantity"], weight, rivals)
        ) != weight:
            columns |= {"kg": total, "kg of one item": weight}
            layout.remarks.append(
                f"{shown(layout.heading('kg'))} is {shown(layout.heading('quantity'))} times "
                f"{shown(layout.heading('kg of one item'))}, so it is the line's weight."
            )
    for name in () if layout.formula else factors:
        del columns[name]
    if "kg" in columns and "unit" not in columns and not weights.mass_unit(layout.heading("kg")):
        units = [column for column in layout.spare if _is_unit_of_weight(layout, column)]
        columns |= {"unit": min(units, key=lambda c: abs(c - columns["kg"] - 1))} if units else {}


def _is_unit_of_weight(layout: Layout, column: int) -> bool:
    """Whether a column gives the unit of each line's weight, rather than that of its quantity."""
    heading = layout.spare[column]
    if column in layout.chosen:
        return False
    if weights.is_weight(heading):
        return squeezed(heading).endswith(("unit", "units", "uom", "unitofmeasure", "单位"))
    cells = [cell for line in layout.below if (cell := line.cell(column)) is not None]
    if not matching(heading, UNIT_HEADINGS) or not all(isinstance(cell, str) for cell in cells):
        return False
    if any(not terms(cell) and any(map(str.isdigit, cell)) for cell in cells):
        return False
    counts = [c for c, text in layout.spare.items() if weights.is_count(text) and c != column]
    weight = layout.columns["kg"]
    return not counts or (column == weight + 1 and _has_masses_after(layout, weight))


def _has_masses_after(layout: Layout, column: int) -> bool:
    """Whether the next column is one of units, such as kg and lb."""
    cells = [str(cell) for line in layout.below if (cell := line.cell(column + 1)) is not None]
    are_masses = (any("mass" in dimensions(term) for term in terms(cell)) for cell in cells)
    return bool(matching(layout.header.cell(column + 1), UNIT_HEADINGS)) and any(are_masses)


def _is_of_use(layout: Layout) -> bool:
    """Whether a list says more of its rows than what they are called."""
    return len({c for name, c in layout.columns.items() if name != "unit"}) > 1


def _is_of_something_else(layout: Layout) -> bool:
    """Whether to skip a sheet as unrelated, with a warning. A CSV file is never skipped."""
    if layout.grid.delimiter or (layout.kind != "orders" and _is_of_use(layout)):
        return False
    if len(layout.claims.keys() & {*OF_ORDERS, "pallets"}) >= 2:
        return False
    warn(
        layout.grid.label, "ignoring it, as its headings are neither those of orders nor of a list."
    )
    return True


def _check(layout: Layout, layouts: Sequence[Layout]) -> None:
    """Refuse a table that lacks a needed column, and suggest the flag with which to name one."""
    formula = layout.formula
    if "kg" in layout.columns and not (formula and formula.number is not None):
        weights.check_unit(layout.heading("kg"), layout.place, formula)
    has_orders = any(other.kind == "orders" for other in layouts)
    if layout.kind != "orders" and _is_of_use(layout) and has_orders:
        return
    have = set(layout.columns) if layout.kind == "orders" else set(layout.claims)
    if "order" in have:
        have |= {name for x in layouts if x.kind == "order headers" for name in x.columns}
    have |= {"product"} if "supplier" in have else set()
    have |= {"kg"} if formula else set()
    if not (
        lacking := [name for name in ("date", "retailer", "kg", "product") if name not in have]
    ):
        return
    spare = list(layout.spare.values())
    sentences = [f"{layout.place}: no column is known to hold the {' or the '.join(lacking)}."]
    if spare:
        sentences.append(f"Those not understood are {', '.join(map(shown, spare[:300]))}.")
    sentences.append(f"Name each, as in {flag('--column', f'Their heading={lacking[0]}')}.")
    if layout.kind != "orders" and has_orders:
        sentences.append(
            "If it is a list, name the column of its names, places or hours, or leave the file out."
        )
    elif "kg" in lacking:
        lists = [other for other in layouts if other.kind == "products"]
        in_lists = [heading for other in lists for heading in other.spare_figures]
        sentences.append(weights.suggested_formula(layout.spare_figures, in_lists))
    raise InputError(" ".join(sentences))
