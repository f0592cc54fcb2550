"""Needs that cannot be stored, or that fall on closed days."""

from collections.abc import Iterator, Sequence

from cohaul.scenarios import Scenario
from cohaul.scenarios.clock import period_in_words
from cohaul.scenarios.wording import figure
from cohaul.solver.checking import TOLERANCE
from cohaul.solver.stock import Row


def storage(rows: Sequence[Row]) -> Iterator[str]:
    for row in rows:
        for t, most in enumerate(row.stored_kg):
            if (over := max(0.0, row.least_kg[t]) - most) > TOLERANCE:
                remedy = "initial_kg" if row.least_kg[t] <= 0 else "mean_kg or service_level"
                yield (
                    f"{row.retailer} must hold {figure(row.storage_kg + over)} kg of "
                    f"{row.product.name} in period {t + 1}, and has room for "
                    f"{figure(row.storage_kg)} kg. Raise storage_kg, or lower {remedy}."
                )


def closed_days(scenario: Scenario, rows: Sequence[Row]) -> Iterator[str]:
    """A closed period's need must come in the last open one before it."""
    for row in rows:
        last_open = -1
        for t, closed in enumerate(row.closed):
            last_open = last_open if closed else t
            most = row.most_kg[last_open] if last_open >= 0 else 0.0
            if closed and row.least_kg[t] > most + TOLERANCE:
                yield _closed_when_needed(scenario, row, last_open, t)


def _closed_when_needed(scenario: Scenario, row: Row, last_open: int, t: int) -> str:
    days, sites = range(last_open + 2, t + 2), scenario.premises
    ends = row.retailer, row.product.supplier
    closures = {name: [scenario.is_closed(sites[name], day) for day in days] for name in ends}
    shut = [name for name in ends if all(closures[name])][:1] or ends
    first, last = (period_in_words(scenario.first_day, day) for day in (days[0], days[-1]))
    if last_open < 0:
        why, remedy = "the plan starts then", "give initial_kg"
    elif row.least_kg[t] > row.fresh_kg[last_open] + TOLERANCE:
        why, remedy = f"its shelf_periods is {row.shelf_periods}", "raise shelf_periods"
    else:
        why, remedy = f"its storage_kg is {figure(row.storage_kg)}", "raise storage_kg"
    return (
        f"{row.retailer} needs {row.product.name} in {last}, but {' or '.join(shut)} is closed "
        f"{'then' if first == last else f'from {first} until then'}. It cannot come sooner, as "
        f"{why}. Mend closed, move that demand, or {remedy}."
    )
