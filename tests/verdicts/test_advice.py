import pytest

import cohaul
from support import QUICKLY, one_road, words


def test_shares_that_hold_are_recommended_as_they_are():
    result = cohaul.stability(one_road({"A": 100, "B": 900}, far="B"), **QUICKLY)
    advice = result.to_data()["recommended"]
    assert (advice["rule"], advice["shares"]) == ("weight", pytest.approx({"A": 30, "B": 270}))
    assert "doubt" not in words(result)


def test_the_first_screen_has_what_to_do_how_sure_the_own_rule_and_the_tables():
    said = words(cohaul.stability("two-alliances", rules="weight", **QUICKLY))
    parts = [
        "All 4 suppliers should share trucks, and split the cost by the stable_weight rule.",
        "That saves 944 in 1 period",
        "That holds",
        "Under your rule, weight",
        "Brewery in 200 100 100 50.0% 180",
        "nearest to leaving",
    ]
    places = [said.index(part) for part in parts]
    assert places == sorted(places)


def test_shares_that_meet_every_min_saving_come_first():
    # stable_weight leaves A at its 100 alone. Shapley splits the saving of 100.
    scenario = one_road({"A": (450, {"min_saving": 0.2}), "B": 550}, far="B")
    advice = cohaul.stability(scenario, **QUICKLY).to_data()["recommended"]
    assert (advice["rule"], advice["shares"]) == ("shapley", pytest.approx({"A": 50, "B": 250}))


def test_with_an_empty_core_the_advice_says_that_it_does_not_hold():
    result = cohaul.stability(one_road(dict.fromkeys("ABC", 400), split_deliveries=True), **QUICKLY)
    assert result.to_data()["recommended"]["verdict"] == "unstable"
    assert "No shares were found that hold everyone" in words(result)


@pytest.mark.parametrize(("fee", "verdict"), [(20, "stable"), (40, "unstable")])
def test_each_member_pays_the_fee_but_nobody_alone(fee, verdict):
    # By weight A pays 75 and B 225, against 100 and 300.
    scenario = one_road({"A": 250, "B": 750}, far="B", alliance={"fee": fee})
    data = cohaul.stability(scenario, **QUICKLY).to_data()
    assert data["coalitions"] == pytest.approx({"A": 100, "B": 300, "A+B": 300 + 2 * fee})
    assert data["rules"]["weight"]["shares"] == pytest.approx({"A": 75 + fee, "B": 225 + fee})
    assert data["rules"]["weight"]["verdict"] == verdict
    mended = {"A": min(100, 75 + fee), "B": 300 + 2 * fee - min(100, 75 + fee)}
    assert data["rules"]["stable_weight"]["shares"] == pytest.approx(mended)
    agreed = cohaul.run(scenario, rule="stable_weight", **QUICKLY).to_data()["suppliers"]
    assert {name: its["pays"] for name, its in agreed.items()} == pytest.approx(mended)


def test_a_fee_above_the_saving_leaves_no_alliance_in_either_command():
    options = {"changes": {"alliance.fee": 400}, **QUICKLY}
    result = cohaul.stability("cascade", **options)
    assert cohaul.run("cascade", **options).members == ()
    assert set(result.verdicts.values()) == {"unstable"}
    assert result.to_data()["recommended"]["alliances"] == []
    assert "Each supplier should go alone." in words(result)
