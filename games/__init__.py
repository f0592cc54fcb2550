"""Cooperative games: from a table of coalition values to shares, core and partitions."""

from cohaul.games.analysis import Analysis, analyse
from cohaul.games.core import core_is_empty, least_core, nearest_stable, subsidy
from cohaul.games.game import Coalition, CostGame, NotApplicable, Rule, Shares
from cohaul.games.partition import cheapest_partition
from cohaul.games.solution_concepts import RULES, prefixes, sampled_orders, sampled_shapley
from cohaul.games.verdict import Judgement, excesses, judge

__all__ = [
    "RULES",
    "Analysis",
    "Coalition",
    "CostGame",
    "Judgement",
    "NotApplicable",
    "Rule",
    "Shares",
    "analyse",
    "cheapest_partition",
    "core_is_empty",
    "excesses",
    "judge",
    "least_core",
    "nearest_stable",
    "prefixes",
    "sampled_orders",
    "sampled_shapley",
    "subsidy",
]
