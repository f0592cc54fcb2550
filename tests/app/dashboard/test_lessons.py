"""Each button of each lesson, without a browser."""

import json
import re
from importlib.resources import files
from itertools import permutations
from unittest.mock import Mock

import pytest

from cohaul.classroom.lessons.read import Setup, read_lessons, setup_of
from cohaul.dashboard.addresses import TABS, address_of
from cohaul.dashboard.figures import CHOICES, LABELS
from cohaul.dashboard.session import Session
from cohaul.scenarios import load_scenario
from support import CASES, case

TASKS = [task for lesson in read_lessons() for task in (lesson.run, *lesson.exercises)]
ANSWERS = files("cohaul.classroom.lessons").joinpath("answers.md").read_text("utf-8")


@pytest.mark.parametrize("task", TASKS, ids=lambda task: task.name)
def test_every_task_opens_with_changes_that_have_controls(task):
    assert task.setups and "cohaul" not in task.text + task.answer
    session = Session(Mock(), case("worked"), None)
    for setup in task.setups:
        session.set_up(task, setup)
        assert not session.notice and session.task is task and address_of(setup) in TABS
        assert session.choices.opened == load_scenario(setup.example)
        assert (session.choices.changes, session.choices.out) == (setup.changes, {*setup.without})
        for table, *names, field in (path.split(".") for path in setup.changes):
            assert (table, field) in LABELS or field in CHOICES
            assert set(names) <= set(session.rows.values())


def test_the_answers_run_the_commands_of_their_exercises():
    answered = [setup_of(line) for line in re.findall(r"^\$ (?!.*--members)(.*)", ANSWERS, re.M)]
    asked = [s for task in TASKS if task.number for s in task.setups if s.verb != "serve"]
    assert len(asked) > 15 and [setup for setup in asked if setup not in answered] == []


def test_a_command_is_read_whole_or_refused():
    setup = setup_of('cohaul stability x --rule tau --rule equal --without A,B --set "a.b c.d=1"')
    assert setup == Setup("stability", "x", {"alliance.rule": "tau", "a.b c.d": "1"}, ("A", "B"))
    with pytest.raises(ValueError, match="--seasons"):
        setup_of("cohaul simulate x --seasons 9")


def test_the_shapley_value_by_hand():
    text = read_lessons()[2].explanations["The Shapley value by hand"]
    rows = {
        name: [int(cell.strip("* ").replace(",", "")) for cell in cells.split("|")]
        for name, cells in re.findall(r"^\| (.+?) \| ([\d,* |]+) \|$", text, re.M)
    }
    proven = json.loads((CASES / "free-rider.costs.json").read_text())
    assert {group: rows[group] for group in proven} == {g: [round(c)] for g, c in proven.items()}

    def cost(members):
        return rows["+".join(sorted(members))][0] if members else 0

    names, added = ["S1", "S2", "S3"], []
    for order in permutations(names):
        adds = {name: cost(order[: n + 1]) - cost(order[:n]) for n, name in enumerate(order)}
        added.append([adds[name] for name in names])
        assert rows[", ".join(order)] == added[-1]
    assert rows["sum"] == [sum(column) for column in zip(*added, strict=True)]
    assert rows["mean"] == [round(total / 6) for total in rows["sum"]]
