"""Cooperative games: from a table of coalition values to shares, core and partitions."""

from cohaul.games.game import CostGame, NotApplicable, Shares

__all__ = ["CostGame", "NotApplicable", "Shares"]
