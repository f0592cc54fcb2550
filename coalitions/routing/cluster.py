"""Searching on a Dask cluster, whose workers and scheduler may come and go."""

import logging
import math
import os
import pickle
import time
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from queue import Empty, SimpleQueue
from typing import Any, TypeVar

from cohaul.scenarios.errors import InputError, shown
from cohaul.solver.code_cache import ROOT, digest_of
from cohaul.solver.search import Progress, no_progress

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")

WAIT_SETTING, USUAL_WAIT_SECONDS = "COHAUL_WAIT_SECONDS", 600
SILENT_SECONDS = 60  # a scheduler that takes longer to answer counts as lost
ROLL_CALL_SECONDS = 1.0
POLL_SECONDS = 0.1

logger = logging.getLogger("cohaul")
_DASK_LOGGER = logging.getLogger("distributed.client")


class ClusterError(RuntimeError):
    """The cluster could not do the searches. A rerun with the same `out` resumes."""

    def __str__(self) -> str:
        return f"{super().__str__()} A rerun with the same --out resumes."


class NoWorkers(ClusterError):
    """No worker came within the time allowed, or those that came were lost again and again."""


class SchedulerLost(ClusterError):
    """The scheduler stopped answering, or forgot the searches."""


class VersionMismatch(ClusterError):
    """A worker has no cohaul, or one whose searches may differ."""


class DaskCluster:
    local = False

    def __init__(self, address: str) -> None:
        try:
            from distributed import Client
        except ImportError:
            raise InputError('--scheduler needs Dask. Install cohaul\'s "cluster" extra.') from None
        self._address = address
        self._wait_seconds = _wait_seconds()
        self._empty_since: float | None = None
        self._called_at = -math.inf
        try:
            self._client = Client(address, timeout=10, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(f"No Dask scheduler answers at {address} ({error}).") from None
        _DASK_LOGGER.addFilter(self._is_news)
        try:
            self.count = self._threads()
        except BaseException:
            self.close()
            raise

    def map(
        self,
        task: Callable[[Item, Progress], Outcome],
        items: Sequence[Item],
        waiting: Callable[[int | None, float], None],
    ) -> Iterator[tuple[int, Outcome]]:
        finished: SimpleQueue[Any] = SimpleQueue()
        running = {self._submit(task, item): i for i, item in enumerate(items)}
        for future in running:
            future.add_done_callback(finished.put)
        while running:
            try:
                future = finished.get(timeout=POLL_SECONDS)
            except Empty:
                self._call_the_roll()
                waiting(None, 0.0)
            else:
                self._empty_since = None
                if (outcome := self._fetch(future)) is None:
                    future.add_done_callback(finished.put)
                else:
                    yield running.pop(future), pickle.loads(outcome)

    def close(self) -> None:
        try:
            self._client.close(timeout=5)
        except OSError:
            logger.debug("The scheduler did not answer our goodbye.")
        finally:
            _DASK_LOGGER.removeFilter(self._is_news)

    def _is_news(self, record: logging.LogRecord) -> bool:
        """Filter out Dask's log records once the scheduler is lost, as our own error says so."""
        return bool(self._client.status == "running")

    def _submit(self, task: Callable[[Item, Progress], object], item: Item) -> Any:
        from cloudpickle import dumps

        work = dumps((task, item, no_progress))
        try:
            return self._client.submit(_guarded_search(), fingerprint(), work, pure=False)
        except Exception:
            self._threads()  # a lost scheduler is the likely cause
            raise

    def _fetch(self, future: Any) -> bytes | None:
        """A finished search's outcome, or None if that was lost with its worker."""
        from distributed import KilledWorker

        try:
            outcome: bytes = future.result(timeout=ROLL_CALL_SECONDS * 5)
        except TimeoutError:
            self._call_the_roll()
            return None
        except KilledWorker:
            raise NoWorkers(
                f"The workers at {self._address} were lost again and again in one search. "
                "Give them more memory or time."
            ) from None
        except Exception:
            self._threads()
            if future.cancelled():
                raise self._lost() from None
            raise
        if not outcome:
            raise VersionMismatch(
                f"A worker at {self._address} has another version of cohaul, or none. "
                "Install the same one on every machine, and restart the workers."
            )
        return outcome

    def _call_the_roll(self) -> None:
        """Raise if the scheduler is gone, or has been without workers for too long."""
        now = time.monotonic()
        if now - self._called_at < ROLL_CALL_SECONDS:
            return
        self._called_at, self.count = now, self._threads()
        if self.count:
            self._empty_since = None
        elif self._empty_since is None:
            self._empty_since = now
            logger.warning(
                "The scheduler has no workers. Waiting up to %g s for one, as %s sets.",
                self._wait_seconds,
                WAIT_SETTING,
            )
        elif now - self._empty_since >= self._wait_seconds:
            raise NoWorkers(
                f"No worker came to {self._address} in {self._wait_seconds:g} s. "
                f"Start some, or raise {WAIT_SETTING}."
            )

    def _threads(self) -> int:
        if self._client.status != "running":
            raise self._lost()
        try:
            return sum(self._client.nthreads(callback_timeout=SILENT_SECONDS).values())
        except (OSError, RuntimeError):
            raise self._lost() from None

    def _lost(self) -> SchedulerLost:
        return SchedulerLost(f"The Dask scheduler at {self._address} was lost. Start it again.")


@cache
def fingerprint() -> str:
    """A hash of the search code, to compare with workers'. The version number misses commits."""
    folders = ("scenarios", "solver", "coalitions")
    return digest_of(file for folder in folders for file in (ROOT / folder).rglob("*.py"))


def _guarded_search() -> Callable[[str, bytes], bytes]:
    """Make the function that runs a search on a worker, if its search code matches ours."""

    def search(expected: str, work: bytes) -> bytes:  # a closure, so it loads without cohaul
        try:
            from cohaul.coalitions.routing.cluster import fingerprint as theirs
        except ImportError:
            return b""
        if theirs() != expected:
            return b""
        task, item, progress = pickle.loads(work)
        return pickle.dumps(task(item, progress))

    return search


def _wait_seconds() -> float:
    given = os.environ.get(WAIT_SETTING) or USUAL_WAIT_SECONDS
    try:
        if (seconds := float(given)) >= 0:
            return seconds
    except ValueError:
        pass
    raise InputError(f"{WAIT_SETTING} is {shown(given)}. Give a number of seconds, 0 or more.")
