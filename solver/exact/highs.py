"""Run scipy's HiGHS in a child process.

In our own process it could not be interrupted, it would overrun its time limit, and it would
print stray lines on standard output whatever its options say.
"""

import atexit
import contextlib
import os
import pickle
import subprocess
import sys
from collections import defaultdict
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from pathlib import Path
from typing import Any

Process = subprocess.Popen[bytes]

POLL_SECONDS = 0.02

_idle: dict[int, list[Process]] = defaultdict(list)  # by owner, since a fork must start its own


def milp(arguments: dict[str, Any], keep_waiting: Callable[[], bool]) -> dict[str, Any] | None:
    """The result of `scipy.optimize.milp`, or None if we stopped waiting for it."""
    process, result = _take(), None
    with ThreadPoolExecutor(1) as messenger:
        try:
            reply = messenger.submit(_ask, process, arguments)
            while not wait([reply], POLL_SECONDS).done:
                if not keep_waiting():
                    return None
            result = reply.result()
            return result
        finally:
            if result is None:
                _end(process)
            else:
                _idle[os.getpid()].append(process)


def warm_up() -> None:
    """Have a process ready, with scipy loaded."""
    milp({"c": [1.0], "options": {"threads": 1}}, lambda: True)


def _take() -> Process:
    with contextlib.suppress(IndexError):
        while (process := _idle[os.getpid()].pop()).poll() is not None:
            _end(process)
        return process
    return subprocess.Popen(
        [sys.executable, "-P", str(Path(__file__).with_name("worker.py"))],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env=os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
    )


def _ask(process: Process, arguments: dict[str, Any]) -> dict[str, Any]:
    assert process.stdin and process.stdout
    try:
        pickle.dump(arguments, process.stdin)
        process.stdin.flush()
        result: dict[str, Any] = pickle.load(process.stdout)
    except (OSError, EOFError, pickle.UnpicklingError) as error:
        raise RuntimeError("HiGHS stopped without an answer, perhaps out of memory.") from error
    return result


def _end(process: Process) -> None:
    process.kill()
    with contextlib.suppress(OSError), process:  # closes the pipes, and waits
        pass


@atexit.register
def _end_idle() -> None:
    for process in _idle.pop(os.getpid(), []):
        _end(process)
