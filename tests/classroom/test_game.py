import pytest

from cohaul.classroom import teacher
from cohaul.classroom.game import BURST, Game
from cohaul.classroom.records import Refused
from cohaul.classroom.seating import MOST_TABLES


def place(game, token):
    table, company = game.place_of(token)
    return table.number, company


def test_students_fill_tables_and_a_latecomer_takes_an_agents_seat_or_a_new_table(seated):
    room = seated(students=9, phase="rule shapley")
    game = room.game
    assert place(game, game.join("Late")) == (2, "C5")
    assert place(game, game.join("Later")) == (3, "C1")
    assert [len(deal) for deal in game.tables[2].deals] == [5]


def test_seats_have_a_limit_and_the_teacher_can_close_the_door(seated):
    game = seated(students=5 * MOST_TABLES, phase=None).game
    with pytest.raises(Refused, match="full"):
        game.join("One more")
    teacher.allow_joining(game, False)
    with pytest.raises(Refused, match="closed"):
        game.join("One more")


@pytest.mark.parametrize(
    "name", ["", " \t", "x" * 25, "a\x1b[2J", "\u202eann", "STUDENT  0", "Agent", "\u3164"]
)
def test_a_name_must_be_short_visible_and_new(seated, name):
    with pytest.raises(Refused, match="name"):
        seated().game.join(name)


def test_moves_have_a_rate(seated):
    room = seated()
    for _ in range(BURST):
        room.propose(C1=170, C2=170)
    with pytest.raises(Refused, match="too many"):
        room.propose(C1=170, C2=170)
    room.propose(C2=170, C1=170)
    room.wait(2)
    room.propose(C1=170, C2=170)


def test_a_pause_stops_the_clock_and_the_moves_and_time_running_out_ends_the_phase(seated):
    room = seated()
    room.deal(C1=170, C2=170)
    room.propose(C3=100, C4=140)
    teacher.pause(room.game, True)
    room.wait(700)
    with pytest.raises(Refused, match="paused"):
        room.propose(C5=25, C4=25)
    teacher.pause(room.game, False)
    teacher.add_minute(room.game)
    room.wait(659)
    assert room.game.room.status == "running"
    room.wait(1)
    assert (room.game.room.status, room.table.proposals) == ("between", [])
    assert room.table.outcomes == {1: [{"C1": 170, "C2": 170}]}


def test_an_agent_answers_for_an_absent_student_and_gives_the_seat_back(seated):
    room = seated(phase="pairs")
    room.propose(C3=200, C2=790)
    room.wait(59, away=["C2"])
    assert room.table.deals == []
    room.wait(60, away=["C2"])
    assert room.table.deals == [{"C2": 790, "C3": 200}]
    by_c2 = [(m.action, m.player) for m in room.game.moves if m.company == "C2"]
    assert by_c2[1:] == [("steps in", ""), ("accepts", "")]
    room.wait(1)
    assert (room.table.seats["C2"].stand_in, room.game.moves[-1].action) == ("", "is back")


def test_a_seat_that_the_teacher_handed_over_stays_the_agents_until_given_back(seated):
    room = seated()
    teacher.hand_to_agent(room.game, 1, "C1", True)
    with pytest.raises(Refused, match="handed your seat"):
        room.propose(C1=170, C2=170)
    teacher.hand_to_agent(room.game, 1, "C1", False)
    room.propose(C1=170, C2=170)


def test_a_freed_seat_shuts_out_the_old_phone_and_goes_back_to_its_name(seated):
    room = seated()
    for company in ("C1", "C4"):
        teacher.free(room.game, 1, company)
    with pytest.raises(Refused, match="no longer yours"):
        room.propose(C4=100, C1=130)
    teacher.allow_joining(room.game, False)
    assert place(room.game, room.game.join("student 3")) == (1, "C4")


def test_a_newcomer_gets_a_freed_seat_last(seated):
    game = seated(students=4).game
    teacher.free(game, 1, "C1")
    assert [place(game, game.join(name)) for name in "XY"] == [(1, "C5"), (1, "C1")]


def test_a_sleeping_phone_stays_in_under_an_imposed_rule(seated):
    room = seated(phase=None)
    room.wait(100, away=["C3"])
    room.game.start("rule weight", None)
    room.wait(59, away=["C3"])
    assert not room.table.seats["C3"].stand_in
    room.wait(9, away=["C3"])
    assert (room.table.seats["C3"].stand_in, room.table.deals[0]["C3"]) == ("absent", -77)


def test_a_rule_that_betrays_costs_is_offered_only_with_open_books(seated):
    game = seated(phase=None).game
    with pytest.raises(Refused, match="not on offer"):
        game.start("rule proportional", None)
    teacher.reveal(game, "books")
    game.start("rule proportional", None)


def test_the_students_of_a_company_that_enters_later_get_other_seats(seated):
    room = seated(phase=None)
    teacher.keep_out(room.game, "C1")
    assert place(room.game, room.tokens[1, "C1"]) == (2, "C2")
    teacher.start(room.game, "groups", None)
    teacher.end_phase(room.game)
    assert teacher.start(room.game, "enters 0", 5) == "Phase 2 has begun: Any group."
    assert [phase.out for phase in room.game.room.phases] == [("C1",), ()]


def test_a_solo_player_ends_the_phases_and_a_student_cannot(seated, forest_case):
    game, token = Game.solo(forest_case, "C3")
    while game.room.status == "running":
        game.act(token, lambda *_: game.go_on())
    assert [(p.kind, p.market) for p in game.room.phases] == [
        ("pairs", 0),
        ("groups", 0),
        ("groups", 1),
    ]
    assert (game.room.status, game.room.reveal) == ("finished", "books")
    with pytest.raises(Refused, match="Only the teacher"):
        seated().game.go_on()
