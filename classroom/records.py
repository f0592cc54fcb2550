"""All that a class game remembers. It is stored as it is, so new fields need defaults."""

from typing import Literal

from pydantic import BaseModel

from cohaul.classroom.case import Members, Shares

Kind = Literal["pairs", "groups", "rule"]
Status = Literal["lobby", "running", "paused", "between", "finished"]
Reveal = Literal["own", "savings", "books"]


class Refused(Exception):
    """An action that the rules do not allow. The message says why, to whoever tried it."""


class Phase(BaseModel):
    kind: Kind
    rule: str = ""  # the one imposed
    market: int = 0  # among the case's
    out: Members = ()  # not in the market
    news: str = ""  # what changed for it


class Seat(BaseModel):
    student: str = ""  # a name. It stays when the seat is freed, so that its owner gets it back
    token: str = ""  # empty while an agent has the seat for want of a student
    stand_in: Literal["", "absent", "teacher"] = ""  # why an agent plays for the student

    @property
    def by_agent(self) -> bool:
        return not self.token or bool(self.stand_in)


class Proposal(BaseModel):
    number: int
    proposer: str
    shares: Shares
    accepted: list[str]
    is_counter: bool = False
    reason: str = ""  # an agent's, for its counter

    @property
    def awaited(self) -> list[str]:
        return [name for name in self.shares if name not in self.accepted]


class GameTable(BaseModel):
    number: int
    seats: dict[str, Seat]  # by company
    deals: list[Shares] = []
    proposals: list[Proposal] = []  # the open ones
    proposals_made: int = 0
    staying: list[str] = []  # those who have said so, under an imposed rule
    holdouts: dict[str, int] = {}  # how often each agent has held out in this phase
    initiatives: list[tuple[str, Members]] = []  # the groups that agents proposed in this phase
    outcomes: dict[int, list[Shares]] = {}  # the deals at the end of each phase


class LoggedMove(BaseModel):
    phase: int  # from 1
    seconds: float  # of play in that phase
    table: int
    company: str  # empty if it just happened
    player: str  # the student's name, or empty for an agent
    action: str
    proposal: int | None = None
    shares: Shares = {}
    reason: str = ""


class Room(BaseModel):
    """The game-wide state that the teacher controls: phases, clock and settings."""

    code: str
    teacher_token: str
    status: Status = "lobby"
    phases: list[Phase] = []
    seconds: float = 0.0  # played in the latest phase
    limit: float | None = None  # of that phase
    late: Members = ()  # kept out of the market at first
    reveal: Reveal = "own"
    absent_seconds: float | None = 60.0  # of silence, before an agent steps in
    joining: bool = True
    solo: bool = False

    @property
    def in_phase(self) -> bool:
        return self.status in ("running", "paused")
