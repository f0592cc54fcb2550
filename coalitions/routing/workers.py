"""Where searches run: in this process, on a pool of processes, or on a Dask cluster."""

import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import contextmanager, suppress
from multiprocessing import resource_tracker
from typing import Any, Protocol, TypeVar

import psutil
from loky import BrokenProcessPool, ProcessPoolExecutor, cpu_count

from cohaul.coalitions.routing.cluster import DaskCluster
from cohaul.scenarios import InputError
from cohaul.solver.search import Progress, no_progress

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")
Task = Callable[[Item, Progress], Outcome]
Waiting = Callable[[int | None, float], None]
"""Told often which item is how far along, or None where that is unknown. It may raise to stop."""

POLL_SECONDS = 0.1
LOST_WORKERS = 3  # how many times one batch starts again after losing a worker


class Workers(Protocol):
    count: int  # 0 where it is not known
    local: bool  # they are on this machine, so a small batch may as well run in this process

    def map(
        self, task: Task[Item, Outcome], items: Sequence[Item], waiting: Waiting
    ) -> Iterator[tuple[int, Outcome]]:
        """Run `task` on every item, and yield each item's index and outcome as it finishes."""


class ThisProcess:
    count, local = 1, True

    def map(
        self, task: Task[Item, Outcome], items: Sequence[Item], waiting: Waiting
    ) -> Iterator[tuple[int, Outcome]]:
        for i, item in enumerate(items):
            yield i, task(item, lambda fraction, i=i: waiting(i, fraction))  # type: ignore[misc]


class ProcessPool:
    """A pool of worker processes, started on first use. loky spares scripts a `__main__` guard."""

    local = True

    def __init__(self, count: int) -> None:
        self.count = count
        self._pool: Any = None

    def map(
        self, task: Task[Item, Outcome], items: Sequence[Item], waiting: Waiting
    ) -> Iterator[tuple[int, Outcome]]:
        left = dict(enumerate(items))
        for lost in range(LOST_WORKERS + 1):
            if self._pool is None:
                self._start()
            try:
                for i, outcome in _finishing(self._pool, task, dict(left), waiting):
                    del left[i]
                    yield i, outcome
                return
            except BrokenProcessPool:
                self.close()
                if lost == LOST_WORKERS:
                    raise

    def _start(self) -> None:
        self._pool = ProcessPoolExecutor(
            self.count, initializer=_follow_parent, initargs=(os.getpid(),)
        )
        with _ctrl_c_held():
            self._pool.submit(int)  # the first task spawns the processes

    def close(self) -> None:
        if self._pool is not None:
            self._pool.shutdown(kill_workers=True)
            self._pool = None


def worker_count(count: int | None) -> int:
    count = int(cpu_count()) if count is None else count
    if count < 1:
        raise InputError(f"workers must be 1 or more, not {count}.")
    return count


@contextmanager
def open_workers(count: int | None = None, scheduler: str | None = None) -> Iterator[Workers]:
    """Open a Dask cluster, a process pool or just this process. A pool ends with the block."""
    count = worker_count(count)
    if scheduler is None and count == 1:
        yield ThisProcess()
        return
    workers = ProcessPool(count) if scheduler is None else DaskCluster(scheduler)
    try:
        yield workers
    finally:
        workers.close()


def _finishing(
    executor: Any, task: Task[Item, Outcome], items: dict[int, Item], waiting: Waiting
) -> Iterator[tuple[int, Outcome]]:
    running: dict[Future[Outcome], int] = {
        executor.submit(task, item, no_progress): i for i, item in items.items()
    }
    while running:
        finished, _ = wait(running, POLL_SECONDS, FIRST_COMPLETED)
        for future in finished:
            yield running.pop(future), future.result()
        waiting(None, 0.0)


@contextmanager
def _ctrl_c_held() -> Iterator[None]:
    """Put off Ctrl-C until the block ends. Processes that it spawns never hear one."""
    if sys.platform == "win32" or threading.current_thread() is not threading.main_thread():
        yield
        return
    resource_tracker.ensure_running()  # starting it later would unblock the signal
    pressed = threading.Event()
    handler = signal.signal(signal.SIGINT, lambda number, frame: pressed.set())
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)
        signal.signal(signal.SIGINT, handler or signal.SIG_DFL)
    if pressed.is_set():
        signal.raise_signal(signal.SIGINT)


def _follow_parent(parent: int) -> None:
    """Make a worker ignore Ctrl-C, and exit when its parent process ends or is killed."""

    def watch() -> None:
        with suppress(psutil.NoSuchProcess):
            process = psutil.Process(parent)
            while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
                time.sleep(0.5)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()
