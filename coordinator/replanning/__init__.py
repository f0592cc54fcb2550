"""The cheapest plan whose bills keep every member in, with no money moved between them."""

from cohaul.coordinator.replanning.search import plan_for_all

__all__ = ["plan_for_all"]
