"""Verdicts on generated alliances, against long independent searches.

The long searches are of the whole, of the coalitions nearest to leaving, and of a random sample.
Their costs are kept in verdicts.json, so a rerun makes only those that are new.
"""

import json
import math
import time
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import permutations, product
from pathlib import Path
from random import Random
from typing import Any, NamedTuple
from unittest.mock import patch

import cohaul
from benchmarks.running import arguments, one_by_one, print_table
from benchmarks.tuning_set import FLEETS
from cohaul.coalitions.game import AllianceGame
from cohaul.coalitions.rules import RULES, shares_or_none
from cohaul.games import Coalition, excesses, judge
from cohaul.games.game import label
from cohaul.scenarios import Scenario, generate, scenario_from_data, scenario_to_data
from cohaul.scenarios.ties import highest_first
from cohaul.solver import Search, solve
from cohaul.solver.effort import LEAST_CELLS, cells, lighter
from cohaul.solver.parts import parts_of
from cohaul.solver.solve import assembled
from cohaul.verdicts.examine import Stability

BEST_KNOWN = Path(__file__).with_suffix(".json")
EFFORTS = ("quick", "normal")
SUPPLIERS = (3, 4, 5, 6, 3, 4, 5, 7, 3, 4, 6, 8)
SIZES = range(45, 131)  # demand rows × periods
LONG = Search(seed=1000, share=4)
NEAREST, SAMPLE = 6, 3
CENT = 0.01


class Trial(NamedTuple):
    best: dict[str, float]  # of the coalitions that had a long search
    counts: Counter[tuple[str, str]]  # by effort, and what is counted
    faults: list[str]


def with_demand(number: int, operations: bool = False) -> Scenario:
    draws = Random(f"alliance {number}")
    while True:
        shape = SUPPLIERS[number % len(SUPPLIERS)], draws.randint(4, 10), draws.randint(3, 7)
        dials = [
            draws.choice(levels) for levels in ((1, 3, 10), (20, 20, 60, 100), (0.25, 0.75, 1))
        ]
        scenario = generate(*shape, number, *dials, operations=operations)
        if cells(scenario) in SIZES:
            fleet = FLEETS[draws.choice(["even", "even", *FLEETS])]
            data = scenario_to_data(scenario) | {"vehicles": fleet}
            return scenario if operations else scenario_from_data(data)


def with_orders(number: int) -> Scenario:
    """A week of orders. In one of three the shops have opening hours."""
    draws = Random(f"orders {number}")
    shape = 3 + number % 4, draws.randint(20, 50), 7
    dials = [draws.choice(levels) for levels in ((1, 3, 10), (20, 60, 120), (0.1, 0.4, 0.7))]
    return generate(*shape, number, *dials, operations=number % 3 == 0, history=1)


class Kind(NamedTuple):
    alliance: Callable[[int], Scenario]
    tuned: Sequence[int]
    held_out: range


KINDS = {
    "demand": Kind(with_demand, range(500, 513), range(60)),
    "orders": Kind(with_orders, [*range(1500, 1519), *range(1000, 1011)], range(1020, 1052)),
    "hours": Kind(
        partial(with_demand, operations=True),
        [*range(2496, 2502), *range(2004, 2009)],
        range(2016, 2024),
    ),
}


def long_search(scenario: Scenario) -> float:
    """With no trials, so that it neither stops early nor shares the mistakes of short searches."""
    parts = parts_of(scenario)
    with patch("cohaul.solver.hybrid.method.most_trials", return_value=0):
        found = [
            solve(part.scenario, lighter(LONG, min(1, cells(part.scenario) / LEAST_CELLS)))
            for part in parts
        ]
    return assembled(scenario, parts, found).total_cost


def trial(kind: str, number: int, seeds: int, known: Mapping[str, float]) -> Trial:
    scenario, counts = KINDS[kind].alliance(number), Counter[tuple[str, str]]()
    runs = {}
    for effort, seed in product(EFFORTS, range(seeds)):
        began = time.process_time()
        runs[effort, seed] = cohaul.stability(scenario, effort=effort, seed=seed, workers=1).found
        counts[effort, "seconds"] += round(time.process_time() - began)
    games = [found.game for found in runs.values()]
    best = {c: min(game.cost(c) for game in games) for c in games[0].coalitions}
    checked = [games[0].players, *to_check(list(runs.values()), best, Random(number))]
    for c in checked:
        long = known.get(label(c)) or long_search(scenario.of(c))
        # A kept cost is rounded, which would empty a core that is a single point.
        best[c] = long if long < best[c] - CENT / 10 else best[c]
    truth = best_game(min(games, key=lambda game: game.total), best)
    faults = []
    for (effort, seed), found in runs.items():
        counts.update((effort, what) for what in measures(found, best, checked))
        spreads = (spread / found.game.cost(c) for c, spread in found.spreads.items() if spread)
        counts[effort, "spread"] += round(1e6 * sum(spreads) / len(found.spreads))
        for rule in found.analysis.shares:
            if is_wrong(found, rule, truth):
                counts[effort, "wrong"] += 1
                faults.append(f"{rule} is wrong at {effort} effort, seed {seed}")
    for effort, pair in product(EFFORTS, permutations(range(seeds), 2)):
        counts.update((effort, what) for what in between(*(runs[effort, seed] for seed in pair)))
    return Trial(dict(known) | {label(c): round(best[c], 3) for c in checked}, counts, faults)


def to_check(
    runs: Sequence[Stability], best: Mapping[Coalition, float], draws: Random
) -> list[Coalition]:
    """Those nearest to refuting a verdict of stable, for their size, and a sample of the others."""
    nearness = dict.fromkeys(runs[0].game.coalitions[:-1], -math.inf)
    for found in runs:
        for rule, judgement in found.analysis.judgements.items():
            if judgement.verdict == "stable":
                for c, gain in excesses(found.game, found.analysis.shares[rule]).items():
                    nearness[c] = max(nearness[c], (gain + found.game.cost(c)) / best[c])
    sample = draws.sample(list(nearness), min(SAMPLE, len(nearness)))
    nearest = [c for c in highest_first(nearness)[:NEAREST] if nearness[c] > 0.95]
    return list(dict.fromkeys([*nearest, *sample]))


def best_game(cheapest: AllianceGame, best: Mapping[Coalition, float]) -> AllianceGame:
    """The best costs known, with the cheapest plan that any run found for the whole."""
    costs = cheapest.costs.copy()
    costs[:] = [best[coalition] for coalition in cheapest.coalitions]
    return replace(cheapest, costs=costs, doubts=dict.fromkeys(cheapest.doubts, 0.0), spread=0.0)


def is_wrong(found: Stability, rule: str, truth: AllianceGame) -> bool:
    """The best costs refute the shares or mend them, or the rule then gives the other verdict."""
    verdict, shares = found.analysis.judgements[rule].verdict, found.analysis.shares[rule]
    # A group that shares no truck can bring a better plan into the alliance, and keep the gain.
    gains, seen = excesses(truth, shares), excesses(found.game, shares)
    excess = max(0.0 if c in found.game.apart and not seen[c] else gains[c] for c in gains)
    if verdict == "stable" and excess > CENT:
        return True
    if verdict == "unstable" and excess < found.game.total - truth.total and not truth.surely_empty:
        return True
    on_the_plan = RULES[rule].split or RULES[rule].adjusts
    game = replace(truth, costs=truth.costs.copy())
    if on_the_plan:
        game.costs[-1] = game.solution.total_cost
    again = shares_or_none(RULES[rule], game)
    return again is not None and {verdict, judge(game, again).verdict} == {"stable", "unstable"}


def measures(
    found: Stability, best: Mapping[Coalition, float], checked: Sequence[Coalition]
) -> Iterator[str]:
    yield "runs"
    if any("cheaper plan" in note for note in found.notes):
        yield "cheaper"
    for rule, judgement in found.analysis.judgements.items():
        yield from ("verdicts", judgement.verdict, rule, f"{rule} {judgement.verdict}")
    for coalition in checked:
        yield "checked"
        if found.game.cost(coalition) - best[coalition] <= found.spreads[coalition] + CENT:
            yield "within"


def between(one: Stability, other: Stability) -> Iterator[str]:
    for rule, judgement in one.analysis.judgements.items():
        theirs = other.analysis.judgements.get(rule)
        if theirs and (judgement.verdict, theirs.verdict) == ("stable", "unstable"):
            yield "opposite"
    ranges = one.consequences["weight"].ranges.values()
    for (low, high), share in zip(ranges, other.analysis.shares["weight"], strict=True):
        yield "bills"
        if low - CENT <= share <= high + CENT:
            yield "in range"


def report(counts: Counter[tuple[str, str]]) -> None:
    def row(title: str, part: str, *whole: str) -> list[Any]:
        wholes = {effort: sum(counts[effort, each] for each in whole) for effort in EFFORTS}
        texts = (f"{counts[e, part]} of {n} ({counts[e, part] / n:.1%})" for e, n in wholes.items())
        return [title, *texts]

    rows = [
        row("confident verdicts that are wrong", "wrong", "stable", "unstable"),
        row("true error within the spread", "within", "checked"),
        ["mean spread", *(f"{counts[e, 'spread'] / counts[e, 'runs'] / 1e6:.2%}" for e in EFFORTS)],
        row("`too_close`", "too_close", "verdicts"),
        ["stable from one seed, unstable from another", *(counts[e, "opposite"] for e in EFFORTS)],
        row("another seed's bill by weight within the range", "in range", "bills"),
        row("runs that turn up a cheaper plan than `run` has", "cheaper", "runs"),
        [
            "core-seconds a run",
            *(f"{counts[e, 'seconds'] / counts[e, 'runs']:.1f}" for e in EFFORTS),
        ],
        *(row(f"`too_close` by {r}", f"{r} too_close", r) for r in RULES if counts["quick", r]),
    ]
    print_table(["", *EFFORTS], rows)


def keep(known: Mapping[str, Mapping[str, float]]) -> None:
    lines = (f'"{number}": {json.dumps(costs)}' for number, costs in known.items())
    BEST_KNOWN.write_text("{\n" + ",\n".join(lines) + "\n}\n", "utf-8")


def main() -> None:
    parser = arguments(__doc__, seeds=2)
    parser.add_argument("--tuned", action="store_true", help="the alliances used for tuning")
    parser.add_argument("--kind", choices=list(KINDS), default="demand")
    options = parser.parse_args()
    numbers = KINDS[options.kind].tuned if options.tuned else KINDS[options.kind].held_out
    known = json.loads(BEST_KNOWN.read_text("utf-8"))
    jobs = [(options.kind, number, options.seeds, known.get(str(number), {})) for number in numbers]
    counts = Counter[tuple[str, str]]()
    for number, each in zip(numbers, one_by_one(trial, jobs, options.workers), strict=True):
        known[str(number)] = each.best
        keep(known)
        counts += each.counts
        print(f"alliance {number}: {'; '.join(each.faults) or 'no wrong verdict'}", flush=True)
    report(counts)


if __name__ == "__main__":
    main()
