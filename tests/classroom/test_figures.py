import math

import pytest

import cohaul
from cohaul.classroom.debrief import move_rows, reviews
from cohaul.classroom.pricing import case_of_scenario, case_of_table
from cohaul.coalitions.routing.planner import Planner
from cohaul.games import CostGame
from cohaul.scenarios import scenario_from_data
from support import LIGHT, event, one_road


def test_the_forest_companies_totals_are_the_published_ones(forest_case):
    # D'Amours and Rönnqvist, 2013: 38,680 alone and 35,690 together.
    market = forest_case.markets[0]
    assert sum(map(market.alone, forest_case.companies)) == 38_680
    assert market.savings[forest_case.companies] == 38_680 - 35_690
    assert "D'Amours and Rönnqvist" in forest_case.about


def test_a_scenario_is_priced_with_its_fee_its_thresholds_and_its_shocks():
    suppliers = {"A": (600, {"min_saving": 0.1}), "B": 400, "C": 0}
    terms = {"alliance": {"fee": 5}, "events": [event(2, "arrives", "C")]}
    scenario = one_road(suppliers, far="B", **terms)
    case = case_of_scenario(scenario, LIGHT, Planner())
    usual, halved, with_fee = case.markets
    assert (usual.savings["A", "B"], usual.least, case.late) == (90, {"A": 10}, ("C",))
    assert usual.ruled("weight", ("A", "B")) == {"A": 100 - 185, "B": 300 - 125}
    assert usual.ruled("shapley", ("A", "B")) == {"A": 45, "B": 45}
    assert halved.news == "B's demand halves."
    assert halved.ruled("weight", ("A", "B")) == {"A": 100 - 230, "B": 300 - 80}
    assert with_fee.savings["A", "B"] == 90 - 2 * 11  # a quarter of 45, to two digits


def test_a_scenario_of_given_costs_is_played_with_its_weights_and_terms():
    suppliers = [{"name": "A", "weight": 3, "min_saving": 0.1}, {"name": "B", "weight": 1}]
    costs = {"A": 600, "B": 500, "A+B": 800}
    data = {"suppliers": suppliers, "coalitions": costs, "alliance": {"fee": 10}}
    usual, _ = case_of_scenario(scenario_from_data(data), LIGHT, Planner()).markets
    assert (usual.savings["A", "B"], usual.least) == (1100 - 820, {"A": 60})
    assert usual.ruled("weight", ("A", "B")) == {"A": 600 - 610, "B": 500 - 210}


def test_small_amounts_get_decimals_and_shares_still_add_up():
    costs = {"A": 1, "B": 1, "C": 1, "A+B": 2, "A+C": 2, "B+C": 2, "A+B+C": 2}
    case = case_of_table("small", CostGame.from_costs(costs))
    assert case.markets[0].ruled("shapley", case.companies) == {"A": 0.34, "B": 0.33, "C": 0.33}
    assert case.rules == ["proportional", "shapley", "nucleolus"]


@pytest.mark.parametrize(
    ("costs", "words"),
    [
        ({"A": 1}, "seats 2 to 8"),
        ({"A": 1, "B": 1, "A+B": 2}, "no group saves"),
        ({"A": 1, "B": 1, "A+B": math.inf}, "no group saves"),
        ({"A": math.inf, "B": 1, "A+B": 2}, "A has no cost alone"),
    ],
)
def test_a_table_with_nothing_to_play_for_is_refused(costs, words):
    with pytest.raises(cohaul.InputError, match=words):
        case_of_table("table", CostGame.from_costs(costs))


def test_the_debrief_says_which_deal_would_break_up_and_by_whom(seated):
    room = seated(students=6)
    room.deal(**dict.fromkeys(["C1", "C2", "C3", "C4", "C5"], 598))
    room.game.end_phase()
    (review,) = reviews(room.game)
    first, second = review.tables.values()
    assert first.breakaway == (("C2", "C3", "C4", "C5"), 2730 - 4 * 598)
    assert (second.breakaway, second.missed) == (None, (review.companies, 2990))
    assert review.means == dict.fromkeys(review.companies, 299)
    assert review.core["C1"] == pytest.approx((0, 2990 - 2730), abs=1e-6)
    assert review.rules["weight"].breakaway and not review.rules["nucleolus"].breakaway


def test_pairs_are_judged_against_pairs(seated):
    room = seated(phase="pairs")
    room.deal(C2=900, C3=90)
    room.game.end_phase()
    assert reviews(room.game)[0].tables[1].breakaway == (("C3", "C4"), 240 - 90)


def test_an_empty_core_is_shown_as_empty(seated):
    costs = {"A": 100, "B": 100, "C": 100, "A+B": 100, "A+C": 100, "B+C": 100, "A+B+C": 200}
    room = seated(students=1, case=case_of_table("vans", CostGame.from_costs(costs)))
    room.game.end_phase()
    assert reviews(room.game)[0].core == {}


def test_the_debrief_counts_what_a_company_must_save(seated):
    case = case_of_table("pair", CostGame.from_costs({"A": 200, "B": 300, "A+B": 400}))
    fussy = case.model_copy(
        update={"markets": (case.markets[0].model_copy(update={"least": {"A": 60}}),)}
    )
    room = seated(students=2, case=fussy)
    room.game.end_phase()
    (review,) = reviews(room.game)
    assert review.rules["shapley"].breakaway == (("A",), 10)
    assert review.tables[1].missed == (("A", "B"), 40)
    assert review.core["B"] == pytest.approx((0, 40))


def test_every_move_is_a_row(seated):
    room = seated(students=2)
    room.deal(C1=40, C2=300)
    heading, *rows = move_rows(room.game)
    proposed = dict(zip(heading, rows[2], strict=True))
    assert [row[heading.index("action")] for row in rows[2:]] == ["proposes", "accepts", "deal"]
    assert [proposed[key] for key in ("student", "group", "C2 saves", "C3 saves")] == [
        "Student 0",
        "C1+C2",
        300,
        None,
    ]
