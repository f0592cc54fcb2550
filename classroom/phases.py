"""The phases that may come next, and what each is called."""

from typing import NamedTuple

from cohaul.classroom.case import TELLING_RULES, Case
from cohaul.classroom.records import Phase, Room

RULE_NAMES = {
    "weight": "the weight rule",
    "proportional": "the proportional rule",
    "shapley": "the Shapley value",
    "nucleolus": "the nucleolus",
}


class Choice(NamedTuple):
    heading: str
    label: str
    phase: Phase


def title(phase: Phase) -> str:
    if phase.kind == "rule":
        return f"Stay or leave, under {RULE_NAMES[phase.rule]}"
    return "Pairs only" if phase.kind == "pairs" else "Any group"


def current(room: Room) -> Phase:
    """The latest phase or, before play, the first one as it will be."""
    return room.phases[-1] if room.phases else Phase(kind="pairs", out=room.late)


def choices(case: Case, room: Room) -> dict[str, Choice]:
    """The phases that may come next, by form key. A shock or an exit lasts until it is undone."""
    now = current(room)

    def phase(**changes: object) -> Phase:
        return Phase(kind="groups", market=now.market, out=now.out).model_copy(update=changes)

    free = {kind: phase(kind=kind) for kind in ("pairs", "groups")}
    found: dict[str, Choice] = {kind: Choice("Bargaining", title(p), p) for kind, p in free.items()}
    changes = {}
    for number, market in enumerate(case.markets):
        if number != now.market:
            news = market.news or "The figures are as they were at the start."
            also = " The earlier shock is over." if number and now.market else ""
            changes[f"shock {number}"] = phase(market=number, news=news + also)
    for number, name in enumerate(case.companies):
        if name in now.out:
            out = tuple(other for other in now.out if other != name)
            changes[f"enters {number}"] = phase(out=out, news=f"{name} enters the market.")
        elif len(case.companies) - len(now.out) > 2:
            out = case.in_order([*now.out, name])
            changes[f"leaves {number}"] = phase(out=out, news=f"{name} leaves the market.")
    found |= {key: Choice("Any group, after a change", p.news, p) for key, p in changes.items()}
    for rule in (r for r in case.rules if r not in TELLING_RULES or room.reveal == "books"):
        imposed = phase(kind="rule", rule=rule)
        found[f"rule {rule}"] = Choice("Impose a rule", title(imposed), imposed)
    return found


def usual_next(case: Case, room: Room) -> str | None:
    """The next phase's key in the usual order: pairs, any group, then an entrant or a shock."""
    played, out = room.phases, current(room).out
    if not played and len(case.companies) - len(out) > 2:
        return "pairs"
    if not any(phase.kind == "groups" for phase in played):
        return "groups"
    if any(phase.news for phase in played):
        return None
    return f"enters {case.companies.index(out[0])}" if out else "shock 1"
