import pytest

import cohaul
from cohaul.solver.exact import proving
from support import QUICKLY, detail, one_road, words


def proven(result):
    rules = result.to_data()["rules"]
    return {name: rules[name]["proven"] for name in result.verdicts}


@pytest.mark.parametrize("example", ["two-alliances", "free-rider"])
def test_every_verdict_on_a_small_example_is_proven(example):
    result = cohaul.stability(example, prove=True, **QUICKLY)
    assert (result.verdicts["weight"], result.verdicts["nucleolus"]) == ("unstable", "stable")
    assert all(proven(result).values())
    assert "Proven: every verdict." in detail(result) and "that is proven" in words(result)


def test_a_search_proves_nothing():
    assert not any(proven(cohaul.stability("two-alliances", **QUICKLY)).values())


def test_stable_is_proven_from_the_coalitions_bounds_and_unstable_needs_the_alliances(monkeypatch):
    # Alone they pay 100 and 300, and together 300. By weight A pays 135.
    monkeypatch.setattr(proving, "MOST_NEEDS", 1)
    result = cohaul.stability(one_road({"A": 450, "B": 550}, far="B"), prove=True, **QUICKLY)
    assert (result.verdicts["weight"], proven(result)["weight"]) == ("unstable", False)
    assert (result.verdicts["shapley"], proven(result)["shapley"]) == ("stable", True)


def test_a_case_that_is_too_large_keeps_its_verdicts(monkeypatch):
    monkeypatch.setattr(proving, "MOST_NEEDS", 0)
    result = cohaul.stability("two-alliances", prove=True, **QUICKLY)
    assert result.verdicts["weight"] == "unstable"
    assert "The exact method proved no verdict." in words(result)
