"""Headings that state different currencies. A scenario has one, and knows no rate of exchange."""

from collections.abc import Iterable

from cohaul.scenarios.errors import warn
from cohaul.scenarios.files.spreadsheets.headers import stated_unit
from cohaul.scenarios.files.spreadsheets.table import Table
from cohaul.scenarios.files.spreadsheets.units.words import terms
from cohaul.scenarios.wording import listed

_SPELLINGS = {
    "pounds": "£ gbp p pence pound pounds",
    "euros": "€ eur euro euros",
    "dollars": "$ usd aud cad nzd dollar dollars",
    "yuan or yen": "¥ cny rmb jpy yuan 元 万元",
    "rupees": "₹ inr",
    **{code: code.lower() for code in ("CHF", "SEK", "NOK", "DKK", "PLN", "ZAR")},
}
_CURRENCY = {word: name for name, words in _SPELLINGS.items() for word in words.split()}


def warn_of_currencies(tables: Iterable[Table], label: object, place: str) -> None:
    """Warn if the headings and `label`, the scenario's `currency`, name several currencies."""
    headings = [
        stated_unit(table.header.cell(column), unit.field)
        for table in tables
        for column, unit in table.units.items()
        if ("money", False) in unit.sizes
    ]
    words = {t.word for text in (label, *headings) for t in terms(str(text)) if not t.below}
    if len(found := sorted({_CURRENCY[word] for word in words & _CURRENCY.keys()})) > 1:
        warn(place, f"money is stated in {listed(found)}, but is read as one currency. Use one.")
