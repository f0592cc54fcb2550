"""From runs to estimates with 95% intervals. The seed is always the independent unit."""

import math
from collections.abc import Sequence
from statistics import fmean, variance
from typing import Any

import pandas as pd
from scipy.special import ndtri, stdtrit

from cohaul.simulation.runs import CONFIDENCE, mean_interval

QUANTILE = (1 + CONFIDENCE) / 2


def means(runs: pd.DataFrame, by: Sequence[str], intervals: Sequence[str]) -> pd.DataFrame:
    """Each measure's mean over seeds, grouped `by` factors, with 95% intervals for the columns in
    `intervals`. The column `seeds` counts the runs that have a value for the first of those."""
    measures = [column for column in runs if column not in (*by, "seed")]
    rows = []
    for levels, group in runs.groupby(list(by), sort=False, dropna=False):
        row = dict(zip(by, levels, strict=True), seeds=int(group[intervals[0]].count()))
        for measure in measures:
            row[measure], low, high = _interval(group[measure])
            if measure in intervals:
                row |= {f"{measure}_low": low, f"{measure}_high": high}
        rows.append(row)
    return pd.DataFrame(rows)


def above(runs: pd.DataFrame, measure: str, base: pd.Series, within: Sequence[str]) -> pd.Series:
    """Each run's `measure` minus that of its baseline: the run marked True in `base` that has
    the same seed and the same values in the columns `within`."""
    groups = [runs[column] for column in (*within, "seed")]
    values = runs[measure].astype(float)
    return values - values.where(base).groupby(groups).transform("first")


def differences(
    runs: pd.DataFrame,
    by: Sequence[str],
    measures: Sequence[str],
    base: pd.Series,
    within: Sequence[str] = (),
) -> pd.DataFrame:
    """Paired differences from the `base` runs: a row for each other point and measure."""
    columns = [*by, "measure", "seeds", "difference", "difference_low", "difference_high"]
    paired = pd.concat(
        runs[list(by)].assign(measure=m, difference=above(runs, m, base, within))[~base]
        for m in measures
    )
    table = means(paired, [*by, "measure"], ["difference"]).reindex(columns=columns)
    ends = zip(table["difference_low"], table["difference_high"], strict=True)
    return table.assign(finding=[direction(low, high) for low, high in ends])


def saving_rate(alone: float, pays: float) -> float:
    """A saving as a fraction of the cost alone, or of the profit where that cost is negative."""
    return (alone - pays) / abs(alone) if alone else math.nan


def direction(low: float, high: float) -> str:
    """Classify a difference by its confidence interval: higher, lower, same or too_close."""
    if abs(low) < 1e-9 and abs(high) < 1e-9:
        return "same"
    return "higher" if low > 0 else "lower" if high < 0 else "too_close"


def rates(
    runs: pd.DataFrame, by: Sequence[str], outcomes: Sequence[str], intervals: Sequence[str]
) -> pd.DataFrame:
    """How often each of `outcomes` is true, by group. Those in `intervals` get Wilson intervals."""
    per_seed = runs.groupby([*by, "seed"], sort=False)[list(outcomes)].mean()
    sizes = runs.groupby(list(by), sort=False).size()
    rows = []
    for (levels, group), size in zip(
        per_seed.reset_index().groupby(list(by), sort=False), sizes, strict=True
    ):
        row: dict[str, Any] = dict(zip(by, levels, strict=True), seeds=len(group), runs=size)
        for outcome in outcomes:
            row[outcome], low, high = rate_interval(group[outcome].tolist(), size)
            if outcome in intervals:
                row |= {f"{outcome}_low": low, f"{outcome}_high": high}
        rows.append(row)
    return pd.DataFrame(rows)


def rate_interval(per_seed: Sequence[float], trials: int) -> tuple[float, float, float]:
    """The mean of each seed's rate, with Wilson's interval.

    Trials that share a seed are alike, so they count for an effective number, which the variance
    between seeds gives. It lies between the number of seeds and the number of trials.
    """
    rate, seeds, z = fmean(per_seed), len(per_seed), float(ndtri(QUANTILE))
    size = float(seeds)
    if seeds > 1 and (between := variance(per_seed)) > 0:
        few_seeds = (z / float(stdtrit(seeds - 1, QUANTILE))) ** 2
        size = min(max(seeds * rate * (1 - rate) / between * few_seeds, seeds), trials)
    centre = (rate + z**2 / (2 * size)) / (1 + z**2 / size)
    error = z * math.sqrt(rate * (1 - rate) / size + (z / (2 * size)) ** 2) / (1 + z**2 / size)
    return rate, max(0.0, min(rate, centre - error)), min(1.0, max(rate, centre + error))


def _interval(values: pd.Series) -> tuple[float, float, float]:
    known = [value for value in values.dropna().astype(float) if math.isfinite(value)]
    return mean_interval(known) if known else (math.nan, math.nan, math.nan)
