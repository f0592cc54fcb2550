"""One supplier's lines from the tables of a plan, and nobody else's."""

from collections.abc import Mapping

import pandas as pd

from cohaul.report.blocks import Block, Grid
from cohaul.scenarios import Scenario
from cohaul.scenarios.clock import period_name
from cohaul.scenarios.wording import figure, fixed

Tables = Mapping[str, pd.DataFrame]  # as from `plan_tables`

# A supplier may be called "carrier", or as a tariff is. So the item says who is really paid.
OUTSIDE_PAYEES = {
    "hire": "the carrier",
    "lateness": "the retailers",
    "fee": "the alliance",
    "entry cost": "the alliance",
}


def statement(scenario: Scenario, tables: Tables, name: str) -> list[Block]:
    """Payments made and received, and the costs that it bears itself. They add up to its bill."""
    if not tables:
        return []
    payments = tables["settlement"].to_numpy().tolist()
    lines = [
        (f"You pay {OUTSIDE_PAYEES.get(item, payee)}", item, due)
        for payer, payee, item, due in payments
        if payer == name
    ]
    lines += [
        (f"{payer} pays you", item, -due)
        for payer, payee, item, due in payments
        if payee == name and item not in (*OUTSIDE_PAYEES, "tariff")
    ]
    lines += [("Your own cost", *cost) for cost in _borne(scenario, tables, name).items()]
    if not lines:
        return []
    lines.append(("In all", "", sum(due for *_, due in lines)))
    return [Grid(["who", "for", "cost to you"], [[*w, fixed(due, 2)] for *w, due in lines], 2)]


def _borne(scenario: Scenario, tables: Tables, name: str) -> dict[str, float]:
    routes, bills = tables["routes"], tables["bills"]
    costs = {
        f"running {truck}": routes.loc[routes["vehicle"] == truck, ["rent", "fuel"]].sum().sum()
        for truck, owner in scenario.owners.items()
        if owner == name
    }
    holding = bills.loc[(bills["supplier"] == name) & (bills["item"] == "holding"), "amount"]
    costs["holding stock"] = holding.sum()
    return {item: float(cost) for item, cost in costs.items() if cost}


def deliveries(scenario: Scenario, tables: Tables, name: str) -> list[Block]:
    """Its drops. A truck's other calls and its load would give away the others' volumes."""
    if not tables:
        return []
    sheet = tables["dispatch"]
    own = sheet[sheet["product"].isin([p.name for p in scenario.products if p.supplier == name])]
    clocked = "begins_at" in sheet
    collected = {
        (line["period"], line["truck"]): line.get("begins_at")
        for line in own.dropna(subset="loaded_kg").to_dict("records")
    }
    rows = [
        [
            period_name(scenario.first_day, drop["period"]),
            *(drop[column] for column in ("site", "product", "vehicle")),
            *[_time(collected.get((drop["period"], drop["truck"])))] * clocked,
            *[_time(drop.get("begins_at"))] * clocked,
            figure(drop["dropped_kg"]),
        ]
        for drop in own.dropna(subset="dropped_kg").to_dict("records")
    ]
    when = "day" if scenario.first_day else "period"
    header = [when, "retailer", "product", "by", *["collected", "delivered"] * clocked, "kg"]
    return [Grid(header, rows, 4)] if rows else []


def _time(cell: object) -> str:
    """A shipment by tariff has none."""
    return cell if isinstance(cell, str) else ""
