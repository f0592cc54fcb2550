"""How soon a move shows at its table, with a whole class playing at once.

Each student is a thread that follows its page's requests, and moves every few seconds.
"""

import json
import random
import re
import subprocess
import sys
import tempfile
import time
from argparse import ArgumentParser
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from html import unescape
from http.cookiejar import CookieJar
from statistics import median, quantiles
from typing import Any
from urllib.request import HTTPCookieProcessor, OpenerDirector, Request, build_opener


def ask(browser: OpenerDirector, url: str, message: object = None) -> Any:
    body = None if message is None else json.dumps(message).encode()
    with browser.open(Request(url, body, {"Content-Type": "application/json"})) as response:
        return json.load(response)


class Student:
    def __init__(self, address: str, code: str, number: int) -> None:
        self.browser, self.rng = build_opener(), random.Random(number)
        joined = ask(self.browser, f"{address}/act", {"code": code, "name": f"Student {number}"})
        self.seat = f"{address}/{joined['go']}"
        self.state = ask(self.browser, f"{self.seat}/state")
        self.table = re.findall(r"Table (\d+)", self.state["parts"]["who"])[0]
        self.states: list[tuple[float, int]] = []  # when each came, and its table's revision
        self.moves: list[tuple[float, int]] = []  # when each was sent, and the revision after it

    def follow(self, until: float) -> None:
        while time.monotonic() < until:
            self.state = ask(self.browser, f"{self.seat}/state?seen={self.state['revision']}")
            self.states.append((time.monotonic(), _count(self.state)))

    def play(self, until: float, pause: float) -> None:
        while time.sleep(self.rng.uniform(0, 2 * pause)) or time.monotonic() < until:
            sent = time.monotonic()
            if ask(self.browser, f"{self.seat}/act", self._move())["ok"]:
                self.moves.append((sent, _count(ask(self.browser, f"{self.seat}/state"))))

    def _move(self) -> Any:
        buttons = re.findall(r"data-act='([^']*accept[^']*)'", self.state["parts"]["offers"])
        if buttons and self.rng.random() < 0.7:
            return json.loads(unescape(buttons[0]))
        form = self.state["form"]
        group = self.rng.choice([group for group in form["groups"] if group["saving"] > 0])
        names = [form["companies"][number]["name"] for number in group["members"]]
        shares = dict.fromkeys(names, group["saving"] // len(names))
        shares[names[0]] += group["saving"] - sum(shares.values())
        return {"action": "propose", "shares": shares}


def _count(state: Any) -> int:
    return int(state["revision"].rpartition("-")[2])


def delays(link: str, code: str, count: int, seconds: float, pause: float) -> list[float]:
    """From sending each move until the last page at its table has it."""
    address, teacher = link.partition("/teacher")[0], build_opener(HTTPCookieProcessor(CookieJar()))
    teacher.open(link).close()
    students = [Student(address, code, number) for number in range(count)]
    ask(teacher, f"{address}/teacher/act", {"action": "start", "phase": "groups"})
    tables = defaultdict(list)
    for student in students:
        student.state = ask(student.browser, f"{student.seat}/state")
        tables[student.table].append(student)
    until, seen = time.monotonic() + seconds, ""
    with ThreadPoolExecutor(2 * count) as pool:
        tasks = [pool.submit(student.follow, until + 2) for student in students]
        tasks += [pool.submit(student.play, until, pause) for student in students]
        while time.monotonic() < until:
            seen = ask(teacher, f"{address}/teacher/state?seen={seen}")["revision"]
        for task in tasks:
            task.result()
    return [
        max(next(at for at, has in s.states if has >= revision) for s in tables[mover.table]) - sent
        for mover in students
        for sent, revision in mover.moves
    ]


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--students", type=int, default=60)
    parser.add_argument("--seconds", type=float, default=60)
    parser.add_argument("--pause", type=float, default=4, help="a student's mean, between moves")
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as out:
        command = [sys.executable, "-m", "cohaul", "class", "forest", "--no-browser", "--port", "0"]
        with subprocess.Popen(
            [*command, "--out", out], stdout=subprocess.PIPE, text=True
        ) as server:
            try:
                assert server.stdout
                link, code = (server.stdout.readline().split()[-1] for _ in range(2))
                found = delays(link, code, given.students, given.seconds, given.pause)
            finally:
                server.terminate()
    print(
        f"{given.students} students, {len(found)} moves: median {median(found):.2f} s, "
        f"99% within {quantiles(found, n=100)[-1]:.2f} s, slowest {max(found):.2f} s"
    )


if __name__ == "__main__":
    main()
