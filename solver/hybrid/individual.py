"""A member of the population."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from cohaul.solver.hybrid.genome import Genome


@dataclass(frozen=True, eq=False)
class Individual:
    genome: Genome
    cost: float  # with penalties, if it is not feasible
    feasible: bool

    @property
    def fitness(self) -> float:
        return 1 / max(self.cost, 1e-9)

    @cached_property
    def legs(self) -> frozenset[tuple[int, int, int]]:
        """Each period and pair of sites between which it drives."""
        calls = pairwise(self.genome[["route", "period", "site"]].tolist())
        return frozenset(
            (t, min(a, b), max(a, b)) for (j, t, a), (k, _, b) in calls if j == k and a != b
        )

    def distance(self, other: "Individual") -> float:
        """The fraction of legs that the two do not share."""
        return len(self.legs ^ other.legs) / max(1, len(self.legs) + len(other.legs))


def rank(individual: Individual) -> tuple[bool, float]:
    """Sorts the feasible first, then the cheapest."""
    return not individual.feasible, individual.cost
