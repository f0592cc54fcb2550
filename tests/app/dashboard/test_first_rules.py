from unittest.mock import Mock

from cohaul.classroom.case import FIRST_RULES
from cohaul.coalitions.routing.planner import Planner
from cohaul.dashboard.questions import VerdictQuery
from cohaul.dashboard.session import Session
from support import case


def test_the_first_rules_and_the_scenarios_own_have_the_figures_that_they_have_among_all():
    session = Session(Mock(), case("worked"), None)
    session.change("alliance.rule", "tau")
    *_, findings = VerdictQuery(session.case)(Planner())
    few, every = findings.first.stability.answer(), findings.stability.answer()
    assert set(few["rules"]) == {*FIRST_RULES, "tau"} < set(every["rules"])
    assert few == every | {"rules": {rule: every["rules"][rule] for rule in few["rules"]}}
