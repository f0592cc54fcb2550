"""Results that have charts and a report. Plotly is loaded only when one of those is asked for."""

from functools import cached_property
from typing import TYPE_CHECKING

from cohaul.results.base import Result

if TYPE_CHECKING:
    import plotly.graph_objects as go


class Reported(Result):
    question = "Will the alliance hold?"  # which the report's first paragraph answers

    @cached_property
    def charts(self) -> "dict[str, go.Figure]":
        """Plotly figures by name."""
        from cohaul.charts.sets import charts_of

        return charts_of(self)

    def files(self) -> dict[str, bytes]:
        from cohaul.report.page import page

        scenario = getattr(self, "scenario", None)
        title = f"{scenario.name}: {self.question}" if scenario else self.question
        return super().files() | {"report.html": page(title, self.blocks(), self.charts).encode()}
