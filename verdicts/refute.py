"""Trying to refute a verdict, by searching afresh for the plans that it hangs on."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from cohaul.coalitions.game import AllianceGame
from cohaul.coalitions.routing.costs import RoutedCosts
from cohaul.coalitions.routing.planner import Job
from cohaul.coalitions.rules import SharingRule, shares_or_none
from cohaul.games import Coalition, excesses
from cohaul.scenarios.ties import TIE, lowest_first
from cohaul.solver import Search, Solution
from cohaul.solver.effort import lighter, search_work
from cohaul.solver.search import derived_seed

# `benchmarks/verdicts.py` measures what these do. Shares are of one search at the user's effort.
WITNESSES, WITNESS_SHARE = 3, 0.25  # the searches that show how the whole's bills vary
FIRST_SHARE = 0.5  # of a coalition's first fresh search. Each further one has twice as much
BREEDING = 1 / 3  # of that, for breeding its plan with the book's
RIVALS = 3  # for each rule, in each round
LOOKS = 2  # how often a coalition is searched afresh if an unlucky miss could hide its gain
NEAR = 1.5  # in doubts: an excess nearer to 0 than this gets more searches still
HOPELESS = 0.3  # unless it is nearer than this, which no effort at hand would decide


def witness(book: RoutedCosts, members: Coalition) -> None:
    """Other plans for the whole. From now on its quote stands, unless beaten beyond its spread."""
    entry = book.entry(members)
    if len(entry.scenario.suppliers) > 1:
        entry.leeway = entry.spread
        searches = [_fresh(book, WITNESS_SHARE, 0, n) for n in range(WITNESSES)]
        jobs = [Job(entry.scenario, search, "afresh") for search in searches]
        book.run(jobs, "Planning the alliance from other seeds", every_part=True)


def rivals(book: RoutedCosts, game: AllianceGame, rules: Sequence[SharingRule]) -> list[Coalition]:
    """The coalitions that the verdicts hang on, each rule's nearest first."""
    ranks: dict[Coalition, int] = {}
    for rule in rules:
        for rank, coalition in zip(range(RIVALS), _hangs_on(book, game, rule), strict=False):
            ranks[coalition] = min(rank, ranks.get(coalition, rank))
    return book.distinct(sorted(ranks, key=ranks.__getitem__))


def work_to_search(book: RoutedCosts, coalition: Coalition) -> float:
    entry = book.entry(coalition)
    open_parts = (known.scenario for known in book.evidence(entry) if known.spread)
    work = sum(search_work(part, book.search) for part in open_parts)
    return work * _share(entry.afresh) * (1 + BREEDING)


def search_afresh(book: RoutedCosts, coalitions: Sequence[Coalition]) -> None:
    """Search from no start, so as to share no mistake, and breed that plan with the book's."""
    entries = [book.entry(coalition) for coalition in coalitions]
    known = [entry.cheapest for entry in entries]
    for entry in entries:
        entry.leeway /= 2  # as the effort doubles
    jobs = [
        Job(e.scenario, _fresh(book, _share(e.afresh), e.afresh + 1), "afresh") for e in entries
    ]
    outcomes = book.run(jobs, "Searching the nearest coalitions afresh")
    breeding = []
    for entry, job, *parents in zip(entries, jobs, known, outcomes, strict=True):
        entry.afresh += 1
        starts = tuple(parent.plan for parent in parents if isinstance(parent, Solution))
        breeding.append(Job(entry.scenario, lighter(job.search, BREEDING), "breed", starts))
    book.run(breeding, "Improving the nearest coalitions' plans")


def _share(afresh: int) -> float:
    return FIRST_SHARE * 2.0**afresh


def _fresh(book: RoutedCosts, share: float, *purpose: int) -> Search:
    return replace(lighter(book.search, share), seed=derived_seed(book.search.seed, 0, *purpose))


def _hangs_on(book: RoutedCosts, game: AllianceGame, rule: SharingRule) -> Iterator[Coalition]:
    """A breakaway's plan is a fact, so once there is one only the whole's plan matters."""
    if (shares := shares_or_none(rule, game)) is None:
        return
    judgement = game.judge(shares, rule.name)
    gains, doubts = excesses(game, shares), game.doubts_under(shares, rule.name)
    mendable = [gains[c] < NEAR * doubts[c] for c in gains if gains[c] > 0]
    if mendable and all(mendable) and game.spread and game.entry.afresh < LOOKS:
        yield game.players
    if judgement.blocking:
        return
    distances = {c: abs(gains[c]) / doubt for c, doubt in doubts.items() if doubt}
    for coalition in lowest_first(distances, 1e3):
        distance, own_spread = distances[coalition], game.doubts[coalition]
        looks = book.entry(coalition).afresh
        within_reach = own_spread and abs(gains[coalition]) < game.worst_miss(coalition) * (1 - TIE)
        if own_spread and not looks and (distance < NEAR or coalition == judgement.closest):
            yield coalition
        elif distance < HOPELESS:
            return
        elif within_reach and looks < LOOKS:
            yield coalition
        elif gains[coalition] <= 0 and doubts[coalition] <= own_spread:
            if distance < NEAR:
                yield coalition
        elif distance <= 1 and game.spread:
            yield game.players
