"""The same result on any workers, after a kill, and after losing a worker."""

import json
import os
import signal
import sqlite3
import subprocess
import sys
import time
from contextlib import closing

import psutil
import pytest

import cohaul
from cohaul.coalitions.routing import planner
from cohaul.coalitions.routing.workers import ProcessPool
from cohaul.scenarios import generate, save_scenario

# Too large for quick effort to solve exactly, so any difference in the searches would show.
SCENARIO = generate(suppliers=3, retailers=7, periods=4, seed=1)


def verdict(**options):
    return cohaul.stability(
        SCENARIO, effort="quick", rules=["weight", "nucleolus"], **options
    ).to_data()


@pytest.fixture(scope="module")
def expected():
    return verdict(workers=1)


def workers_of(process):
    return [
        p
        for p in process.children()
        if "popen_loky" in " ".join(p.cmdline()) and p.status() != psutil.STATUS_ZOMBIE
    ]


def until(condition):
    deadline = time.monotonic() + 200
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def test_two_workers_of_which_one_is_lost(expected, monkeypatch):
    monkeypatch.setattr(planner, "WORTH_A_POOL", 0)
    lost = []

    def kill_a_worker(task, fraction):
        if "seeds" in task and not lost:
            lost.append(workers_of(psutil.Process())[0])
            lost[0].kill()

    assert verdict(workers=2, progress=kill_a_worker) == expected
    assert lost
    assert not workers_of(psutil.Process())


def test_a_task_that_always_kills_its_worker_does_not_loop_for_ever():
    with closing(ProcessPool(1)) as pool, pytest.raises(RuntimeError):
        list(pool.map(lambda item, progress: os._exit(1), [0], lambda i, fraction: None))


def test_a_dask_cluster(expected):
    distributed = pytest.importorskip("distributed")
    options = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    with distributed.LocalCluster(n_workers=2, **options) as cluster:
        assert verdict(scheduler=cluster.scheduler_address) == expected


def searches_in(folder):
    try:
        with closing(sqlite3.connect(f"file:{folder / 'book.sqlite'}?mode=ro", uri=True)) as book:
            return book.execute("SELECT count(*) FROM searches").fetchone()[0]
    except sqlite3.Error:
        return 0


def start(tmp_path, *flags):
    save_scenario(SCENARIO, tmp_path / "case.toml")
    rules = ["--rule", "weight", "--rule", "nucleolus"]
    command = [
        "stability",
        str(tmp_path / "case.toml"),
        "--out",
        str(tmp_path / "out"),
        *rules,
        *flags,
    ]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    # A shell's background job ignores Ctrl-C, and would pass that on.
    code = (
        "import signal; signal.signal(signal.SIGINT, signal.default_int_handler);"
        "from cohaul.cli import main; main()"
    )
    return psutil.Popen(
        [sys.executable, "-c", code, *command], text=True, start_new_session=True, **pipes
    )


def test_a_run_that_is_killed_resumes(expected, tmp_path):
    first = start(tmp_path, "--effort", "quick", "--workers", "1")
    until(lambda: searches_in(tmp_path / "out") >= 5)
    first.kill()
    first.communicate()
    assert not (tmp_path / "out" / "result.json").exists()
    assert verdict(workers=1, out=tmp_path / "out") == expected
    assert json.loads((tmp_path / "out" / "result.json").read_text("utf-8")) == expected


@pytest.mark.skipif(sys.platform == "win32", reason="it sends POSIX signals")
@pytest.mark.parametrize("how", ["Ctrl-C", "kill"])
def test_no_process_is_left_behind(tmp_path, how):
    command = start(tmp_path, "--seconds", "300", "--workers", "2")
    until(lambda: len(workers_of(command)) == 2)
    family = command.children(recursive=True)
    if how == "kill":
        command.kill()
    else:
        os.killpg(command.pid, signal.SIGINT)
    _, errors = command.communicate(timeout=200)
    until(lambda: not any(p.is_running() and p.status() != psutil.STATUS_ZOMBIE for p in family))
    if how == "Ctrl-C":
        assert (command.returncode, errors.splitlines()[-1]) == (130, "Stopped.")
        assert "Traceback" not in errors
