"""The numeric fields of the controls: their labels, units, limits and error messages."""

import re
from dataclasses import dataclass
from functools import cache
from typing import Any

from cohaul.scenarios.fields import RECORDS
from cohaul.scenarios.values import LARGEST


@dataclass(frozen=True)
class Figure:
    label: str  # {} stands for the row's name
    unit: str = ""
    empty: str = ""  # what an empty field stands for, where it may be empty
    least: float = 0.0  # the limits are in the scenario's units, in which 100% is 1
    most: float = LARGEST
    above_least: bool = False
    whole: bool = False

    def typed(self, value: float | None) -> float | None:
        """Convert a scenario's value to the control's unit: a fraction becomes a percentage."""
        return round(100 * value, 9) if value and self.unit == "%" else value

    def meant(self, typed: float | None) -> float | None:
        return typed / 100 if typed and self.unit == "%" else typed

    def words(self, value: float | None) -> str:
        gap = "" if self.unit in ("", "%", "°") else " "
        return self.empty if value is None else f"{self.typed(value):,.12g}{gap}{self.unit}"

    def fault(self, value: float | None) -> str:
        """A message that says why a typed value is invalid and what to give; empty if valid."""
        if value is None:
            return "" if self.empty else "cannot be empty. Give a figure."
        if value > self.most:
            remedy = f"at most {self.words(self.most)}" if self.most < 1e9 else "a smaller figure"
        elif value < self.least <= -LARGEST:
            remedy = "a figure nearer to 0"
        elif self.above_least and value <= self.least:
            remedy = f"more than {self.words(self.least)}"
        elif value < self.least:
            remedy = f"at least {self.words(self.least)}"
        elif self.whole and value % 1:
            remedy = "a whole number"
        else:
            return ""
        return f"cannot be {self.words(value)}. Give {remedy}."


VOLUME = Figure("Volume", "%", "100", most=10_000)
LABELS = {
    ("settings", "fuel_price"): ("Fuel a litre", "", "0"),
    ("alliance", "notice_seasons"): ("Seasons of notice", "", "0"),
    ("suppliers", "min_saving"): ("Must save", "%", "0"),
    ("suppliers", "declares"): ("Holding declared", "%", "100"),
    ("suppliers", "x"): ("x", "km", ""),
    ("suppliers", "y"): ("y", "km", ""),
    ("suppliers", "lat"): ("lat", "°", ""),
    ("suppliers", "lon"): ("lon", "°", ""),
    ("vehicles", "count"): ("{} trucks", "", "no limit"),
    ("vehicles", "capacity_kg"): ("{} capacity", "kg", ""),
    ("products", "holding_cost"): ("Holding cost", "a kg", ""),
    ("products", "cv"): ("Uncertainty", "%", "0"),
    ("demand", "storage_kg"): ("Storage", "kg", "no limit"),
}
CHOICES = {
    "rule": "Sharing rule",
    "side_payments": "Side payments",
    "replanning": "Replanning",
    "admission": "Admission",
    "strategy": "Strategy",
}


@cache
def figure_of(table: str, field: str) -> Figure:
    """The control for a scenario's field, with the limits that the model sets."""
    schema: dict[str, Any] = RECORDS[table].model_json_schema()["properties"][field]
    limits = schema.get("anyOf", [schema])[0]
    return Figure(
        *LABELS[table, field],
        least=limits.get("minimum", limits.get("exclusiveMinimum")),
        most=limits["maximum"],
        above_least="exclusiveMinimum" in limits,
        whole=limits["type"] == "integer",
    )


def in_labels(message: str) -> str:
    """A message with each field's name, such as `storage_kg`, replaced by its control's label."""
    for (_, field), (label, _, _) in LABELS.items():
        if "_" in field:
            message = re.sub(rf"\b{field}\b", label.removeprefix("{} ").capitalize(), message)
    return message


def change_in_words(path: str, value: str) -> str:
    """One of a lesson's changes, described with the controls' labels."""
    table, *names, field = (path if "." in path else f"settings.{path}").split(".")
    if (table, field) in LABELS:
        figure = figure_of(table, field)
        label, value = figure.label.removeprefix("{} "), figure.words(float(value))
    else:
        label, value = CHOICES.get(field, field), {"true": "on", "false": "off"}.get(value, value)
    return f"{label.lower()} = {value}" + (f" for {' at '.join(reversed(names))}" if names else "")
