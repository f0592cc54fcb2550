import numpy as np
import pytest

from cohaul.solver import Plan, Route, Stop, price
from cohaul.solver.adaptive_rates import CROSSOVER, MUTATION, adaptive_rate
from cohaul.solver.hybrid import quantities
from cohaul.solver.hybrid.evolution import crossover
from cohaul.solver.hybrid.genome import genome_of_plan, plan_of_genome
from cohaul.solver.hybrid.kernels.problem import compile_problem
from cohaul.solver.hybrid.quantities import with_best_quantities
from support import best_known, best_plan, case, line


def test_rates_fall_along_the_sigmoid():
    assert adaptive_rate(CROSSOVER, fitness=1, mean=2, best=4) == 0.9
    assert adaptive_rate(CROSSOVER, fitness=3, mean=2, best=4) == pytest.approx(0.75)
    assert adaptive_rate(CROSSOVER, fitness=4, mean=2, best=4) == pytest.approx(0.6, abs=1e-4)
    assert adaptive_rate(MUTATION, fitness=2, mean=2, best=2) == 0.1


@pytest.mark.parametrize("name", ["tiny-1", "tiny-3", "free-rider"])
def test_the_linear_program_restores_an_optimal_plans_quantities(name):
    scenario = case(name)
    genome = genome_of_plan(scenario, best_plan(name))
    genome["kg"] = 0
    plan = plan_of_genome(scenario, with_best_quantities(compile_problem(scenario, 0), genome))
    assert price(scenario, plan).total_cost == pytest.approx(
        best_known(name)["total_cost"], abs=1e-3
    )


def test_no_quantities_fit_too_few_routes():
    scenario = line(periods=3)
    once = Plan((Route(1, "Van", (Stop("Farm"), Stop("Shop", {"Eggs": 100}))),))
    assert (
        with_best_quantities(compile_problem(scenario, 0), genome_of_plan(scenario, once)) is None
    )


def test_routes_seen_before_need_no_second_linear_program(monkeypatch):
    scenario, solved = line(periods=2), []
    monkeypatch.setattr(
        quantities,
        "with_best_quantities",
        lambda *given: solved.append(given) or with_best_quantities(*given),
    )
    reset = quantities.remembering_best_quantities(compile_problem(scenario, 0))

    def best_kg(*kg):
        stops = [(Stop("Farm"), Stop("Shop", {"Eggs": each})) for each in kg]
        plan = Plan(tuple(Route(period, "Van", its) for period, its in enumerate(stops, 1)))
        genome = reset(genome_of_plan(scenario, plan))
        return list(genome["kg"][genome["row"] >= 0])

    assert best_kg(90, 10) == best_kg(20, 80) == pytest.approx([50, 50])
    assert len(solved) == 1
    assert best_kg(100) == pytest.approx([100])


def test_crossover_takes_a_run_of_periods_from_the_father():
    scenario = line(periods=5)

    def daily(kg):
        stops = Stop("Farm"), Stop("Shop", {"Eggs": kg})
        return genome_of_plan(scenario, Plan(tuple(Route(t, "Van", stops) for t in range(1, 6))))

    problem, rng, children = compile_problem(scenario, 0), np.random.default_rng(0), set()
    for _ in range(100):
        child = plan_of_genome(scenario, crossover(problem, daily(1), daily(2), rng))
        children.add("".join(f"{kg:.0f}" for kg in child.deliveries(5)["Shop", "Eggs"]))
    assert len(children) > 10
    assert all(set(child.strip("1")) == {"2"} for child in children)
