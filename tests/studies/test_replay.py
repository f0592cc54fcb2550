import numpy as np
import pytest
from scipy import stats

from cohaul.solver.stock import demand_rows
from cohaul.studies.replay import replay
from support import best_plan, case, line


def rows(cv):
    row = {"retailer": "Shop", "product": "Eggs", "mean_kg": [30, 40], "cv": cv}
    return demand_rows(line(periods=2, demand=[row]))


def test_one_delivery_for_two_periods_binds_only_in_the_second():
    # All demand has a standard deviation of 0.2 · 50, and the first period's has 0.2 · 30.
    kg = 70 + 10 * stats.norm.ppf(0.95)
    seen = replay(rows(0.2), {("Shop", "Eggs"): [kg, 0]}, 40_000, np.random.default_rng(0))
    assert seen.binding_periods == 1
    assert seen.reached_binding_error == pytest.approx((0.95 * 0.05 / 40_000) ** 0.5, rel=0.05)
    assert abs(seen.reached_binding - 0.95) < 3 * seen.reached_binding_error
    assert seen.formula == pytest.approx(0.975)
    short = stats.norm(70, 10).expect(lambda demand: demand - kg, lb=kg)
    assert seen.backorders_kg_formula == pytest.approx(short)
    assert seen.backorders_kg == pytest.approx(short, rel=0.1)


def test_demand_is_not_truncated_at_zero():
    # With no stock to spare, half of the periods end short. Truncation would make it more.
    seen = replay(rows(3.0), {("Shop", "Eggs"): [30, 40]}, 40_000, np.random.default_rng(0))
    assert abs(seen.reached - 0.5) < 3 * seen.reached_error


def test_certain_demand_is_always_met():
    seen = replay(rows(0.0), {("Shop", "Eggs"): [30, 40]}, 10, np.random.default_rng(0))
    assert (seen.reached, seen.formula, seen.binding_periods, seen.backorders_kg) == (1, 1, 0, 0)


def test_a_real_plan_reaches_its_promise_and_the_stated_error_is_the_real_one():
    week = demand_rows(case("week-5"))
    deliveries = best_plan("week-5").deliveries(7)
    seen = [replay(week, deliveries, 300, np.random.default_rng(seed)) for seed in range(150)]
    errors = [(each.reached - each.formula) / each.reached_error for each in seen]
    assert np.std(errors) == pytest.approx(1, abs=0.2)
    binding = [each.reached_binding for each in seen]
    assert abs(np.mean(binding) - 0.95) < 3 * stats.sem(binding)
