"""What `help()` says of the arguments that several public functions share."""

import inspect
import re
from collections.abc import Callable
from typing import Any, TypeVar

Function = TypeVar("Function", bound=Callable[..., Any])

MEANINGS = {
    "scenario": "a path, an example's name, a `Scenario`, or DataFrames by table name.",
    "rule": "a name, or a function from a cost game to shares, in place of the scenario's rule.",
    "rules": "names, or functions from a cost game to shares. By default, all of ours.",
    "side_payments": "whether counter-offers may move money, in place of the scenario's setting.",
    "strategies": "a `Strategy` or its name, by supplier, in place of the scenario's.",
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
    doc = inspect.getdoc(function) or ""
    told = ", ".join(re.findall(r"^([\w, ]+): ", doc.partition("\n")[2], re.MULTILINE)).split(", ")
    names = [name for name in inspect.signature(function).parameters if name not in told]
    function.__doc__ = "\n".join([doc, "", *(f"{name}: {MEANINGS[name]}" for name in names)])
    return function
