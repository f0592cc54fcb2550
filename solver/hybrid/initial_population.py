"""The initial population, by racing: anneal each start and fleet briefly, then the best longer."""

from collections.abc import Sequence
from itertools import cycle, islice

from numpy.random import Generator

from cohaul.scenarios.ties import is_cheaper
from cohaul.solver.hybrid.annealing import Annealer, Candidate
from cohaul.solver.hybrid.fleets import (
    has_in_between,
    inherited_fleet,
    kinds_of_fleet,
    with_closed_periods,
)
from cohaul.solver.hybrid.genome import Genome, Individual, no_genes, rank
from cohaul.solver.hybrid.kernels.problem import Fleet, Problem, Records
from cohaul.solver.hybrid.tuning import COOLING, EVOLUTION


def initial_population(
    annealer: Annealer, starts: Sequence[Genome], size: int, rng: Generator
) -> list[Individual | None]:
    """Anneal `size` initial plans. Also returns the repaired `starts` and any short trial runs."""
    problem, budget = annealer.problem, annealer.budget
    greedy = annealer.repair(no_genes())
    given = sorted(filter(None, map(annealer.repair, starts)), key=rank)
    if not (greedy or given):
        return []
    candidates = [
        _warm_start(problem, one.genome)
        for one in given[:size]
        if not (greedy and _beats(greedy, one))
    ]
    kinds = [_cold_start(annealer.trucks, fleet) for fleet in kinds_of_fleet(problem)]
    handicaps = [0.0] * len(candidates) + [n * EVOLUTION.handicap for n in range(len(kinds))]
    candidates += kinds

    raced: list[Individual | None] = []
    least = EVOLUTION.least_race * problem.needs.size + COOLING.round_work
    if len(candidates) > 1 and EVOLUTION.racing * budget.work >= least * len(candidates):
        raced = annealer.anneal(candidates, EVOLUTION.racing)
        candidates = _race_leaders(candidates, raced, handicaps) or candidates
        if len(given) > 1 and not any(one and _beats(one, given[0]) for one in raced):
            return [*given, *raced]  # the starts are finished plans, so the budget goes to breeding
    elif size > 1 and not problem.tariffs:
        # With no race, the smallest fleet goes ahead of the others, so that it is tried.
        candidates.insert(len(candidates) - len(kinds), candidates.pop())

    initial = candidates[:size]
    fresh = [candidate for candidate in candidates if not candidate.given] or kinds[:1]
    for candidate in islice(cycle(fresh), size - len(initial)):
        closing = len(initial) > 2 and rng.random() < 0.5
        fleet = with_closed_periods(candidate.fleet, rng) if closing else candidate.fleet
        initial.append(candidate._replace(genome=no_genes(), fleet=fleet, repaired=False))
    most = EVOLUTION.small_initial if problem.needs.size < EVOLUTION.small else 1.0
    share = min(most, EVOLUTION.initial_share / size**0.5)
    return [*annealer.anneal(initial, share), *raced, *given, greedy]


def _warm_start(problem: Problem, genome: Genome) -> Candidate:
    fleet = inherited_fleet(problem, genome)
    return Candidate(genome, COOLING.warm, fleet, repaired=True, given=True)


def _cold_start(trucks: Records, fleet: Fleet) -> Candidate:
    extra_sizes = has_in_between(trucks, fleet)
    return Candidate(
        no_genes(), COOLING.hottest if extra_sizes else COOLING.hot, fleet, extra_sizes
    )


def _beats(one: Individual, start: Individual) -> bool:
    return not start.feasible or (one.feasible and is_cheaper(one.cost, start.cost))


def _race_leaders(
    candidates: Sequence[Candidate], raced: Sequence[Individual | None], handicaps: Sequence[float]
) -> list[Candidate]:
    """The candidates that came near the best in a short run, best first, with their new plans."""
    results = [
        (plan.cost - handicap * abs(plan.cost), one._replace(genome=plan.genome, repaired=True))
        for one, plan, handicap in zip(candidates, raced, handicaps, strict=True)
        if plan
    ]
    results.sort(key=lambda result: result[0])
    best = results[0][0] if results else 0.0
    return [one for cost, one in results if cost - best <= EVOLUTION.race_margin * abs(best)]
