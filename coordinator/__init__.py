"""The coordinator agent, its sharing rules, its book of coalition plans, and the verdict."""
