"""The keys under which the book keeps its searches."""

import hashlib
import json
from typing import Any

from cohaul.scenarios import Scenario
from cohaul.scenarios.distances import DistanceTable
from cohaul.scenarios.model import Premises
from cohaul.scenarios.validation.validate import data_but_distances


def content_key(scenario: Scenario) -> str:
    """A digest of all that bears on a plan. Stored books depend on it, so it must not change.

    A field at its default is left out, so adding a field changes no key. Changing a default would.
    """
    data = data_but_distances(scenario)
    for label in ("name", "currency", "alliance", "events"):
        data.pop(label, None)
    place = Premises.model_fields
    data["suppliers"] = [{f: row[f] for f in place if f in row} for row in data["suppliers"]]
    for product in data["products"] if scenario.space_unit != "m3" else ():
        product.pop("m3_per_tonne", None)
    table = DistanceTable.of(scenario.distances)
    return _digest_with(data, table) if table else digest(data)


def _digest_with(data: dict[str, Any], table: DistanceTable) -> str:
    """`digest` of the data with the table's rows in it, fed one site's rows at a time."""
    text = json.dumps(data | {"distances": None}, sort_keys=True)
    before, after = text.split('"distances": null')
    sha, comma = hashlib.sha256(f'{before}"distances": ['.encode()), ""
    names = [json.dumps(name) for name in table.names]
    for i, origin in enumerate(names):
        hours = [""] * len(names)
        if table.hours is not None:
            hours = [f'"hours": {h!r}, ' if h >= 0 else "" for h in table.hours[i].tolist()]
        cells = zip(hours, table.km[i].tolist(), names, strict=True)
        rows = [f'{{"from": {origin}, {h}"km": {k!r}, "to": {to}}}' for h, k, to in cells if k >= 0]
        if rows:
            sha.update((comma + ", ".join(rows)).encode())
            comma = ", "
    sha.update(f"]{after}".encode())
    return sha.hexdigest()


def digest(data: object) -> str:
    return hashlib.sha256(json.dumps(data, sort_keys=True).encode()).hexdigest()
