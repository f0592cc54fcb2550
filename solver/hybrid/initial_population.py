"""The first population: the starts and the kinds of fleet race, and the leaders get the budget."""

from collections.abc import Sequence
from itertools import cycle, islice

from numpy.random import Generator

from cohaul.scenarios.ties import is_cheaper
from cohaul.solver.hybrid.annealing import Annealer, Entrant
from cohaul.solver.hybrid.fleets import (
    has_in_between,
    inherited_fleet,
    kinds_of_fleet,
    with_closed_periods,
)
from cohaul.solver.hybrid.genome import Genome, Individual, no_genes, rank
from cohaul.solver.hybrid.kernels.problem import Fleet, Records
from cohaul.solver.hybrid.tuning import COOLING, EVOLUTION


def first_population(
    annealer: Annealer, starts: Sequence[Genome], size: int, rng: Generator
) -> list[Individual | None]:
    """The founders, with the starts and the plans of the heats. A lone one gets all the budget."""
    problem, budget = annealer.problem, annealer.budget
    greedy = annealer.mend(no_genes())
    given = sorted(filter(None, map(annealer.mend, starts)), key=rank)
    if not (greedy or given):
        return []
    entrants = [
        Entrant(
            one.genome, COOLING.warm, inherited_fleet(problem, one.genome), mended=True, given=True
        )
        for one in given[:size]
        if not (greedy and _beats(greedy, one))
    ]
    kinds = [_fresh(annealer.trucks, fleet) for fleet in kinds_of_fleet(problem)]
    head_starts = [0.0] * len(entrants) + [n * EVOLUTION.head_start for n in range(len(kinds))]
    entrants += kinds

    heats: list[Individual | None] = []
    least = EVOLUTION.least_heat * problem.needs.size + COOLING.round_work
    if len(entrants) > 1 and EVOLUTION.heats * budget.work >= least * len(entrants):
        heats = annealer.anneal(entrants, EVOLUTION.heats)
        entrants = _leaders(entrants, heats, head_starts) or entrants
        if len(given) > 1 and not any(one and _beats(one, given[0]) for one in heats):
            return [*given, *heats]  # the starts are finished plans, so the budget goes to breeding
    elif size > 1 and not problem.tariffs:
        entrants.insert(len(entrants) - len(kinds), entrants.pop())  # the smallest fleet is tried

    founders = entrants[:size]
    fresh = [entrant for entrant in entrants if not entrant.given] or kinds[:1]
    for entrant in islice(cycle(fresh), size - len(founders)):
        closing = len(founders) > 2 and rng.random() < 0.5
        fleet = with_closed_periods(entrant.fleet, rng) if closing else entrant.fleet
        founders.append(entrant._replace(genome=no_genes(), fleet=fleet, mended=False))
    most = EVOLUTION.small_founding if problem.needs.size < EVOLUTION.small else 1.0
    share = min(most, EVOLUTION.founding / size**0.5)
    return [*annealer.anneal(founders, share), *heats, *given, greedy]


def _fresh(trucks: Records, fleet: Fleet) -> Entrant:
    blended = has_in_between(trucks, fleet)
    return Entrant(no_genes(), COOLING.blending if blended else COOLING.hot, fleet, blended)


def _beats(one: Individual, start: Individual) -> bool:
    return not start.feasible or (one.feasible and is_cheaper(one.cost, start.cost))


def _leaders(
    entrants: Sequence[Entrant], heats: Sequence[Individual | None], head_starts: Sequence[float]
) -> list[Entrant]:
    """Those still in contention, from the best, each to start again from the plan that it made."""
    results = [
        (plan.cost - head_start * abs(plan.cost), entrant._replace(genome=plan.genome, mended=True))
        for entrant, plan, head_start in zip(entrants, heats, head_starts, strict=True)
        if plan
    ]
    results.sort(key=lambda result: result[0])
    best = results[0][0] if results else 0.0
    return [entrant for cost, entrant in results if cost - best <= EVOLUTION.contention * abs(best)]
