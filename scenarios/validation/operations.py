"""The checks on opening hours, space, equipment, owners and tariffs. They need sound records."""

from collections.abc import Mapping
from typing import Any

from cohaul.scenarios.clock import clock_time
from cohaul.scenarios.errors import shown
from cohaul.scenarios.fields import CLOCKS
from cohaul.scenarios.validation.places import Faults, Place
from cohaul.scenarios.validation.size_limits import check_count

Records = Mapping[str, list[Any]]  # each table's, in the order given

NEEDY = ("products", "suppliers", "retailers")


def faults_in_operations(records: Records, place: Place) -> Faults:
    for check in (_hours, _closed_days, _space):
        yield from check(records, place)
    words = {word for table in NEEDY for row in records[table] for word in row.needs}
    check_count(place("products"), "words in needs", len(words))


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
                yield (
                    place(table, i, last),
                    f"{clock_time(end)} is before {first}, which is {clock_time(start)}. Use the "
                    f"24-hour clock, and for the next day write {clock_time(end + 24)}.",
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
