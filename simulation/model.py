"""The Mesa model. One step is one season."""

import math
from collections.abc import Mapping
from typing import Any

from cohaul.agents.message_bus import MessageBus
from cohaul.agents.messages import Members
from cohaul.agents.strategies import Strategy, strategy_for
from cohaul.agents.supplier import SupplierAgent
from cohaul.coalitions.costs import CoalitionCosts
from cohaul.coalitions.routing.planner import Planner
from cohaul.coalitions.rules import RuleFunction, sharing_rule
from cohaul.coalitions.sources import Source, coalition_costs, load_source
from cohaul.coordinator.agent import CoordinatorAgent, Market
from cohaul.coordinator.offers import Proposer
from cohaul.scenarios import InputError, Scenario
from cohaul.scenarios.arguments import checked
from cohaul.scenarios.errors import check_known
from cohaul.scenarios.names import in_natural_order
from cohaul.scenarios.table import require_routes
from cohaul.simulation.mesa_model import Collector, MesaModel
from cohaul.simulation.observer import observe
from cohaul.simulation.records import Season
from cohaul.simulation.seasons import Chance, Conditions, Drift, Seasons, drift_from, seed_from
from cohaul.solver import NoFeasiblePlan, Search, Solution

Choice = str | Strategy | type[Strategy]
Strategies = Mapping[str, Choice] | Choice
"""In place of the scenario's: by supplier, or one for all."""


class AllianceModel(MesaModel):
    """The Mesa model of suppliers and a coordinator. A step is a season, recorded in `history`."""

    supplier_class: type[SupplierAgent] = SupplierAgent
    _parts = (CoalitionCosts, Proposer, MessageBus, Seasons, Strategy)

    @checked
    def __init__(
        self,
        scenario: Source,
        *,
        rule: str | RuleFunction | None = None,
        strategies: Strategies | None = None,
        drift: Drift | Mapping[str, float] | None = None,
        search: Search | None = None,
        planner: Planner | None = None,
        supplier_class: type[SupplierAgent] | None = None,
        seasons: int | None = None,
        rng: Any = ...,
        seed: Any = ...,
    ) -> None:
        """Set up the agents. Mesa's `run_model` and `batch_run` stop after `seasons`.

        rng: seeds the drift, the market and the agents, and never the searches. As in Mesa, it is
            a number, a Generator, a SeedSequence, or None for a new seed. By default `search.seed`.
        seed: Mesa's older name for `rng`.
        """
        self.search = search or Search()
        self.seed = _seed(rng, seed, self.search.seed)
        chance = Chance(self.seed)
        super().__init__(rng=chance.model())
        # `checked` has seen the argument, but not a subclass's own attribute.
        self.supplier_class = kind = supplier_class or self.supplier_class
        if not (isinstance(kind, type) and issubclass(kind, SupplierAgent)):
            raise InputError("supplier_class must be a subclass of cohaul.SupplierAgent.")
        # Mesa has a `scenario` of its own.
        self.case = case = load_source(scenario)
        self.rule = sharing_rule(rule or case.alliance.rule)
        if not isinstance(strategies, Mapping):
            strategies = dict.fromkeys(case.supplier_names, strategies) if strategies else {}
        _check(case, strategies, drift := drift_from(drift) or Drift())
        self.rule.check(case)
        if seasons is not None and seasons < 1:
            raise InputError(f"seasons must be 1 or more, not {seasons}.")
        self.season, self._last_season = 0, seasons
        self.history: list[Season] = []
        self.post = MessageBus()
        self._planner = planner or Planner()
        self._own_plans = coalition_costs(case, self.search, self._planner)  # on the true figures
        self._conditions = Seasons(case, drift, chance)
        self.suppliers: dict[str, SupplierAgent] = {}
        for supplier in case.suppliers:
            name = supplier.name
            strategy = strategy_for(name, strategies.get(name, supplier.strategy))
            agent = self.supplier_class(self, case.of([name]), strategy, self._solve_alone)
            self.suppliers[name] = agent
            if agent.own_rng is None:
                agent.own_rng = chance.supplier(name)
            self.post.register(name, agent.receive)
        self.coordinator = CoordinatorAgent(
            self, self.post, Market.of(case), case.alliance, self.rule, self.search, self._planner
        )
        self.datacollector = Collector(self.supplier_class)

    def step(self) -> None:
        """Play a season: apply events, let suppliers price going alone, and then negotiate."""
        self.season = self.post.season = self.season + 1
        conditions = next(self._conditions)
        present = self._open_market(conditions)
        self.agents.select(lambda agent: agent in present.values()).do("step")
        self.coordinator.call(Market.of(conditions.scenario), conditions.present)
        self.coordinator.negotiate(self._founders(conditions.present))
        self.history.append(observe(self.season, conditions, present, self.coordinator.talks))
        self.datacollector.collect(self)
        if self.season == self._last_season:
            self.running = False

    def _open_market(self, conditions: Conditions) -> dict[str, SupplierAgent]:
        books = {name: conditions.scenario.of([name]) for name in conditions.present}
        for name, agent in self.suppliers.items():
            if name in books:
                agent.enter_market(books[name])
            else:
                agent.leave_market()
        # Run side by side now, so that each supplier finds its own search done.
        if conditions.scenario is not self._own_plans.scenario:
            self._own_plans.turn_to(conditions.scenario)
        self._own_plans.price([(name,) for name in books])
        return {name: self.suppliers[name] for name in books}

    def _solve_alone(self, books: Scenario) -> Solution | float:
        known = self._own_plans.priced(books.supplier_names)
        if math.isinf(known.cost):
            when = f" in season {self.season}" if self.season > 1 else ""
            name = books.supplier_names[0]
            raise NoFeasiblePlan(f"{name} cannot deliver alone{when}. {known.no_plan}")
        return known.solution or known.cost

    def _founders(self, present: Members) -> Members | None:
        if self.season > 1:
            return None
        invited = self.case.alliance.members
        return present if invited is None else in_natural_order(set(invited) & set(present))


def _seed(rng: object, seed: object, usual: int) -> int:
    """The seed from `rng` or `seed`, else `usual`. Mesa 3.5's `batch_run` adds `seed=None`."""
    given = {name: value for name, value in (("rng", rng), ("seed", seed)) if value is not ...}
    chosen = {name: value for name, value in given.items() if value is not None}
    if len(chosen) > 1:
        raise InputError("Give rng or seed, not both.")
    return seed_from(*(chosen or given).popitem()) if given else usual


def _check(scenario: Scenario, strategies: Mapping[str, Choice], drift: Drift) -> None:
    for name in strategies:
        check_known(name, scenario.supplier_names, "strategies: {} is not a supplier.")
    if drift.demand or drift.fuel_price:
        require_routes(scenario, f"a drift of {'demand' if drift.demand else 'fuel_price'}")
