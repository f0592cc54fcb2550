"""The negotiation's messages, in words and as data."""

from collections.abc import Iterable
from dataclasses import asdict
from typing import Any

import pandas as pd

from cohaul.agents import messages as m
from cohaul.agents.message_bus import Letter
from cohaul.games.game import label
from cohaul.scenarios.wording import amount, listed


def transcript_table(letters: Iterable[Letter]) -> pd.DataFrame:
    rows = [_envelope(letter) | {"says": in_words(letter.message)} for letter in letters]
    return pd.DataFrame(rows, columns=["season", "from", "to", "message", "says"])


def transcript_data(letters: Iterable[Letter]) -> list[dict[str, Any]]:
    return [
        _envelope(letter) | {"content": asdict(letter.message, dict_factory=_plain)}
        for letter in letters
    ]


def _plain(fields: list[tuple[str, Any]]) -> dict[str, Any]:
    return {
        name: [row.model_dump(exclude_none=True) for row in value]
        if name in ("products", "demand", "vehicles", "tariffs")
        else value
        for name, value in fields
    }


def _envelope(letter: Letter) -> dict[str, Any]:
    ends = ("coordinator", letter.supplier)
    sender, recipient = ends if letter.to_supplier else ends[::-1]
    kind = type(letter.message).__name__
    return {"season": letter.season, "from": sender, "to": recipient, "message": kind}


def in_words(message: m.Question | m.Answer) -> str:
    match message:
        case m.Call(rule, fee, side_payments):
            terms = f"Costs will be shared by the rule {rule}"
            terms += f", with a fee of {amount(fee)}" if fee else ""
            return f"{terms}, and you may counter." if side_payments else f"{terms}."
        case m.Tender(_, products, demand):
            kg = amount(sum(sum(row.mean_kg) for row in demand))
            costs = listed(f"{p.holding_cost:g} for {p.name}" for p in products)
            goods = f"My demand is {kg} kg. Holding a kg for a period costs {costs}."
            own = listed(row.name for rows in (message.vehicles, message.tariffs) for row in rows)
            return (goods if products else "I have no goods.") + (f" I bring {own}." if own else "")
        case m.Offer():
            chance = f"Round {message.round} of {message.deadline}. " if message.round else ""
            other = f", instead of {_terms(message.instead_of)}" if message.instead_of else ""
            plan = " With another plan," if message.replanned else ""
            return f"{chance.strip()}{plan} I offer {_terms(message)}{other}.".strip()
        case m.Accept():
            return "I accept."
        case m.Counter(_, rebate):
            return f"I need a rebate of {amount(rebate)}."
        case m.Decline():
            return "I decline."
        case m.Appeal(offer, 0) if offer.regroups:
            return f"How much more would you pay for {_terms(offer)}?"
        case m.Appeal(_, needed):
            return f"Others need rebates of {amount(needed)}. What will you pay towards them?"
        case m.Pledge(_, most):
            return f"At most {amount(most)}."
        case m.Quote(offers):
            return f"You could have {', or '.join(map(_terms, offers))}."
        case m.Application(_, choices):
            return (
                f"I apply for {', or else '.join(map(label, choices))}."
                if choices
                else "I stay out."
            )
        case m.Ballot(applicant, with_applicant, without):
            choice = f"{_terms(with_applicant)}, not {_terms(without)}"
            return f"Admit {applicant}? You would have {choice}."
        case m.Invitation(offer, _):
            return f"Will you move, for {_terms(offer)}?"
        case m.Vote(_, yes):
            return "Yes." if yes else "No."
        case m.Award(offer, _):
            return f"It is agreed: {_terms(offer)}." if offer else "You go alone."


def _terms(offer: m.Offer) -> str:
    terms = f"a transport bill of {amount(offer.transport_bill)} in {label(offer.members)}"
    if offer.rebate:
        side = "less a rebate" if offer.rebate > 0 else "plus a side payment"
        terms += f", {side} of {amount(abs(offer.rebate))}"
    return terms
