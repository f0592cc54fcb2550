"""Play a supplier: the class game for one, on its own page, with agents at the other seats."""

from nicegui import ui

from cohaul.classroom import forest
from cohaul.dashboard.session import Session
from cohaul.dashboard.widgets import FIELD, banner, button, card

FOREST = "five Swedish forest companies"


def play(session: Session) -> None:
    if session.game.busy:
        return banner("Pricing every group", ["Your game opens when that is done."])
    if session.take_seat():
        return _to_seat(session)
    banner(
        "Take one supplier's seat",
        [
            "Bargain with agents over who shares trucks, and how the saving is split: first in "
            "pairs, then in any group, then after a shock. They hold out for what they could get "
            "elsewhere.",
            "You see only your own books until the end. The other views are closed while you play.",
        ],
    )
    scenario = session.case.scenario
    with card(), ui.element("div").classes("bar"):
        names = list(scenario.supplier_names)
        who = ui.select(names, label="Play as", value=names[0]).props(FIELD)
        button("Start", lambda: session.play(who.value), "unelevated")
    with card(f"Or play the real case of {FOREST}"), ui.element("div").classes("bar"):
        names = list(forest.forest().companies)
        company = ui.select(names, label="Forest company", value=names[0]).props(FIELD)
        button("Play the forest", lambda: session.play(company.value, forest=True))
    return None


def closed_books(session: Session) -> None:
    banner("You are in a game", ["The others' books are closed until it is over."])
    with ui.element("div").classes("bar"):
        button("Back to your game", lambda: _to_seat(session), "unelevated")
        button("Give up, and open the books", session.give_up)


def _to_seat(session: Session) -> None:
    if session.solo:
        ui.navigate.to(f"/seat/{session.solo.token}")
