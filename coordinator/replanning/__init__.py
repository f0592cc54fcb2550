"""Replanning: the cheapest plan in which no member's share passes its limit, without transfers."""

from cohaul.coordinator.replanning.search import plan_for_all

__all__ = ["plan_for_all"]
