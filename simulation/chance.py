"""A stream of random numbers for each source of chance, so that no source disturbs another."""

from dataclasses import dataclass
from numbers import Real
from typing import Any

from numpy.random import Generator, SeedSequence, default_rng

from cohaul.scenarios.arguments import argument
from cohaul.scenarios.errors import InputError, shown


def seed_from(name: str, rng: Any) -> int:
    """A whole number is the seed. One is drawn from anything else that Mesa takes as `rng`."""
    if isinstance(rng, Real):
        rng = argument(name, rng, int)
    try:
        generator = default_rng(rng)
    except (TypeError, ValueError):
        raise InputError(
            f"{name} cannot be {shown(rng)}. "
            "Give a whole number from 0, a Generator, a SeedSequence or None."
        ) from None
    return rng if isinstance(rng, int) else int(generator.integers(2**63))


@dataclass(frozen=True)
class Chance:
    seed: int

    def drift(self) -> Generator:
        return self._stream()

    def turnover(self) -> Generator:
        return self._stream(0)

    def model(self) -> Generator:
        return self._stream(1)

    def supplier(self, name: str) -> Generator:
        return self._stream(2, *name.encode())

    def _stream(self, *key: int) -> Generator:
        return default_rng(SeedSequence(self.seed, spawn_key=key))
