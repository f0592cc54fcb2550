"""A program written against a release keeps working. Each folder here is a release's record."""

import inspect
import json
import re
from dataclasses import asdict, replace
from functools import cache, reduce
from pathlib import Path
from pkgutil import resolve_name

import mesa
import pytest
from typer.main import get_command

import cohaul
from cohaul.cli import app
from support import LIGHT, QUICKLY, alliances, one_road, simulate

HERE = Path(__file__).parent
FIRST, SECOND = HERE / "9211309", HERE / "b87437e"
CALLS = {
    "run": lambda: cohaul.run("free-rider", side_payments=True, **QUICKLY),
    "simulate": lambda: cohaul.simulate("two-alliances", **QUICKLY),
    "stability": lambda: cohaul.stability("two-alliances", **QUICKLY),
    "game": lambda: cohaul.game(FIRST / "game.csv"),
    "solve": lambda: cohaul.solve("free-rider", **QUICKLY),
    "check": lambda: cohaul.check(FIRST / "case.toml", FIRST / "plan.json", **QUICKLY),
    "history": lambda: cohaul.study("history", SECOND / "orders.toml", **QUICKLY),
    "operations": lambda: cohaul.run("yards", **QUICKLY),
    "survival": lambda: cohaul.study(
        "survival", "two-alliances", replications=2, seasons=2, **QUICKLY
    ),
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


# Each pays 100 alone, or an equal part of one van's 100. C applies in season 2, and all vote.
MARKET = one_road(
    dict.fromkeys("ABC", 100), alliance={"members": ["A", "B"], "breakaways": True, "fee": 1}
)
# The public names that the first release's classes had. A subclass was free to use any other.
TAKEN = {
    "Strategy": "claim pledge reply",
    "SupplierAgent": "account alliance alone apply consider cost cost_alone enter_market "
    "gain_by_moving in_market leave_market limit losing_seasons name pledge receive reply settle "
    "step strategy tender vote",
    "AllianceModel": "case coordinator datacollector history post rule search season step "
    "supplier_class suppliers",
}


def free_names(ours, theirs):
    """Those that one of our objects has now, though neither Mesa nor the first release did."""
    taken = {*TAKEN[type(ours).__name__].split(), *dir(theirs)}
    return [name for name in dir(ours) if name not in taken and not name.startswith("_")]


def keeping_lists(base, names):
    class Keeper(base):
        def __init__(self, *arguments, **keywords):
            super().__init__(*arguments, **keywords)
            for name in names:
                setattr(self, name, ["mine"])

    return Keeper


def outcome(**options):
    played = simulate(MARKET, seasons=2, admission="majority", **options)
    return played, (
        played.story,
        played.tables["suppliers"].to_dict(),
        list(played.partition_graph.edges),
    )


def test_a_subclass_keeps_its_own_data_under_any_name_that_was_free(caplog):
    usual, expected = outcome()
    assert alliances(usual) == ["A+B", "A+B+C"]
    of_strategy = free_names(cohaul.Strategy(), object())
    of_agent = free_names(usual.model.suppliers["A"], mesa.Agent(mesa.Model()))
    assert {"moves", "lessons", "votes", "past", "cost_today"} <= {*of_strategy, *of_agent}
    played, found = outcome(
        strategies=keeping_lists(cohaul.Strategy, of_strategy),
        supplier_class=keeping_lists(cohaul.SupplierAgent, of_agent),
    )
    assert found == expected and not caplog.records
    agent = played.model.suppliers["A"]
    assert all(getattr(agent, name) == ["mine"] for name in of_agent)
    assert all(getattr(agent.strategy, name) == ["mine"] for name in of_strategy)


def test_so_does_a_subclass_of_the_model():
    names = free_names(cohaul.AllianceModel(MARKET), mesa.Model())
    model = keeping_lists(cohaul.AllianceModel, names)(MARKET, search=LIGHT)
    for _ in range(2):
        model.step()
    assert model.history[-1].alliances == (("A", "B", "C"),)
    assert all(getattr(model, name) == ["mine"] for name in names)


def test_a_helper_or_a_class_attribute_of_such_a_name_is_no_decision(caplog):
    class Counting(cohaul.Strategy):
        votes = 0
        lessons = property(lambda self: [])

        def applies(self):
            return False

    assert outcome(strategies=Counting)[1] == outcome()[1]
    (warning,) = caplog.messages
    assert "Counting.applies: does not take (self, position)" in warning


def test_the_second_releases_overrides_still_count():
    class Closed(cohaul.Strategy):
        def votes(self, position):
            return False

    class Noting(Closed):
        def __init__(self):
            self.votes, self.moves = [], lambda position: False

    class Thrifty(cohaul.SupplierAgent):
        @property
        def cost_today(self):
            assert super().cost_today is None and len(self.past) <= self.season
            return 20

    assert alliances(outcome(strategies=Noting)[0]) == ["A+B", "A+B"]
    thrifty = simulate(MARKET, seasons=2, supplier_class=Thrifty, breakaways=False)
    assert alliances(thrifty) == ["", ""]


def test_a_position_is_plain_data_and_still_has_its_generator():
    seen = []

    class Logging(cohaul.Strategy):
        def reply(self, position):
            assert 0 <= replace(position, gain=0).rng.random() < 1
            seen.append(json.loads(json.dumps(asdict(position))))
            return super().reply(position)

    outcome(strategies={"A": Logging})
    assert (seen[0]["cost"], seen[0]["cost_alone"]) == pytest.approx((51, 100))
    assert any(position["past"] for position in seen)


@pytest.mark.parametrize(
    "more", [{"replications": 3}, {"changes": {"suppliers.B.declares": 2}}], ids=["seeds", "lie"]
)
def test_a_strategy_that_cannot_be_copied_is_shared(more, tmp_path, caplog):
    class Logging(cohaul.Strategy):
        def __init__(self, file=None):
            self.file = file

    with (tmp_path / "log").open("w") as file:
        given = {"A": Logging(file), "B": Logging()}
        played = simulate(MARKET, seasons=1, strategies=given, **more)
    (warning,) = caplog.messages
    assert "Logging cannot be copied" in warning and "all runs share it" in warning
    for model in played.models[1:]:
        assert [model.suppliers[n].strategy is given[n] for n in "AB"] == [True, False]


def test_a_rule_that_is_repeated_is_judged_once(caplog):
    twice, table = ["shapley", "shapley"], {"A": 3, "B": 4, "A+B": 5}
    assert cohaul.game(table, rules=twice).analysis.rules == ("shapley",)
    assert cohaul.stability(MARKET, rules=twice, **QUICKLY).analysis.rules == ("shapley",)
    assert not caplog.records
    namesakes = cohaul.game(table, rules=[lambda game: [2, 3], lambda game: [1, 4]])
    assert list(namesakes.analysis.shares["lambda"]) == [1, 4]
    assert "only the last is judged" in caplog.text


def test_an_override_of_gain_by_moving_decides_who_moves():
    class Rooted(cohaul.SupplierAgent):
        def gain_by_moving(self, invitation):
            return min(0, super().gain_by_moving(invitation))

    class Eager(cohaul.SupplierAgent):
        def gain_by_moving(self, invitation):
            return len(invitation.offer.members) - 3.5

    def ending(**options):
        return alliances(simulate("two-alliances", seasons=2, partitions=False, **options))[-1]

    assert len(ending().split()) == 2
    assert len(ending(supplier_class=Rooted).split()) == 1
    assert ending(supplier_class=Eager).count("+") == 3
