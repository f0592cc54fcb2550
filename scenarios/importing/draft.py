"""A scenario's tables, as far as the exports tell them. No figure is made up."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from typing import Any

from cohaul.scenarios.errors import InputError, shown
from cohaul.scenarios.importing.exports import Export, Row
from cohaul.scenarios.importing.headings import OF_PRODUCTS, OF_SITES
from cohaul.scenarios.importing.spellings import Spellings
from cohaul.scenarios.names import natural_key
from cohaul.scenarios.wording import a_few, figure

UNEVEN = 1.25  # the ratio of a product's heaviest pallet to its lightest that is worth a remark
_VOID = re.compile(r"(?i)cancel|void|delet|reject|credit|return")
NAMING = ("product", "retailer", "name", "supplier")  # the column that names a list's rows

Said = dict[str, dict[Any, None]]  # of one site or product: the different values of each field
Goods = tuple[str, str]  # a product and its supplier, either of which may be unknown and empty


class Draft:
    def __init__(self, exports: Sequence[Export]) -> None:
        self.remarks: list[str] = []
        lines = self._deliveries([r for e in exports if e.kind == "orders" for r in e.rows])
        self._names = {
            what: Spellings(what, (line[what] for line in lines if what in line))
            for what in ("supplier", "retailer", "product")
        }
        self._said: dict[str, dict[Any, Said]] = {
            what: defaultdict(lambda: defaultdict(dict)) for what in self._names
        }
        self._loads: dict[Goods, list[tuple[float, float]]] = defaultdict(list)
        kg: dict[tuple[date, str, Goods], float] = defaultdict(float)
        for line in lines:
            kg[line["date"], *self._take(line)] += line["kg"]
        for export in (export for export in exports if export.kind != "orders"):
            self._join(export)
        self.remarks += [remark for names in self._names.values() for remark in names.remarks()]
        self.tables = self._tables(kg)

    def _deliveries(self, lines: Sequence[Row]) -> list[Row]:
        void = Counter(x["status"] for x in lines if _VOID.search(x.get("status", "")))
        for status, count in void.items():
            self.remarks.append(
                f"Left out {count:,} line{'s' * (count > 1)} marked {shown(status)}."
            )
        lines = [line for line in lines if line.get("status") not in void]
        if len(kept := list(dict.fromkeys(x["status"] for x in lines if "status" in x))) > 1:
            self.remarks.append(f"Lines marked {some(kept)} all count as deliveries.")
        if returns := [line for line in lines if line["kg"] < 0]:
            first, total = returns[0], -sum(line["kg"] for line in returns)
            self.remarks.append(
                f"Left out {len(returns):,} return{'s' * (len(returns) > 1)} (negative lines) of "
                f"{figure(total)} kg in all, the first from {first['retailer']} on "
                f"{first['date']}. If one corrects an order, take it off that order."
            )
        if empty := sum(line["kg"] == 0 for line in lines):
            self.remarks.append(f"Left out {empty:,} line{'s' * (empty > 1)} of 0 kg.")
        if not (deliveries := [line for line in lines if line["kg"] > 0]):
            raise InputError(
                "There are no orders in these files. One of them needs lines with a date, a "
                "customer, a product and a weight above 0."
            )
        return deliveries

    def _take(self, line: Row) -> tuple[str, Goods]:
        retailer, product, supplier = (
            self._names[what][line[what]] if what in line else ""
            for what in ("retailer", "product", "supplier")
        )
        _note(self._said["retailer"][retailer], line, OF_SITES)
        _note(self._said["product"][product, supplier], line, ())
        if supplier:
            _note(self._said["supplier"][supplier], line, ("lat", "lon"), "supplier_")
        if line.get("pallets", 0) > 0:
            self._loads[product, supplier].append((line["kg"], line["pallets"]))
        return retailer, (product, supplier)

    def _join(self, export: Export) -> None:
        find, strangers = self._products_in if export.kind == "products" else self._sites_in, []
        for row in export.rows:
            for said in (found := find(row)):
                _note(said, row, (*OF_SITES, *OF_PRODUCTS, "supplier"))
            if not found:
                strangers += [row[column] for column in NAMING if column in row][:1]
        if export.kind == "sites" and any("retailer" in row for row in export.rows):
            shops = (row["retailer"] for row in export.rows if "retailer" in row)
            in_list = set(map(self._names["retailer"].join, shops))
            if absent := [name for name in self._said["retailer"] if name not in in_list]:
                self.remarks.append(f"{export.place} says nothing of {some(absent)}.")
        if strangers:
            self.remarks.append(f"{export.place}: left out {some(strangers)}, with no orders.")

    def _sites_in(self, row: Row) -> list[Said]:
        column = next((c for c in NAMING if c in row), "")
        kinds = {"name": ("retailer", "supplier"), "": ()}.get(column, (column,))
        names = {what: self._names[what].join(row[column]) for what in kinds}
        return [self._said[what][name] for what, name in names.items() if name]

    def _products_in(self, row: Row) -> list[Said]:
        name = self._names["product"].join(row.get("product", ""))
        owner = self._names["supplier"].join(row.get("supplier", ""))
        known = self._said["product"].items()
        return [said for goods, said in known if goods[0] == name and owner in (None, goods[1])]

    def _tables(self, kg: Mapping[tuple[date, str, Goods], float]) -> dict[str, list[Row]]:
        said = self._said
        in_lists = (name for its in said["product"].values() for name in its.get("supplier", ()))
        owners = dict.fromkeys(said["supplier"] or in_lists)
        supplier = {name: self._renamed(name, name.replace("+", "&")) for name in owners}
        shop = {n: self._renamed(n, n + " (shop)" * (n in owners)) for n in said["retailer"]}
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
        row = self._row(
            name, self._said["product"][goods], OF_PRODUCTS + ("supplier",) * (not owner)
        )
        row["supplier"] = supplier.get(owner or row.get("supplier", ""))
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


def _note(said: Said, row: Row, fields: Sequence[str], prefix: str = "") -> None:
    for field in fields:
        if prefix + field in row:
            said[field][row[prefix + field]] = None


def some(names: Sequence[object]) -> str:
    """A few of them, quoted for a remark."""
    return a_few([shown(name) for name in names], 6)
