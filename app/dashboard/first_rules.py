"""The few rules that a beginner sees. The others are still judged, so no figure changes."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import TypeVar

from cohaul.classroom.case import FIRST_RULES
from cohaul.coalitions.rules import RULES
from cohaul.verdicts.examine import Stability

Value = TypeVar("Value")


def first_rules(*own: str) -> list[str]:
    return [rule for rule in RULES if rule in FIRST_RULES or rule in own]


def among(found: Stability, rules: Collection[str]) -> Stability:
    """The findings on these rules only. The recommendation may still name another."""

    def kept(by_rule: Mapping[str, Value]) -> dict[str, Value]:
        return {rule: value for rule, value in by_rule.items() if rule in rules}

    whole = found.analysis
    analysis = replace(
        whole,
        rules=tuple(rule for rule in whole.rules if rule in rules),
        shares=kept(whole.shares),
        judgements=kept(whole.judgements),
        reasons=kept(whole.reasons),
    )
    return replace(found, analysis=analysis, consequences=kept(found.consequences))
