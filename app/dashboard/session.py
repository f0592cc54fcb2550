"""One browser's state. It outlives a reload, and knows nothing of the page."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Generic, NamedTuple

from cohaul.class_pages.host import Host
from cohaul.classroom import case as classroom
from cohaul.classroom.game import Game
from cohaul.classroom.lessons.read import Setup, Task
from cohaul.dashboard.jobs import JobQueue, SolveJob, Value, Work
from cohaul.dashboard.questions import (
    GameQuery,
    History,
    Inputs,
    Results,
    SeasonsQuery,
    VerdictQuery,
)
from cohaul.results.base import Basis
from cohaul.scenarios import InputError, Scenario, load_scenario
from cohaul.scenarios.editing import edited, scaled_demand, without
from cohaul.scenarios.examples import example_files
from cohaul.scenarios.history import in_season, season_span, seasons_of
from cohaul.scenarios.validation.input_warnings import input_warnings
from cohaul.simulation.runs import default_seasons

EFFORTS = ("quick", "normal")
MOST_SEASONS = 30


@dataclass(frozen=True)
class Choices:
    """The controls' settings, as changes to the scenario as it was opened."""

    opened: Scenario
    changes: Mapping[str, object] = field(default_factory=dict)  # as for `edited`
    volumes: Mapping[str, float] = field(default_factory=dict)  # factors, by supplier
    out: frozenset[str] = frozenset()
    effort: str = EFFORTS[0]
    season: int | None = None  # of an order history, in place of the typical one
    remarks: tuple[str, ...] = ()  # the reader's on the file, which no control can mend

    def everyone(self) -> Scenario:
        """The scenario with the user's edits applied, before any supplier is left out."""
        return edited(self.opened, self.changes) if self.changes else self.opened

    def case(self) -> Inputs:
        scenario = self.everyone()
        season = season_span(scenario, self.season) if scenario.orders else None
        week = self._what_if(in_season(scenario, season)) if season else None
        whole = self._what_if(scenario)
        warnings = (*self.remarks, *input_warnings(scenario))
        basis = Basis(warnings, season, len(seasons_of(scenario)), typical=self.season is None)
        return Inputs(week or whole, whole, self.effort, self.opened.supplier_names, basis)

    def _what_if(self, scenario: Scenario) -> Scenario:
        if self.volumes:
            scenario = scaled_demand(scenario, self.volumes)
        return without(scenario, self.out) if self.out else scenario


class Watch(Generic[Value]):
    """Follows one job at a time. The last answer stays on show until the next has come."""

    def __init__(self, queue: JobQueue) -> None:
        self.job: SolveJob[Value] | None = None
        self.question: Work[Value] | None = None
        self._queue = queue
        self._earlier: Value | None = None

    @property
    def value(self) -> Value | None:
        if self.job and (self.job.value is not None or self.job.done):
            return self.job.value
        return self._earlier

    @property
    def busy(self) -> bool:
        return self.job is not None and not self.job.done

    @property
    def stale(self) -> bool:
        return self.job is not None and self.job.value is None and not self.job.done

    @property
    def stopped(self) -> bool:
        return self.question is not None and self.job is None

    def ask(self, question: Work[Value]) -> None:
        self._earlier, before = self.value, self.job
        self.question, self.job = question, self._queue.follow(question, question)
        if before:
            self._queue.leave(before)

    def again(self) -> None:
        if self.question:
            self.ask(self.question)

    def stop(self) -> None:
        """Stop following the job. Keep its partial answer, but none to an earlier question."""
        if self.job:
            self._queue.leave(self.job)
            self._earlier, self.job = self.job.value, None

    def clear(self) -> None:
        self.stop()
        self.question = self._earlier = None


class Solo(NamedTuple):
    host: Host
    token: str


class Session:
    def __init__(
        self,
        queue: JobQueue,
        scenario: Scenario,
        example: str | None,
        warnings: Sequence[str] = (),
    ) -> None:
        self.verdict: Watch[Results] = Watch(queue)
        self.seasons: Watch[History] = Watch(queue)
        self.game: Watch[classroom.Case] = Watch(queue)  # until the player is seated
        self.solo: Solo | None = None
        self._company = ""
        self.all_rules = False  # on show, in place of the first few
        self.pages = 0  # that are open on it
        self.revision = 0  # counts the changes of the choices, which other tabs then catch up on
        self.open(scenario, example, warnings)

    @property
    def watches(self) -> tuple[Watch[Any], ...]:
        return self.verdict, self.seasons, self.game

    @property
    def findings(self) -> Results | None:
        """The latest results, for the rules that are on show."""
        found = self.verdict.value
        return found.first if found and found.first and not self.all_rules else found

    def open(
        self, scenario: Scenario, example: str | None, warnings: Sequence[str] = (), **choices: Any
    ) -> None:
        """Start afresh with a scenario. `warnings` are those given on reading it."""
        self.example, self.season = example, 1
        self.task: Task | None = None  # of the lesson that opened it
        self.rest = ""  # who pays what is left of shares set by hand, if not the last supplier
        self.rows: dict[str, str] = {}  # by table, the name of the one whose controls are on show
        recomputed = input_warnings(scenario)  # these follow the controls, so they are not kept
        remarks = tuple(w for w in warnings if w not in recomputed)
        self.choose(Choices(scenario, remarks=remarks, **choices))

    def set_up(self, task: Task, setup: Setup) -> None:
        """Set the dashboard up to match a command in a lesson."""
        scenario = load_scenario(example_files()[setup.example])
        self.seasons.clear()
        self.give_up()
        self.open(scenario, setup.example, changes=setup.changes, out=frozenset(setup.without))
        self.task = task
        for table, *names, _ in (path.split(".") for path in setup.changes if "." in path):
            tables = ("retailers", "products") if table == "demand" else (table,)
            self.rows.update(zip(tables, names, strict=False))
        if setup.verb == "simulate":
            self.season = default_seasons(scenario)

    def reset(self) -> None:
        self.open(self.choices.opened, self.example, self.choices.remarks)

    def choose(self, choices: Choices) -> None:
        """Solve for new choices. If they make no scenario, say why and keep the old ones."""
        self.revision += 1
        try:
            self.case = choices.case()
        except InputError as error:
            self.notice = str(error)
            return
        self.choices, self.notice = choices, ""
        self.shares: list[float] | None = None  # those set by hand
        self.game.clear()
        self.verdict.ask(VerdictQuery(self.case))
        self._update_seasons()

    def refuse(self, notice: str) -> None:
        self.revision += 1
        self.notice = notice

    def change(self, path: str, value: object) -> None:
        self.choose(replace(self.choices, changes={**self.choices.changes, path: value}))

    def show_rules(self, all_rules: bool) -> None:
        self.revision += 1
        self.all_rules, self.notice = all_rules, ""

    def show_seasons(self) -> None:
        """Start simulating seasons. That is done only while a page shows them."""
        if self.seasons.question is None:
            self.seasons.ask(SeasonsQuery(self.case, self.season))

    def step(self, seasons: int) -> None:
        self.season = min(max(self.season + seasons, 1), MOST_SEASONS)
        self._update_seasons()

    def _update_seasons(self) -> None:
        if self.seasons.question is not None:
            self.seasons.ask(SeasonsQuery(self.case, self.season))

    @property
    def playing(self) -> bool:
        return self.solo is not None and self.solo.host.game.room.status != "finished"

    def play(self, company: str, forest: bool = False) -> None:
        self._company = company
        self.game.ask(GameQuery(None if forest else self.case))

    def take_seat(self) -> bool:
        """Start the requested solo game if its case has been computed. Returns whether it has."""
        if (figures := self.game.value) is None:
            return False
        game, token = Game.solo(figures, self._company)
        self.solo = Solo(Host(game), token)
        self.game.clear()
        return True

    def give_up(self) -> None:
        self.solo = None

    def close_page(self) -> None:
        """Note that a tab has closed, and stop the solves if it was the last."""
        self.pages -= 1
        if not self.pages:
            self.stop()

    def stop(self) -> None:
        for watch in self.watches:
            if watch.busy:
                watch.stop()
