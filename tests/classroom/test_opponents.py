import random
from itertools import combinations

import pytest

from cohaul.classroom.game import Game
from cohaul.classroom.pricing import case_of_table
from cohaul.classroom.seating import new_table
from cohaul.games import CostGame


def test_an_agent_counters_for_what_it_could_get_elsewhere(seated):
    room = seated(students=1, phase="pairs")
    room.propose(C1=170, C2=170)
    room.wait(1)
    (counter,) = room.table.proposals
    assert (counter.proposer, counter.reason) == ("C2", "It could do better in another group.")
    assert counter.shares["C2"] > 170


def test_a_student_cannot_wear_an_agent_down(seated):
    room = seated(students=1, phase="pairs")
    for _ in range(5):
        room.propose(C1=339, C2=1)
        room.wait(1)
        # All of the 340, but for half of C1's Shapley value.
        assert [proposal.shares for proposal in room.table.proposals] == [{"C1": 85, "C2": 255}]


def test_agents_counter_an_equal_split_with_one_that_holds_and_then_accept_it(seated):
    room = seated(students=1)
    room.propose(**dict.fromkeys(["C1", "C2", "C3", "C4", "C5"], 598))
    room.wait(4)
    (counter,) = room.table.proposals
    # The other four save 2,730 by themselves, which leaves C1 260 at the most.
    assert (counter.shares["C1"], counter.awaited) == (260, ["C1"])


def test_an_agent_with_nowhere_else_to_go_still_refuses_a_crumb(seated):
    pair = case_of_table("pair", CostGame.from_costs({"A": 500, "B": 500, "A+B": 600}))
    room = seated(students=1, case=pair)
    room.propose(A=399, B=1)
    room.wait(1)
    assert room.table.proposals[0].shares == {"A": 300, "B": 100}  # half of its Shapley value
    room.propose(A=250, B=150)
    room.wait(1)
    assert room.table.deals == [{"A": 250, "B": 150}]


def test_an_agent_says_why_it_declines(seated):
    room = seated(students=1, phase="pairs")
    room.table.deals.append({"C2": 700, "C3": 290})
    room.propose(C1=1, C2=339)
    room.wait(1)
    last = room.game.moves[-1]
    assert (last.action, last.reason) == ("declines", "It does at least as well where it is.")


def test_under_an_imposed_rule_an_agent_leaves_only_at_a_loss(seated):
    room = seated(students=1, phase="rule weight")
    room.wait(5)
    assert (list(room.table.deals[0]), room.table.staying) == (
        ["C1", "C2", "C4", "C5"],
        ["C2", "C4", "C5"],
    )


@pytest.mark.parametrize("seed", range(8))
def test_a_table_of_agents_makes_deals_and_falls_quiet(seed):
    rng, names = random.Random(seed), "ABCDE"[: 3 + seed % 3]
    groups = [group for size in range(1, 6) for group in combinations(names, size)]
    costs = {g: 100 * len(g) - rng.uniform(0, 60) * (len(g) - 1) for g in groups}
    game = Game.new(case_of_table("random", CostGame.from_costs(costs)))
    game.tables.append(new_table(game.case, 1))
    for phase in ("pairs", "groups", "shock 1"):
        game.start(phase, 900)
        while game.room.status == "running":
            game.tick(2)
    assert game.tables[0].outcomes[2]
    assert max(move.seconds for move in game.moves if move.company) < 600
