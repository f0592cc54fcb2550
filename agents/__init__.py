"""The supplier agent, its strategies, and the messages of the negotiation."""
