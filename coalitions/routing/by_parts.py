"""Searching for coalitions' plans part by part, so that a part which recurs is searched once."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from cohaul.coalitions.routing.error_estimate import Evidence
from cohaul.coalitions.routing.plan_store import digest
from cohaul.coalitions.routing.planner import Job, Outcome, Planner
from cohaul.solver import NoFeasiblePlan, Solution
from cohaul.solver.effort import effort_of, for_each_part
from cohaul.solver.parts import Part, is_whole
from cohaul.solver.solve import assembled

FRESH_LOOKS = ("afresh", "breed")  # the stages that come back to a part however much it has had


class Asked(NamedTuple):
    """A coalition's search job, its independent subproblems, and past results for each of those."""

    job: Job
    parts: Sequence[Part]
    evidence: Sequence[Evidence]


def search_parts(
    planner: Planner, asked: Sequence[Asked], task: str, every_part: bool
) -> list[Outcome]:
    """Plan each coalition by solving its independent subproblems, and record their results."""
    wanted = [_jobs(planner, each, every_part) for each in asked]
    found = iter(planner.run([job for jobs in wanted if jobs for job in jobs if job], task))
    outcomes: list[Outcome | None] = []
    for each, jobs in zip(asked, wanted, strict=True):
        its = None if jobs is None else [(job, next(found)) if job else None for job in jobs]
        outcomes.append(None if its is None else _outcome(each, its))
    # The rest are searched whole, which also says in the user's own names why there is no plan.
    rest = [each.job for each, outcome in zip(asked, outcomes, strict=True) if outcome is None]
    whole = iter(planner.run(rest, task))
    return [next(whole) if outcome is None else outcome for outcome in outcomes]


def _jobs(planner: Planner, asked: Asked, every_part: bool) -> list[Job | None] | None:
    """A job for each subproblem, or None for one already searched enough. The result is None
    if the coalition is not to be solved by subproblems."""
    whole, parts, evidence = asked
    if whole.search.method != "hybrid" or (not is_whole(parts) and planner.stored(whole)):
        return None
    jobs: list[Job | None] = []
    searches = for_each_part(whole.search, parts)
    for part, search, known in zip(parts, searches, evidence, strict=True):
        starts = tuple(map(part.reduced, whole.starts))
        job = replace(
            whole, scenario=part.scenario, search=search, starts=starts, offset=part.offset
        )
        enough = known.spread == 0
        if len(parts) > 1:
            # The stage is the same for every coalition, and so has to name the starts.
            job = replace(job, stage=f"part {digest([plan.to_data() for plan in starts])[:16]}")
            has_had = known.effort >= effort_of(part.scenario, search) and known.best is not None
            enough = enough or (has_had and whole.stage not in FRESH_LOOKS)
        jobs.append(None if enough and not every_part else job)
    return jobs


def _outcome(asked: Asked, searched: Sequence[tuple[Job, Outcome] | None]) -> Outcome | None:
    found: list[Outcome | None] = []
    for known, search in zip(asked.evidence, searched, strict=True):
        if search:
            known.record(*search)
        found.append(search[1] if search else known.best)
    if is_whole(asked.parts):
        return found[0]
    solutions = [outcome for outcome in found if isinstance(outcome, Solution)]
    if len(solutions) == len(found):
        with suppress(NoFeasiblePlan):
            return assembled(asked.job.scenario, asked.parts, solutions)
    return None
