"""The coordinator agent, its sharing rules and its book of coalition plans."""
