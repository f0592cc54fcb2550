"""A program written against a release keeps working. Each folder here is a release's record."""

import inspect
import re
from functools import cache, reduce
from pathlib import Path
from pkgutil import resolve_name

import pytest
from typer.main import get_command

import cohaul
from cohaul.cli import app
from support import QUICKLY

HERE = Path(__file__).parent
FIRST = HERE / "9211309"
CALLS = {
    "run": lambda: cohaul.run("free-rider", side_payments=True, **QUICKLY),
    "simulate": lambda: cohaul.simulate("two-alliances", **QUICKLY),
    "stability": lambda: cohaul.stability("two-alliances", **QUICKLY),
    "game": lambda: cohaul.game(FIRST / "game.csv"),
    "solve": lambda: cohaul.solve("free-rider", **QUICKLY),
    "check": lambda: cohaul.check(FIRST / "case.toml", FIRST / "plan.json", **QUICKLY),
}
# What the first release's manual promised, beyond its surface.txt.
KEYWORDS = "seed effort seconds workers scheduler without changes out progress"
ATTRIBUTES = {
    "run": "members suppliers plan",
    "simulate": "story ending history model partition_graph",
    "stability": "verdicts analysis savings_graph",
    "game": "analysis",
    "solve": "total_cost plan",
    "check": "total_cost shares broken",
}


@cache
def result(command):
    return CALLS[command]()


@cache
def output(command, kind):
    if kind == "table":
        return {f"{name}.{c}" for name, table in result(command).tables.items() for c in table}
    if kind == "json":
        return result(command).to_data()
    return result(command).charts if kind == "chart" else result(command).files()


def inside(values, key):
    """`*` stands for any item of a list or any key."""
    children = (v.items() if isinstance(v, dict) else enumerate(v) for v in values if nested(v))
    return [child for pairs in children for name, child in pairs if key in ("*", name)]


def nested(value):
    return isinstance(value, dict | list)


def has_name(path, argument, position):
    owner, _, name = path.rpartition(".")
    if not hasattr(resolve_name(owner), name):
        return False
    if not argument:
        return True
    parameters = inspect.signature(getattr(resolve_name(owner), name)).parameters
    in_order = [p.name for p in parameters.values() if p.kind is p.POSITIONAL_OR_KEYWORD]
    return in_order[int(position) :][:1] == [argument] if position else argument in parameters


def is_offered(line):
    if found := re.fullmatch(r"(cohaul\.[\w.]+)(?:\((\w+)(?:=| at (\d+))\))?", line):
        return has_name(*found.groups())
    match re.split(r"[ .]", line, maxsplit=2):
        case ["example", name]:
            return name in cohaul.examples()
        case ["cohaul", command, flag]:
            options = get_command(app).commands[command].params
            return flag in ["--help", *(f for o in options for f in (*o.opts, *o.secondary_opts))]
        case [command, "json", *path]:
            keys = path[0].split(".") if path else []
            return bool(reduce(inside, keys, [output(command, "json")]))
        case [command, kind, name]:
            return name in output(command, kind)


@pytest.mark.parametrize(
    "record", sorted(HERE.glob("*/surface.txt")), ids=lambda path: path.parent.name
)
def test_all_that_was_offered_still_is(record):
    lines = record.read_text("utf-8").splitlines()
    assert len(lines) > 1000
    assert [line for line in lines if not is_offered(line)] == []


@pytest.mark.parametrize(
    "line",
    [
        "cohaul.walk",
        "cohaul.run(speed=)",
        "cohaul.check(plan at 0)",
        "cohaul run --speed",
        "example nothing",
        "run json.suppliers.*.speed",
        "run table routes.speed",
        "run chart speed",
        "run file speed.csv",
    ],
)
def test_a_loss_of_any_kind_would_be_seen(line):
    assert not is_offered(line)


@pytest.mark.parametrize("name", ["run", "simulate", "stability", "solve", "check", "study"])
def test_the_shared_keywords(name):
    assert set(KEYWORDS.split()) <= set(inspect.signature(getattr(cohaul, name)).parameters)


@pytest.mark.parametrize("command", ATTRIBUTES)
def test_the_results_attributes(command):
    assert [a for a in ATTRIBUTES[command].split() if not hasattr(result(command), a)] == []
