"""What suppliers pay today, beside their costs alone and together."""

from collections.abc import Mapping

from cohaul.report.blocks import Block, Grid
from cohaul.scenarios.ties import is_cheaper
from cohaul.scenarios.wording import amounts, in_scale, listed

Costs = Mapping[str, float]  # by supplier


def today_blocks(today: Costs, alone: Costs, together: Costs) -> list[Block]:
    """For those who gave a cost_today. Better planning is not credited to sharing."""
    if not today:
        return []
    rows = [
        [name, *in_scale(now, own, shared, now - own, own - shared, of=max(today.values()))]
        for name, now in today.items()
        for own, shared in [(alone[name], together[name])]
    ]
    header = ["supplier", "today", "alone", "together", "saved by planning", "by sharing"]
    return [Grid(header, rows)]


def below_alone(today: Costs, alone: Costs) -> list[str]:
    cheap = [
        "{} ({} against {})".format(name, *amounts(now, alone[name]))
        for name, now in today.items()
        if is_cheaper(now, alone[name])
    ]
    if not cheap:
        return []
    return [
        f"Paying less today than the best plan found alone: {listed(cheap)}. The scenario probably "
        "lacks a truck or tariff that is really in use."
    ]
