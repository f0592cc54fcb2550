"""Play a supplier: your own books and the offer, and only afterwards everyone else's."""

from collections.abc import Callable
from functools import partial

from nicegui import ui

from cohaul.agents.messages import Accept, Appeal, Counter, Decline, Pledge
from cohaul.dashboard.questions import Play, Reveal
from cohaul.dashboard.session import Session
from cohaul.dashboard.widgets import FIELD, banner, button, card, charts, text
from cohaul.report.blocks import Grid
from cohaul.results.plans import money
from cohaul.scenarios.clock import period_name
from cohaul.scenarios.values import LARGEST
from cohaul.scenarios.wording import amount, amounts, listed, percent
from cohaul.simulation.human_player import Answer, Turn


def play(session: Session) -> None:
    game, now = session.game.question, session.game.value
    if not isinstance(game, Play) or now is None:
        return _invitation(session)
    if isinstance(now, Turn):
        _turn(session, game, now)
    else:
        _reveal(game, now)
    with ui.element("div").classes("bar"):
        button("Start again", session.game.clear)
    return None


def _invitation(session: Session) -> None:
    scenario = session.case.scenario
    banner(
        "Take one supplier's seat",
        [
            "You see your own books and each offer, and nothing else. Agents play the others.",
            f"Costs are shared by the {scenario.alliance.rule} rule. Pay as little as you can.",
        ],
    )
    with card(), ui.element("div").classes("bar"):
        names = list(scenario.supplier_names)
        who = ui.select(names, label="Play as", value=names[0]).props(FIELD)
        haggling = ui.switch("Allow counter-offers", value=True)
        button("Start", lambda: session.play(who.value, bool(haggling.value)), "unelevated")


def _turn(session: Session, game: Play, turn: Turn) -> None:
    me, offer, position, scenario = game.supplier, turn.offer, turn.position, game.case.scenario
    saving = position.cost_alone - position.cost
    when = f"Round {offer.round} of {offer.deadline}" if offer.round else "Final offer"
    banner(
        f"You are {me}. {when}: share trucks with {listed(n for n in offer.members if n != me)}?",
        [
            f"You would pay {money(scenario, position.cost)}, which is {amount(abs(saving))} "
            f"{'less' if saving >= 0 else 'more'} than alone."
        ],
        "good" if position.gain >= 0 else "bad",
    )
    with ui.element("div").classes("pair"):
        with card("Your books"):
            text(_books(turn))
        with card("Your answer"):
            _answers(turn, partial(session.answer, turn))
    with card("The deliveries on offer, in kg"):
        first_day, numbers = scenario.first_day, range(1, scenario.periods + 1)
        periods = [period_name(first_day, n) if first_day else f"period {n}" for n in numbers]
        rows = [[d.retailer, d.product, *(f"{kg:,.0f}" for kg in d.kg)] for d in offer.deliveries]
        text(Grid(["retailer", "product", *periods], rows, 2))


def _books(turn: Turn) -> Grid:
    offer, position = turn.offer, turn.position
    extras = {"Fee": offer.fee, "Side payment": -offer.rebate}
    lines = {
        "Transport bill": offer.transport_bill,
        "Your holding cost": position.cost - offer.transport_bill - sum(extras.values()),
        **{item: cost for item, cost in extras.items() if cost},
        "In all, with this offer": position.cost,
        "Going alone": position.cost_alone,
        "The most that you mean to pay": position.cost + position.gain,
    }
    return Grid(["", "a season"], list(zip(lines, amounts(*lines.values()), strict=True)))


def _answers(turn: Turn, give: Callable[[Answer], None]) -> None:
    me = turn.position.supplier
    if isinstance(turn.question, Appeal):
        text(
            f"Others will join only for rebates of {amount(turn.question.needed)} in all. What is "
            "the most that you will pay towards them? If the pledges fall short, nobody pays."
        )
        return _with_amount("Pledge", "At most", lambda most: give(Pledge(me, most)))
    with ui.element("div").classes("bar"):
        button("Accept", lambda: give(Accept(me)), "unelevated")
        button("Decline", lambda: give(Decline(me)))
    if turn.offer.round:
        text("Or ask the others for a rebate. With no deal by the last round, this group is off.")
        _with_amount("Counter", "Rebate", lambda rebate: give(Counter(me, rebate)))
    return None


def _with_amount(action: str, label: str, give: Callable[[float], None]) -> None:
    def send() -> None:
        if field.value is not None and 0 <= field.value < LARGEST:
            give(float(field.value))
        else:
            field.error = "Give 0 or more."

    with ui.element("div").classes("bar"):
        field = ui.number(label, validation={}).props(f"{FIELD} step=any hide-bottom-space")
        button(action, send)


def _reveal(game: Play, reveal: Reveal) -> None:
    season, me = reveal.run.season, game.supplier
    outcome = str(reveal.run.blocks()[0]).splitlines()
    if mine := season.accounts.get(me):
        pays, alone = amounts(mine.pays, mine.alone)
        result = (
            f"You pay {pays}, against {alone} alone"
            if mine.alliance
            else f"You go alone, for {alone}"
        )
        banner(result, outcome, "good" if mine.pays < mine.alone else "plain")
    else:
        banner(f"{me} is not in the market in the first season", outcome)
    with card("What everyone else knew"):
        rows = [
            [
                s.name,
                "you" if s.name == me else s.strategy,
                percent(s.min_saving, 1),
                f"{s.declares:g} × true",
                *amounts(account.alone, account.pays, account.alone - account.pays),
            ]
            for s in season.scenario.suppliers
            if (account := season.accounts.get(s.name))
        ]
        header = ["supplier", "strategy", "must save", "declared holding", "alone", "pays", "saves"]
        text(Grid(header, rows, 2), "\n".join(map(str, season.moves)))
    charts(reveal.charts, "offers", "costs")
