"""The views that only show findings, and the one that shows a season."""

from collections import Counter

from nicegui import ui

from cohaul.dashboard.questions import Findings
from cohaul.dashboard.session import Session
from cohaul.dashboard.widgets import banner, card, charts, text
from cohaul.games.wording import VERDICTS
from cohaul.report.blocks import Grid
from cohaul.results.verdict_words import agreement
from cohaul.scenarios.wording import amount, listed, money
from cohaul.simulation.ending import described
from cohaul.solver import Solution

LETTERS_A_PAGE = 25


def verdict(session: Session, findings: Findings) -> None:
    _headline(findings)
    drawn = findings.charts
    charts(drawn, "costs", "core" if "core" in drawn else "excess")
    with card("What the negotiation comes to"):
        text(*findings.run.blocks())
    if "core" in drawn:
        charts(drawn, "excess")
    if findings.stability:
        with card("Which rules would hold everyone"):
            text(*findings.stability.blocks())
            if not session.all_rules:
                ui.label("For more rules, switch on All rules, under Terms.").classes("caption")


def _headline(findings: Findings) -> None:
    first, *rest = str(findings.run.blocks()[0]).splitlines()
    outcome = " ".join([first, *rest])
    if findings.stability is None:
        return banner(
            first, [*rest, "Whether an alliance of everyone would hold is not yet known."]
        )
    analysis, rule = findings.stability.analysis, findings.case.scenario.alliance.rule
    grounds = str(findings.stability.blocks()[0]).splitlines()[0]
    count = len(analysis.game.players)
    if count < 2 or not analysis.judgements:
        return banner(grounds, [outcome])
    if rule in analysis.reasons:
        return banner(f"The {rule} rule does not apply", [analysis.reasons[rule], outcome])
    _, fate, tone = VERDICTS[analysis.judgements[rule].verdict]
    who = "the two suppliers" if count == 2 else f"all {count} suppliers"
    if count < len(findings.case.scenario.suppliers):
        who = f"the {count} suppliers at the table"
    details = [grounds, f"In the negotiation: {outcome}"]
    if findings.run.members == analysis.game.players:
        details += agreement(findings.stability.found)
    return banner(f"An alliance of {who} {fate}", details, tone)


def routes(session: Session, findings: Findings) -> None:
    run = findings.run
    plans = {run.members: run.solution} if run.solution else {}
    plans |= {(name,): plan for name, plan in run.season.alone.items() if name not in run.members}
    total = money(sum(plan.total_cost for plan in plans.values()), run.scenario.currency)
    banner(f"Routes and stock cost {total}", [_in_words(*pair) for pair in plans.items()])
    charts(findings.charts, "routes")
    charts(findings.charts, "stock", "convergence")


def _in_words(members: tuple[str, ...], plan: Solution) -> str:
    trips = Counter(trip.route.vehicle for trip in plan.pricing.trips)
    used = listed(f"{count:,} by {vehicle}" for vehicle, count in trips.items()) or "none"
    return (
        f"{listed(members)}: {amount(plan.total_cost)}, of which "
        f"{amount(plan.pricing.costs['holding'])} is holding. Routes: {used}."
    )


def negotiation(session: Session, findings: Findings) -> None:
    outcome, *details = findings.run.blocks()
    first, *rest = str(outcome).splitlines()
    banner(first, rest)
    with ui.element("div").classes("pair"):
        with card("What each pays"):
            text(*details)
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
    moves = [str(move) for move in past[-1].moves] or ["Nothing changes."]
    standing = f"{described(past[-1].alliances)}{' share trucks' * bool(past[-1].alliances)}"
    banner(f"Season {len(past)}: {standing}", moves)
    charts(history.charts, "membership", "costs")
    if len(past) > 1:
        with card("The story so far"):
            rows = [[str(s.number), str(move)] for s in past for move in s.moves]
            text(str(history.result.ending), Grid(["season", "what happened"], rows, 2))
