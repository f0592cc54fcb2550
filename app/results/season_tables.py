"""A run's seasons as data, rows and remarks, for `run` and `simulate` alike."""

from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass
from typing import Any

import pandas as pd

from cohaul.games.game import label
from cohaul.report.blocks import Block, TextTable
from cohaul.scenarios.table import TableScenario
from cohaul.scenarios.wording import amount, in_scale, listed
from cohaul.simulation.records import Season
from cohaul.verdicts.remarks import overbooking, overnight_warnings, unshared_trucks

ACCOUNT = ["alone", "pays", "holding", "transport", "rebate", "fee", "entry_cost", "exit_cost"]


def _items(seasons: Sequence[Season]) -> list[str]:
    known = any(s.cost_today is not None for season in seasons for s in season.scenario.suppliers)
    return [*ACCOUNT, "today"] if known else ACCOUNT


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
    """What a season saves against everyone going alone: money and, if routed, km and CO2."""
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
        [season.number, name, label(account.alliance), *(getattr(account, i) for i in items)]
        for season in seasons
        for name, account in season.accounts.items()
    ]
    return pd.DataFrame(rows, columns=["season", "supplier", "alliance", *items])


def round_table(seasons: Iterable[Season]) -> pd.DataFrame:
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


def unshared(history: Sequence[Season]) -> list[str]:
    """Remarks on allies who share no truck, each dated by the first season in which it holds."""
    first: dict[str, Season] = {}
    for season in history:
        for members, solution in season.plans.items():
            for remark in unshared_trucks(season.scenario.of(members), solution.plan):
                first.setdefault(remark, season)
    return [_dated(remark, season, history) for remark, season in first.items()]


def undrivable(history: Sequence[Season]) -> list[str]:
    """Warnings of overbooked trucks and overnight routes, each for its first season only."""
    warnings = []
    for check in (_overbooked, _overnight):
        if season := next(filter(check, history), None):
            warnings += [_dated(remark, season, history) for remark in check(season)]
    return warnings


def _overbooked(season: Season) -> list[str]:
    return overbooking(season.scenario, (s.plan for s in season.driven), "The separate plans")


def _overnight(season: Season) -> list[str]:
    return overnight_warnings(season.scenario, (s.pricing for s in season.driven))


def _dated(remark: str, season: Season, history: Sequence[Season]) -> str:
    return f"Season {season.number}: {remark}" if len(history) > 1 else remark


@dataclass(frozen=True, eq=False)
class Misreporting:
    by_supplier: dict[str, dict[str, float]]  # as from `misreporting_gains`

    @property
    def table(self) -> pd.DataFrame:
        return pd.DataFrame.from_dict(self.by_supplier, orient="index").rename_axis("supplier")

    def blocks(self) -> list[Block]:
        figures = self.by_supplier
        liars = [name for name, its in figures.items() if its["declares"] != 1]
        others = sum(its["gain"] for name, its in figures.items() if name not in liars)
        outcomes = [f"{name} {_change(figures[name]['gain'], 's')}" for name in liars]
        if len(liars) < len(figures):
            outcomes.append(f"the others {_change(others, '')} in all")
        largest = max(its["pays"] for its in figures.values())
        rows = [
            [
                name,
                f"{its['declares']:g}",
                *in_scale(its["pays"], its["pays_if_truthful"], its["gain"], of=largest),
            ]
            for name, its in figures.items()
        ]
        sentence = (
            f"Against a run in which all declare their true holding costs, {listed(outcomes)}."
        )
        if noisy := [name for name, its in figures.items() if its["noise"]]:
            whose = "everyone" if len(noisy) == len(figures) else listed(noisy)
            sentence += f" For {whose} that is noise: another search might move a bill as far."
        return [
            sentence,
            TextTable(["supplier", "declares", "pays", "if all truthful", "gains"], rows),
        ]


def _change(gain: float, ending: str) -> str:
    return f"{'gain' if round(gain, 7) >= 0 else 'lose'}{ending} {amount(abs(gain))}"
