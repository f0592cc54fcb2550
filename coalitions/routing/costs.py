"""The coordinator's book of coalition plans.

A plan that suppliers are offered is a quote: one plain search, the same whoever asks. The others
are surveyed, each from the plans of its neighbours. Entries are kept by the content of the
problem, so a coalition whose figures have not changed is never solved again.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import groupby

from cohaul.coalitions.routing import warm_starts
from cohaul.coalitions.routing.by_parts import Asked, search_parts
from cohaul.coalitions.routing.earlier_plans import Precedent, plan_to_keep
from cohaul.coalitions.routing.entries import Entry, cost_of
from cohaul.coalitions.routing.keys import content_key
from cohaul.coalitions.routing.planner import Job, Outcome, Planner
from cohaul.coalitions.routing.spread import Evidence
from cohaul.coalitions.sharing_groups import with_own_plans
from cohaul.games import Coalition
from cohaul.games.game import label
from cohaul.scenarios import Scenario
from cohaul.scenarios.ties import is_cheaper
from cohaul.solver import Plan, Search, Solution, solve
from cohaul.solver.effort import lighter
from cohaul.solver.stock import holding_costs, working_suppliers

FEW_COALITIONS = 15
TOP_SHARE = 0.6  # for the largest coalitions of a survey, from which the others start
COLD = 4  # a survey's search from no start gets so many times the share of one from neighbours


class RoutedCosts:
    def __init__(self, scenario: Scenario, search: Search, planner: Planner) -> None:
        self.search, self.planner = search, planner
        self.leader: RoutedCosts | None = None  # of the run that this one's is compared with
        self._by_content: dict[str, Entry] = {}
        self._evidence: dict[str, Evidence] = {}  # by the content of a part
        self._earlier: dict[Coalition, Entry] = {}  # under other figures
        self.entries: dict[Coalition, Entry] = {}
        self.turn_to(scenario)

    def turn_to(self, scenario: Scenario) -> None:
        """Work with new figures from now on. The plans for the old ones become precedents."""
        self._earlier |= {c: entry for c, entry in self.entries.items() if entry.best}
        self.scenario, self.entries = scenario, {}
        self._busy = set(working_suppliers(scenario))
        self._idle_costs = holding_costs(scenario, {})

    def cost(self, coalition: Coalition) -> float:
        """The best cost found, which is infinite where no feasible plan was."""
        idle = sum(self._idle_costs[name] for name in coalition if name not in self._busy)
        return self.entry(coalition).cost + idle

    def solution(self, coalition: Coalition) -> Solution:
        return self.entry(coalition).priced_for(self.scenario.of(coalition))

    def entry(self, coalition: Coalition) -> Entry:
        busy = self._working(coalition)
        if busy not in self.entries:
            scenario = self.scenario.of(busy)
            key = content_key(scenario)
            if key not in self._by_content:
                same = self.leader._by_content.get(key) if self.leader else None
                self._by_content[key] = replace(same) if same else Entry(scenario)
            self.entries[busy] = self._by_content[key]
            if not busy:
                self.entries[busy].record(solve(scenario))
        return self.entries[busy]

    def evidence(self, entry: Entry) -> list[Evidence]:
        """What is known of each of an entry's parts."""
        for part, key in zip(entry.parts, entry.part_keys, strict=True):
            if key not in self._evidence:
                same = self.leader._evidence.get(key) if self.leader else None
                self._evidence[key] = same.copy() if same else Evidence(part.scenario)
        return [self._evidence[key] for key in entry.part_keys]

    def distinct(self, coalitions: Iterable[Coalition]) -> list[Coalition]:
        """Suppliers with no goods to ship and no truck change no plan, so they are left out."""
        return [c for c in dict.fromkeys(map(self._working, coalitions)) if c]

    def plan_alone(self, suppliers: Iterable[str]) -> None:
        self._solve(self.distinct((name,) for name in suppliers), "Planning each supplier alone")

    def solve(self, coalitions: Iterable[Coalition]) -> None:
        """Plan each group as `solve` would, and each of its members alone."""
        groups = self.distinct(coalitions)
        self.plan_alone(name for group in groups for name in group)
        names = label(groups[0]) if len(groups) == 1 else f"{len(groups)} groups"
        self._solve(groups, f"Planning {names}")

    def warm_start(self, coalitions: Iterable[Coalition], share: float | None = None) -> None:
        """Plan many coalitions lightly, each from the plans of its neighbours.

        A few are planned up from the smallest and down again. Many get only the way down, from
        one good plan for the largest: a larger plan, trimmed, is a far better start than a merger.
        """
        wanted = self.distinct(coalitions)
        self.plan_alone(name for coalition in wanted for name in coalition)
        new = [coalition for coalition in wanted if not self.entry(coalition).searched]
        share = warm_share(len(wanted)) if share is None else share
        sizes = [list(same) for _, same in groupby(sorted(new, key=len), key=len)]
        if len(wanted) <= FEW_COALITIONS:
            for same in sizes:
                self._warm_start(same, share, "up")
        elif sizes and not warm_starts.larger_plans(self.entries, sizes[-1][0]):
            largest = sizes.pop()
            self._warm_start(largest, max(share, TOP_SHARE / len(largest)), "top")
        for same in reversed(sizes):
            self._warm_start(same, share, "down")
        for coalition in new:
            self._keep(coalition, self._precedent(coalition))
        self.merge_parts(new)

    def run(self, jobs: Sequence[Job], task: str, every_part: bool = False) -> list[Outcome]:
        """Search for some entries' scenarios, and record what is found.

        With `every_part`, even those are searched for which no better plan is expected.
        """
        entries = [self.entry(job.scenario.supplier_names) for job in jobs]
        asked = [
            Asked(job, e.parts, self.evidence(e)) for job, e in zip(jobs, entries, strict=True)
        ]
        outcomes = []
        for job, entry, found in zip(
            jobs, entries, search_parts(self.planner, asked, task, every_part), strict=True
        ):
            outcomes.append(self._with_own_plans(entry, found))
            entry.record(outcomes[-1], by_search=job.search.method != "exact")
            entry.record_bound(found)
            self._compare(entry)
        return outcomes

    def merge_parts(self, coalitions: Iterable[Coalition]) -> None:
        """See that no coalition costs more than two parts of it, wherever their plans can merge."""
        groups = sorted(self.distinct(coalitions), key=len)
        for done, coalition in enumerate(groups):
            self.planner.watcher("Comparing coalitions with their parts", done / len(groups))
            entry = self.entry(coalition)
            for cost, parts in warm_starts.splits(self.entries, coalition):
                if not is_cheaper(cost, entry.cost):
                    break
                if entry.try_plan(warm_starts.merger(self.entries, parts)):
                    break
            self._compare(entry)

    def is_first_plan(self, coalition: Coalition) -> bool:
        """Whether its plan may still change without a search's luck passing for a change."""
        return not self.entry(coalition).frozen and self._precedent(coalition) is None

    def freeze(self) -> None:
        """Keep every plan as it is now, so that search noise moves nobody."""
        for entry in self.entries.values():
            entry.frozen = entry.searched

    def _warm_search(self, entry: Entry, share: float) -> Search:
        """Several parts are searched from no start, so that coalitions can share them."""
        return lighter(self.search, share if len(entry.parts) == 1 else min(1.0, COLD * share))

    def _compare(self, entry: Entry) -> None:
        if cheaper := entry.compare(self.evidence(entry)):
            entry.record(self._with_own_plans(entry, cheaper), by_search=True)

    def _solve(self, groups: Sequence[Coalition], task: str) -> None:
        groups = [group for group in groups if self.entry(group).offered_at is None]
        jobs = []
        for group in groups:
            entry, starts = self.entry(group), self._earlier_plans(group)
            stage = "again" if starts else "alone" if len(group) == 1 else "quote"
            jobs.append(Job(entry.scenario, self.search, stage, tuple(starts)))
            entry.frozen, entry.afresh = False, entry.afresh + 1
        for group, outcome in zip(groups, self.run(jobs, task, every_part=True), strict=True):
            entry, precedent = self.entry(group), self._precedent(group)
            # A plan that was only surveyed is not good enough to be kept in place of a quote.
            offered = precedent and precedent.entry.offered_at is not None
            entry.offered_at = (
                entry.cost if offered and self._keep(group, precedent) else cost_of(outcome)
            )

    def _warm_start(self, same_size: Sequence[Coalition], share: float, stage: str) -> None:
        jobs = []
        for c in same_size:
            entry, starts = self.entry(c), list[Plan]()
            # At the top, merged plans would hand their sparse days down to every coalition.
            if stage != "top" and len(entry.parts) == 1:
                starts = [*warm_starts.starts(self.entries, c), *self._earlier_plans(c)]
            jobs.append(Job(entry.scenario, self._warm_search(entry, share), stage, tuple(starts)))
        self.run(jobs, f"Planning the coalitions of {len(same_size[0])} suppliers")

    def _earlier_plans(self, coalition: Coalition) -> list[Plan]:
        return [self._earlier[coalition].plan] if coalition in self._earlier else []

    def _precedent(self, coalition: Coalition) -> Precedent | None:
        if self.leader and (led := self.leader.entries.get(coalition)) and led.best:
            return Precedent(led, led.scenario)
        if earlier := self._earlier.get(coalition):
            return Precedent(earlier, earlier.origin or earlier.scenario)
        return None

    def _keep(self, coalition: Coalition, precedent: Precedent | None) -> bool:
        """Go back to a precedent's plan, if the figures give no cause to leave it."""
        entry = self.entry(coalition)
        if not (precedent and (kept := plan_to_keep(entry, precedent))):
            return False
        if isinstance(own := self._with_own_plans(entry, kept), Solution):
            entry.record(own)
            self._compare(entry)
            entry.best, entry.origin = own, precedent.origin
        return True

    def _with_own_plans(self, entry: Entry, outcome: Outcome) -> Outcome:
        members = entry.scenario.supplier_names
        alone = {name: own for name in members if (own := self.entry((name,)).best)}
        return with_own_plans(entry.scenario, outcome, alone) if len(members) > 1 else outcome

    def _working(self, coalition: Coalition) -> Coalition:
        return tuple(name for name in coalition if name in self._busy)


def warm_share(coalitions: int) -> float:
    """The more coalitions, the less effort for each: each has more neighbours to learn from."""
    return float(0.8 / max(coalitions, 1) ** 0.4)
