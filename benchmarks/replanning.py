"""Plans that keep everyone in, against the best split into groups that each drive their own."""

import time
from collections.abc import Iterator
from itertools import count
from statistics import fmean, median

from benchmarks.running import arguments, print_table
from cohaul import Search, load_scenario
from cohaul.coalitions.game import subsets
from cohaul.coalitions.routing.costs import RoutedCosts
from cohaul.coalitions.routing.entries import cost_of
from cohaul.coalitions.routing.planner import Planner
from cohaul.coalitions.rules import RULES
from cohaul.coalitions.sharing_groups import sharing_groups
from cohaul.coordinator.replanning import plan_for_all
from cohaul.coordinator.replanning.problem import Terms
from cohaul.games import Coalition
from cohaul.scenarios import Scenario
from cohaul.scenarios.generator import generate
from cohaul.solver.solve import prepare

FIRST_SEED = 100  # the search was tuned on lower ones
DIALS = {"weight": {"skew": 5, "remoteness": 110}, "equal": {"skew": 4, "remoteness": 20}}


def main() -> None:
    parser = arguments(__doc__, seeds=10)
    parser.add_argument("--cases", type=int, default=12, help="for each rule")
    parser.add_argument("--effort", default="quick")
    options = parser.parse_args()
    prepare()
    costs = []
    for seed in range(options.seeds):
        book, _ = _quoted(load_scenario("free-rider"), Search(seed, options.effort))
        group = book.scenario.supplier_names
        costs.append(cost_of(plan_for_all(book, group, "weight", _terms(book, group).limits)))
    print(f"free-rider: {min(costs):,.0f} to {max(costs):,.0f} over {len(costs)} seeds.\n")
    rows = []
    for rule in DIALS:
        cases = _contested(rule, Search(effort=options.effort))
        figures = [_measured(*next(cases), rule) for _ in range(options.cases)]
        shared, kept, split, seconds, searches = zip(*figures, strict=True)
        savings = (f"{fmean(part):.0%}" for part in (kept, split))
        better = sum(a > b for a, b in zip(kept, split, strict=True))
        times = f"{median(seconds):.1f}", f"{median(searches):.1f}"
        rows.append([rule, len(figures), sum(shared), *savings, better, *times])
    header = ["rule", "cases", "trucks still shared", "saving kept", "by the best split"]
    print_table([*header, "beats the split", "seconds", "in searches of the group"], rows)


def _quoted(scenario: Scenario, search: Search) -> tuple[RoutedCosts, float]:
    """With the seconds that the group's own search took."""
    book = RoutedCosts(scenario, search, Planner())
    book.plan_alone(scenario.supplier_names)
    began = time.process_time()
    book.solve([scenario.supplier_names])
    return book, time.process_time() - began


def _terms(book: RoutedCosts, group: Coalition, rule: str = "weight") -> Terms:
    return Terms(
        book.scenario.of(group),
        RULES[rule].route_split,
        {name: book.cost((name,)) for name in group},
    )


def _contested(rule: str, search: Search) -> Iterator[tuple[RoutedCosts, float]]:
    """Weeks of 3 to 5 suppliers in whose cheapest plan somebody loses."""
    for seed in count(FIRST_SEED):
        book, seconds = _quoted(generate(3 + seed % 3, 8, 7, seed, **DIALS[rule]), search)
        group = book.scenario.supplier_names
        if _terms(book, group, rule).losers(book.solution(group)):
            yield book, seconds


def _measured(book: RoutedCosts, search_seconds: float, rule: str) -> tuple[float, ...]:
    group = book.scenario.supplier_names
    limits = _terms(book, group).limits
    began = time.process_time()
    found = plan_for_all(book, group, RULES[rule].route_split, limits)
    seconds = time.process_time() - began
    shared = found is not None and len(sharing_groups(book.scenario, found.plan)) < len(group)
    book.solve(subsets(group, range(2, len(group))))
    alone = sum(limits.values())
    costs = min(cost_of(found), alone), _best_split(book, group, rule)
    kept = ((alone - cost) / (alone - book.cost(group)) for cost in costs)
    return shared, *kept, seconds, seconds / search_seconds


def _best_split(book: RoutedCosts, group: Coalition, rule: str) -> float:
    """Each part is an alliance of its own, with its own bills, in which nobody loses."""
    costs = (
        book.cost(part) + _best_split(book, tuple(n for n in group if n not in part), rule)
        for part in subsets(group, range(1, len(group) + 1))
        if group[0] in part and not _terms(book, part, rule).losers(book.solution(part))
    )
    return min(costs, default=0.0)


if __name__ == "__main__":
    main()
