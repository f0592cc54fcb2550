"""An alliance's life: when it begins and why it ends, and the Kaplan-Meier curve of many."""

import math
import warnings
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from cohaul.agents.messages import Members
from cohaul.simulation.records import Season
from cohaul.simulation.runs import CONFIDENCE, mean_interval

FATES = ("standing", "departure", "member_left", "breakaway", "no_offer", "never_formed")


class Life(NamedTuple):
    fate: str
    founders: Members = ()
    formed: int | None = None  # the season
    seasons: int = 0  # in which it stood


def first_life(history: Sequence[Season], most: int) -> Life:
    """The lifetime and fate of the first alliance. It must form within `most` seasons, and is
    then followed for at most `most` seasons."""
    start = next((i for i, season in enumerate(history[:most]) if season.alliances), None)
    if start is None:
        return Life("never_formed")
    followed = history[start : start + most]
    members = founders = max(followed[0].alliances, key=len)
    for age, season in enumerate(followed[1:], 1):
        if not (heir := successor(members, season)):
            return Life(_why(members, season), founders, followed[0].number, age)
        members = heir
    return Life("standing", founders, followed[0].number, len(followed))


def successor(members: Members, season: Season) -> Members:
    """The alliance that continues `members` in `season`, or (). It must have at least two of
    them, and more than half of those who are still in the market."""
    remaining = set(members) & season.accounts.keys()
    for alliance in season.alliances:
        if len(remaining.intersection(alliance)) > max(1, len(remaining) / 2):
            return alliance
    return ()


def _why(members: Members, season: Season) -> str:
    remaining = set(members) & season.accounts.keys()
    kinds = {move.kind for move in season.moves if remaining.intersection(move.suppliers)}
    if len(remaining) < 2:
        return "departure"
    if "breakaway" in kinds:
        return "breakaway"
    return "no_offer" if "no_offer" in kinds and "leaves" not in kinds else "member_left"


def curve(lives: Sequence[int], most: int) -> pd.DataFrame:
    """The Kaplan-Meier survival curve at ages 1 to `most`, with Greenwood's log-log interval.

    A life of `most` is censored: all that is known is that it outlasted `most` - 1 seasons.
    """
    from scipy.stats import CensoredData, ecdf  # slow to load, and no other study needs it

    ages, count = np.arange(1, most + 1), len(lives)
    surviving = low = high = np.full(most, math.nan)
    if count:
        sample = CensoredData.right_censored(
            np.minimum(lives, most - 1), np.greater_equal(lives, most)
        )
        estimate = ecdf(sample).sf
        with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
            ends = estimate.confidence_interval(CONFIDENCE, method="log-log")
        surviving, low, high = (f.evaluate(ages - 1) for f in (estimate, ends.low, ends.high))
        # At 0 and 1 that interval is NaN or has no width, so the exact binomial one stands in.
        edge = np.isin(surviving, (0, 1))
        low = np.where(edge, np.maximum(0, surviving - _unseen(count)), low)
        high = np.where(edge, np.minimum(1, surviving + _unseen(count)), high)
        low[0] = 1.0  # every alliance stands in its first season
    return pd.DataFrame(
        {
            "age": ages,
            "standing": [sum(life >= age for life in lives) for age in ages],
            "surviving": surviving,
            "surviving_low": low,
            "surviving_high": high,
        }
    )


def median_life(lives: Sequence[int], most: int) -> float:
    """The median lifetime in seasons, or NaN if over half of the lives are censored at `most`."""
    middle = sorted(lives)[(len(lives) - 1) // 2] if lives else most
    return middle if middle < most else math.nan


def mean_life(lives: Sequence[int], most: int) -> tuple[float, float, float]:
    """The restricted mean lifetime (the area under the survival curve), and its interval."""
    if not lives:
        return math.nan, math.nan, math.nan
    mean, low, high = mean_interval(lives)
    if len(set(lives)) == 1:
        unseen = _unseen(len(lives))
        return mean, mean - unseen * (mean - 1), mean + unseen * (most - mean)
    return mean, max(1.0, low), min(float(most), high)


def _unseen(trials: int) -> float:
    """Clopper and Pearson's upper limit on the chance of what never happened in the trials."""
    return float(1 - ((1 - CONFIDENCE) / 2) ** (1 / trials))
