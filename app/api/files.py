"""`new`, `convert` and `examples`: scenarios as files."""

from pathlib import Path
from typing import Any

from cohaul.scenarios import (
    InputError,
    Scenario,
    ScenarioSource,
    generate,
    list_examples,
    load_scenario,
    save_scenario,
)
from cohaul.scenarios.arguments import checked
from cohaul.scenarios.files.safe_writing import PathLike, check_access, refuse_to_overwrite


def examples() -> dict[str, str]:
    """What each bundled scenario shows, by its name."""
    return list_examples()


@checked
def new(
    out: PathLike,
    *,
    suppliers: int | None = None,
    retailers: int | None = None,
    periods: int | None = None,
    seed: int | None = None,
    skew: float | None = None,
    remoteness: float | None = None,
    shared: float | None = None,
    operations: bool = False,
    history: int | None = None,
) -> Scenario:
    """Write a template to fill in or, given any of the other arguments, a generated scenario.

    out: a .toml or .xlsx file or, with no suffix, a folder of CSV. It must not exist yet.
    suppliers, retailers, periods: how many. By default 3, 8 and 7.
    seed: the same seed gives the same scenario.
    skew: the biggest supplier's volume over the smallest's. By default 3.
    remoteness: the km from the depot to the smallest supplier. By default 20.
    shared: the fraction of retailers that several suppliers serve. By default 0.75.
    operations: add opening hours, pallets, shelf life, a supplier's own truck, and a tariff.
    history: so many seasons of sparse orders, in place of demand.
    """
    dials = {
        "suppliers": suppliers,
        "retailers": retailers,
        "periods": periods,
        "seed": seed,
        "skew": skew,
        "remoteness": remoteness,
        "shared": shared,
        "history": history,
    }
    path = Path(out).expanduser()
    check_access(path)
    if path.is_file() or (path.is_dir() and any(path.iterdir())):
        raise InputError(f"{out}: it exists, and may hold your work. Remove it, or name another.")
    given: dict[str, Any] = {dial: value for dial, value in dials.items() if value is not None}
    scenario = generate(**given, operations=operations)
    save_scenario(scenario, path)
    return scenario


@checked
def convert(source: ScenarioSource, out: PathLike) -> Scenario:
    """Write a scenario in another form, with no loss.

    source: a scenario, as `load_scenario` takes it.
    out: a .toml or .xlsx file or, with no suffix, a folder of CSV.
    """
    refuse_to_overwrite(out, source)
    scenario = load_scenario(source)
    save_scenario(scenario, Path(out).expanduser())
    return scenario
