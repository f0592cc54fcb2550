"""Solves in the background. Browsers that ask the same question share one."""

import logging
import os
import time
from collections import OrderedDict
from collections.abc import Callable, Hashable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from threading import Lock
from typing import Any, Generic, TypeVar

from cohaul.coalitions.routing.plan_store import Archive
from cohaul.coalitions.routing.planner import Planner
from cohaul.scenarios import InputError
from cohaul.solver import NoFeasiblePlan

THREADS = min(max(os.cpu_count() or 1, 2), 4)  # one long solve leaves another free
MOST_WAITING = 40  # one each for a class
MOST_MINUTES = 15
KEPT_JOBS = 100
KEPT_SEARCHES = 20_000

Value = TypeVar("Value")
Work = Callable[[Planner], Iterator[Value]]
"""Yields a fuller answer each time that it has one."""


class Abandoned(Exception):
    """No browser wants the answer any more."""


class SolveJob(Generic[Value]):
    def __init__(self, work: Work[Value]) -> None:
        self.value: Value | None = None
        self.problem = ""
        self.done = False
        self.abandoned = False
        self.task, self.fraction = "Waiting for other solves to finish", 0.0
        self.followers = 0
        self._work = work
        self._deadline = 0.0

    def run(self, memory: Archive) -> None:
        self._deadline = time.monotonic() + 60 * MOST_MINUTES
        try:
            with suppress(Abandoned):
                self._watch("Starting the solver, which takes a minute the very first time", 0.0)
                for value in self._work(Planner(archive=memory, watcher=self._watch)):
                    self.value = value
        except (InputError, NoFeasiblePlan) as error:
            self.problem = str(error)
        except Exception:
            logging.getLogger("cohaul").exception("A solve failed.")
            self.problem = "This solve failed through a fault in cohaul. See the server's terminal."
        finally:
            self.done = True

    def _watch(self, task: str, fraction: float) -> None:
        if self.abandoned:
            raise Abandoned
        if time.monotonic() > self._deadline:
            raise InputError(
                f"A solve may take {MOST_MINUTES} minutes here, and this one needs more. "
                "Download the scenario, and use the command line."
            )
        self.task, self.fraction = task, fraction


class SearchCache(Archive):
    """An LRU cache of all browsers' searches, so that a coalition is not solved twice."""

    def __init__(self) -> None:
        self._searches: OrderedDict[str, dict[str, Any]] = OrderedDict()
        self._lock = Lock()

    def get(self, key: str) -> dict[str, Any] | None:
        with self._lock:
            if key in self._searches:
                self._searches.move_to_end(key)
            return self._searches.get(key)

    def put(self, key: str, members: str, stage: str, result: dict[str, Any]) -> None:
        with self._lock:
            self._searches.setdefault(key, result)
            if len(self._searches) > KEPT_SEARCHES:
                self._searches.popitem(last=False)


class JobQueue:
    """Runs solves on a thread pool. Call it from one thread only: the server's event loop."""

    def __init__(self) -> None:
        self._threads = ThreadPoolExecutor(THREADS, "cohaul-solve")
        self._memory = SearchCache()
        self._jobs: dict[Hashable, SolveJob[Any]] = {}

    def follow(self, question: Hashable, work: Work[Value]) -> SolveJob[Value]:
        """The job that answers a question, which starts now if nobody has asked it."""
        job = self._jobs.pop(question, None)
        if job is None or job.abandoned or job.problem:
            job = SolveJob(work)
            if sum(not (j.done or j.abandoned) for j in self._jobs.values()) >= MOST_WAITING:
                job.done, job.problem = True, "Too many solves are waiting. Try again in a moment."
            else:
                self._threads.submit(job.run, self._memory)
        self._jobs[question] = job
        for old in [q for q, j in self._jobs.items() if j.done or j.abandoned][:-KEPT_JOBS]:
            del self._jobs[old]
        job.followers += 1
        return job

    def leave(self, job: SolveJob[Any]) -> None:
        """Stop following a job. An unfinished one is abandoned when its last follower leaves."""
        job.followers -= 1
        if not job.followers and not job.done:
            job.abandoned = True

    def close(self) -> None:
        for job in self._jobs.values():
            job.abandoned = True
        self._threads.shutdown(wait=False, cancel_futures=True)
