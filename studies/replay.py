"""A plan against random demand: normal, untruncated, and backordered when stock runs out."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from scipy.special import ndtr

from cohaul.games.game import Floats
from cohaul.solver.stock import Deliveries, Row

TOLERANCE_KG = 1e-4  # stock this near to a limit is at it


class Replay(NamedTuple):
    """A plan's simulated service level: the fraction of retailers' periods with no backorder."""

    reached: float
    reached_error: float  # the standard error of sampling
    formula: float  # what the normal distribution says `reached` should be
    binding_periods: int  # retailers' periods that end with just the safety stock
    reached_binding: float  # over those alone
    reached_binding_error: float
    backorders_kg: float  # at the periods' ends, summed over the horizon
    backorders_kg_formula: float


def replay(rows: Sequence[Row], deliveries: Deliveries, horizons: int, rng: Generator) -> Replay:
    """Simulate the deliveries against random demand `horizons` times, and measure the service."""
    served, served_binding = np.zeros(horizons), np.zeros(horizons)
    formula, backorders, binding_periods = 0.0, 0.0, 0
    for row in rows:
        stock, sigma = np.array(row.stock(deliveries)), _sigma(row)
        surprises = rng.standard_normal((horizons, len(stock))) * row.cv * np.array(row.mean_kg)
        left = stock - surprises.cumsum(axis=1)
        in_stock = left >= -TOLERANCE_KG
        binding = (stock <= np.array(row.safety_kg) + TOLERANCE_KG) & (sigma > 0)
        served += in_stock.sum(axis=1)
        served_binding += in_stock[:, binding].sum(axis=1)
        binding_periods += int(binding.sum())
        backorders += float(-left[~in_stock].sum()) / horizons
        formula += float(ndtr(stock[sigma > 0] / sigma[sigma > 0]).sum() + (sigma == 0).sum())
    periods = sum(len(row.mean_kg) for row in rows)
    return Replay(
        *_rate(served, periods),  # its standard error is over horizons, as periods correlate
        formula / periods,
        binding_periods,
        *_rate(served_binding, binding_periods),
        backorders,
        sum(expected_backorders(row, deliveries) for row in rows),
    )


def expected_backorders(row: Row, deliveries: Deliveries) -> float:
    """Expected kg on backorder, summed over the periods, by the normal loss function."""
    sigma = _sigma(row)
    z = np.array(row.stock(deliveries))[sigma > 0] / sigma[sigma > 0]
    loss = np.exp(-(z**2) / 2) / math.sqrt(math.tau) - z * ndtr(-z)
    return float(sigma[sigma > 0] @ loss)


def _sigma(row: Row) -> Floats:
    """By period, the standard deviation of cumulative demand for one product at one retailer."""
    return np.asarray(row.cv * np.sqrt(np.cumsum(np.square(row.mean_kg))), dtype=float)


def _rate(counts: Floats, periods: int) -> tuple[float, float]:
    if not periods:
        return math.nan, math.nan
    shares = counts / periods
    return float(shares.mean()), float(shares.std(ddof=1)) / math.sqrt(len(shares))
