"""A scenario's tables as far as the exports tell them, and their workbook. No figure is made up."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date
from typing import Any, NamedTuple

from cohaul.scenarios.clock import clock_if_exact
from cohaul.scenarios.errors import shown
from cohaul.scenarios.fields import FIELDS, WITH_ORDERS, explanation
from cohaul.scenarios.files.safe_writing import TO_FILL
from cohaul.scenarios.files.save import explained_workbook, int_if_whole
from cohaul.scenarios.files.spreadsheets.settings_table import SETTINGS_HEADER
from cohaul.scenarios.files.spreadsheets.table_names import SHEETS
from cohaul.scenarios.importing.exports import Export, Fault
from cohaul.scenarios.importing.headings import NAMED, OF_PRODUCTS, OF_SITES
from cohaul.scenarios.importing.joins import LISTED
from cohaul.scenarios.importing.spellings import Spellings, number_key
from cohaul.scenarios.importing.weights import Row
from cohaul.scenarios.names import natural_key
from cohaul.scenarios.wording import a_few, figure

UNEVEN = 1.25  # the ratio of a product's heaviest pallet to its lightest that is worth a remark

Said = dict[str, dict[Any, None]]  # of one site or product: the different values of each field
Goods = tuple[str, str]  # a product and its supplier, either of which may be unknown and empty
Tables = Mapping[str, Sequence[Row]]


class DraftScenario:
    def __init__(self, lines: Sequence[Row], lists: Sequence[Export]) -> None:
        self.remarks: list[str] = []
        self.faults: list[Fault] = []  # of cells that the tables can do without
        self._names = {
            what: Spellings(what, (line[what] for line in lines if isinstance(line.get(what), str)))
            for what in NAMED
        }
        self._said: dict[str, dict[Any, Said]] = {
            what: defaultdict(lambda: defaultdict(dict)) for what in NAMED
        }
        self._listed: dict[str, dict[Any, dict[int, Row]]] = {w: defaultdict(dict) for w in NAMED}
        self._loads: dict[Goods, list[tuple[float, float]]] = defaultdict(list)
        kg: dict[tuple[date, str, Goods], float] = defaultdict(float)
        for line in lines:
            kg[line["date"], *self._take(line)] += line["kg"]
        self._read_lists()
        self.remarks += [remark for export in lists for remark in self._unmatched(export)]
        self.remarks += _alike_numbers(self._said["retailer"])
        self.remarks += [remark for names in self._names.values() for remark in names.remarks()]
        self.tables = self._tables(kg)

    def _take(self, line: Row) -> tuple[str, Goods]:
        retailer, supplier, product = (
            self._names[what][line[what]] if isinstance(line.get(what), str) else ""
            for what in NAMED
        )
        self._note(self._said["retailer"][retailer], line, OF_SITES)
        self._note(self._said["product"][product, supplier], line, ())
        if supplier:
            self._note(self._said["supplier"][supplier], line, ("lat", "lon"), "supplier_")
        for what, name in zip(NAMED, (retailer, supplier, (product, supplier)), strict=True):
            for row in line.get(LISTED + what, ()):
                self._listed[what][name][id(row)] = row
        if isinstance(pallets := line.get("pallets", 0), Fault):
            self.faults.append(pallets)
        elif pallets > 0:
            self._loads[product, supplier].append((line["kg"], pallets))
        return retailer, (product, supplier)

    def _read_lists(self) -> None:
        for what, listed in self._listed.items():
            fields = (*OF_PRODUCTS, "supplier") if what == "product" else OF_SITES
            for name, rows in listed.items():
                for row in rows.values():
                    self._note(self._said[what][name], row, fields)
                    if what == "supplier":
                        self._note(self._said[what][name], row, ("lat", "lon"), "supplier_")
                    if isinstance(spelled := row.get(what, row.get("name")), str):
                        self._names[what].add(spelled)

    def _note(self, said: Said, row: Row, fields: Sequence[str], prefix: str = "") -> None:
        for field in fields:
            if isinstance(value := row.get(prefix + field), Fault):
                self.faults.append(value)
            elif value is not None:
                said[field][value] = None

    def _unmatched(self, export: Export) -> Iterator[str]:
        """Yield remarks on names in the orders but not in the list `export`, and the reverse."""
        if export.kind == "order headers":
            return
        own, what = set(map(id, export.rows)), export.about[0]
        if what in export.columns:
            absent = [n for n in self._said[what] if own.isdisjoint(self._listed[what].get(n, ()))]
            if names := [name[0] if what == "product" else name for name in absent]:
                yield f"{export.place} says nothing of {some(names)}."
        used = {key for kind in self._listed.values() for rows in kind.values() for key in rows}
        unused = (row for row in export.rows if id(row) not in used)
        called = (row.get(what) or row.get("name") or row.get("supplier") for row in unused)
        if strangers := [name for name in called if isinstance(name, str)]:
            yield f"{export.place}: left out {some(strangers)}, with no orders."

    def _tables(self, kg: Mapping[tuple[date, str, Goods], float]) -> dict[str, list[Row]]:
        said = self._said
        owners = said["supplier"]
        supplier = {name: self._renamed(name, name.replace("+", "&")) for name in owners}
        shop = {n: self._renamed(n, f"{n} (shop)" if n in owners else n) for n in said["retailer"]}
        product = self._product_names()
        orders = sorted((day, shop[at], product[goods], x) for (day, at, goods), x in kg.items())
        tables = {
            "suppliers": [self._row(supplier[n], said["supplier"][n], OF_SITES) for n in supplier],
            "retailers": [self._row(shop[n], said["retailer"][n], OF_SITES) for n in shop],
            "products": [self._product(name, goods, supplier) for goods, name in product.items()],
        }
        for rows in tables.values():
            rows.sort(key=lambda row: natural_key(row["name"]))
        tables["orders"] = [
            {"date": day, "retailer": at, "product": name, "kg": round(total, 9)}
            for day, at, name, total in orders
        ]
        return tables

    def _product_names(self) -> dict[Goods, str]:
        counts, names = Counter(name for name, _ in self._said["product"]), {}
        for name, owner in self._said["product"]:
            whose = f"{name} ({owner})" if counts[name] > 1 and owner else name
            names[name, owner] = self._renamed(name, whose) if name else f"{owner} goods"
        return names

    def _product(self, name: str, goods: Goods, supplier: Mapping[str, str]) -> Row:
        owner = goods[1]
        fields = OF_PRODUCTS if owner else (*OF_PRODUCTS, "supplier")
        row = self._row(name, self._said["product"][goods], fields)
        row["supplier"] = supplier.get(owner)
        return (
            row if "kg_per_pallet" in row else row | self._pallet_weight(name, self._loads[goods])
        )

    def _renamed(self, name: str, new: str) -> str:
        if new != name:
            why = 'a "+" joins a coalition\'s names' if "+" in name else "each name must be unique"
            self.remarks.append(f"{shown(name)} is now {shown(new)}, as {why}.")
        return new

    def _row(self, name: str, said: Mapping[str, Iterable[Any]], fields: Sequence[str]) -> Row:
        row: Row = {"name": name}
        for field in fields:
            if len(values := list(said.get(field, ()))) == 1:
                row[field] = values[0]
            elif values:
                self.remarks.append(
                    f"{name} has more than one {field}: {some(values)}. That cell is left empty."
                )
        return row

    def _pallet_weight(self, name: str, loads: Sequence[tuple[float, float]]) -> Row:
        if not loads:
            return {}
        mean = sum(kg for kg, _ in loads) / sum(pallets for _, pallets in loads)
        lightest, *_, heaviest = sorted([mean, *(kg / pallets for kg, pallets in loads)])
        if heaviest > UNEVEN * lightest:
            self.remarks.append(
                f"A pallet of {name} weighs from {figure(lightest)} to {figure(heaviest)} kg in "
                "these lines. Its kg_per_pallet is the mean."
            )
        return {"kg_per_pallet": float(f"{mean:.3g}")}


def _alike_numbers(shops: Iterable[str]) -> Iterator[str]:
    first: dict[str, str] = {}
    for name in shops:
        if first.setdefault(number_key(name), name) != name:
            yield (
                f"The shops {shown(first[number_key(name)])} and {shown(name)} are taken to be "
                "two. If they are one, add a list of shops, or write its number one way."
            )


def some(names: Sequence[object]) -> str:
    """Join names, each quoted, into a phrase of at most six items for a message."""
    return a_few([shown(name) for name in names], 6)


class Gap(NamedTuple):
    """Cells of the draft workbook that the user must fill in, as no imported file gives them."""

    sheet: str
    fields: tuple[str, ...]
    rows: Sequence[str]  # their names. With none, a new row is wanted
    what: str


def gaps(tables: Tables) -> Iterator[Gap]:
    sites = [*tables["suppliers"], *tables["retailers"]]
    place = ("x", "y") if any("x" in site for site in sites) else ("lat", "lon")
    where = " and ".join(place)
    yield Gap("settings", ("speed_kmh",), ["speed_kmh"], "speed_kmh, the trucks' mean speed")
    yield Gap("depot", ("name", *place), [], "where hired trucks start, unless none is hired")
    if not tables["suppliers"]:
        yield Gap("suppliers", ("name", *place), [], f"each supplier's name, {where}")
    for sheet, fields in (("suppliers", place), ("retailers", place), ("products", ("supplier",))):
        if lacking := [row["name"] for row in tables[sheet] if None in map(row.get, fields)]:
            yield Gap(sheet, fields, lacking, f"the {' and '.join(fields)} of {some(lacking)}")
    prices = "fixed_cost", "cost_per_km", "rent_per_hour"
    what = "each type of truck, with its capacity and prices, and its owner unless it is hired"
    yield Gap("vehicles", ("name", "capacity_kg", *prices), [], what)


def workbook(tables: Tables, to_fill: Sequence[Gap]) -> bytes:
    settings = WITH_ORDERS["settings"] | {"speed_kmh": TO_FILL}
    sheets: dict[str, list[list[Any]]] = {
        "settings": [
            list(SETTINGS_HEADER),
            *(
                [f, settings.get(f), explanation(t, f)]
                for t in ("settings", "alliance")
                for f in FIELDS[t]
            ),
        ]
    }
    for sheet in (sheet for sheet in SHEETS[1:] if sheet != "demand"):
        rows = list(tables.get(sheet, ()))
        for gap in (gap for gap in to_fill if gap.sheet == sheet):
            marks, named = dict.fromkeys(gap.fields, TO_FILL), set(gap.rows)
            rows = [marks | _given(row) if row["name"] in named else row for row in rows] or [marks]
        fields = list(FIELDS[sheet])
        sheets[sheet] = [fields, *([_cell(sheet, f, row.get(f)) for f in fields] for row in rows)]
    return explained_workbook(sheets)


def _given(row: Row) -> Row:
    return {field: value for field, value in row.items() if value is not None}


def _cell(sheet: str, field: str, value: Any) -> Any:
    if not isinstance(value, float):
        return value
    return clock_if_exact(value) if FIELDS[sheet][field].kind == "hours" else int_if_whole(value)
