"""The coordinator agent, its sharing rules, its costs of coalition plans, and the verdict."""
