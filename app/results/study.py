"""A study's tables, with the record and the command that let a colleague run it again."""

import platform
import shlex
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass
from functools import cached_property
from importlib.metadata import version
from typing import TYPE_CHECKING, Any

import pandas as pd
import tomli_w

from cohaul.agents.strategies import STRATEGIES
from cohaul.coalitions.rules import sharing_rule
from cohaul.report.blocks import Block, Front, Section, TextTable, shortened
from cohaul.results.base import Result, as_json
from cohaul.results.summary import Summary, below_alone, more_in_report, position_blocks, summarise
from cohaul.scenarios import Scenario, scenario_to_data
from cohaul.scenarios.wording import decimals_for, listed
from cohaul.solver import Search
from cohaul.solver.effort import higher_effort
from cohaul.studies.design import Findings, Study
from cohaul.studies.lives import FATES
from cohaul.studies.verdicts import OUTCOMES

if TYPE_CHECKING:
    import plotly.graph_objects as go

PACKAGES = ("cohaul", "mesa", "numba", "numpy", "pandas", "scipy")
SCENARIO_FILE = "scenario.toml"
AMOUNTS = ("total_cost", "holding", "litres", "alone", "pays", "above_cheapest")
SAVINGS = ("saving", "best_saving", "worst_saving")
_FORMATS = {
    **dict.fromkeys((*OUTCOMES, "member", "no_plan", "surviving", "won"), "z.0%"),
    **dict.fromkeys(("gap", "margin", "excess", "load_rate", *SAVINGS), "z.1%"),
    **dict.fromkeys(("reached", "reached_binding"), "z.2%"),
    **dict.fromkeys(AMOUNTS, "z,.0f"),
    **dict.fromkeys(("holds", "in_doubt", "fails", "best_season", "worst_season", *FATES), "z.0f"),
    "life": "z.1f",
    "seconds": "z.2f",
}
_FLAGS = {"rules": "rule", "demand": "demand_drift", "fuel_price": "fuel_drift"}


@dataclass(frozen=True, eq=False, repr=False)
class StudyResult(Result):
    study: Study
    scenario: Scenario | None
    search: Search
    seeds: Sequence[int]
    levels: Mapping[str, Sequence[float | str]]
    options: Mapping[str, Any]
    findings: Findings

    @property
    def rows(self) -> pd.DataFrame:
        """The main table: a row for each combination of factor levels, averaged over the seeds."""
        return self.findings.tables["rows"]

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        return dict(self.findings.tables)

    @property
    def charts(self) -> "dict[str, go.Figure]":
        from cohaul.charts.studies import study_figures

        currency = self.scenario.currency if self.scenario else None
        return study_figures(self.study.name, self.tables, currency)

    @property
    def title(self) -> str:
        return self.study.title + (f", on {self.scenario.name}" if self.scenario else "")

    @cached_property
    def overview(self) -> Summary | None:
        """A summary of the study's recommendation, or None if it makes none."""
        decision, higher = self.findings.decision, higher_effort(self.search)
        return summarise(decision, self.scenario, higher) if decision and self.scenario else None

    def blocks(self) -> list[Block]:
        if (summary := self.overview) and (decision := self.findings.decision):
            cheap = map(summary.labels.shortened, below_alone(decision.today, decision.alone))
            lines = [*summary.caveats, *cheap, more_in_report(decision)]
            return [*summary.blocks(), "\n".join(lines)]
        seeds = (
            f"Figures are means over {len(self.seeds)} seeds, with 95% intervals."
            if len(self.seeds) > 1
            else "Figures are from one seed. More replications would show their error."
        )
        return [self.findings.lead or f"{self.title}. {seeds}", *self._figures()]

    def _figures(self) -> list[Block]:
        found = self.findings
        return [*(_grid(*shown) for shown in (found.overview, *found.details)), *found.notes]

    def answer(self) -> dict[str, Any]:
        tables = {name: _records(table) for name, table in self.tables.items()}
        advised: dict[str, Any] = {}
        if decision := self.findings.decision:
            advised["recommended"] = decision.advice.to_data()
            advised["free_days"] = decision.free_days and decision.free_days.to_data()
        return {"study": self.study.name, **advised, **tables, "record": self.record()}

    def record(self) -> dict[str, Any]:
        """The settings, versions and command to reproduce the study from the saved folder."""
        settings = {
            "seed": self.search.seed,
            "effort": self.search.effort,
            "seconds": self.search.seconds,
            "replications": len(self.seeds),
            **{name: as_setting(name, value) for name, value in self.options.items()},
            "vary": self.levels,
        }
        words = ["cohaul", "study", self.study.name, *([SCENARIO_FILE] if self.scenario else [])]
        return {
            "command": shlex.join([*words, *as_flags(settings)]),
            "not_in_command": python_only(self.options),
            "settings": settings,
            "seeds": list(self.seeds),
            "versions": {"python": platform.python_version()} | {p: version(p) for p in PACKAGES},
            "platform": f"{platform.system()} {platform.machine()}",
            "scenario": scenario_to_data(self.scenario) if self.scenario else None,
        }

    def files(self) -> dict[str, bytes]:
        from cohaul.report.page import page

        record = self.record()
        again = f"To run it again: {record['command']}"
        if lacking := record["not_in_command"]:
            again = (
                f"No command repeats this study, since only Python can give {listed(lacking)}. "
                f"The other settings are those of: {record['command']}"
            )
        blocks, front = self.paragraphs(), None
        if summary := self.overview:
            costs = [*position_blocks(summary.positions, summary.labels), *summary.caveats]
            front = Front(summary.lead, summary.tone, [Section("What each supplier pays", costs)])
            blocks = [*summary.rules, *(shortened(b, summary.labels) for b in self._figures())]
        blocks += [*self.basis.warnings, again]
        files = {
            "report.html": page(self.study.title, blocks, self.charts, front).encode(),
            "record.json": as_json(record),
        }
        if self.scenario:
            files[SCENARIO_FILE] = tomli_w.dumps(record["scenario"]).encode()
        return super().files() | files


def _grid(table: pd.DataFrame, header: Sequence[str]) -> TextTable:
    records = _records(table)
    decimals = decimals_for(row[c] for row in records for c in AMOUNTS if row.get(c))
    forms = _FORMATS | dict.fromkeys(AMOUNTS, f"z,.{decimals}f")
    rows = [[_cell(row, column, forms.get(column)) for column in header] for row in records]
    return TextTable(header, rows, words=sum(column not in _FORMATS for column in header))


def _cell(row: Mapping[str, Any], column: str, form: str | None) -> str:
    value, low, high = (row.get(column + end) for end in ("", "_low", "_high"))
    if value is None:
        return "-"
    if form is None:
        return f"{value:.12g}" if isinstance(value, float) else str(value)
    if low is None or high is None:
        return f"{value:{form}}"
    if column == "life":
        return f"{value:{form}} ({low:{form}} to {high:{form}})"
    if column in (*OUTCOMES, "surviving", "won"):
        return f"{value:{form}} ({100 * low:z.0f} to {100 * high:.0f})"
    return f"{value:{form}} ± {max(high - value, value - low):{form}}"


def _records(table: pd.DataFrame) -> list[dict[str, Any]]:
    """A table's rows as dicts, with None for a figure that is missing or infinite."""
    finite = table.notna() & ~table.isin([float("inf"), float("-inf")])
    return list(table.astype(object).where(finite, None).to_dict("records"))


def as_setting(option: str, value: Any) -> Any:
    """An option's value in a form that JSON can hold. A user's own object becomes its name."""
    match option:
        case "rules":
            return [sharing_rule(rule).name for rule in value]
        case "values":
            return [str(item) for item in value]
        case "drift":
            return {name: float(size) for name, size in asdict(value).items()}
        case "strategies":
            return {who: _name(strategy) for who, strategy in _by_supplier(value).items()}
        case "supplier_class":
            return _name(value)
    return value.item() if hasattr(value, "item") else value


def as_flags(settings: Mapping[str, Any]) -> Iterator[str]:
    for name, value in settings.items():
        if name == "drift":
            yield from as_flags(value)
        elif name == "vary":
            for factor, levels in value.items():
                yield from ("--vary", f"{factor}={','.join(map(str, levels))}")
        elif name == "strategies":
            for who in (who for who in value if value[who] in STRATEGIES):
                yield from ("--set", f"suppliers.{who}.strategy={value[who]}")
        elif name != "supplier_class" and value is not None:
            for item in value if isinstance(value, list) else [value]:
                yield from (f"--{_FLAGS.get(name, name).replace('_', '-')}", str(item))


def python_only(options: Mapping[str, Any]) -> list[str]:
    rules = (sharing_rule(rule).name for rule in options.get("rules", ()) if callable(rule))
    strategies = _by_supplier(options.get("strategies", {})).values()
    agents = [options["supplier_class"]] if "supplier_class" in options else []
    return [
        *(f"the rule {name}" for name in rules),
        *dict.fromkeys(f"the strategy {_name(s)}" for s in strategies if not isinstance(s, str)),
        *(f"the agent {_name(agent)}" for agent in agents),
    ]


def _by_supplier(strategies: Any) -> Mapping[str, Any]:
    return strategies if isinstance(strategies, Mapping) else {"*": strategies}


def _name(own: Any) -> str:
    if isinstance(own, str):
        return own
    kind = own if isinstance(own, type) else type(own)
    return f"{kind.__module__}.{kind.__name__}"
