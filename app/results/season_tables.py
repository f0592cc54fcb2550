"""One season's record as data and as rows, for `run` and `simulate` alike."""

from collections.abc import Iterable, Sequence
from dataclasses import asdict
from typing import Any

import pandas as pd

from cohaul.games.game import label
from cohaul.scenarios.table import TableScenario
from cohaul.simulation.records import Season

ACCOUNT = ["alone", "pays", "holding", "transport", "rebate", "fee", "entry_cost", "exit_cost"]


def _items(seasons: Sequence[Season]) -> list[str]:
    known = any(s.cost_today is not None for season in seasons for s in season.scenario.suppliers)
    return [*ACCOUNT, *["today"] * known]


def season_data(season: Season) -> dict[str, Any]:
    return {
        "suppliers": {
            name: {item: getattr(account, item) for item in _items([season])}
            for name, account in season.accounts.items()
        },
        "rounds": [
            {
                "members": list(offered.members),
                "declined": list(offered.declined),
                "costs": dict(offered.costs),
                "bargaining": [asdict(haggle) for haggle in offered.haggles],
            }
            for offered in season.rounds
        ],
        "moves": [
            {"kind": m.kind, "suppliers": list(m.suppliers), "reason": m.reason, "close": m.close}
            for m in season.moves
        ],
        "replanned": [
            {"members": list(group), "extra_cost": extra}
            for group, extra in season.replanning_costs.items()
        ],
        "saved": savings(season),
    }


def savings(season: Season) -> dict[str, float]:
    """Against everyone going alone."""
    alone = [solution.pricing for solution in season.alone.values()]
    driven = [solution.pricing for solution in season.driven]
    money = sum((a.alone - a.pays for a in season.accounts.values()), 0.0)
    if isinstance(season.scenario, TableScenario):
        return {"money": money}
    return {
        "money": money,
        "km": sum((p.km for p in alone), 0.0) - sum(p.km for p in driven),
        "co2_kg": sum((p.co2_kg for p in alone), 0.0) - sum(p.co2_kg for p in driven),
    }


def supplier_table(seasons: Sequence[Season]) -> pd.DataFrame:
    items = _items(seasons)
    rows = [
        [
            season.number,
            name,
            label(account.alliance),
            *(getattr(account, item) for item in items),
        ]
        for season in seasons
        for name, account in season.accounts.items()
    ]
    return pd.DataFrame(rows, columns=["season", "supplier", "alliance", *items])


def round_table(seasons: Iterable[Season]) -> pd.DataFrame:
    """A row for each offer to each supplier."""
    rows = [
        [
            season.number,
            number,
            label(offered.members),
            name,
            cost,
            season.accounts[name].alone,
            name not in offered.declined,
        ]
        for season in seasons
        for number, offered in enumerate(season.rounds, 1)
        for name, cost in offered.costs.items()
    ]
    return pd.DataFrame(
        rows, columns=["season", "round", "members", "supplier", "cost", "alone", "accepted"]
    )
