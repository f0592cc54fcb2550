"""Coalition costs from searches for routes.

A group that is made offers gets one full search, the same whoever asks. The others get light ones
that start from their neighbours' plans. Entries are kept by the content of the problem, so a
coalition whose figures have not changed is never solved again.
"""

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import replace
from itertools import groupby

from cohaul.coalitions.costs import CoalitionCosts, Priced
from cohaul.coalitions.routing import warm_starts
from cohaul.coalitions.routing.by_parts import Asked, search_parts
from cohaul.coalitions.routing.earlier_plans import Precedent, plan_to_keep
from cohaul.coalitions.routing.entries import Entry, cost_of, with_own_plans
from cohaul.coalitions.routing.error_estimate import Evidence
from cohaul.coalitions.routing.plan_store import content_key
from cohaul.coalitions.routing.planner import Job, Outcome, Planner
from cohaul.coalitions.sharing_groups import sharing_groups
from cohaul.games.game import Coalition, label
from cohaul.scenarios import Scenario
from cohaul.scenarios.ties import TIE, is_cheaper
from cohaul.solver import Plan, Search, Solution, solve
from cohaul.solver.effort import expected_seconds, for_each_part, lighter, search_work
from cohaul.solver.plan import restricted
from cohaul.solver.search import derived_seed
from cohaul.solver.stock import holding_costs, working_suppliers

FEW_COALITIONS = 15
TOP_SHARE = 0.6  # for the largest coalitions of a batch, from which the others start
COLD = 4  # a light search from no start gets so many times the share of one from neighbours
# `benchmarks/verdicts.py` measures what these do. Shares are of one search at the user's effort.
RESAMPLES, RESAMPLE_SHARE = 3, 0.25  # the searches that show how a group's bills vary
FIRST_SHARE = 0.5  # of a coalition's first fresh search. Each further one has twice as much
BREEDING = 1 / 3  # of that, for breeding its plan with the one in use


class RoutedCosts(CoalitionCosts):
    most_in_full = 12

    def __init__(self, scenario: Scenario, search: Search, planner: Planner) -> None:
        super().__init__(scenario, search, planner)
        self._by_content: dict[str, Entry] = {}
        self._evidence: dict[str, Evidence] = {}  # by the content of a part
        self._earlier: dict[Coalition, Entry] = {}  # under other figures
        self._entries: dict[Coalition, Entry] = {}
        self.turn_to(scenario)

    def turn_to(self, scenario: Scenario) -> None:
        """Switch to a changed scenario. The old plans serve as warm starts, and may be kept."""
        self._earlier |= {c: entry for c, entry in self._entries.items() if entry.best}
        self.scenario, self._entries = scenario, {}
        self._busy = set(working_suppliers(scenario))
        self._idle_costs = holding_costs(scenario, {})

    def price(self, in_full: Sequence[Coalition], roughly: Sequence[Coalition] = ()) -> None:
        self.solve(in_full)
        self.warm_start(roughly)

    def freeze(self, offered: Sequence[Coalition] = (), compared: Sequence[Coalition] = ()) -> None:
        self._merge_parts(compared)
        for entry in self._entries.values():
            entry.frozen = entry.searched
        for entry in map(self._entry, offered):
            entry.offered_at = entry.cost if entry.offered_at is None else entry.offered_at

    def priced(self, coalition: Coalition) -> Priced:
        entry, idle = self._entry(coalition), self._idle_cost(coalition)
        return Priced(
            cost=entry.cost + idle,
            spread=entry.spread,
            gap=0.0 if entry.bound == entry.cost else entry.cost - entry.bound,
            solution=self.solution(coalition) if entry.best else None,
            no_plan=entry.no_plan,
            alternatives=tuple(entry.others),
            offered_at=None if entry.offered_at is None else entry.offered_at + idle,
        )

    def cost(self, coalition: Coalition) -> float:
        return self._entry(coalition).cost + self._idle_cost(coalition)

    def spread(self, coalition: Coalition) -> float:
        return self._entry(coalition).spread

    def solution(self, coalition: Coalition) -> Solution:
        """The coalition's best plan. Raises NoFeasiblePlan, with the reason, if none was found."""
        entry = self._entry(coalition)
        is_whole = len(coalition) == len(entry.scenario.suppliers)
        return entry.priced_for(entry.scenario if is_whole else self.scenario.of(coalition))

    def copy(self) -> "RoutedCosts":
        other = RoutedCosts(self.scenario, self.search, self.planner)
        other.leader = self
        for coalition in self._entries:
            other._entry(coalition)
        other.leader = None
        return other

    def _entry(self, coalition: Coalition) -> Entry:
        busy = self._working(coalition)
        if busy not in self._entries:
            scenario = self.scenario.of(busy)
            key = content_key(scenario)
            if key not in self._by_content:
                same = leader._by_content.get(key) if (leader := self._leader) else None
                self._by_content[key] = replace(same) if same else Entry(scenario)
            self._entries[busy] = self._by_content[key]
            if not busy:
                self._entries[busy].record(solve(scenario))
        return self._entries[busy]

    def _evidence_on(self, entry: Entry) -> list[Evidence]:
        for part, key in zip(entry.parts, entry.part_keys, strict=True):
            if key not in self._evidence:
                same = leader._evidence.get(key) if (leader := self._leader) else None
                self._evidence[key] = same.copy() if same else Evidence(part.scenario)
        return [self._evidence[key] for key in entry.part_keys]

    def distinct(self, coalitions: Iterable[Coalition]) -> list[Coalition]:
        """The distinct coalitions left after dropping members that have no goods and no truck."""
        return [c for c in dict.fromkeys(map(self._working, coalitions)) if c]

    def plan_alone(self, suppliers: Iterable[str]) -> None:
        self._solve(self.distinct((name,) for name in suppliers), "Planning each supplier alone")

    def solve(self, coalitions: Iterable[Coalition]) -> None:
        """Run a full-effort search for each coalition, and for each of its members alone."""
        groups = self.distinct(coalitions)
        self.plan_alone(name for group in groups for name in group)
        names = label(groups[0]) if len(groups) == 1 else f"{len(groups)} groups"
        self._solve(groups, f"Planning {names}")

    def warm_start(self, coalitions: Iterable[Coalition], share: float | None = None) -> None:
        """Plan many coalitions by short searches, started from their subsets' and supersets' plans.

        If few, they are searched from smallest to largest and back. If many, only from largest to
        smallest, since a superset's plan cut down is a far better start than subsets' plans merged.
        """
        wanted = self.distinct(coalitions)
        self.plan_alone(name for coalition in wanted for name in coalition)
        new = [coalition for coalition in wanted if not self._entry(coalition).searched]
        share = warm_share(len(wanted)) if share is None else share
        sizes = [list(same) for _, same in groupby(sorted(new, key=len), key=len)]
        if len(wanted) <= FEW_COALITIONS:
            for same in sizes:
                self._warm_start(same, share, "up")
        elif sizes and not warm_starts.larger_plans(self._entries, sizes[-1][0]):
            largest = sizes.pop()
            self._warm_start(largest, max(share, TOP_SHARE / len(largest)), "top")
        for same in reversed(sizes):
            self._warm_start(same, share, "down")
        for coalition in new:
            self._keep(coalition, self._precedent(coalition))
        self._merge_parts(new)

    def _run(self, jobs: Sequence[Job], task: str, every_part: bool = False) -> list[Outcome]:
        """Run the jobs, record each outcome in its coalition's entry, and return the outcomes.

        With `every_part`, even subproblems that are not expected to improve are searched.
        """
        entries = [self._entry(job.scenario.supplier_names) for job in jobs]
        asked = [
            Asked(job, e.parts, self._evidence_on(e)) for job, e in zip(jobs, entries, strict=True)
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

    def _merge_parts(self, coalitions: Iterable[Coalition]) -> None:
        """Enforce subadditivity: a coalition takes its subgroups' merged plans, if they fit."""
        groups = sorted(self.distinct(coalitions), key=len)
        for done, coalition in enumerate(groups):
            self.planner.watcher("Comparing coalitions with their parts", done / len(groups))
            entry = self._entry(coalition)
            for cost, parts in warm_starts.splits(self._entries, coalition):
                if not is_cheaper(cost, entry.cost):
                    break
                if entry.try_plan(warm_starts.merger(self._entries, parts)):
                    break
            self._compare(entry)

    def reconcile(
        self, members: Coalition, coalitions: Sequence[Coalition], changed: Sequence[Coalition]
    ) -> list[Coalition]:
        """Improve an alliance's and its coalitions' plans by merging and splitting one another's.

        It starts with the supersets of the `changed` coalitions. It returns `coalitions`, plus any
        groups that share no truck in the alliance's plan, as those now have a plan too.
        """
        whole, coalitions = self._entry(members), list(coalitions)
        while changed:
            parts = [set(part) for part in changed]
            self._merge_parts(c for c in coalitions if any(part <= set(c) for part in parts))
            groups = sharing_groups(self.scenario.of(members), whole.plan) if whole.best else []
            changed = []
            for group in groups if len(groups) > 1 else ():
                entry, before = self._entry(group), self.cost(group)
                entry.try_plan(restricted(whole.plan, entry.scenario))
                if self.cost(group) < before:
                    changed.append(group)
            coalitions = list(dict.fromkeys([*coalitions, *groups]))
        return coalitions

    def resample(self, members: Coalition) -> None:
        """Search again with new seeds. Switch plans only to save more than the estimated error."""
        entry = self._entry(members)
        if len(entry.scenario.suppliers) > 1:
            entry.leeway = entry.spread
            searches = [self._fresh(RESAMPLE_SHARE, 0, n) for n in range(RESAMPLES)]
            jobs = [Job(entry.scenario, search, "afresh") for search in searches]
            self._run(jobs, "Planning the alliance from other seeds", every_part=True)

    def search_afresh(self, coalitions: Sequence[Coalition]) -> None:
        """Search each coalition from scratch, then again from both the new and the best plan."""
        entries = [self._entry(coalition) for coalition in coalitions]
        known = [entry.cheapest for entry in entries]
        for entry in entries:
            entry.leeway /= 2  # as the effort doubles
        jobs = [
            Job(e.scenario, self._fresh(FIRST_SHARE * 2.0**e.afresh, e.afresh + 1), "afresh")
            for e in entries
        ]
        outcomes = self._run(jobs, "Searching the nearest coalitions afresh")
        breeding = []
        for entry, job, *parents in zip(entries, jobs, known, outcomes, strict=True):
            entry.afresh += 1
            starts = tuple(parent.plan for parent in parents if isinstance(parent, Solution))
            breeding.append(Job(entry.scenario, lighter(job.search, BREEDING), "breed", starts))
        self._run(breeding, "Improving the nearest coalitions' plans")

    def bound(self, coalitions: Sequence[Coalition], task: str) -> bool:
        """Find lower bounds by the exact method. Returns whether any plan is proven optimal."""
        from cohaul.solver.exact.proving import too_large  # it loads HiGHS

        entries = [self._entry(coalition) for coalition in self.distinct(coalitions)]
        search = replace(self.search, method="exact")
        jobs = [
            Job(entry.scenario, search, "prove", (entry.cheapest.plan,) if entry.cheapest else ())
            for entry in entries
            if entry.bound < entry.cost and not too_large(entry.scenario)
        ]
        self._run(jobs, task)
        return not entries or any(entry.bound >= entry.cost * (1 - TIE) for entry in entries)

    def replanned(
        self, group: Coalition, terms: Hashable, search: Callable[[], Solution | None]
    ) -> Solution | None:
        """The result of `search`, cached by group and `terms` while the scenario stays the same."""
        known = self._entry(group).replanned
        if terms not in known:
            known[terms] = search()
        return known[terms]

    def fresh_searches(self, coalition: Coalition) -> int:
        return self._entry(coalition).afresh

    def may_change(self, coalition: Coalition) -> bool:
        """Whether a coalition's plan may change. Not if frozen, or planned in another scenario."""
        return not self._entry(coalition).frozen and self._precedent(coalition) is None

    def parts(self, coalition: Coalition) -> list[Scenario]:
        return [part.scenario for part in self._entry(coalition).parts]

    def work_to_search_afresh(self, coalition: Coalition) -> float:
        entry = self._entry(coalition)
        open_parts = (known.scenario for known in self._evidence_on(entry) if known.spread)
        work = sum(search_work(part, self.search) for part in open_parts)
        return work * FIRST_SHARE * 2.0**entry.afresh * (1 + BREEDING)

    def expected_seconds(self, coalition: Coalition, warm_share: float | None = None) -> float:
        """Estimate one core's seconds for a full search, or one with `warm_share` of the effort."""
        entry = self._entry(coalition)
        search = self.search if warm_share is None else self._warm_search(entry, warm_share)
        searches = zip(entry.parts, for_each_part(search, entry.parts), strict=True)
        return sum(expected_seconds(part.scenario, each) for part, each in searches)

    @property
    def _leader(self) -> "RoutedCosts | None":
        return self.leader if isinstance(self.leader, RoutedCosts) else None

    def _fresh(self, share: float, *purpose: int) -> Search:
        return replace(
            lighter(self.search, share), seed=derived_seed(self.search.seed, 0, *purpose)
        )

    def _idle_cost(self, coalition: Coalition) -> float:
        return sum(self._idle_costs[name] for name in coalition if name not in self._busy)

    def _warm_search(self, entry: Entry, share: float) -> Search:
        """Settings for a short search, with more effort if the problem splits into subproblems."""
        return lighter(self.search, share if len(entry.parts) == 1 else min(1.0, COLD * share))

    def _compare(self, entry: Entry) -> None:
        if cheaper := entry.compare(self._evidence_on(entry)):
            entry.record(self._with_own_plans(entry, cheaper), by_search=True)

    def _solve(self, groups: Sequence[Coalition], task: str) -> None:
        groups = [group for group in groups if self._entry(group).offered_at is None]
        jobs = []
        for group in groups:
            entry, starts = self._entry(group), self._earlier_plans(group)
            stage = "again" if starts else "alone" if len(group) == 1 else "quote"
            jobs.append(Job(entry.scenario, self.search, stage, tuple(starts)))
            entry.frozen, entry.afresh = False, entry.afresh + 1
        for group, outcome in zip(groups, self._run(jobs, task, every_part=True), strict=True):
            entry, precedent = self._entry(group), self._precedent(group)
            # A plan that had only a light search is not good enough to replace a full one.
            offered = precedent and precedent.entry.offered_at is not None
            entry.offered_at = (
                entry.cost if offered and self._keep(group, precedent) else cost_of(outcome)
            )

    def _warm_start(self, same_size: Sequence[Coalition], share: float, stage: str) -> None:
        jobs = []
        for c in same_size:
            entry, starts = self._entry(c), list[Plan]()
            # At the top, merged plans would hand their sparse days down to every coalition.
            if stage != "top" and len(entry.parts) == 1:
                starts = [*warm_starts.starts(self._entries, c), *self._earlier_plans(c)]
            jobs.append(Job(entry.scenario, self._warm_search(entry, share), stage, tuple(starts)))
        self._run(jobs, f"Planning the coalitions of {len(same_size[0])} suppliers")

    def _earlier_plans(self, coalition: Coalition) -> list[Plan]:
        return [self._earlier[coalition].plan] if coalition in self._earlier else []

    def _precedent(self, coalition: Coalition) -> Precedent | None:
        if (leader := self._leader) and (led := leader._entries.get(coalition)) and led.best:
            return Precedent(led, led.scenario)
        if earlier := self._earlier.get(coalition):
            return Precedent(earlier, earlier.origin or earlier.scenario)
        return None

    def _keep(self, coalition: Coalition, precedent: Precedent | None) -> bool:
        """Keep a coalition's old plan unless the new one is clearly better. True if kept."""
        entry = self._entry(coalition)
        if not (precedent and (kept := plan_to_keep(entry, precedent))):
            return False
        if isinstance(own := self._with_own_plans(entry, kept), Solution):
            entry.record(own)
            self._compare(entry)
            entry.best, entry.origin = own, precedent.origin
        return True

    def _with_own_plans(self, entry: Entry, outcome: Outcome) -> Outcome:
        members = entry.scenario.supplier_names
        alone = {name: own for name in members if (own := self._entry((name,)).best)}
        return with_own_plans(entry.scenario, outcome, alone) if len(members) > 1 else outcome

    def _working(self, coalition: Coalition) -> Coalition:
        return tuple(name for name in coalition if name in self._busy)


def warm_share(coalitions: int) -> float:
    """The fraction of full effort that each short search gets. It falls with more coalitions."""
    return float(0.8 / max(coalitions, 1) ** 0.4)
