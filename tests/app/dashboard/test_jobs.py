from dataclasses import dataclass, field, replace
from threading import Event

import pytest

from cohaul.dashboard import jobs
from cohaul.dashboard.jobs import JobQueue, SearchCache, SolveJob
from cohaul.dashboard.session import Session, Watch
from cohaul.solver import NoFeasiblePlan
from support import case

PATIENCE = 120


@dataclass(eq=False)
class Endless:
    """Work that ends only when it is stopped."""

    started: Event = field(default_factory=Event)
    ended: Event = field(default_factory=Event)

    def __call__(self, planner):
        try:
            yield "so far"
            self.started.set()
            while True:
                planner.watcher("Searching", 0.5)
                self.ended.wait(0.005)
        finally:
            self.ended.set()


@pytest.fixture
def queue():
    yield (queue := JobQueue())
    queue.close()


def test_a_shared_solve_stops_when_its_last_follower_does(queue):
    work, mine, yours = Endless(), Watch(queue), Watch(queue)
    mine.ask(work)
    yours.ask(work)
    job = mine.job
    assert yours.job is job and work.started.wait(PATIENCE)
    mine.stop()
    assert mine.stopped and mine.value == "so far"
    assert yours.busy and not job.abandoned
    yours.stop()
    assert work.ended.wait(PATIENCE)


def test_a_new_question_stops_the_last(queue):
    first, watch = Endless(), Watch(queue)
    watch.ask(first)
    assert first.started.wait(PATIENCE)
    watch.ask(Endless())
    assert first.ended.wait(PATIENCE)


def test_the_queue_is_capped_until_a_place_is_free(queue):
    held = [queue.follow(number, Endless()) for number in range(jobs.MOST_WAITING)]
    assert not any(job.problem for job in held)
    assert "Too many" in queue.follow("one more", Endless()).problem
    queue.leave(held[-1])
    assert not queue.follow("one more", Endless()).problem


def test_a_solve_has_a_time_limit(monkeypatch):
    monkeypatch.setattr(jobs, "MOST_MINUTES", -1)
    (job := SolveJob(Endless())).run(SearchCache())
    assert job.done and "use the command line" in job.problem


@pytest.mark.parametrize(
    ("error", "shown"), [(NoFeasiblePlan("Too far."), "Too far."), (KeyError("x"), "a fault")]
)
def test_a_failure_is_shown(error, shown):
    def work(planner):
        raise error

    (job := SolveJob(work)).run(SearchCache())
    assert job.done and shown in job.problem


def test_memory_forgets_the_least_used(monkeypatch):
    monkeypatch.setattr(jobs, "KEPT_SEARCHES", 2)
    memory = SearchCache()
    for key in "abac":
        if not memory.get(key):
            memory.put(key, "", "", {"key": key})
    assert [key for key in "abc" if memory.get(key)] == ["a", "c"]


def test_choices_that_make_no_scenario_are_refused_and_a_closed_page_stops_its_solve(queue):
    session = Session(queue, case("ten-suppliers"), None)
    before, job = session.choices, session.verdict.job
    session.choose(replace(before, out=frozenset(before.opened.supplier_names)))
    assert "Keep at least one" in session.notice and session.choices is before
    session.pages = 2
    session.close_page()
    assert not job.abandoned
    session.close_page()
    assert job.abandoned
