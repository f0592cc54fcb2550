import math

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from cohaul.studies.estimates import differences, direction, means, rate_interval, rates

RUNS = pd.DataFrame(
    {
        "fleet": ["a", "b"] * 3,
        "seed": [0, 0, 1, 1, 2, 2],
        "cost": [100.0, 101.0, 200.0, 202.0, 300.0, 301.5],
    }
)


def test_means_have_students_interval():
    row = means(RUNS, ["fleet"], ["cost"]).iloc[0]
    error = 4.302653 * 100 / math.sqrt(3)
    assert row["seeds"] == 3
    assert list(row[["cost_low", "cost", "cost_high"]]) == pytest.approx(
        [200 - error, 200, 200 + error]
    )


def test_a_seed_with_no_figure_is_not_counted():
    runs = RUNS.assign(cost=[100, math.nan, 200, math.nan, math.nan, math.nan])
    table = means(runs, ["fleet"], ["cost"])
    assert list(table["seeds"]) == [2, 0]
    assert table["cost"][0] == 150
    assert math.isnan(table["cost"][1])


def test_pairing_finds_a_difference_that_the_spread_between_seeds_would_hide():
    (row,) = differences(RUNS, ["fleet"], ["cost"], RUNS["fleet"] == "a").to_dict("records")
    expected = stats.ttest_rel([101, 202, 301.5], [100, 200, 300]).confidence_interval()
    assert (row["difference_low"], row["difference_high"]) == pytest.approx(expected)
    assert (row["fleet"], row["finding"]) == ("b", "higher")


@pytest.mark.parametrize(
    ("low", "high", "word"),
    [(-2, -1, "lower"), (-1, 2, "too_close"), (0, 0, "same"), (math.nan, math.nan, "too_close")],
)
def test_direction(low, high, word):
    assert direction(low, high) == word


@pytest.mark.parametrize("hits", [0, 3, 10])
def test_one_trial_a_seed_gives_wilsons_interval(hits):
    expected = stats.binomtest(hits, 10).proportion_ci(method="wilson")
    _, *ends = rate_interval([1.0] * hits + [0.0] * (10 - hits), 10)
    assert ends == pytest.approx(list(expected))


def test_copies_of_a_trial_do_not_narrow_the_interval():
    runs = pd.DataFrame({"rule": "r", "seed": range(10), "won": [True] * 3 + [False] * 7})
    once, copied = (rates(pd.concat([runs] * n), ["rule"], ["won"], ["won"]) for n in (1, 20))
    assert (once["runs"][0], copied["runs"][0]) == (10, 200)
    assert copied["won_low"][0] == pytest.approx(once["won_low"][0])


def test_the_interval_covers_the_true_rate_when_trials_within_a_seed_are_alike():
    rng = np.random.default_rng(0)
    samples = rng.binomial(18, rng.beta(1.5, 3.5, (1000, 12))) / 18
    intervals = [rate_interval(sample.tolist(), 12 * 18) for sample in samples]
    assert 0.93 < np.mean([low <= 0.3 <= high for _, low, high in intervals]) < 0.98
