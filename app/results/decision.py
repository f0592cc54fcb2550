"""A verdict in plain words: for a manager, and for suppliers who may not see each other's books."""

import math

from cohaul.coordinator.verdict.advice import Advice
from cohaul.coordinator.verdict.examine import Stability
from cohaul.games import wording
from cohaul.results import verdict_words
from cohaul.scenarios.wording import amount, listed

NAMED = 3  # more members are counted

# What each verdict means, without saying who would leave or what they would gain.
MEANINGS = {
    "stable": "No supplier or group was found that would do better by leaving.",
    "not_refuted": "No group that was tried would clearly do better by leaving. Not all were.",
    "too_close": "The plans found cannot tell whether some would do better by leaving.",
    "unstable": "At least one supplier or group would do better by leaving.",
}
OF_OTHER_SHARES = {
    "stable": "With them the alliance holds.",
    "not_refuted": "With them the alliance holds against every group tried.",
    "too_close": "They come nearest to holding the alliance, but are not sure to.",
    "unstable": "They come nearest to holding the alliance, but even they do not hold it.",
}


def is_possible(found: Stability) -> bool:
    """Whether there is an alliance to judge."""
    return len(found.game.players) > 1 and math.isfinite(found.game.total)


def other_shares(found: Stability) -> Advice | None:
    """The advice, where it is not to keep the user's rule."""
    advice = found.advice
    return advice if advice and advice.rule != found.rule and is_possible(found) else None


def tone(found: Stability) -> str:
    if not is_possible(found):
        return "bad" if math.isinf(found.game.total) else "plain"
    judgement = found.analysis.judgements.get(found.rule)
    if judgement is None:
        return "unsure"
    by_verdict = wording.VERDICTS[judgement.verdict].tone
    return "unsure" if by_verdict == "good" and _is_refused(found) else by_verdict


def decision(found: Stability) -> list[str]:
    game = found.game
    if len(game.players) == 1:
        return [_headline(found)]
    if not is_possible(found):
        split = wording.partition(game, found.analysis.partition)
        return [_headline(found), game.entry.no_plan, *split]
    saving = [verdict_words.saving(found)] if math.isfinite(game.alone.sum()) else []
    return [_headline(found), " ".join(_grounds(found)), " ".join(_advice(found)), *saving]


def announcement(found: Stability) -> list[str]:
    """It has no amount, and singles nobody out."""
    lines = [_headline(found)]
    if not is_possible(found):
        return lines
    if judgement := found.analysis.judgements.get(found.rule):
        lines.append(MEANINGS[judgement.verdict])
    if advice := other_shares(found):
        lines.append(
            f"Other shares than this rule's are recommended: the {advice.rule} shares. "
            + OF_OTHER_SHARES[advice.judgement.verdict]
        )
    elif found.advice is None:
        lines.append("No alliance of them all is recommended, since no shares would hold it.")
    return lines


def _headline(found: Stability) -> str:
    members, rule = found.game.players, found.rule
    if len(members) == 1:
        return f"{members[0]} is the only member, so there is nothing to share."
    who = listed(members) if len(members) <= NAMED else f"the {len(members)} suppliers"
    if not is_possible(found):
        return f"No feasible plan was found for an alliance of {who}."
    if rule not in found.analysis.judgements:
        return f"The {rule} rule does not apply to an alliance of {who}."
    _, fate, mood = wording.VERDICTS[found.analysis.judgements[rule].verdict]
    but = ", but not all would agree to join" * (mood == "good" and _is_refused(found))
    return f"Under the {rule} rule, an alliance of {who} {fate}{but}."


def _is_refused(found: Stability) -> bool:
    return bool(found.consequences[found.rule].would_leave)


def _grounds(found: Stability) -> list[str]:
    rule = found.rule
    if rule in found.analysis.reasons:
        return [found.analysis.reasons[rule]]
    judgement, its = found.analysis.judgements[rule], found.consequences[rule]
    if judgement.blocking:
        lines = [f"{wording.grounds(judgement)}."]
        if doubt := its.doubts.get(judgement.blocking):
            lines.append(f"Better plans might take {amount(doubt)} off that.")
    elif judgement.verdict == "too_close":
        who = listed(judgement.doubtful[0])
        lines = [f"The plans found cannot tell whether {who} would do better by leaving."]
        if flag := verdict_words.settled_by(found, rule):
            lines.append(f"To settle it, try {flag}.")
    else:
        lines = [MEANINGS[judgement.verdict]]
    lines += ["That is proven."] * its.proven
    if its.above_alone and its.above_alone != judgement.blocking:
        lines.append(f"Paying more than alone: {listed(its.above_alone)}.")
    return [*lines, *verdict_words.leavers(found)]


def _advice(found: Stability) -> list[str]:
    if found.advice is None:
        return verdict_words.recommendation(found)
    if advice := other_shares(found):
        what = f"charge the {advice.rule} shares instead, in the table's last column"
    else:
        what = f"keep the {found.rule} shares"
    return [f"Recommended: {what}.", found.advice.reason, *verdict_words.shortfalls(found)]
