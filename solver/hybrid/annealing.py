"""Simulated annealing of several plans in parallel, in rounds of falling temperature.

An odd number of plans is also cut into windows of periods, so that no core is left idle.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import islice
from statistics import geometric_mean
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from cohaul.solver.hybrid.budget import LONGEST_STEP, Budget
from cohaul.solver.hybrid.fleets import discounted, in_between, on_real_trucks
from cohaul.solver.hybrid.genome import Genome, Individual, rank
from cohaul.solver.hybrid.kernels.problem import Fleet, Problem
from cohaul.solver.hybrid.local_search import FORBIDDING, LocalSearch, Scale
from cohaul.solver.hybrid.quantities import leaves_a_choice, remembering_best_quantities
from cohaul.solver.hybrid.tuning import COOLING, EVOLUTION
from cohaul.solver.hybrid.windows import cut, joined, random_windows, window_count

DECODING_TRIES = 30


class Candidate(NamedTuple):
    """A plan to anneal, with its starting temperature and the fleet that it may use."""

    genome: Genome
    temperature: float  # at the start
    fleet: Fleet  # the part of the fleet that it keeps to, until it is nearly cold
    extra_sizes: bool = False  # it may hire in-between trucks while it is hot
    repaired: bool = False  # the genome is known to meet every need
    given: bool = False  # it is one of the search's starts


@dataclass
class _Chain:
    """The state of one candidate's annealing between rounds."""

    candidate: Candidate
    overload_price: float
    best: Individual | None = None

    @property
    def may_be_cut(self) -> bool:
        """Whether blocks of periods may be annealed separately: only if repaired and feasible."""
        return self.candidate.repaired and (self.best is None or self.best.feasible)


class _Round(NamedTuple):
    """The result of annealing one window for one round."""

    genome: Genome
    best: Individual
    overload_price: float


class Annealer:
    def __init__(self, problem: Problem, budget: Budget, rng: Generator) -> None:
        self.problem, self.budget, self._rng = problem, budget, rng
        self._scale, self.trucks = Scale.of(problem), in_between(problem)
        self._with_best_quantities = remembering_best_quantities(problem)

    def repair(self, genome: Genome) -> Individual | None:
        """Make a genome meet every need by greedy reinsertion, or None if that fails."""
        search = LocalSearch(self.problem, self._scale, self._seed(), self.budget)
        if not search.start_from(genome, DECODING_TRIES):
            return None
        self._scale = self._scale._replace(stop_cost=self._scale.stop_cost or search.stop_cost)
        return self._noted(search.best())

    def anneal(self, candidates: Sequence[Candidate], share: float) -> list[Individual | None]:
        """Anneal the candidates within `share` of the budget, and return the best plan of each.

        `repair` must have run once, since its first plan sets the scale of temperatures.
        """
        chains = [_Chain(candidate, self._scale.overload_price) for candidate in candidates]
        share = max(0.0, min(share, 1 - self.budget.spent))
        end = self.budget.spent + share
        least = COOLING.round_work + COOLING.round_work_per_cell * self.problem.needs.size
        rounds = int(
            np.clip(share * self.budget.work / len(chains) / least, 2, COOLING.most_rounds)
        )
        done = 0
        while done < rounds:
            done = done if self.budget.spent < end else rounds - 1
            part = (end - self.budget.spent) / (rounds - done)
            self._round(chains, part, done / rounds, (done + 1) / rounds)
            done += 1
        # Those never feasible so far get a little more, with overloads at a forbidding price.
        if broken := [chain for chain in chains if chain.best and not chain.best.feasible]:
            for chain in broken:
                chain.overload_price = FORBIDDING * self._scale.overload_price
            self._round(broken, share * len(broken) / len(chains) / 4, COOLING.own_fleet, 1.0)
        return [chain.best for chain in chains]

    def polish(self, individual: Individual) -> Individual:
        """Reoptimise a plan's quantities by linear programming, if the budget allows."""
        genes = len(individual.genome)
        work = 100_000 + 400 * genes + genes**2 // 3
        if work > max(LONGEST_STEP, EVOLUTION.polishing * self.budget.work):
            return individual
        if not leaves_a_choice(self.problem, individual.genome):
            return individual
        genome = self._with_best_quantities(individual.genome)
        self.budget.charge(work)
        reset = None if genome is None else self.repair(genome)
        return min(reset, individual, key=rank) if reset else individual

    def _round(self, chains: Sequence[_Chain], share: float, first: float, last: float) -> None:
        """Anneal each chain between two fractions of the cooling schedule."""
        fading = ((first + last) / 2 - COOLING.fade_from) / (COOLING.fade_until - COOLING.fade_from)
        discount = min(1.0, 1 - fading) if last < 1 else 0.0
        windows = [range(self.problem.periods)]
        if len(chains) % 2 and all(chain.may_be_cut for chain in chains):
            count = min(window_count(self.problem, chain.candidate.genome) for chain in chains)
            windows = random_windows(self.problem.periods, count, self._rng)
        tasks = []
        for chain in chains:
            problem, candidate = self.problem, chain.candidate
            if first < COOLING.own_fleet and last < 1:
                problem = problem._replace(fleet=candidate.fleet)
            if candidate.extra_sizes and discount > 0:
                problem = problem._replace(vehicles=discounted(self.trucks, discount))
            elif candidate.extra_sizes:
                genome = on_real_trucks(self.trucks, candidate.genome)
                candidate = chain.candidate = candidate._replace(genome=genome, extra_sizes=False)
            hot = candidate.temperature
            temperatures = [hot * (COOLING.cold / hot) ** x for x in (first, last)]
            for window in windows:
                part = partial(cut, problem, candidate.genome, window)
                tasks.append(
                    partial(self._improve, part, temperatures, chain.overload_price, self._seed())
                )
        outcomes = iter(self.budget.spend(share, tasks))
        for chain in chains:
            parts = [part for part in islice(outcomes, len(windows)) if part]
            if len(parts) == len(windows):
                self._advance(chain, windows, parts)
            else:
                chain.candidate = chain.candidate._replace(fleet=self.problem.fleet)

    def _improve(
        self,
        part: Callable[[], tuple[Problem, Genome]],
        temperatures: Sequence[float],
        price: float,
        seed: int,
        budget: Budget,
    ) -> _Round | None:
        problem, genome = part()
        search = LocalSearch(problem, self._scale, seed, budget)
        search.params["overload_price"] = price
        if not search.start_from(genome, DECODING_TRIES // 6):
            return None
        search.anneal(*temperatures)
        return _Round(search.current(), search.best(), float(search.params["overload_price"]))

    def _advance(self, chain: _Chain, windows: Sequence[range], parts: Sequence[_Round]) -> None:
        genome = joined(windows, [part.genome for part in parts])
        chain.candidate = chain.candidate._replace(genome=genome, repaired=True)
        chain.overload_price = geometric_mean(part.overload_price for part in parts)
        if not chain.candidate.extra_sizes:
            best = Individual(
                joined(windows, [part.best.genome for part in parts]),
                sum(part.best.cost for part in parts),
                all(part.best.feasible for part in parts),
            )
            chain.best = min(self._noted(best), chain.best or best, key=rank)

    def _noted(self, individual: Individual) -> Individual:
        if individual.feasible:
            self.budget.note(individual.cost)
        return individual

    def _seed(self) -> int:
        return int(self._rng.integers(2**62))
