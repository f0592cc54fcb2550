import math

import pytest

from cohaul.studies.lives import curve, mean_life, median_life


def test_the_curve_and_greenwoods_interval_by_hand():
    steps = curve([1, 2, 4, 4], most=4)
    assert list(steps["standing"]) == [4, 3, 2, 2]
    assert list(steps["surviving"]) == pytest.approx([1, 0.75, 0.5, 0.5])
    error = 1.959964 * math.sqrt(1 / (4 * 3) + 1 / (3 * 2)) / math.log(2)
    assert steps["surviving_low"][3] == pytest.approx(0.5 ** math.exp(error))
    assert steps["surviving_high"][3] == pytest.approx(0.5 ** math.exp(-error))
    assert mean_life([1, 2, 4, 4], 4)[0] == pytest.approx(1 + 0.75 + 0.5 + 0.5)


def test_where_all_or_none_stand_the_interval_is_the_exact_binomial_one():
    steps = curve([2] * 10, most=4)  # for 0 of 10, the tables give 0.3085
    assert list(steps["surviving_low"]) == pytest.approx([1, 0.6915, 0, 0], abs=1e-4)
    assert list(steps["surviving_high"]) == pytest.approx([1, 1, 0.3085, 0.3085], abs=1e-4)
    assert list(curve([3] * 10, 3)["surviving_low"]) == pytest.approx([1, 0.6915, 0.6915], abs=1e-4)
    assert mean_life([2] * 10, 4) == pytest.approx((2, 2 - 0.3085, 2 + 2 * 0.3085), abs=1e-3)


def test_the_median_is_known_once_half_have_ended():
    assert median_life([1, 2, 4, 4], 4) == 2
    assert math.isnan(median_life([1, 4, 4], 4))
    assert math.isnan(median_life([], 4))
