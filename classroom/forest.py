"""The one real case: a month's transport for five Swedish forest companies."""

from cohaul.classroom.case import Case
from cohaul.classroom.pricing import case_of_table
from cohaul.games import CostGame

NAME = "forest"
CREDIT = (
    "A month's transport for five Swedish forest companies. The figures are from D'Amours and "
    "Rönnqvist, INFORMS Transactions on Education 13(2), 2013, after Frisk, Göthe-Lundgren, "
    "Jörnsten and Rönnqvist, 2010. The weight rule splits a group's cost by volume."
)
VOLUMES_M3 = {"C1": 77_360, "C2": 301_660, "C3": 232_100, "C4": 89_300, "C5": 94_770}
COSTS = {
    "C1": 3_780, "C2": 14_860, "C3": 10_340, "C4": 4_960, "C5": 4_740,
    "C1+C2": 18_300, "C1+C3": 14_000, "C1+C4": 8_510, "C1+C5": 8_490, "C2+C3": 24_210,
    "C2+C4": 19_040, "C2+C5": 18_610, "C3+C4": 15_060, "C3+C5": 14_910, "C4+C5": 9_650,
    "C1+C2+C3": 27_710, "C1+C2+C4": 22_490, "C1+C2+C5": 22_080, "C1+C3+C4": 18_580,
    "C1+C3+C5": 18_570, "C1+C4+C5": 13_200, "C2+C3+C4": 28_400, "C2+C3+C5": 27_910,
    "C2+C4+C5": 22_820, "C3+C4+C5": 19_600,
    "C1+C2+C3+C4": 32_000, "C1+C2+C3+C5": 31_450, "C1+C2+C4+C5": 26_300, "C1+C3+C4+C5": 23_150,
    "C2+C3+C4+C5": 32_170,
    "C1+C2+C3+C4+C5": 35_690,
}  # fmt: skip


def forest() -> Case:
    case = case_of_table(NAME, CostGame.from_costs(COSTS), VOLUMES_M3)
    return case.model_copy(update={"unit": "thousand kronor", "about": CREDIT})
