import math
import random
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from threading import Barrier

import pytest

from cohaul.classroom import phases
from cohaul.classroom.case import rounded
from cohaul.classroom.records import Refused


def test_a_deal_needs_every_member(seated):
    room = seated()
    number = room.propose(C1=300, C2=500, C3=470)
    assert room.do("C2", "accept", number) == "You accepted. It still needs C3."
    assert room.table.deals == []
    assert room.do("C3", "accept", number) == "It is a deal. You save 470."
    assert (room.table.deals, room.table.proposals) == ([{"C1": 300, "C2": 500, "C3": 470}], [])


def test_a_counter_or_a_decline_ends_a_proposal(seated):
    room = seated()
    first = room.propose(C1=300, C2=40)
    room.do("C2", "propose", {"C1": 40, "C2": 300}, first)
    (counter,) = room.table.proposals
    assert (counter.proposer, counter.accepted, counter.is_counter) == ("C2", ["C2"], True)
    room.do("C1", "decline", counter.number)
    for company, number in (("C2", first), ("C1", counter.number)):
        with pytest.raises(Refused, match="no longer open"):
            room.do(company, "accept", number)


def test_only_its_members_can_answer_a_proposal(seated):
    room = seated()
    number = room.propose(C1=300, C2=40)
    for action in ("accept", "decline"):
        with pytest.raises(Refused):
            room.do("C3", action, number)


def test_a_deal_stands_until_a_member_takes_a_better_one(seated):
    room = seated()
    room.deal(C1=40, C2=300)
    with pytest.raises(Refused, match="more than the 300 you have"):
        room.do("C2", "accept", room.propose(C3=690, C2=300))
    with pytest.raises(Refused, match="alone is no better"):
        room.do("C2", "leave")
    room.deal(C3=689, C2=301)
    assert room.table.deals == [{"C2": 301, "C3": 689}]
    assert "C2 took a better one." in [move.reason for move in room.game.moves]


def test_partners_may_agree_to_a_new_split(seated):
    room = seated()
    room.deal(C1=300, C2=40)
    room.deal(C1=40, C2=300)
    assert room.table.deals == [{"C1": 40, "C2": 300}]


def test_an_earlier_yes_cannot_undo_a_deal_for_a_worse_one(seated):
    room = seated()
    earlier = room.propose(C2=300, C1=40)
    room.deal(C3=490, C2=500)
    with pytest.raises(Refused, match="no longer open"):
        room.do("C1", "accept", earlier)


@pytest.mark.parametrize(
    ("shares", "words"),
    [
        ({"C1": 340}, "at least one other"),
        ({"C2": 500, "C3": 490}, "A group is you"),
        ({"C1": 170, "C2": 170, "C9": 0}, "at your table"),
        ({"C1": 400, "C2": 400, "C3": 470}, "Only pairs"),
        ({"C1": 170, "C2": 171}, "add up to 341, but the group saves 340"),
        ({"C1": 350, "C2": -10}, "from 0 to 340"),
        ({"C1": math.nan, "C2": 340}, "from 0 to 340"),
        ({"C1": 169.5, "C2": 170.5}, "steps of 1"),
    ],
)
def test_a_bad_proposal_is_refused_with_the_reason(seated, shares, words):
    room = seated(phase="pairs")
    with pytest.raises(Refused, match=words):
        room.do("C1", "propose", shares)
    assert room.table.proposals == []


def test_of_two_acceptances_at_the_same_instant_one_makes_a_deal(seated, request):
    request.addfinalizer(partial(sys.setswitchinterval, sys.getswitchinterval()))
    sys.setswitchinterval(1e-6)
    for _ in range(100):
        room, together = seated(), Barrier(2)
        # Both deals need C2, which has said yes to each for the same share.
        first, second = room.propose(C1=40, C2=500, C3=730), room.propose(C2=500, C5=490)
        room.do("C2", "accept", first)

        def accept(company, number, room=room, together=together):
            together.wait()
            try:
                return room.do(company, "accept", number)
            except Refused as refusal:
                return str(refusal)

        with ThreadPoolExecutor(2) as pool:
            answers = sorted(pool.map(accept, ["C3", "C5"], [first, second]))
        assert [answer[:12] for answer in answers] == ["It is a deal", "That proposa"]
        assert len(room.table.deals) == 1


def test_a_shock_is_shared_equally_and_a_loser_may_leave(seated):
    room = seated()
    room.deal(C2=900, C3=90)
    room.game.end_phase()
    room.game.start("shock 1", None)  # a fee of 170 each
    assert room.table.deals == [{"C2": 730, "C3": -80}]
    room.do("C3", "leave")
    assert room.table.deals == []


def test_a_company_that_leaves_the_market_ends_its_deal_until_it_enters_again(seated):
    room = seated()
    room.deal(C2=900, C3=90)
    room.game.end_phase()
    room.game.start("leaves 2", None)
    assert room.table.deals == []
    with pytest.raises(Refused, match="C3 is not in the market"):
        room.propose(C2=900, C3=90)
    room.game.end_phase()
    room.game.start("enters 2", None)
    room.deal(C2=900, C3=90)


def test_under_an_imposed_rule_the_rest_are_billed_again_when_one_leaves(seated):
    room = seated(phase="rule weight")
    # C3 has 232,100 of 795,190 m3, so it pays 10,417 of 35,690, against 10,340 alone.
    assert room.table.deals[0]["C3"] == -77
    with pytest.raises(Refused, match="only stay or leave"):
        room.propose(C1=170, C2=170)
    room.do("C1", "stay")
    room.do("C3", "leave")
    # C1 has 77,360 of 563,090 m3, so it pays 3,613 of 26,300, against 3,780.
    assert (room.table.deals[0]["C1"], room.table.staying) == (167, [])
    room.game.end_phase()
    room.game.start("groups", None)
    assert room.table.deals == []


@pytest.mark.parametrize("seed", range(6))
def test_whatever_is_tried_no_company_is_in_two_deals_and_each_deal_adds_up(seated, seed):
    rng, room = random.Random(seed), seated(students=3 + seed % 3)
    game = room.game
    for _ in range(1500):
        play, (_, company) = game.play(room.table), rng.choice(list(room.tokens))
        size = rng.choice([2, 2, 3, 5])
        members = rng.choice([m for m in play.market.savings if company in m and len(m) == size])
        weights = {name: rng.random() for name in members}
        saving = play.market.savings[members]
        shares = {name: saving * w / sum(weights.values()) for name, w in weights.items()}
        number = rng.choice([0, *(proposal.number for proposal in room.table.proposals)])
        actions = [("accept", number)] * 12 + [("decline", number), ("stay",), ("leave",)]
        actions += [("propose", rounded(shares, saving, 0), c) for c in (None, None, number)]
        with suppress(Refused):
            room.do(company, *rng.choice(actions))
        if rng.random() < 0.3:
            game.tick(3)
        if rng.random() < 0.02 or game.room.status == "between":
            with suppress(Refused):
                game.end_phase()
            game.start(rng.choice(list(phases.choices(game.case, game.room))), None)
        dealt = [name for deal in room.table.deals for name in deal]
        assert len(dealt) == len(set(dealt))
        for deal in room.table.deals:
            assert sum(deal.values()) == game.play(room.table).savings[tuple(deal)]
    assert sum(move.action == "deal" for move in game.moves) > 4
