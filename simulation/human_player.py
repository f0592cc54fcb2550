"""A person in one supplier's seat, against the agents.

The season is replayed from the start with the answers given so far, up to the next question. The
planner remembers its searches, so that is quick, and nothing has to wait for the person.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from cohaul.agents.messages import Appeal, Offer, Pledge, Reply
from cohaul.agents.post import Post
from cohaul.agents.strategies import Position, Strategy
from cohaul.coordinator.book.planner import Planner
from cohaul.scenarios import InputError, Scenario
from cohaul.simulation.model import AllianceModel
from cohaul.solver import Search

Answer = Reply | Pledge


@dataclass(frozen=True, eq=False)
class Turn:
    """A question for the player, with only what that supplier knows."""

    question: Offer | Appeal
    position: Position

    @property
    def offer(self) -> Offer:
        return self.question.offer if isinstance(self.question, Appeal) else self.question


class _Unanswered(Exception):
    def __init__(self, turn: Turn) -> None:
        self.turn = turn


class _Replay(Strategy):
    post: Post

    def __init__(self, answers: Sequence[Answer]) -> None:
        self._answers = iter(answers)

    def reply(self, position: Position) -> Reply:
        if isinstance(answer := self._next(position), Pledge):
            raise InputError("An offer takes Accept, Counter or Decline, not a pledge.")
        return answer

    def pledge(self, position: Position, needed: float) -> float:
        if not isinstance(answer := self._next(position), Pledge):
            raise InputError("An appeal takes a pledge, which may be of 0.")
        return answer.amount

    def _next(self, position: Position) -> Answer:
        if (answer := next(self._answers, None)) is None:
            question = self.post.transcript[-1].message
            assert isinstance(question, Offer | Appeal)
            raise _Unanswered(Turn(question, position))
        return answer


def play(
    scenario: Scenario, supplier: str, answers: Sequence[Answer], search: Search, planner: Planner
) -> Turn | AllianceModel:
    """The player's next turn or, once the season is over, the model with its record."""
    replay = _Replay(answers)
    model = AllianceModel(scenario, strategies={supplier: replay}, search=search, planner=planner)
    replay.post = model.post
    try:
        model.step()
    except _Unanswered as unanswered:
        return unanswered.turn
    return model
