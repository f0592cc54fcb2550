"""A season's record, made by an observer who sees everyone's books."""

from collections.abc import Mapping
from copy import deepcopy
from dataclasses import replace

import numpy as np

from cohaul.agents.hooks import call
from cohaul.agents.messages import Members
from cohaul.agents.strategies import Strategy
from cohaul.agents.supplier import SupplierAgent
from cohaul.coordinator.log import Offered, Regrouped
from cohaul.coordinator.protocol.negotiation import Negotiation
from cohaul.scenarios.names import natural_key
from cohaul.simulation.records import RoundRecord, Season
from cohaul.simulation.seasons import Conditions
from cohaul.simulation.story import Storyteller
from cohaul.solver import price


def observe(
    number: int, conditions: Conditions, agents: Mapping[str, SupplierAgent], talks: Negotiation
) -> Season:
    proposer, scenario = talks.proposer, conditions.scenario
    alliances = tuple(sorted(talks.deals, key=lambda group: natural_key(group[0])))
    plans = {}
    replanning_costs: dict[Members, float] = {}
    for group in alliances:
        offer = talks.deals[group].offers[group[0]]
        if (declared := proposer.solution(offer)) is None:
            continue
        pricing = price(scenario.of(group), declared.plan)
        plans[group] = replace(declared, pricing=pricing, proven_optimal=False, lower_bound=None)
        if offer.replanned and (usual := proposer.costs.priced(group).solution):
            cheapest = price(scenario.of(group), usual.plan)
            replanning_costs[group] = pricing.total_cost - cheapest.total_cost
    rounds = (
        RoundRecord(
            r.members,
            r.declined,
            {n: float(agents[n].cost(o)) for n, o in r.offers.items()},
            r.haggles,
        )
        for r in (m.round for m in talks.log if isinstance(m, Offered | Regrouped))
    )
    season = Season(
        number=number,
        scenario=scenario,
        alliances=alliances,
        accounts={name: agent.account for name, agent in agents.items() if agent.account},
        plans=plans,
        alone={name: agent.alone for name, agent in agents.items() if agent.alone},
        rounds=tuple(rounds),
        moves=(),
        losing_seasons={name: agent.losing_seasons for name, agent in agents.items()},
        notice_served=talks.next_notices(),
        lessons={name: _lessons(agent) for name, agent in agents.items()},
        replanning_costs=replanning_costs,
        changed=conditions.changed,
        doubts=proposer.doubts(alliances),
    )
    return replace(season, moves=tuple(Storyteller(season, agents, talks).tell(conditions.events)))


def _lessons(agent: SupplierAgent) -> object:
    """A snapshot of what the agent's strategy has learnt, safe to compare across seasons."""
    lessons = call(Strategy.lessons, agent.strategy, SupplierAgent.past.of(agent))
    return lessons.tolist() if isinstance(lessons, np.ndarray) else deepcopy(lessons)
