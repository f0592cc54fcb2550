"""The checks on opening hours, space, equipment, owners and tariffs. They need sound records."""

import re
from collections.abc import Mapping
from typing import Any

from cohaul.scenarios.clock import clock_time
from cohaul.scenarios.errors import shown
from cohaul.scenarios.fields import CLOCKS
from cohaul.scenarios.validation.faults import Faults, Place
from cohaul.scenarios.validation.limits import check_count

Records = Mapping[str, list[Any]]  # each table's, in the order given

NEEDY = ("products", "suppliers", "retailers")
_JOINS = re.compile(r"(?<=[^\W\d_])[-‐‑–_ ]+(?=[^\W\d_])")  # between letters, so -18 is not 18


def faults_in_operations(records: Records, place: Place) -> Faults:
    for check in (_hours, _closed_days, _space):
        yield from check(records, place)
    words = {word for table in NEEDY for row in records[table] for word in row.needs}
    check_count(place("products"), "words in needs", len(words))


def with_one_spelling(records: Records) -> dict[str, list[Any]]:
    """The records with `tail lift`, `tail-lift` and `taillift` all spelt one way."""
    fields = dict.fromkeys(NEEDY, "needs") | {"vehicles": "has", "tariffs": "has"}
    words = {w for table, f in fields.items() for row in records[table] for w in getattr(row, f)}
    usual = {_JOINS.sub("", word): word for word in sorted(words, reverse=True)}

    def respelt(row: Any, field: str) -> Any:
        spelt = {usual[_JOINS.sub("", word)] for word in getattr(row, field)}
        return row.model_copy(update={field: tuple(sorted(spelt))})

    if len(usual) == len(words):
        return dict(records)
    return {**records, **{t: [respelt(row, f) for row in records[t]] for t, f in fields.items()}}


def _hours(records: Records, place: Place) -> Faults:
    for table, (first, last) in CLOCKS.items():
        for i, row in enumerate(records[table]):
            start, end = getattr(row, first), getattr(row, last)
            if end is not None and end < 48 < start:
                yield (
                    place(table, i, first),
                    f"{shown(start)} h is after {last}. Write it as in 08:30.",
                )
            elif end is not None and end < start:
                fault = f"{clock_time(end)} is before {first}, which is {clock_time(start)}."
                yield place(table, i, last), f"{fault} {_readings(first, start, end)}"


def _readings(first: str, start: float, end: float) -> str:
    """Advice on how to write opening hours that pass midnight."""
    advice = f"Use the 24-hour clock, and for the next day write {clock_time(end + 24)}"
    if end == 0 or start >= 24:
        return f"{advice}."
    return (
        f"{advice}. That leaves out the period's own early morning: for that instead, keep "
        f"{clock_time(end)} and set {first} to 00:00."
    )


def _closed_days(records: Records, place: Place) -> Faults:
    [settings] = records["settings"]
    for table in ("suppliers", "retailers"):
        for i, site in enumerate(records[table]):
            for day in site.closed:
                if isinstance(day, int) and day > settings.periods:
                    fault = f"there is no period {day}, as periods is {settings.periods}."
                    yield place(table, i, "closed"), f"{fault} Leave it out."
                elif isinstance(day, str) and not settings.first_day:
                    yield (
                        place(table, i, "closed"),
                        f"{shown(day)} is a weekday, which needs the setting first_day. Give the "
                        "weekday of period 1 there, or number the periods here.",
                    )
                    return


def _space(records: Records, place: Place) -> Faults:
    def using(table: str, field: str) -> list[int]:
        return [i for i, row in enumerate(records[table]) if getattr(row, field)]

    pallets, m3 = using("vehicles", "capacity_pallets"), using("vehicles", "capacity_m3")
    if pallets and m3:
        yield (
            place("vehicles", m3[0], "capacity_m3"),
            f"a scenario measures space in one way, and {place('vehicles', pallets[0])} has "
            "capacity_pallets. Use one of the two for all vehicles.",
        )
        return
    for cause, field, rows in (
        ("a vehicle has capacity_pallets", "kg_per_pallet", pallets),
        ("a vehicle has capacity_m3", "m3_per_tonne", m3),
        (
            "a tariff has per_pallet",
            "kg_per_pallet",
            not pallets and using("tariffs", "per_pallet"),
        ),
    ):
        for i, product in enumerate(records["products"] if rows else ()):
            if getattr(product, field) is None:
                yield (
                    place("products", i, field),
                    f"is missing. Every product needs it, as {cause}.",
                )
