"""Reading a plan from JSON. Whether it keeps the planning rules is for the checker to say."""

import json
import os
from collections import Counter
from collections.abc import Collection
from pathlib import Path
from typing import Any

from cohaul.scenarios import InputError, Scenario
from cohaul.scenarios.errors import Problems, shown, suggestion
from cohaul.scenarios.files.encodings import read_text
from cohaul.scenarios.names import in_natural_order, tidy
from cohaul.scenarios.validation.limits import check_format
from cohaul.scenarios.values import LARGEST
from cohaul.solver.plan import Plan, Route, Stop

MOST_VALUES = 4_000_000  # more than a real plan has in a file of the greatest size


class _Object(dict[str, Any]):
    """A JSON object that remembers its repeated keys, of which a dict keeps only the last."""

    def __init__(self, pairs: list[tuple[str, Any]]) -> None:
        super().__init__((tidy(key), value) for key, value in pairs)
        self.repeated = [key for key, n in Counter(tidy(k) for k, _ in pairs).items() if n > 1]


def read_plan(path: str | os.PathLike[str], scenario: Scenario) -> Plan:
    """Read the `routes` of a plan file, or those under `plan` in the output of `run --json`."""
    reader = _PlanReader(scenario)
    plan = reader.plan(_parsed(path), str(path))
    reader.problems.raise_any()
    return plan


def read_members(path: str | os.PathLike[str]) -> list[str] | None:
    data = _parsed(path)
    members = data.get("members") if isinstance(data, dict) else None
    if members is None or (isinstance(members, list) and all(isinstance(m, str) for m in members)):
        return members or None
    raise InputError(f'{path}: members must be a list of names, as in ["S1", "S2"].')


def read_season(path: str | os.PathLike[str]) -> int | None:
    data = _parsed(path)
    season = data.get("season") if isinstance(data, dict) else None
    return int(season) if isinstance(season, float) and season.is_integer() else None


def _parsed(path: str | os.PathLike[str]) -> object:
    text = read_text(Path(path))
    if sum(map(text.count, "{[,")) > MOST_VALUES:
        raise InputError(f"{path}: over the limit of {MOST_VALUES:,} values. Give one plan.")
    try:
        data = json.loads(text, object_pairs_hook=_Object, parse_int=float)
    except json.JSONDecodeError as error:
        raise InputError(
            f"{path}, line {error.lineno}, column {error.colno}: not valid JSON ({error.msg}). "
            "Check the commas, quotes and brackets there."
        ) from None
    except RecursionError:
        raise InputError(f"{path}: its brackets nest too deeply to be a plan.") from None
    for part in (data, data.get("plan")) if isinstance(data, dict) else ():
        check_format(str(path), "plan", part.get("format") if isinstance(part, dict) else None)
    return data


class _PlanReader:
    """Parses a plan file's JSON. It collects faults in `problems`, and goes on with stand-ins."""

    def __init__(self, scenario: Scenario) -> None:
        self.problems = Problems()
        self._scenario = scenario
        self._sites = {site.name for site in (*scenario.suppliers, *scenario.retailers)}
        self._vehicles = scenario.carriers
        self._products = {product.name for product in scenario.products}

    def plan(self, data: object, place: str) -> Plan:
        top = self._object(data, place)
        if "routes" not in top and "plan" in top:
            if top["plan"] is None:
                raise InputError(f"{place}: its plan is null, as no alliance formed. Try `solve`.")
            top = self._object(top["plan"], f"{place}, plan")
        routes = enumerate(self._list(top, "routes", place), 1)
        return Plan(tuple(self._route(route, f"{place}, route {n}") for n, route in routes))

    def _route(self, data: object, place: str) -> Route:
        route = self._object(data, place, ("period", "vehicle", "stops"))
        period, last = route.get("period"), self._scenario.periods
        if not isinstance(period, float) or period not in range(1, last + 1):
            fault = "is missing" if period is None else f"{shown(period)} is out of range"
            self.problems.add(place, f"period {fault}. Give a whole number from 1 to {last}.")
            period = 1
        vehicle = self._name(route.get("vehicle"), "vehicle", self._vehicles, place)
        stops = enumerate(self._list(route, "stops", place), 1)
        return Route(
            int(period), vehicle, tuple(self._stop(stop, f"{place}, stop {n}") for n, stop in stops)
        )

    def _stop(self, data: object, place: str) -> Stop:
        stop = self._object(data, place, ("site", "deliver"))
        site = stop.get("site")
        if self._scenario.depot and site == self._scenario.depot.name:
            self.problems.add(place, "every route starts and ends at the depot. Leave it out.")
        else:
            site = self._name(site, "site", self._sites, place)
        drops = stop.get("deliver")
        deliver = {} if drops is None else self._object(drops, f"{place}, deliver")
        for product, kg in deliver.items():
            self._name(product, "product", self._products, place)
            if not isinstance(kg, float) or not abs(kg) <= LARGEST:
                self.problems.add(
                    f"{place}, {product}",
                    f"{shown(kg)} is not a finite number of kg. Write one without quotes.",
                )
        return Stop(str(site), {product: deliver[product] for product in in_natural_order(deliver)})

    def _object(self, data: object, place: str, keys: Collection[str] = ()) -> dict[str, Any]:
        if not isinstance(data, _Object):
            self.problems.add(place, f"{shown(data)} is not an object. Write one in {{ }}.")
            return {}
        for key in data.repeated:
            self.problems.add(place, f"the key {shown(key)} is repeated. Give it once.")
        for key in data:
            if keys and key not in keys:
                self.problems.add(place, f"{shown(key)} is not a key here. {suggestion(key, keys)}")
        return data

    def _list(self, data: dict[str, Any], key: str, place: str) -> list[Any]:
        if isinstance(items := data.get(key), list):
            return items
        self.problems.add(place, f'"{key}" is missing or is not a list. Give "{key}": [...].')
        return []

    def _name(self, value: object, what: str, known: Collection[str], place: str) -> str:
        if not isinstance(value, str):
            self.problems.add(place, f"{what} is missing or is not text. Give a name in quotes.")
            return ""
        if (name := tidy(value)) not in known:
            self.problems.add(
                place, f"{what} {shown(name)} is not in the scenario. {suggestion(name, known)}"
            )
        return name
