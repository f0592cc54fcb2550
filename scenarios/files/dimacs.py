"""The inventory-routing instances of the 12th DIMACS Implementation Challenge."""

import io
import math
from itertools import combinations
from pathlib import Path

from cohaul.scenarios.errors import InputError, Problems
from cohaul.scenarios.files.encodings import read_text
from cohaul.scenarios.files.spreadsheets.numerals import parse_number
from cohaul.scenarios.model import Scenario
from cohaul.scenarios.validation.limits import check_count
from cohaul.scenarios.validation.validate import scenario_from_data
from cohaul.scenarios.values import LARGEST

_MOST_WORDS = 1000  # that are counted in a line
_HEAD = ("nodes", "periods", "capacity", "trucks")
_SUPPLIER = ("id", "x", "y", "stock", "production", "holding")
_RETAILER = ("id", "x", "y", "stock", "max", "min", "demand", "holding")


def read_dimacs(path: Path) -> Scenario:
    """Read a DIMACS inventory-routing file, which has one supplier and one type of truck."""
    head, source, *nodes = _lines(path)
    check_count(str(path), "periods", head["periods"])
    spots = {"Depot": source, "Supplier": source}
    retailers = [(f"R{node['id']:.0f}", node) for node in nodes]
    sites = [{"name": name, "x": n["x"], "y": n["y"]} for name, n in [*spots.items(), *retailers]]
    data = {
        "name": path.stem,
        "periods": head["periods"],
        "speed_kmh": 1,
        "split_deliveries": False,
        "depot": sites[0],
        "suppliers": sites[1:2],
        "retailers": sites[2:],
        "vehicles": [
            {
                "name": "Truck",
                "capacity_kg": head["capacity"],
                "count": head["trucks"],
                "cost_per_km": 1,
            }
        ],
        "products": [
            {
                "name": "Goods",
                "supplier": "Supplier",
                "holding_cost": 0,
                "supply_kg": source["production"],
                "stock_kg": source["stock"],
                "stock_holding_cost": source["holding"],
            }
        ],
        "demand": [
            {
                "retailer": name,
                "product": "Goods",
                "mean_kg": node["demand"],
                "storage_kg": node["max"],
                "initial_kg": node["stock"],
                "holding_cost": node["holding"],
            }
            for name, node in retailers
        ],
        "distances": [
            {"from": a, "to": b, "km": int(math.hypot(p["x"] - q["x"], p["y"] - q["y"]) + 0.5)}
            for (a, p), (b, q) in combinations([*spots.items(), *retailers], 2)
        ],
    }
    return scenario_from_data(data, str(path))


def _lines(path: Path) -> list[dict[str, float]]:
    """Parse a DIMACS file into a dict of named figures for each line."""
    problems = Problems()
    lines: list[dict[str, float]] = []
    for number, line in enumerate(io.StringIO(read_text(path)), 1):
        if not line.strip():
            continue
        check_count(str(path), "retailers", len(lines) - 1)
        names = (_HEAD, _SUPPLIER, _RETAILER)[min(len(lines), 2)]
        lines.append({})
        try:
            lines[-1] = _figures(line.split(maxsplit=_MOST_WORDS), names)
        except InputError as error:
            problems.add(f"{path}, line {number}", str(error))
    problems.raise_any()
    if len(lines) < 2:
        raise InputError(f"{path}: a DIMACS file needs a line of sizes, then a line for each node.")
    if lines[0]["nodes"] != len(lines) - 1:
        raise InputError(
            f"{path}: the first line says {lines[0]['nodes']:g} nodes, but {len(lines) - 1} "
            "follow. Check that the file is whole."
        )
    return lines


def _figures(words: list[str], names: tuple[str, ...]) -> dict[str, float]:
    if len(words) != len(names):
        count = f"over {_MOST_WORDS}" if len(words) > _MOST_WORDS else len(words)
        raise InputError(f"has {count} figures, where DIMACS has: {' '.join(names)}.")
    figures = dict(zip(names, map(parse_number, words), strict=True))
    if max(map(abs, figures.values())) > LARGEST:
        raise InputError(f"has a figure above {LARGEST:g}. Check it.")
    if figures.get("min"):
        raise InputError("a min above 0 is not in the model. Take it off stock and max instead.")
    return figures
