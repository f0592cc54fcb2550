"""A stream of random numbers for each source of chance, so that no source disturbs another."""

from dataclasses import dataclass

from numpy.random import Generator, SeedSequence, default_rng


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
