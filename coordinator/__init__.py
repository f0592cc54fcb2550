"""The coordinator agent, its offers, and the protocol of a negotiation."""
