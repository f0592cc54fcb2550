"""The message bus, which carries every message and keeps the transcript."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import overload

from cohaul.agents.messages import (
    Answer,
    Appeal,
    Application,
    Award,
    Ballot,
    Call,
    Invitation,
    Offer,
    Pledge,
    Question,
    Quote,
    Reply,
    Tender,
    Vote,
)


@dataclass(frozen=True)
class Letter:
    """A question from the coordinator to a supplier, or that supplier's answer."""

    season: int
    supplier: str
    message: Question | Answer

    @property
    def to_supplier(self) -> bool:
        return isinstance(self.message, Question)


class MessageBus:
    def __init__(self) -> None:
        self.season = 0
        self.transcript: list[Letter] = []
        self._addresses: dict[str, Callable[[Question], Answer | None]] = {}

    def register(self, supplier: str, receive: Callable[[Question], Answer | None]) -> None:
        self._addresses[supplier] = receive

    @overload
    def ask(self, supplier: str, question: Call) -> Tender: ...
    @overload
    def ask(self, supplier: str, question: Offer) -> Reply: ...
    @overload
    def ask(self, supplier: str, question: Appeal) -> Pledge: ...
    @overload
    def ask(self, supplier: str, question: Quote) -> Application: ...
    @overload
    def ask(self, supplier: str, question: Ballot | Invitation) -> Vote: ...
    @overload
    def ask(self, supplier: str, question: Award) -> None: ...
    def ask(self, supplier: str, question: Question) -> Answer | None:
        self.transcript.append(Letter(self.season, supplier, question))
        answer = self._addresses[supplier](question)
        if answer is not None:
            self.transcript.append(Letter(self.season, supplier, answer))
        return answer
