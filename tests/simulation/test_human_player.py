import pytest

from cohaul.agents.messages import Accept, Appeal, Counter, Decline, Pledge
from cohaul.coordinator.book.planner import Planner
from cohaul.scenarios import InputError
from cohaul.scenarios.editing import edited
from cohaul.simulation.human_player import play
from cohaul.solver import Search
from support import case

HAGGLING = edited(case("free-rider"), {"alliance.side_payments": True})
PLANNER = Planner()


def after(supplier, *answers):
    return play(HAGGLING, supplier, answers, Search(effort="quick"), PLANNER)


def test_a_counter_comes_back_as_a_final_offer_without_another_search():
    opening, searches = after("S1"), PLANNER.searches
    final = after("S1", Counter("S1", 300))
    assert (opening.offer.round, final.offer.round) == (1, 0)
    assert final.position.cost == pytest.approx(opening.position.cost - 300)
    assert PLANNER.searches == searches
    season = after("S1", Counter("S1", 300), Accept("S1")).history[0]
    assert season.accounts["S1"].pays == pytest.approx(final.position.cost)


def test_one_who_accepts_is_asked_to_pledge_and_one_who_declines_goes_alone():
    assert isinstance(after("S3", Accept("S3")).question, Appeal)
    assert after("S3", *[Decline("S3")] * 3).history[0].alliances == (("S1", "S2"),)


@pytest.mark.parametrize("answers", [[Pledge("S3", 1)], [Accept("S3"), Accept("S3")]])
def test_an_answer_of_the_wrong_kind_is_refused(answers):
    with pytest.raises(InputError, match="pledge"):
        after("S3", *answers)
