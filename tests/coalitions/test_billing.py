import pytest

from cohaul import NotApplicable
from cohaul.coalitions.billing import plan_shares
from cohaul.coalitions.rules import RULES
from cohaul.scenarios.editing import edited
from cohaul.solver import price
from support import best_plan, case


def shares(rule, **changes):
    scenario = edited(case("worked"), changes)
    return plan_shares(RULES[rule].split, scenario, price(scenario, best_plan("worked")))


def test_weight_on_the_worked_example():
    assert shares("weight") == pytest.approx({"Dairy": 362.45, "Mill": 333.75}, abs=0.005)


def test_volume_weighs_by_cubic_metres():
    bulk = {"products.Milk.m3_per_tonne": 1.2, "products.Flour.m3_per_tonne": 3}
    # 1.2 m³ of Milk and 3.6 m³ of Flour share 542.2.
    expected = {"Dairy": 90 + 26 + 542.2 / 4, "Mill": 12 + 26 + 542.2 * 3 / 4}
    assert shares("volume", **bulk) == pytest.approx(expected)


def test_volume_names_the_product_that_lacks_a_figure():
    with pytest.raises(NotApplicable, match="m3_per_tonne for Flour"):
        shares("volume", **{"products.Milk.m3_per_tonne": 1})


def test_equal_halves_the_transport():
    assert shares("equal") == pytest.approx({"Dairy": 90 + 297.1, "Mill": 12 + 297.1})
