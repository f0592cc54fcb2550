"""What a result rests on, besides its scenario: the season chosen, and the warnings on loading."""

from dataclasses import dataclass
from typing import Any

from cohaul.scenarios.history import Span


@dataclass(frozen=True)
class Basis:
    warnings: tuple[str, ...] = ()
    season: Span | None = None  # of an order history
    seasons: int = 0  # in that history
    typical: bool = False  # the user named no season

    def season_data(self) -> dict[str, Any]:
        return {"season": self.season.number} if self.season else {}

    def to_data(self) -> dict[str, Any]:
        return self.season_data() | {"warnings": list(self.warnings)}

    def season_in_words(self) -> list[str]:
        if self.season is None:
            return []
        which = f"This is season {self.season.number} of {self.seasons}, {self.season}."
        if self.typical and self.seasons > 1:
            which += " It is the typical one. --season N picks another."
        return [which]
