"""The agents that play empty seats. They bargain from their outside options."""

from collections.abc import Iterator, Mapping

import numpy as np
from scipy.linalg import null_space

from cohaul.classroom.bargaining import Play
from cohaul.classroom.case import Members, Shares, rounded
from cohaul.classroom.records import Proposal
from cohaul.games.core import nearest_within
from cohaul.games.minimax import Rows
from cohaul.scenarios.ties import highest_first

HOLDOUTS = 2  # against other agents in a phase, where no shares would hold every group
INITIATIVES = 6  # proposals of its own in a phase
NOT_WORTH_IT = 0.01  # of a group's saving: nobody haggles over less

Needs = Mapping[Members, float]
"""The least that some members must get between them."""


def answer(play: Play, name: str) -> bool:
    """Let an agent make one pending decision: leave, stay or answer. Says if there was one.

    An agent that stands in for an absent student never decides whether to leave.
    """
    decides = play.table.seats[name].stand_in != "absent" and play.deal_of(name)
    if decides and play.loses(name):
        play.leave(name)
    elif decides and play.phase.kind == "rule" and name not in play.table.staying:
        play.stay(name)
    elif waiting := [p for p in play.table.proposals if name in p.awaited]:
        _answer(play, name, max(waiting, key=lambda proposal: proposal.shares[name]))
    else:
        return False
    return True


def take_initiative(play: Play, name: str) -> bool:
    """Let an agent propose its best group, if that beats its present deal. Says whether it did."""
    table = play.table
    tried = [members for who, members in table.initiatives if who == name]
    if len(tried) >= INITIATIVES or any(p.proposer == name for p in table.proposals):
        return False
    taken = {*tried, *map(tuple, table.deals), *(tuple(p.shares) for p in table.proposals)}
    aims = {g: _aim(play, name, g) for g in play.savings if name in g and g not in taken}
    hopes = {members: aim[name] for members, aim in aims.items() if aim}
    for members in highest_first(hopes, max(hopes.values(), default=0.0))[:3]:
        terms, _ = _terms(play, name, aims[members], firm=False)
        if terms and terms[name] > play.saves(name) + _slack(play, members):
            table.initiatives.append((name, members))
            play.propose(name, terms)
            return True
    return False


def _answer(play: Play, name: str, proposal: Proposal) -> None:
    offered, members = proposal.shares, tuple(proposal.shares)
    # Agents must give way to each other in the end, but a student cannot wear one down.
    held_out, to_agent = (
        play.table.holdouts.get(name, 0),
        play.table.seats[proposal.proposer].by_agent,
    )
    terms, holds_out = _terms(play, name, offered, firm=held_out < HOLDOUTS or not to_agent)
    enough = offered[name] >= _least(play, name, members)
    if enough and not (terms and terms[name] > offered[name] + _slack(play, members)):
        play.accept(name, proposal.number)
    elif terms and terms != play.deal_of(name):
        play.table.holdouts[name] = held_out + (holds_out and to_agent)
        play.propose(name, terms, proposal.number, _grounds(play, name, offered))
    else:
        play.decline(name, proposal.number, _grounds(play, name, offered))


def _grounds(play: Play, name: str, offered: Shares) -> str:
    """The reason that an agent gives for refusing an offer. It reveals no figure."""
    members = tuple(offered)
    if play.deal_of(name) and offered[name] <= play.saves(name):
        return "It does at least as well where it is."
    needs = _elsewhere(play, members).items()
    if any(name in group and sum(offered[n] for n in group) < need for group, need in needs):
        return "It could do better in another group."
    return "It wants a larger part of the saving."


def _terms(play: Play, name: str, aim: Shares, firm: bool) -> tuple[Shares | None, bool]:
    """Adjust the shares `aim` as little as possible to meet the first feasible set of `_demands`.
    Also return whether the agent is holding out for a larger share of its own."""
    members, saving = tuple(aim), play.savings[tuple(aim)]
    for needs, holds_out in _demands(play, name, aim, firm):
        matrix = np.array([[float(n in group) for n in members] for group in needs])
        rows = Rows(-matrix, -np.array(list(needs.values())) / saving)
        start = np.array(list(aim.values())) / saving
        if (point := nearest_within(start, rows, null_space(np.ones((1, len(aim)))))) is not None:
            shares = dict(zip(members, (saving * point).tolist(), strict=True))
            return rounded(shares, saving, play.case.decimals), holds_out
    return None, False


def _demands(play: Play, name: str, aim: Shares, firm: bool) -> Iterator[tuple[Needs, bool]]:
    """Sets of lower bounds on shares, from stable and fair down to merely acceptable."""
    members = tuple(aim)
    least: Needs = {(n,): _least(play, n, members) for n in members}
    fair: Needs = {(n,): _expects(play, n, members) for n in members}
    elsewhere = _elsewhere(play, members)
    yield _both(fair, elsewhere), False
    yield _both(least, elsewhere), False
    if firm:
        gains = ((need - sum(map(aim.__getitem__, g)), g) for g, need in elsewhere.items())
        gain = max((gain / len(g) for gain, g in gains if name in g), default=0.0)
        spare = play.savings[members] - sum(fair.values())
        yield _both(fair, {(name,): min(aim[name] + gain, fair[name,] + spare)}), gain > 0
    yield fair, False
    yield least, False


def _elsewhere(play: Play, members: Members) -> Needs:
    """The most that each subgroup could keep in another group, if its partners got fair shares."""
    needs: dict[Members, float] = {}
    for other, saving in play.savings.items():
        inside = tuple(name for name in other if name in members)
        if inside and inside != members:
            left = saving - sum(_expects(play, n, other) for n in other if n not in members)
            needs[inside] = max(left, needs.get(inside, left))
    return needs


def _aim(play: Play, name: str, members: Members) -> Shares:
    """An opening offer: fair shares, plus equal parts of the rest, of which `name` takes two."""
    expected = {member: _expects(play, member, members) for member in members}
    part = (play.savings[members] - sum(expected.values())) / (len(members) + 1)
    if part < play.case.step:
        return {}
    return {member: share + part * (1 + (member == name)) for member, share in expected.items()}


def _least(play: Play, name: str, members: Members) -> float:
    """The least share that an agent accepts: its minimum saving or, if more, what it saves now.
    To change partners it wants slightly more than it saves now."""
    now = play.saves(name) + play.case.step * (tuple(play.deal_of(name)) != members)
    return round(max(now, play.market.least.get(name, 0.0)), play.case.decimals)


def _expects(play: Play, name: str, members: Members) -> float:
    """The share that an agent thinks fair: half its Shapley value, or `_least` if that is more."""
    shapley = play.market.ruled("shapley", members)
    adds = shapley[name] if shapley else play.savings[members] / len(members)
    return max(_least(play, name, members), adds / 2)


def _slack(play: Play, members: Members) -> float:
    return max(1.5 * play.case.step, NOT_WORTH_IT * play.savings[members])


def _both(one: Needs, other: Needs) -> Needs:
    return {**one, **{group: max(need, one.get(group, need)) for group, need in other.items()}}
