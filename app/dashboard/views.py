"""The views that only show findings, the one that shows a season, and the way to a solo game."""

from collections import Counter

from nicegui import ui

from cohaul.classroom.pricing import forest
from cohaul.dashboard.questions import Results
from cohaul.dashboard.session import Session
from cohaul.dashboard.widgets import FIELD, banner, button, card, charts, text
from cohaul.report.blocks import TextTable, shortened
from cohaul.results.summary import position_grid
from cohaul.scenarios.labels import Labels
from cohaul.scenarios.wording import amount, listed, money
from cohaul.simulation.records import described
from cohaul.solver import Solution

LETTERS_A_PAGE = 25


def verdict(session: Session, findings: Results) -> None:
    run, stability, drawn = findings.run, findings.stability, findings.charts
    if stability:
        summary = stability.overview
        banner(summary.headline, summary.lines, summary.tone)
        with card("What each would pay, as recommended"):
            text(position_grid(summary.positions, summary.labels), *summary.caveats)
    else:
        banner(run.overview.headline, [*run.overview.lines, "What to recommend is not yet known."])
    charts(drawn, "core", "excess")
    with card("What the negotiation comes to, under your rule"):
        text(*run.blocks())
    charts(drawn, "costs")
    if stability:
        with card("Which rules would hold everyone"):
            text(*stability.detail_blocks())
            if not session.all_rules:
                ui.label("For more rules, switch on All rules, under Terms.").classes("caption")


def routes(session: Session, findings: Results) -> None:
    run = findings.run
    plans = {run.members: run.solution} if run.solution else {}
    plans |= {(name,): plan for name, plan in run.season.alone.items() if name not in run.members}
    total = money(sum(plan.total_cost for plan in plans.values()), run.scenario.currency)
    banner(
        f"Routes and stock cost {total}",
        [_in_words(run.overview.labels.opening(group), plan) for group, plan in plans.items()],
    )
    charts(findings.charts, "routes")
    charts(findings.charts, "stock", "convergence")


def _in_words(who: str, plan: Solution) -> str:
    trips = Counter(trip.route.vehicle for trip in plan.pricing.trips)
    used = listed(f"{count:,} by {vehicle}" for vehicle, count in trips.items()) or "none"
    return (
        f"{who}: {amount(plan.total_cost)}, of which "
        f"{amount(plan.pricing.costs['holding'])} is holding. Routes: {used}."
    )


def negotiation(session: Session, findings: Results) -> None:
    summary = findings.run.overview
    banner(summary.headline, summary.lines)
    with ui.element("div").classes("pair"):
        with card("What each pays"):
            text(position_grid(summary.positions, summary.labels), *findings.run.story_blocks())
        charts(findings.charts, "offers")
    with card("Transcript"):
        columns = ["from", "to", "says"]
        letters = findings.run.tables["transcript"][columns].to_dict("records")
        ui.table(
            columns=[{"name": c, "label": c, "field": c, "align": "left"} for c in columns],
            rows=[letter | {"id": number} for number, letter in enumerate(letters)],
            pagination=LETTERS_A_PAGE,
        ).props("flat dense wrap-cells")


def seasons(session: Session) -> None:
    if (history := session.seasons.value) is None:
        return
    past = history.result.history
    labels = Labels(history.result.scenario.supplier_names)
    moves = [labels.shortened(str(move)) for move in past[-1].moves] or ["Nothing changes."]
    standing = described(past[-1].alliances) + (" share trucks" if past[-1].alliances else "")
    banner(f"Season {len(past)}: {labels.shortened(standing)}", moves)
    charts(history.charts, "membership", "costs")
    if len(past) > 1:
        with card("The story so far"):
            rows = [[str(s.number), str(move)] for s in past for move in s.moves]
            told = str(history.result.ending), TextTable(["season", "what happened"], rows, 2)
            text(*(shortened(block, labels) for block in told), *labels.legend())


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
    real = "Or play the real case of five Swedish forest companies"
    with card(real), ui.element("div").classes("bar"):
        names = list(forest().companies)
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
