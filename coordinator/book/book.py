"""The coordinator's book of coalition plans.

Each search starts from what the book already holds: smaller coalitions' plans merged, and larger
ones' with members removed. Entries are kept by the content of the problem, so a coalition whose
figures have not changed is never solved again.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import combinations, groupby

from cohaul.coordinator.book.entries import Entry
from cohaul.coordinator.book.planner import Job, Planner, content_key
from cohaul.games import Coalition
from cohaul.scenarios import Scenario
from cohaul.scenarios.ties import highest_first, is_cheaper, lowest_first
from cohaul.solver import Plan, Search, Solution, price
from cohaul.solver.effort import cells, lighter
from cohaul.solver.plan import merged, restricted
from cohaul.solver.search import derived_seed
from cohaul.solver.stock import busy_suppliers, holding_costs

SEEDS = 3
DEEP_SHARE = 0.25  # of a full search's effort, for each seed and for combining them
# At quick effort a quarter is too little for a large coalition, so its first seed gets nearly all.
LOPSIDED, LARGE = (0.82, 0.06, 0.06, 0.06), 500  # the shares, and the demand rows × periods
FEW_COALITIONS = 15
TOP_SHARE = 0.6  # for the largest coalitions of a survey, from which the others start
EVERY_SPLIT = 12  # the most members for which every split in two is compared


def alone_job(scenario: Scenario, search: Search) -> Job:
    """The search for one supplier's plan, which is the same whoever asks for it."""
    return Job(scenario, search, "alone")


class Book:
    def __init__(self, scenario: Scenario, search: Search, planner: Planner) -> None:
        self.search, self.planner = search, planner
        self._by_content: dict[str, Entry] = {}
        self._earlier: dict[Coalition, Plan] = {}  # under other figures
        self.entries: dict[Coalition, Entry] = {}
        self.scenario = scenario
        self.turn_to(scenario)

    def turn_to(self, scenario: Scenario) -> None:
        """Work with new figures from now on. The plans for the old ones become starts."""
        self._earlier |= {c: entry.best.plan for c, entry in self.entries.items() if entry.best}
        self.scenario, self.entries = scenario, {}
        self._busy = set(busy_suppliers(scenario))
        self._idle_costs = holding_costs(scenario, {})

    def cost(self, coalition: Coalition) -> float:
        """The best cost found, which is infinite where no feasible plan was."""
        idle = sum(self._idle_costs[name] for name in coalition if name not in self._busy)
        return self.entry(coalition).cost + idle

    def solution(self, coalition: Coalition) -> Solution:
        return self.entry(coalition).priced_for(self.scenario.of(coalition))

    def entry(self, coalition: Coalition) -> Entry:
        """Suppliers with nothing to ship change no plan, so they are left out of the problem."""
        busy = self._working(coalition)
        if busy not in self.entries:
            scenario = self.scenario.of(busy)
            self.entries[busy] = self._by_content.setdefault(content_key(scenario), Entry(scenario))
            if not busy:
                self.entries[busy].record(
                    Solution(Plan(), price(scenario, Plan()), proven_optimal=True)
                )
        return self.entries[busy]

    def plan_alone(self, suppliers: Iterable[str]) -> None:
        entries = [e for name in suppliers if not (e := self.entry((name,))).searched]
        jobs = [alone_job(entry.scenario, self.search) for entry in entries]
        for entry, outcome in zip(
            entries, self.planner.run(jobs, "Planning each supplier alone"), strict=True
        ):
            entry.record(outcome)

    def survey(self, coalitions: Iterable[Coalition], share: float | None = None) -> None:
        """Plan many coalitions lightly, each from the plans of its neighbours.

        A few are planned up from the smallest and down again. Many get only the way down, from
        one good plan for the largest: a larger plan, trimmed, is a far better start than a merger.
        """
        wanted = self._distinct(coalitions)
        self.plan_alone(dict.fromkeys(name for coalition in wanted for name in coalition))
        new = [coalition for coalition in wanted if not self.entry(coalition).searched]
        share = survey_share(len(wanted)) if share is None else share
        sizes = [list(same) for _, same in groupby(sorted(new, key=len), key=len)]
        if len(wanted) <= FEW_COALITIONS:
            for same in sizes:
                self._plan_each(same, lighter(self.search, share), "up")
        elif sizes and not self._larger_plans(sizes[-1][0]):
            largest = sizes.pop()
            self._plan_each(
                largest, lighter(self.search, max(share, TOP_SHARE / len(largest))), "top"
            )
        for same in reversed(sizes):
            self._plan_each(same, lighter(self.search, share), "down")
        self.merge_parts(new)

    def deepen(self, coalitions: Iterable[Coalition], depth: int = 1, share: float = 1) -> None:
        """Search from several seeds, to measure the spread, and then breed the plans they find.

        The seeds do not start from the coalition's own best plan, or they would agree too well. Nor
        do they start from merged plans, whose small trucks would hold them back. Each further
        depth doubles the effort.
        """
        groups = [c for c in self._distinct(coalitions) if self.entry(c).depth < depth]
        self.plan_alone(dict.fromkeys(name for coalition in groups for name in coalition))
        search = lighter(self.search, share * 2 ** (depth - 1))
        seeds = [derived_seed(search.seed, depth, number) for number in range(SEEDS)]
        names = "+".join(groups[0]) if len(groups) == 1 else f"{len(groups)} coalitions"
        jobs = [
            self._job(c, replace(lighter(search, part), seed=seed), "seed")
            for c in groups
            for seed, part in zip(seeds, self._deep_shares(c), strict=False)
        ]
        outcomes = iter(self.planner.run(jobs, f"Planning {names} from {SEEDS} seeds"))
        jobs = []
        for coalition in groups:
            entry, found = self.entry(coalition), [next(outcomes) for _ in seeds]
            solutions = [outcome for outcome in found if isinstance(outcome, Solution)]
            starts = tuple(s.plan for s in (*solutions, entry.best) if s)
            last = lighter(search, self._deep_shares(coalition)[-1])
            jobs.append(Job(entry.scenario, last, f"combine {depth}", starts))
            entry.depth, entry.seed_costs = depth, [s.total_cost for s in solutions]
            for outcome in found:
                entry.record(outcome)
        for coalition, outcome in zip(
            groups, self.planner.run(jobs, f"Improving the plans for {names}"), strict=True
        ):
            self.entry(coalition).record(outcome)

    def _deep_shares(self, coalition: Coalition) -> Sequence[float]:
        starved = self.search.effort == "quick" and cells(self.entry(coalition).scenario) > LARGE
        return LOPSIDED if starved else [DEEP_SHARE] * (SEEDS + 1)

    def merge_parts(self, coalitions: Iterable[Coalition]) -> None:
        """See that no coalition costs more than two parts of it, wherever their plans can merge."""
        groups = sorted(self._distinct(coalitions), key=len)
        for done, coalition in enumerate(groups):
            self.planner.watcher("Comparing coalitions with their parts", done / len(groups))
            entry = self.entry(coalition)
            for cost, parts in self._splits(coalition):
                if not is_cheaper(cost, entry.cost) or entry.try_plan(self._merged(parts)):
                    break

    def seal(self) -> None:
        """Keep every plan as it is now, so that search noise moves nobody."""
        for entry in self.entries.values():
            entry.sealed = entry.searched

    def _plan_each(self, same_size: Sequence[Coalition], search: Search, stage: str) -> None:
        jobs = [self._job(coalition, search, stage, own=True) for coalition in same_size]
        if stage == "top":
            # Merged plans would hand their large trucks and sparse days down to every coalition.
            jobs = [replace(job, starts=()) for job in jobs]
        task = f"Planning the coalitions of {len(same_size[0])} suppliers"
        for coalition, outcome in zip(same_size, self.planner.run(jobs, task), strict=True):
            self.entry(coalition).record(outcome)

    def _working(self, coalition: Coalition) -> Coalition:
        return tuple(name for name in coalition if name in self._busy)

    def _distinct(self, coalitions: Iterable[Coalition]) -> list[Coalition]:
        return [c for c in dict.fromkeys(map(self._working, coalitions)) if c]

    def _job(self, coalition: Coalition, search: Search, stage: str, own: bool = False) -> Job:
        entry = self.entry(coalition)
        starts = [entry.best.plan] if own and entry.best else []
        if stage != "seed":
            starts += [self._merged(parts) for _, parts in self._splits(coalition)[:2]]
        starts += [restricted(plan, entry.scenario) for plan in self._larger_plans(coalition)]
        if coalition in self._earlier:
            starts.append(self._earlier[coalition])
        return Job(entry.scenario, search, stage, tuple(starts))

    def _known(self, coalition: Coalition) -> float:
        entry = self.entries.get(coalition)
        return entry.cost if entry else math.inf

    def _merged(self, parts: Sequence[Coalition]) -> Plan:
        return merged(self.entry(part).plan for part in parts)

    def _splits(self, coalition: Coalition) -> list[tuple[float, Sequence[Coalition]]]:
        """The ways to put a coalition together from plans in the book, from the cheapest."""
        if len(coalition) == 1:
            return []
        largest = len(coalition) // 2 if len(coalition) <= EVERY_SPLIT else 1
        ways: list[Sequence[Coalition]] = [
            sorted([part, tuple(name for name in coalition if name not in part)])
            for size in range(1, largest + 1)
            for part in combinations(coalition, size)
            if 2 * size < len(coalition) or coalition[0] in part
        ]
        if len(coalition) > 2:
            ways.append([(name,) for name in coalition])
        costs = dict(enumerate(sum(map(self._known, parts)) for parts in ways))
        return [(costs[way], ways[way]) for way in lowest_first(costs) if costs[way] < math.inf]

    def _larger_plans(self, coalition: Coalition) -> list[Plan]:
        """The two plans with the fewest members too many that hold this coalition most cheaply."""
        members = set(coalition)
        larger = [c for c, entry in self.entries.items() if entry.best and members < set(c)]
        savings = {c: sum(self._known((n,)) for n in c) - self._known(c) for c in larger}
        ranked = highest_first(savings, max(map(self._known, larger), default=0.0))
        return [self.entry(c).plan for c in sorted(ranked, key=len)[:2]]


def survey_share(coalitions: int) -> float:
    """The more coalitions, the less effort for each: each has more neighbours to learn from."""
    return float(0.8 / max(coalitions, 1) ** 0.4)
