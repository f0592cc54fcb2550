"""What a user should know about some plans, and would not see from their costs."""

from collections import Counter
from collections.abc import Iterable

from cohaul.coalitions.costs import CoalitionCosts
from cohaul.coalitions.sharing_groups import sharing_groups
from cohaul.games import Coalition
from cohaul.games.game import label
from cohaul.scenarios import Scenario
from cohaul.scenarios.ties import is_cheaper
from cohaul.scenarios.wording import amounts, listed
from cohaul.solver import Plan


def cheaper_plans(costs: CoalitionCosts, groups: Iterable[Coalition]) -> list[str]:
    """Where a group's cost is not the one that a negotiation would offer."""
    changes = []
    for group in groups:
        known = costs.priced(group)
        if known.offered_at is not None and is_cheaper(known.cost, known.offered_at):
            after, before = amounts(known.cost, known.offered_at)
            who = label(group) if len(group) > 1 else f"{group[0]} alone"
            changes.append(f"{who} ({after} instead of {before})")
    if not changes:
        return []
    return [
        f"Pricing the coalitions turned up a cheaper plan for {listed(changes)}. "
        "So some figures differ from those of cohaul run."
    ]


def unshared_trucks(scenario: Scenario, plan: Plan) -> list[str]:
    members, groups = scenario.supplier_names, sharing_groups(scenario, plan)
    if len(groups) == 1:
        return []
    if len(groups) == len(members):
        return [f"{listed(members)} share no truck, so the alliance changes no route."]
    *others, _ = sorted(groups, key=len)
    return [
        f"{listed(group)} share{'s' * (len(group) == 1)} no truck with the other members."
        for group in others
    ]


def overbooking(scenario: Scenario, plans: Iterable[Plan], whose: str) -> list[str]:
    """Each plan is made with the whole fleet to choose from, so together they may exceed it."""
    hired = Counter((route.period, route.vehicle) for plan in plans for route in plan.routes)
    counts = {v.name: v.count for v in scenario.vehicles if v.count is not None}
    over = sorted((t, name) for (t, name), n in hired.items() if n > counts.get(name, n))
    if not over:
        return []
    period, name = over[0]
    periods = len({period for period, _ in over})
    return [
        f"{whose} together need more trucks than there are: {hired[period, name]} of {name} in "
        f"period {period}, whose count is {counts[name]}."
        + f" That happens in {periods} periods." * (periods > 1)
        + " Each plan is costed as if it had the fleet to itself."
    ]
