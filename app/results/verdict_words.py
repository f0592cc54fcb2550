"""A verdict and what to do about it, in words."""

from collections.abc import Sequence

from cohaul.coordinator.truck_game import TruckGame
from cohaul.coordinator.verdict.advice import would_leave
from cohaul.coordinator.verdict.examine import Stability
from cohaul.games import wording
from cohaul.games.game import label
from cohaul.scenarios.model import Supplier
from cohaul.scenarios.ties import is_cheaper
from cohaul.scenarios.wording import amount, amounts, in_scale, listed, money, percent
from cohaul.solver.effort import cells
from cohaul.solver.search import EFFORTS

PROVABLE = 30  # the demand rows × periods up to which the exact method mostly finds a proof


def verdict(found: Stability) -> list[str]:
    """Under the user's rule."""
    rule, game = found.rule, found.game
    if rule in found.analysis.reasons:
        return [f"The {rule} rule does not apply. {found.analysis.reasons[rule]}"]
    judgement, its = found.analysis.judgements[rule], found.consequences[rule]
    subject = f"Under the {rule} rule the alliance of {listed(game.players)}"
    doubt = its.doubts.get(judgement.blocking)
    first = wording.verdict(subject, judgement)
    first += f", with a doubt of {amount(doubt)}." if doubt else "."
    lines = [first + " That is proven." * its.proven, *settling(found, rule), *agreement(found)]
    if its.above_alone:
        lines.append(f"Paying more than alone: {listed(its.above_alone)}.")
    if its.near_alone:
        lines.append(f"Within the doubt of their cost alone: {listed(its.near_alone)}.")
    elif not (its.above_alone or agreement(found)):
        lines.append("No member pays more than it would alone.")
    lines += leavers(found)
    if its.better_group:
        lines.append(
            f"{listed(its.better_group)} would each pay less by themselves, under this rule."
        )
    elif len(judgement.blocking) > 1:
        lines.append("No group was found in which every member pays less under the same rule.")
    return lines


def leavers(found: Stability) -> list[str]:
    """Those who pay no more than alone under the user's rule, and would still rather leave."""
    its, lines = found.consequences[found.rule], []
    leaving = [name for name in its.would_leave if name not in its.above_alone]
    for threshold, fussy in _unmet(found.game, leaving):
        reason = "Saving less than their min_saving" if threshold else "Paying more than today"
        lines.append(f"{reason}, so would rather leave: {listed(fussy)}.")
    return lines


def _unmet(game: TruckGame, leaving: Sequence[str]) -> list[tuple[bool, list[str]]]:
    """Of those who would leave: any with a min_saving, and then any with just a cost_today."""
    suppliers = [supplier for supplier in game.scenario.suppliers if supplier.name in leaving]
    groups = [
        (True, [s.name for s in suppliers if s.min_saving]),
        (False, [s.name for s in suppliers if not s.min_saving and _today_binds(game, s)]),
    ]
    return [(threshold, names) for threshold, names in groups if names]


def _today_binds(game: TruckGame, supplier: Supplier) -> bool:
    return supplier.cost_today is not None and supplier.cost_today < game.cost([supplier.name])


def agreement(found: Stability) -> list[str]:
    """Why a negotiation can end in an alliance that does not hold."""
    its = found.consequences.get(found.rule)
    if its is None or its.would_leave or not found.analysis.judgements[found.rule].blocking:
        return []
    return [
        "All would still agree to join, as each compares its share only with going alone. "
        "The alliance lasts until that group compares notes."
    ]


def settling(found: Stability, rule: str) -> list[str]:
    """For a verdict that is too close: how close, and what would settle it."""
    judgement, its = found.analysis.judgements[rule], found.consequences[rule]
    if judgement.verdict != "too_close":
        return []
    excess, doubt = amounts(found.excess(rule), its.doubts[judgement.doubtful[0]])
    lines = [f"That excess is {excess}, with a doubt of {doubt}."]
    if its.depends_on_plan:
        lines.append("It depends on the plan: others of nearly the same cost bill differently.")
    if flag := settled_by(found, rule):
        lines.append(f"To settle it, try {flag}.")
    return [" ".join(lines)]


def settled_by(found: Stability, rule: str) -> str:
    """The flag that may decide a verdict that is too close, if any could."""
    if found.consequences[rule].depends_on_plan and not found.game.spread:
        return ""
    # However small the doubt, it covers an excess of 0.
    if found.excess(rule) == 0 or (cells(found.game.scenario) <= PROVABLE and not found.proving):
        return "more --seconds with --prove" if found.proving else "--prove"
    higher = [effort for effort in EFFORTS if EFFORTS[effort] > EFFORTS[found.search.effort]]
    return f"--effort {higher[0]}" if higher and not found.search.seconds else "more --seconds"


def recommendation(found: Stability) -> list[str]:
    game, advice = found.game, found.advice
    if advice is None:
        split = wording.partition(game, found.analysis.partition)
        return ["Recommended: no alliance of them all, since no shares would hold it.", *split]
    shares = in_scale(*advice.shares.tolist(), of=game.total)
    pays = [f"{name} pays {share}" for name, share in zip(game.players, shares, strict=True)]
    lines = [f"Recommended: the {advice.rule} shares. {advice.reason}", f"{listed(pays)}."]
    if advice.rule == "stable_weight" and found.transfers:
        payments = (f"{t.payer} pays {t.payee} {amount(t.amount)}" for t in found.transfers)
        lines.append(f"To get there from the bills by weight, {listed(payments)}.")
    return [*lines, *shortfalls(found)]


def shortfalls(found: Stability) -> list[str]:
    """Whom the recommended shares hold, but do not satisfy."""
    game, advice, lines = found.game, found.advice, list[str]()
    if advice is None or advice.judgement.verdict != "stable":
        return lines
    for threshold, fussy in _unmet(game, would_leave(game, advice.shares)):
        fault = "fall short of the min_saving" if threshold else "exceed the cost_today"
        lines.append(f"They still {fault} of {listed(fussy)}.")
    return lines


def saving(found: Stability) -> str:
    game, apart = found.game, float(found.game.alone.sum())
    change = percent(abs(apart - game.total), apart) or "0%"
    fees = f", with a fee of {amount(game.fee)} each" if game.fee else ""
    return (
        f"Together they pay {money(game.total, game.scenario.currency)}{fees}, {change} "
        f"{'more' if is_cheaper(apart, game.total) else 'less'} than their {amount(apart)} alone."
    )


def outlook(found: Stability) -> list[str]:
    """The saving, and whether any shares hold."""
    game, analysis, periods = found.game, found.analysis, found.game.scenario.periods
    span = f"{periods} period{'s' * (periods > 1)}"
    lines = [f"All amounts are for one season of {span}. {saving(found)}"]
    if analysis.core_in_doubt:
        excess = analysis.least_core_excess
        margin = "leave a group {} to gain" if excess > 0 else "hold with only {} to spare"
        return [
            *lines,
            "Whether any shares hold is too close to call: on the plans found, the best "
            f"{margin.format(amount(abs(excess)))}.",
        ]
    lines += wording.core(game, analysis.least_core_excess, analysis.subsidy)
    if analysis.core_empty and found.advice:
        lines += wording.partition(game, analysis.partition)
    return lines


def method(found: Stability) -> list[str]:
    """What the table's figures rest on, and which of its verdicts are proven or in doubt."""
    game, judgements = found.game, found.analysis.judgements
    priced = f"{len(game.coalitions):,} of the {2 ** len(game.players) - 1:,}"
    priced = f"all {len(game.coalitions):,}" if game.complete else priced
    lines = [
        "A group's excess is what it would gain by leaving. The figures rest on the best plans "
        f"found for {priced} coalitions."
    ]
    if any(judgement.doubt for judgement in judgements.values()):
        lines[0] += " The doubt is how far better plans might move an excess towards 0."
    close = [r for r, j in judgements.items() if j.verdict == "too_close" and r != found.rule]
    flags = {rule: flag for rule in close if (flag := settled_by(found, rule))}
    for flag in dict.fromkeys(flags.values()):
        rules = [rule for rule in flags if flags[rule] == flag]
        named = (f"{rule} ({label(found.decisive(rule))})" for rule in rules)
        lines.append(f"To settle {listed(named)}, try {flag}.")
    if swayed := [rule for rule in close if found.consequences[rule].depends_on_plan]:
        lines.append(f"Under {listed(swayed)} the verdict depends on the plan.")
    if found.proving:
        proven = [rule for rule, its in found.consequences.items() if its.proven]
        which = listed(proven) if len(proven) < len(judgements) else "every verdict"
        lines.append(f"Proven: {which}." if proven else "The exact method proved no verdict.")
    return lines
