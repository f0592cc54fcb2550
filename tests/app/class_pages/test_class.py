"""`cohaul class` as a process on loopback, with students on phones."""

import csv
import io
import json
import re
import subprocess
import sys
from urllib.error import HTTPError
from urllib.request import Request, urlopen

import pytest
from playwright.sync_api import Error, expect
from typer.testing import CliRunner

from cohaul.cli import app

ALONE = {"A": 71_313, "B": 82_424, "C": 93_535}
SAVINGS = {"A+B": 4_102, "A+C": 5_206, "B+C": 6_318, "A+B+C": 9_000}
COSTS = ALONE | {g: sum(map(ALONE.get, g.split("+"))) - saving for g, saving in SAVINGS.items()}


class Server:
    def __init__(self, folder):
        self.folder, self.port = folder, "0"
        rows = "".join(f"{group},{cost}\n" for group, cost in COSTS.items())
        (folder / "three.csv").write_text(f"coalition,cost\n{rows}")
        self.start()

    def start(self):
        command = [sys.executable, "-m", "cohaul", "class", "three.csv", "--no-browser"]
        command += ["--port", self.port, "--out", "game"]
        with (self.folder / "log").open("a") as log:
            self.process = subprocess.Popen(
                command, cwd=self.folder, stdout=subprocess.PIPE, stderr=log, text=True
            )
        self.link = self.process.stdout.readline().split()[-1]
        self.code = self.process.stdout.readline().split()[-1]
        self.address, self.port = re.match(r"(http://127\.0\.0\.1:(\d+))", self.link).groups()

    def kill(self):
        self.process.kill()
        self.process.wait()
        self.process.stdout.close()

    def ask(self, path, message=None, kind="application/json"):
        body = message if isinstance(message, bytes | None) else json.dumps(message).encode()
        try:
            with urlopen(Request(self.address + path, body, {"Content-Type": kind})) as response:
                return response.status, response.read().decode()
        except HTTPError as error:
            with error:
                return error.code, error.read().decode()


@pytest.fixture
def server(tmp_path):
    started = Server(tmp_path)
    yield started
    started.kill()
    assert "Traceback" not in (tmp_path / "log").read_text()


class Student:
    """A phone, and all that it has received."""

    def __init__(self, visit, server, name):
        self.page = page = visit(server.address, phone=True)
        self.received = []
        page.on("requestfinished", self._keep)
        page.goto(f"{server.address}/?code={server.code}")
        page.get_by_label("Your name").fill(name)
        self.tap("Join")
        expect(page.locator("#who")).to_contain_text(name)

    def _keep(self, request):
        response = request.response()
        try:
            self.received.append(json.dumps(response.headers) + response.text())
        except Error:  # a redirect, or a page that has been left, has no body
            self.received.append(json.dumps(response.headers))

    def tap(self, name):
        self.page.get_by_role("button", name=name, exact=True).click()

    def propose(self, **shares):
        for company in shares:
            self.tap(company)
        self.send(**shares)

    def send(self, **shares):
        for company, share in shares.items():
            self.page.get_by_label(f"{company} gets").fill(share)
        self.tap("Send")
        self.sees("answer", "Your proposal has gone")

    def sees(self, part, text):
        expect(self.page.locator(f"#{part}")).to_contain_text(text)


def test_a_whole_class(visit, server):
    teacher = visit(server.link)

    def press(name):
        teacher.get_by_role("button", name=name, exact=True).first.click()

    expect(teacher.locator(".code")).to_have_text(server.code)
    assert teacher.url == f"{server.address}/teacher"
    names = ["<b>Ann</b>", "=Bo+1", "Cy", "Di"]
    ann, bo, cy, di = (Student(visit, server, name) for name in names)
    di.sees("who", "Table 2")
    teacher.get_by_label("An agent steps in").select_option("15")
    expect(teacher.locator("#answer")).to_contain_text("after 15 seconds")
    press("Start")

    # Pairs, with a counter and a reload. A latecomer sits down, and Cy's phone goes dark.
    cy.sees("banner", "Pairs only")
    own_seat = cy.page.url
    cy.page.goto("about:blank")
    ann.propose(B="1,000")
    bo.tap("Counter")
    bo.send(A="1500")
    ann.sees("offers", "B counters")
    ann.page.reload()
    ann.tap("Accept")
    bo.sees("books", "2,602")
    late = Student(visit, server, "Late")
    late.sees("who", "Table 2")
    di.sees("news", "Late sits down as B")
    expect(teacher.locator("#tables")).to_contain_text("Deals: A+B")
    press("End the phase")

    # Any group. An agent answers for Cy, and the server dies with the proposal still open.
    press("Start")
    ann.sees("banner", "Any group")
    ann.propose(B="3000", C="3500")
    bo.sees("table", "agent, for Cy")
    expect(teacher.locator("#tables")).to_contain_text("agent plays")
    bo.sees("news", "C (agent) accepted")
    server.kill()
    expect(bo.page.locator("#offline")).to_be_visible()
    server.start()
    expect(bo.page.locator("#offline")).to_be_hidden()
    bo.tap("Accept")
    ann.sees("books", "2,500")
    cy.page.goto(server.address)
    assert cy.page.url == own_seat
    cy.sees("books", "3,500")
    ann.sees("news", "Cy is back")
    press("Pause")
    late.sees("banner", "Paused")
    press("End the phase")

    # A shock, and then an imposed rule.
    press("Start")
    cy.sees("banner", "a fee of 790")
    cy.sees("books", "2,710")
    press("End the phase")
    teacher.get_by_label("Phase 4").select_option("rule shapley")
    press("Start")
    ann.tap("Stay")
    ann.sees("books", "Still to decide: B and C")
    press("End the phase")
    press("Finish the game")
    ann.sees("ending", "Would break up: B and C could save more.")
    for student in (ann, cy):
        assert student.page.evaluate("document.documentElement.scrollWidth") <= 390

    secret = server.link.rpartition("/")[2]
    for student, company in ((ann, "A"), (bo, "B"), (cy, "C"), (di, "A"), (late, "B")):
        heard = " ".join(student.received)
        figures = set(re.findall(r"\d+", re.sub(r"(?<=\d),(?=\d{3}\b)", "", heard)))
        private = [cost for group, cost in COSTS.items() if group != company]
        private += [saving for group, saving in SAVINGS.items() if company not in group]
        assert {str(ALONE[company]), "9000"} <= figures
        assert not figures & set(map(str, private))
        others = [s.page.url.rpartition("/")[2] for s in (ann, bo, cy, di, late) if s != student]
        assert not [word for word in (secret, "/teacher", "end phase", *others) if word in heard]
    assert "proportional" not in " ".join(ann.received)
    assert "2,602" not in " ".join(cy.received)  # a share in a deal that it was not in

    teacher.get_by_label("Students see").select_option("books")
    ann.sees("revealed", "82,424")
    teacher.get_by_role("link", name="Open the debrief").click()
    expect(teacher.locator("#phase-1")).to_contain_text("B and C could save 3,716 more")
    expect(teacher.locator("#phase-2")).to_contain_text("Holds: no group could save more")
    moves = teacher.request.get(f"{server.address}/teacher/moves.csv").body().decode("utf-8-sig")
    students = {row["student"] for row in csv.DictReader(io.StringIO(moves))}
    assert students == {"", "<b>Ann</b>", "'=Bo+1", "Cy", "Di", "Late"}


def test_the_guards(server):
    def join(code, name="Ann", **options):
        return json.loads(server.ask("/act", {"code": code, "name": name}, **options)[1])

    seat = "/" + join(server.code.lower())["go"]
    for path in ("", "/state", "/debrief", "/moves.csv", "/wrong", f"/{server.code}", "/%C3%A9"):
        assert server.ask(f"/teacher{path}")[0] == 403
    assert server.ask("/teacher/act", {"action": "start", "phase": "pairs"})[0] == 403
    assert server.ask("/seat/wrong/state")[0] == server.ask("/static/teacher.html")[0] == 404
    for message, words in [
        ({"action": "start"}, "not understood"),
        (b'{"action": "propose", "shares": {"A": NaN}}', "not understood"),
        (b"[" * 9000, "too long"),
        ({"action": "accept", "proposal": 1}, "has not started"),
    ]:
        assert words in server.ask(f"{seat}/act", message)[1]
    assert not join(server.code, "Bo", kind="text/plain")["ok"]
    assert all("not this game's code" in join("AAAAA")["message"] for _ in range(30))
    assert "too many wrong codes" in join(server.code, "Bo")["message"]
    server.kill()
    table = server.folder / "three.csv"
    table.write_text(table.read_text().replace("71313", "71314"))
    server.start()
    assert "three has changed" in (server.folder / "log").read_text()
    server.kill()
    out = str(server.folder / "game")
    done = CliRunner().invoke(app, ["class", "forest", "--no-browser", "--port", "0", "--out", out])
    assert (done.exit_code, "holds a game of three" in done.stderr) == (2, True)
