"""What declaring other holding costs than the true ones did, against a truthful run."""

from dataclasses import dataclass

import pandas as pd

from cohaul.report.blocks import Block, Grid
from cohaul.scenarios.wording import amount, in_scale, listed


@dataclass(frozen=True, eq=False)
class Misreporting:
    by_supplier: dict[str, dict[str, float]]  # as from `misreporting_gains`

    @property
    def table(self) -> pd.DataFrame:
        return pd.DataFrame.from_dict(self.by_supplier, orient="index").rename_axis("supplier")

    def blocks(self) -> list[Block]:
        figures = self.by_supplier
        liars = [name for name, its in figures.items() if its["declares"] != 1]
        others = sum(its["gain"] for name, its in figures.items() if name not in liars)
        outcomes = [f"{name} {_change(figures[name]['gain'], 's')}" for name in liars]
        if len(liars) < len(figures):
            outcomes.append(f"the others {_change(others, '')} in all")
        largest = max(its["pays"] for its in figures.values())
        rows = [
            [
                name,
                f"{its['declares']:g}",
                *in_scale(its["pays"], its["pays_if_truthful"], its["gain"], of=largest),
            ]
            for name, its in figures.items()
        ]
        sentence = (
            f"Against a run in which all declare their true holding costs, {listed(outcomes)}."
        )
        if noisy := [name for name, its in figures.items() if its["noise"]]:
            whose = "everyone" if len(noisy) == len(figures) else listed(noisy)
            sentence += f" For {whose} that is noise: another search might move a bill as far."
        return [
            sentence,
            Grid(["supplier", "declares", "pays", "if all truthful", "gains"], rows),
        ]


def _change(gain: float, ending: str) -> str:
    return f"{'gain' if round(gain, 7) >= 0 else 'lose'}{ending} {amount(abs(gain))}"
