"""The detail behind a verdict, for the report: in the terms of cooperative games."""

import math

from cohaul.games import wording
from cohaul.report.blocks import Block
from cohaul.results.game import share_grids
from cohaul.scenarios.labels import Labels
from cohaul.scenarios.wording import amount, in_scale, listed
from cohaul.solver.effort import cells, higher_effort
from cohaul.verdicts.examine import Stability

OUTSIDERS_SHOWN = 3
PROVABLE = 30  # the demand rows × periods up to which the exact method mostly finds a proof


def detail(found: Stability, labels: Labels) -> list[Block]:
    game, analysis = found.game, found.analysis
    if len(game.players) == 1:
        return [labels.shortened("\n".join(_outsiders(found)))] if found.outsiders else []
    if math.isinf(game.total):
        lines = [game.whole.no_plan, *wording.partition(game, analysis.partition)]
        return [labels.shortened("\n".join(lines))]
    reasons = [f"{rule} does not apply. {why}" for rule, why in analysis.reasons.items()]
    paragraphs = [
        _core(found),
        _own_rule(found),
        [line for rule in dict.fromkeys([found.rule, "shapley"]) for line in _ranges(found, rule)],
        _outsiders(found),
        [*reasons, *_method(found)],
    ]
    texts = [labels.shortened("\n".join(lines)) for lines in paragraphs if lines]
    return [*share_grids(analysis, labels), *texts]


def brief(found: Stability) -> list[str]:
    """Lines for both terminal and report: on non-members, any subsidy, and any failed proof."""
    analysis, lines = found.analysis, _outsiders(found)[:OUTSIDERS_SHOWN]
    if analysis.core_empty and found.advice.alliances == (found.game.players,):
        least = "" if found.game.complete else "at least "
        lines.append(f"A subsidy of {least}{amount(analysis.subsidy)} would hold them together.")
    if found.proving and not any(its.proven for its in found.consequences.values()):
        lines.append("The exact method proved no verdict.")
    return lines


def settled_by(found: Stability, excess: float, depends_on_plan: bool = False) -> str:
    """The command-line flag that might settle a too-close verdict, or "" if none could."""
    if depends_on_plan and not found.game.spread:
        return ""
    # However small the doubt, it covers an excess of 0.
    if excess == 0 or (cells(found.game.scenario) <= PROVABLE and not found.proving):
        return "more --seconds with --prove" if found.proving else "--prove"
    return higher_effort(found.search)


def _core(found: Stability) -> list[str]:
    game, analysis = found.game, found.analysis
    excess = analysis.least_core_excess
    if analysis.core_in_doubt:
        margin = "leave a group {} to gain" if excess > 0 else "hold with only {} to spare"
        return [
            "Whether any shares hold them all together is too close to call: on the plans found, "
            f"the best {margin.format(amount(abs(excess)))}."
        ]
    split = wording.partition(game, analysis.partition) if analysis.core_empty else []
    return [*wording.core(game, excess, analysis.subsidy), *split]


def _own_rule(found: Stability) -> list[str]:
    if (its := found.consequences.get(found.rule)) is None:
        return []
    blocking, lines = found.analysis.judgements[found.rule].blocking, []
    under = f"under the {found.rule} rule"
    fussy = [name for name in its.would_leave if name not in its.above_alone]
    for names, what in (
        (its.above_alone, f"Paying more than alone {under}"),
        (its.near_alone, f"Within the doubt of their cost alone {under}"),
        (fussy, f"Saving less than their min_saving, or paying more than today, {under}"),
    ):
        if names:
            lines.append(f"{what}: {listed(names)}.")
    if blocking and not its.would_leave:
        lines.append(
            f"All would still agree to join {under}, as each compares its share only with going "
            "alone. The alliance lasts until a group that would gain compares notes."
        )
    if its.better_group:
        lines.append(f"{listed(its.better_group)} would each pay less by themselves, {under}.")
    elif len(blocking) > 1:
        lines.append(f"No group was found in which every member pays less {under}.")
    if found.advice.rule == "stable_weight" and found.advice.alliances == (found.game.players,):
        payments = [f"{t.payer} pays {t.payee} {amount(t.amount)}" for t in found.transfers]
        if payments:
            lines.append(f"To get to stable_weight from the bills by weight, {listed(payments)}.")
    return lines


def _ranges(found: Stability, rule: str) -> list[str]:
    ranges = found.consequences[rule].ranges if rule in found.consequences else {}
    shown = {name: in_scale(*ends, of=found.game.total) for name, ends in ranges.items()}
    texts = [f"{name} {low} to {high}" for name, (low, high) in shown.items() if low != high]
    what = (
        "The sampled shapley shares have these 95% intervals"
        if rule == "shapley"
        else f"Another search might bill, by {rule}"
    )
    return [f"{what}: {listed(texts)}."] if texts else []


def _outsiders(found: Stability) -> list[str]:
    lines = []
    for name, alone in found.outsiders.items():
        quotes = [
            f"{rule} ({amount(its.would_join[name])})"
            for rule, its in found.consequences.items()
            if name in its.would_join
        ]
        wish = (
            f"would want in under {listed(quotes)}" if quotes else "would stay out under every rule"
        )
        if name in found.barred:
            wish = "cannot join, as no feasible plan with it was found"
        lines.append(
            f"{name} pays {amount(alone)} alone, and {wish}."
            if math.isfinite(alone)
            else f"{name} has no feasible plan alone."
        )
    return lines


def _method(found: Stability) -> list[str]:
    """Sentences on which coalitions were priced, and which verdicts are proven or in doubt."""
    game, verdicts = found.game, found.decision.verdicts
    priced = f"{len(game.coalitions):,} of the {2 ** len(game.players) - 1:,}"
    priced = f"all {len(game.coalitions):,}" if game.complete else priced
    source = "best plans found" if game.whole.solution else "costs given"
    lines = [
        f"What a group would gain by leaving is its excess. The figures rest on the {source} "
        f"for {priced} coalitions."
    ]
    if any(its.doubt for its in verdicts.values()):
        lines[0] += " The error, or doubt, is how far better plans might move an excess towards 0."
    close = {r: found.consequences[r] for r, its in verdicts.items() if its.verdict == "too_close"}
    flags = {
        r: settled_by(found, verdicts[r].excess, its.depends_on_plan) for r, its in close.items()
    }
    for flag in filter(None, dict.fromkeys(flags.values())):
        lines.append(f"To settle {listed(r for r in flags if flags[r] == flag)}, try {flag}.")
    if swayed := [rule for rule, its in close.items() if its.depends_on_plan]:
        lines.append(
            f"Under {listed(swayed)} the verdict depends on the plan: others of nearly the same "
            "cost bill differently."
        )
    if proven := [rule for rule, its in verdicts.items() if its.proven]:
        which = listed(proven) if len(proven) < len(verdicts) else "every verdict"
        lines.append(f"Proven: {which}.")
    return lines
