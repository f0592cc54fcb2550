"""The teacher's controls. Each returns an answer, or raises `Refused`."""

from cohaul.classroom import phases
from cohaul.classroom.game import Game
from cohaul.classroom.records import GameTable, Refused, Reveal, Seat
from cohaul.classroom.seating import free_seat

LONGEST_MINUTES = 120
MOST_PHASES = 30


def start(game: Game, choice: str, minutes: float | None) -> str:
    if not game.tables:
        raise Refused("Nobody has joined yet.")
    if minutes is not None and not 0 < minutes <= LONGEST_MINUTES:
        raise Refused(f"Give up to {LONGEST_MINUTES} minutes, or leave it empty for no clock.")
    if len(game.room.phases) == MOST_PHASES:
        raise Refused(f"A game has at most {MOST_PHASES} phases.")
    game.start(choice, minutes and 60 * minutes)
    return f"Phase {len(game.room.phases)} has begun: {phases.title(game.room.phases[-1])}."


def pause(game: Game, paused: bool) -> str:
    with game.changing() as room:
        if not room.in_phase:
            raise Refused("No phase is under way.")
        room.status = "paused" if paused else "running"
    return "The game is paused." if paused else "The game goes on."


def add_minute(game: Game) -> str:
    with game.changing() as room:
        if not room.in_phase or room.limit is None:
            raise Refused("No clock is running.")
        room.limit += 60
    return "There is one more minute."


def end_phase(game: Game) -> str:
    game.end_phase()
    return "The phase is over. The deals that stand are its outcome."


def finish(game: Game) -> str:
    with game.changing() as room:
        if room.status != "between":
            raise Refused("Finish the game after a phase has ended.")
        room.status = "finished"
    return "The game is over. Each student now sees how its own company did."


def reveal(game: Game, what: Reveal) -> str:
    with game.changing() as room:
        room.reveal = what
    return "The students' pages have changed."


def step_in_after(game: Game, seconds: float | None) -> str:
    with game.changing() as room:
        room.absent_seconds = seconds
    if seconds is None:
        return "No agent steps in unless you hand it a seat."
    return f"An agent steps in after {seconds:g} seconds away."


def allow_joining(game: Game, allowed: bool) -> str:
    with game.changing() as room:
        room.joining = allowed
    return "Newcomers may join." if allowed else "Nobody else can join."


def keep_out(game: Game, company: str) -> str:
    """Choose the company that enters the market late, or none, and reseat its students."""
    with game.changing() as room:
        if room.phases:
            raise Refused("The game has begun. Let a company leave or enter with the next phase.")
        if company and (company not in game.case.companies or len(game.case.companies) < 3):
            raise Refused("That would not leave two companies to play.")
        room.late = (company,) if company else ()
        for table in list(game.tables) if company else ():
            if (seat := table.seats[company]).token:
                place = free_seat(game.case, game.tables, room.late)
                table.seats[company] = Seat()
                game.seat(*place, seat)
    return f"{company} will enter later." if company else "All play from the start."


def hand_to_agent(game: Game, number: int, company: str, handed: bool) -> str:
    with game.lock:
        table, seat = _taken(game, number, company)
        seat.stand_in = "teacher" if handed else ""
        if handed:
            game.note(table, company, "steps in", {}, why="The teacher handed it the seat.")
            return f"An agent plays for {seat.student}."
        game.silence[seat.token] = 0.0
        game.note(table, company, "is back", {})
        return f"{seat.student} has the seat again."


def free(game: Game, number: int, company: str) -> str:
    with game.lock:
        table, seat = _taken(game, number, company)
        seat.token, seat.stand_in = "", ""
        game.note(table, company, "steps in", {}, why="The teacher freed the seat.")
        return f"The seat is free. Whoever joins as {seat.student} gets it back."


def _taken(game: Game, number: int, company: str) -> tuple[GameTable, Seat]:
    for table in game.tables:
        if table.number == number and (seat := table.seats.get(company)) and seat.token:
            return table, seat
    raise Refused("No student has that seat.")
