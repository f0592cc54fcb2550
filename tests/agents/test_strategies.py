import pytest
from hypothesis import given, strategies as st

from cohaul import Accept, Counter, Decline, InputError, Position
from cohaul.agents.strategies import STRATEGIES, strategy_for


def position(gain, round=1, patient=False):
    return Position("A", 1000 - gain, 1000, gain, patient, round, deadline=5 if round else 0)


@pytest.mark.parametrize("name", STRATEGIES)
@given(gain=st.floats(-500, 500), round=st.integers(0, 5))
def test_no_strategy_accepts_a_loss_or_pledges_more_than_it_gains(name, gain, round):
    strategy = STRATEGIES[name]()
    reply = strategy.reply(position(gain, round))
    if round == 0:
        assert reply == (Accept("A") if gain >= 0 else Decline("A"))
    elif isinstance(reply, Counter):
        assert reply.rebate >= -gain
    else:
        assert 0 <= strategy.pledge(position(gain, round), needed=1e6) <= gain


@pytest.mark.parametrize(
    ("name", "asks"),
    [("truthful", [20] * 5), ("conceder", [120, 95, 70, 45, 20]), ("hardliner", [120] * 5)],
)
def test_what_each_asks_round_by_round(name, asks):
    replies = [STRATEGIES[name]().reply(position(-20, round)) for round in range(1, 6)]
    assert [reply.rebate for reply in replies] == pytest.approx(asks)


def test_a_patient_member_asks_until_the_deadline_and_then_stays():
    truthful = STRATEGIES["truthful"]()
    assert truthful.reply(position(-20, 4, patient=True)) == Counter("A", 20)
    assert truthful.reply(position(-20, 5, patient=True)) == Accept("A")


def test_an_unknown_strategy_gets_a_suggestion():
    with pytest.raises(InputError, match=r'S1.*"hardlinr".*Did you mean "hardliner"'):
        strategy_for("S1", "hardlinr")
