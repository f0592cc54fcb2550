"""Running batches of searches: each one once, on the workers, and kept for a rerun."""

import logging
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass, replace
from functools import cached_property, partial
from pathlib import Path
from typing import Any

from cohaul.coalitions.routing.plan_store import FILE_NAME, Archive, content_key, digest
from cohaul.coalitions.routing.workers import ThisProcess, Workers, open_workers
from cohaul.scenarios import Scenario
from cohaul.solver import NoFeasiblePlan, Plan, Search, Solution, broken_rules, price, solve
from cohaul.solver.effort import expected_seconds
from cohaul.solver.search import Improvement, Progress, Trial
from cohaul.solver.solve import prepare

Outcome = Solution | NoFeasiblePlan
Watcher = Callable[[str, float], None]
"""Told often what is being done, and the fraction of it that is done. It may raise to stop."""

WORTH_A_POOL = 2.0  # seconds of searching, against the time that processes take to start
WORTH_AN_ESTIMATE = 10.0

logger = logging.getLogger("cohaul")


def nobody_watching(task: str, fraction: float) -> None:
    """Ignore a progress report. This is the default `Watcher`."""


@dataclass(frozen=True)
class Job:
    """One search to run. Jobs that differ only in their starting plans share a cached result."""

    scenario: Scenario
    search: Search
    stage: str = "plan"  # tells apart the searches of one problem with the same settings
    starts: tuple[Plan, ...] = ()
    offset: int = 0  # where the scenario is a part of a coalition's, how many periods come before

    @cached_property
    def key(self) -> str:
        s = self.search
        seconds = None if s.seconds is None else float(s.seconds)
        how = [self.stage, s.method, s.seed, s.effort, seconds, f"{s.share:.6g}"]
        return digest([content_key(self.scenario), *how])

    @cached_property
    def seconds(self) -> float:
        return expected_seconds(self.scenario, self.search)


class Planner:
    def __init__(
        self,
        workers: Workers | None = None,
        archive: Archive | None = None,
        watcher: Watcher = nobody_watching,
    ) -> None:
        self.searches = 0  # how many were really run
        self.seconds_done = 0.0  # their expected time, with that of the one under way
        self.watcher = watcher
        self._workers = workers or ThisProcess()
        self._archive = archive
        self._done: dict[str, Outcome] = {}
        self._seconds_asked = 0.0

    def run(self, jobs: Sequence[Job], task: str) -> list[Outcome]:
        """Run the jobs not yet cached, and return all outcomes in order. `task` labels progress."""
        new = {job.key: job for job in reversed(jobs) if not self._recall(job)}
        if new:
            self._search(sorted(new.values(), key=lambda job: -job.seconds), task)
        return [self._done[job.key] for job in jobs]

    def stored(self, job: Job) -> Outcome | None:
        """A job's outcome from an earlier search. None if there is none, or no archive is open."""
        return self._done[job.key] if self._archive and self._recall(job) else None

    def announce(self, what: str, seconds: float) -> None:
        """Log the expected duration of `what`, given its `seconds` on one core, if it is long."""
        if self._workers.count and (seconds := seconds / self._workers.count) >= WORTH_AN_ESTIMATE:
            time = f"{seconds / 60:.0f} minutes" if seconds >= 100 else f"{seconds:.0f} seconds"
            resumed = ", less any that the book already holds" if self._archive else ""
            logger.info("%s: about %s%s.", what, time, resumed)

    def forget(self) -> None:
        """Free the memory of past searches. The archive keeps them."""
        self._done.clear()

    def let_go(self) -> None:
        """Drop the workers, archive and progress callback. Later searches run in this process."""
        self._workers, self._archive, self.watcher = ThisProcess(), None, nobody_watching

    def __getstate__(self) -> dict[str, Any]:
        return vars(Planner()) | {"searches": self.searches, "_done": dict(self._done)}

    def _search(self, jobs: list[Job], task: str) -> None:
        total, done, before = sum(job.seconds for job in jobs), 0.0, self.seconds_done
        self._seconds_asked += total
        workers, threads = self._workers, 1
        if workers.local:
            # Compiled here first, so that the workers find it in the cache.
            for method in {job.search.method for job in jobs}:
                prepare(method)
            if len(jobs) == 1 or self._seconds_asked < WORTH_A_POOL:
                workers, threads = ThisProcess(), workers.count

        def waiting(i: int | None, fraction: float) -> None:
            under_way = 0.0 if i is None else fraction * jobs[i].seconds
            self.seconds_done = max(self.seconds_done, before + done + under_way)
            self.watcher(task, min(1.0, (done + under_way) / total))

        for i, outcome in workers.map(partial(_solve, threads=threads), jobs, waiting):
            job = jobs[i]
            self._done[job.key] = outcome
            self.searches += 1
            if self._archive:
                members = "+".join(job.scenario.supplier_names)
                self._archive.put(job.key, members, job.stage, _stored(outcome))
            done += job.seconds
            waiting(None, 0.0)

    def _recall(self, job: Job) -> bool:
        if job.key not in self._done and self._archive:
            stored = self._archive.get(job.key)
            if stored and (outcome := _restored(job.scenario, stored)):
                self._done[job.key] = outcome
        return job.key in self._done


@contextmanager
def open_planner(
    workers: int | None = None,
    scheduler: str | None = None,
    folder: Path | None = None,
    watcher: Watcher | None = None,
) -> Iterator[Planner]:
    """Open a planner and its workers in a `with` block. It saves searches in `folder`, if given."""
    with ExitStack() as stack:
        pool = stack.enter_context(open_workers(workers, scheduler))
        archive = stack.enter_context(closing(Archive(folder / FILE_NAME))) if folder else None
        planner = Planner(pool, archive, watcher or nobody_watching)
        stack.callback(planner.let_go)  # a result's model may be stepped further
        yield planner


def _solve(job: Job, progress: Progress, threads: int) -> Outcome:
    try:
        return solve(job.scenario, replace(job.search, workers=threads), job.starts, progress)
    except NoFeasiblePlan as reason:
        return NoFeasiblePlan(str(reason))  # without its traceback, which holds the whole search


def _stored(outcome: Outcome) -> dict[str, Any]:
    if isinstance(outcome, NoFeasiblePlan):
        return {"no_plan": str(outcome)}
    return outcome.to_data() | {
        "runners_up": [plan.to_data() for plan in outcome.runners_up],
        "convergence": outcome.convergence,
        "trials": outcome.trials,
    }


def _restored(scenario: Scenario, stored: dict[str, Any]) -> Outcome | None:
    """Rebuild, reprice and check a stored result. None if it is damaged and needs a new search."""
    if "no_plan" in stored:
        return NoFeasiblePlan(stored["no_plan"])
    try:
        plans = [Plan.from_data(routes) for routes in (stored["routes"], *stored["runners_up"])]
        pricings = [price(scenario, plan) for plan in plans]
        if not any(broken_rules(scenario, pricing) for pricing in pricings):
            return Solution(
                plan=plans[0],
                pricing=pricings[0],
                seconds=stored["seconds"],
                convergence=tuple(Improvement(*point) for point in stored["convergence"]),
                lower_bound=stored["lower_bound"],
                proven_optimal=stored["proven_optimal"],
                runners_up=tuple(plans[1:]),
                trials=tuple(Trial(*trial) for trial in stored.get("trials", ())),
            )
    except (LookupError, TypeError, ValueError):
        pass
    logger.warning("A plan in the coalition book is damaged, so it is searched for again.")
    return None
