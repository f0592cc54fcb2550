"""A short tour of an installed cohaul. CI also runs it on the oldest and newest dependencies."""

import json
import re
import subprocess
import sys
import time
from contextlib import contextmanager
from urllib.error import URLError
from urllib.request import ProxyHandler, build_opener

import pytest

import cohaul
from cohaul.scenarios import save_scenario
from support import QUICKLY, best_known, case

COHAUL = [sys.executable, "-m", "cohaul"]


def test_a_solve_from_the_command_line_finds_the_optimum():
    words = ["solve", "free-rider", "--effort", "quick", "--workers", "1", "--json"]
    done = subprocess.run([*COHAUL, *words], stdout=subprocess.PIPE, check=True)
    best = best_known("free-rider")["total_cost"]
    assert json.loads(done.stdout)["total_cost"] == pytest.approx(best, abs=0.01)


def test_the_exact_method_proves_a_plan():
    assert cohaul.solve("worked", method="exact", **QUICKLY).to_data()["proven_optimal"]


def test_a_short_simulation_and_its_report(tmp_path):
    result = cohaul.simulate("free-rider", seasons=2, out=tmp_path, **QUICKLY)
    assert len(result.to_data()["seasons"]) == 2
    assert "Plotly" in (tmp_path / "report.html").read_text("utf-8")


@pytest.mark.parametrize("command", ["run", "stability"])
def test_a_result_is_written_with_its_report(tmp_path, command):
    getattr(cohaul, command)("free-rider", out=tmp_path, **QUICKLY)
    assert (tmp_path / "report.html").exists()


def test_workbooks_are_read_and_written(tmp_path):
    assert cohaul.load_scenario("yorkshire").demand
    save_scenario(case("worked"), tmp_path / "a.xlsx")
    assert cohaul.load_scenario(tmp_path / "a.xlsx") == case("worked")


@contextmanager
def served(folder, *words):
    """The address that a server prints first."""
    command = [*COHAUL, *words, "--port", "0", "--no-browser"]
    with pytest.MonkeyPatch.context() as patch:
        patch.delenv("PYTEST_CURRENT_TEST")  # NiceGUI would take it for a test of its own
        server = subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, text=True)
    with server:
        try:
            yield re.search(r"http://127\.0\.0\.1:\S+", server.stdout.readline())[0]
        finally:
            server.kill()


def page_at(address):
    """The dashboard prints its address just before it listens."""
    deadline = time.monotonic() + 30
    while True:
        try:
            with build_opener(ProxyHandler({})).open(address, timeout=120) as answer:
                return answer.read().decode()
        except URLError as error:
            if not isinstance(error.reason, ConnectionError) or time.monotonic() > deadline:
                raise
            time.sleep(0.1)


@pytest.mark.parametrize("words", [["serve", "worked"], ["class", "forest"]], ids=" ".join)
def test_a_server_answers(tmp_path, words):
    with served(tmp_path, *words) as address:
        assert "</html>" in page_at(address)
