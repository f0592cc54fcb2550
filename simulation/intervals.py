"""Confidence intervals for the mean of replications."""

import math
from collections.abc import Sequence
from statistics import fmean, stdev

from scipy.special import stdtrit

CONFIDENCE = 0.95


def mean_interval(values: Sequence[float]) -> tuple[float, float, float]:
    """The mean, with the ends of Student's 95% interval, which are NaN for a single value."""
    mean, count = fmean(values), len(values)
    if count < 2:
        return mean, math.nan, math.nan
    error = float(stdtrit(count - 1, (1 + CONFIDENCE) / 2)) * stdev(values) / math.sqrt(count)
    return mean, mean - error, mean + error
