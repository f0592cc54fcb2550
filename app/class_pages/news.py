"""A table's moves as one student is told them."""

from cohaul.classroom.case import Case
from cohaul.classroom.records import Move
from cohaul.games.game import label
from cohaul.scenarios.wording import listed

ANSWERS = {"accepts": "accepted", "declines": "declined", "counters": "countered"}


def told(move: Move, me: str, case: Case) -> str | None:
    """None where it is no business of that company's. Only its own share is ever named."""
    who = move.company + " (agent)" * (not move.player)
    if move.company == me:
        who = "You" if move.player else "An agent in your seat"
    group, why, mine = label(move.shares), f" {move.reason}".rstrip(), me in move.shares
    share = case.text(move.shares[me]) if mine else ""
    match move.action:
        case "proposes" if mine:
            return f"{who} proposed {group}, with {share} for you."
        case "accepts" | "declines" | "counters" if mine:
            return f"{who} {ANSWERS[move.action]} the proposal for {group}.{why}"
        case "withdraws" if mine:
            return f"{who} withdrew the proposal for {group}."
        case "lapses" if mine:
            return f"The proposal for {group} lapsed.{why}"
        case "deal":
            return f"{listed(move.shares)} made a deal." + f" You save {share}." * mine
        case "ends":
            return f"The deal of {group} has ended.{why}"
        case "repriced" if mine:
            return f"Your deal's saving has changed. Split equally, that leaves you {share}."
        case "billed" if mine:
            return f"The rule has billed {group}. You save {share}."
        case "unbilled":
            return move.reason
        case "stays" | "leaves":
            return f"{who} chose to {move.action[:-1]}."
        case "steps in":
            return f"An agent plays {move.company} for now.{why}"
        case "is back" | "sits down" if move.company != me:
            return f"{move.player} {move.action} as {move.company}."
    return None
