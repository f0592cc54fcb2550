"""The units that a table states, wherever it states them, and their conversion."""
