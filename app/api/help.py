"""What `help()` says of the arguments that several public functions share."""

import inspect
import re
import textwrap
from collections.abc import Callable
from typing import Any, TypeVar

from cohaul.agents.strategies import STRATEGIES
from cohaul.coalitions.rules import RULES

Function = TypeVar("Function", bound=Callable[..., Any])

MEANINGS = {
    "scenario": "a path, an example's name, a `Scenario`, or DataFrames by table name. Where no "
    "routes are needed, also a table of costs as `game` takes it.",
    "rule": f"a function from a cost game to shares, or one of {', '.join(RULES)}.",
    "rules": "names, or functions from a cost game to shares. By default, all of ours.",
    "side_payments": "whether counter-offers may move money, in place of the scenario's setting.",
    "replanning": "whether to seek a plan that keeps everyone, in place of the scenario's setting.",
    "strategies": f"for all or by supplier, a `Strategy` or one of {', '.join(STRATEGIES)}.",
    "supplier_class": "your own subclass of `SupplierAgent`.",
    "drift": "a `Drift`, or its fields by name: random changes in demand, fuel price and market.",
    "season": "which of an order history, from 1. By default, the typical one.",
    "seed": "the same seed gives the same result.",
    "effort": "quick, normal or thorough. It counts work, so a busy machine changes nothing.",
    "seconds": "a clock limit on each search, in place of the effort.",
    "workers": "how many cores to use: by default, all. It changes no result.",
    "scheduler": "the address of a Dask cluster to search on.",
    "without": "suppliers to leave out.",
    "changes": 'fields to change, as in {"fuel_price": 8, "vehicles.LDV.count": 2}.',
    "out": "a folder for the tables and the report.",
    "progress": "called often with a task's name and the fraction done. It may raise to stop.",
}


def explained(function: Function) -> Function:
    """Add to the docstring each shared argument that it does not explain itself."""
    title, _, own = (inspect.getdoc(function) or "").partition("\n\n")
    told = {entry.partition(":")[0]: entry for entry in re.split(r"\n(?! )", own)}
    lines = {
        next((told[key] for key in told if name in key.split(", ")), None)
        or textwrap.fill(f"{name}: {MEANINGS[name]}", 96, subsequent_indent="    "): None
        for name in inspect.signature(function).parameters
    }
    function.__doc__ = "\n".join([title, "", *lines])
    return function
