"""Each way in which a cluster fails gets a sentence and an exit code, and a rerun resumes."""

import subprocess
import sys
from contextlib import closing

import psutil
import pytest
from typer.testing import CliRunner

import cohaul
from cohaul.cli import app
from cohaul.coalitions.routing import cluster, planner
from support import QUICKLY

distributed = pytest.importorskip("distributed")

LOOPBACK = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "protocol": "tcp://"}
SCHEDULER = """
import asyncio, distributed
async def main():
    places = {"host": "127.0.0.1", "port": 0, "dashboard_address": "127.0.0.1:0"}
    async with distributed.Scheduler(**places) as s:
        print(s.address, flush=True)
        await s.finished()
asyncio.run(main())
"""


@pytest.fixture(autouse=True)
def impatient(monkeypatch):
    monkeypatch.setattr(cluster, "ROLL_CALL_SECONDS", 0.05)
    monkeypatch.setenv("COHAUL_WAIT_SECONDS", "0.3")


@pytest.fixture
def dask():
    """One worker, in this process."""
    options = {"n_workers": 1, "threads_per_worker": 1, "processes": False}
    with distributed.LocalCluster(**options, **LOOPBACK) as started:
        yield started


@pytest.fixture
def lone_scheduler():
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    with psutil.Popen([sys.executable, "-c", SCHEDULER], text=True, **pipes) as process:
        yield process, process.stdout.readline().strip()
        process.kill()


def dismiss_workers(dask):
    dask.scale(0)
    dask.sync(dask._correct_state)


def command(address):
    return CliRunner().invoke(app, ["stability", "worked", "--scheduler", address])


def test_no_workers(dask):
    dismiss_workers(dask)
    done = command(dask.scheduler_address)
    assert done.exit_code == 4
    assert "Waiting up to 0.3 s" in done.stderr and "No worker came" in done.stderr


def test_a_worker_that_comes_late_is_used(dask, monkeypatch, caplog):
    monkeypatch.setenv("COHAUL_WAIT_SECONDS", "60")
    dismiss_workers(dask)

    def waiting(i, fraction):
        if "Waiting" in caplog.text:
            dask.scale(1)

    with closing(cluster.DaskCluster(dask.scheduler_address)) as workers:
        assert list(workers.map(lambda item, progress: -item, [7], waiting)) == [(0, -7)]


def test_workers_of_another_version(dask, monkeypatch):
    ours = iter(["another"])
    monkeypatch.setattr(cluster, "fingerprint", lambda: next(ours, "theirs"))
    done = command(dask.scheduler_address)
    assert done.exit_code == 6
    assert "another version of cohaul" in done.stderr


def test_an_edit_to_the_solver_changes_the_fingerprint(tmp_path, monkeypatch):
    monkeypatch.setattr(cluster, "ROOT", tmp_path)
    (tmp_path / "solver").mkdir()
    prints = []
    for text in (b"A = 1\n", b"A = 1\r\n", b"A = 2\n"):
        (tmp_path / "solver" / "a.py").write_bytes(text)
        prints.append(cluster.fingerprint.__wrapped__())
    assert prints[0] == prints[1] != prints[2]


def test_a_scheduler_that_is_killed(lone_scheduler):
    process, address = lone_scheduler
    words = [sys.executable, "-m", "cohaul", "stability", "worked", "--scheduler", address]
    with pytest.MonkeyPatch.context() as patch:
        patch.delenv("COHAUL_WAIT_SECONDS")
        run = subprocess.Popen(words, stderr=subprocess.PIPE, text=True)
    with run:
        assert "Waiting up to 600 s" in run.stderr.readline()
        process.kill()
        [line] = run.stderr.readlines()
    assert run.returncode == 5
    assert "was lost" in line


def test_a_scheduler_that_falls_silent(lone_scheduler, monkeypatch):
    process, address = lone_scheduler
    with closing(cluster.DaskCluster(address)) as workers:
        monkeypatch.setattr(cluster, "SILENT_SECONDS", 0.3)
        process.suspend()
        with pytest.raises(cohaul.SchedulerLost):
            list(workers.map(max, [1], lambda i, fraction: None))
        process.resume()


@pytest.mark.parametrize(
    ("harm", "fault"),
    [(dismiss_workers, cohaul.NoWorkers), (distributed.LocalCluster.close, cohaul.SchedulerLost)],
)
def test_a_study_that_loses_its_cluster_midway_resumes(dask, tmp_path, monkeypatch, harm, fault):
    def study(**options):
        sweep = {"field": "fuel_price", "values": [1, 9], "replications": 1}
        return cohaul.study("sweep", "worked", **sweep, **QUICKLY, **options).to_data()["rows"]

    def sabotage(task, fraction):
        if fraction == 1 and not done:
            done.append(task)
            harm(dask)

    def counted(job, progress, threads):
        searches.append(job)
        return solve(job, progress, threads)

    done, searches, solve = [], [], planner._solve
    with monkeypatch.context() as patch:
        patch.setattr(planner, "_solve", counted)
        expected, whole = study(), len(searches)
    assert study(scheduler=dask.scheduler_address) == expected
    with pytest.raises(fault, match="same --out resumes"):
        study(scheduler=dask.scheduler_address, out=tmp_path, progress=sabotage)
    monkeypatch.setattr(planner, "_solve", counted)
    assert study(out=tmp_path) == expected
    assert 0 < len(searches) - whole < whole


def test_a_bad_time_to_wait_is_refused(monkeypatch):
    monkeypatch.setenv("COHAUL_WAIT_SECONDS", "soon")
    with pytest.raises(cohaul.InputError, match="Give a number of seconds"):
        cluster._wait_seconds()
