"""The hybrid on random scenarios that use every planning field."""

import pytest
from random_scenarios import random_scenario

from cohaul.coalitions.billing import plan_shares
from cohaul.coalitions.rules import RULES
from cohaul.solver import NoFeasiblePlan, Search, broken_rules, price, solve
from cohaul.solver.hybrid import find_plans
from cohaul.solver.infeasibility import check_infeasibility
from cohaul.solver.search import no_progress

QUICK = Search(effort="quick")
# Their windows are too tight for the exact method to find a plan either.
HOPELESS = {33, 40, 41, 42, 62}


@pytest.mark.parametrize("seed", sorted(set(range(80)) - HOPELESS))
def test_plans_are_feasible_and_cost_what_the_compiled_code_says(seed):
    scenario = random_scenario(seed)
    try:
        check_infeasibility(scenario)
    except NoFeasiblePlan:
        # The proof must be sound: not even a search that ignores it finds a plan.
        with pytest.raises(NoFeasiblePlan):
            solve_unchecked(scenario)
        return
    found, pricing = solve_unchecked(scenario)
    assert found.convergence[-1].cost == pytest.approx(pricing.total_cost, rel=1e-9)
    for rule in ("weight", "equal"):
        shares = plan_shares(RULES[rule].split, scenario, pricing)
        assert sum(shares.values()) == pytest.approx(pricing.total_cost)


def solve_unchecked(scenario):
    found = find_plans(scenario, QUICK, [], no_progress)
    for plan in found.plans[:1]:
        if not broken_rules(scenario, pricing := price(scenario, plan)):
            return found, pricing
    raise NoFeasiblePlan


@pytest.mark.parametrize("seed", range(0, 21, 2))
def test_tiny_cases_reach_the_optimum_that_the_exact_method_proves(seed):
    scenario = random_scenario(seed, tiny=True)
    proof = solve(scenario, Search(method="exact"))
    assert proof.proven_optimal
    assert solve(scenario, Search(share=0.3)).total_cost == pytest.approx(
        proof.total_cost, rel=1e-6
    )
