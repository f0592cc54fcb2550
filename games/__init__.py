"""Cooperative games: from a table of coalition values to shares, core and partitions."""
