"""The one real case: a month's transport for five Swedish forest companies."""

from functools import cache

from cohaul.classroom.case import Case
from cohaul.classroom.pricing import case_of_given
from cohaul.scenarios import load_scenario
from cohaul.scenarios.examples import example_files

NAME = "forest"
CREDIT = (
    "A month's transport for five Swedish forest companies. The figures are from D'Amours and "
    "Rönnqvist, INFORMS Transactions on Education 13(2), 2013, after Frisk, Göthe-Lundgren, "
    "Jörnsten and Rönnqvist, 2010. The weight rule splits a group's cost by volume."
)


@cache
def forest() -> Case:
    case = case_of_given(load_scenario(example_files()[NAME]))
    return case.model_copy(update={"about": CREDIT})
