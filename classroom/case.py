"""The figures of a class game. Every group is priced before play, and bargains over its saving."""

import math
from collections.abc import Iterable, Mapping
from functools import cached_property

from pydantic import BaseModel, ConfigDict

from cohaul.scenarios.ties import highest_first
from cohaul.scenarios.wording import fixed

Members = tuple[str, ...]
Shares = dict[str, float]
"""Each member's part of its group's saving."""

FIRST_RULES = ("weight", "proportional", "shapley", "nucleolus")
"""Those that beginners meet."""
TELLING_RULES = ("proportional",)
"""From its own shares under these, a company could work out the others' costs alone."""


class Figures(BaseModel):
    model_config = ConfigDict(frozen=True)


class Group(Figures):
    members: Members
    cost: float
    by_rule: dict[str, tuple[float, ...]] = {}  # the members' shares of the saving


class PricedMarket(Figures):
    """The costs of all feasible groups in one market state: at the start or after a shock."""

    news: str
    groups: tuple[Group, ...]
    least: Shares = {}  # what each must save, if anything

    @cached_property
    def by_members(self) -> dict[Members, Group]:
        return {group.members: group for group in self.groups}

    @cached_property
    def savings(self) -> dict[Members, float]:
        return {
            group.members: round(sum(map(self.alone, group.members)) - group.cost, 9)
            for group in self.groups
            if len(group.members) > 1
        }

    def alone(self, name: str) -> float:
        return self.by_members[name,].cost

    def ruled(self, rule: str, members: Members) -> Shares | None:
        """A group's saving, split by a rule. None if it has no plan, or the rule cannot apply."""
        shares = self.by_members[members].by_rule.get(rule) if members in self.savings else None
        return None if shares is None else dict(zip(members, shares, strict=True))


class Case(Figures):
    name: str
    companies: Members
    decimals: int  # of every amount
    markets: tuple[PricedMarket, ...]  # the one at the start, and then the shocks
    unit: str = ""
    profits: bool = False  # the costs are profits with their sign changed
    late: Members = ()  # not in the market at the start
    digest: str = ""  # of the source, so that a change in it is noticed
    about: str = ""  # where the figures come from

    @property
    def step(self) -> float:
        """The smallest amount that can be offered."""
        return 10.0**-self.decimals

    @property
    def rules(self) -> list[str]:
        known = {rule for group in self.markets[0].groups for rule in group.by_rule}
        return [rule for rule in FIRST_RULES if rule in known]

    def text(self, amount: float) -> str:
        return fixed(amount, self.decimals)

    def in_order(self, names: Iterable[str]) -> Members:
        chosen = set(names)
        return tuple(name for name in self.companies if name in chosen)


def rounded(shares: Mapping[str, float], total: float, decimals: int) -> Shares:
    """Round shares so that they add up to the total, by the largest remainder method."""
    scale = 10**decimals
    gap = (total - sum(shares.values())) / len(shares)
    exact = {name: round((share + gap) * scale, 5) for name, share in shares.items()}
    steps = {name: math.floor(share) for name, share in exact.items()}
    remainders = {name: exact[name] - steps[name] for name in shares}
    for name in highest_first(remainders, 1e4)[: round(total * scale) - sum(steps.values())]:
        steps[name] += 1
    return {name: count / scale for name, count in steps.items()}
