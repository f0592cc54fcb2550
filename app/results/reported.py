"""Results that have charts and a report. Plotly is loaded only when one of those is asked for."""

from abc import abstractmethod
from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from cohaul.report.blocks import Block
from cohaul.results.base import Result
from cohaul.results.briefing import Briefing, first_page
from cohaul.results.supplier_pages import supplier_pages

if TYPE_CHECKING:
    import plotly.graph_objects as go

Charts = dict[str, "go.Figure"]


class Reported(Result):
    question = "Will the alliance hold?"  # which the report's first paragraph answers

    @abstractmethod
    def draw(self, suppliers: Sequence[str] = ()) -> Charts:
        """The charts. `suppliers` are given colours in turn, in place of the result's own."""

    @cached_property
    def charts(self) -> Charts:
        """Plotly figures by name."""
        return self.draw()

    def detail_blocks(self) -> list[Block]:
        """What the report says after its first page."""
        return self.paragraphs()

    def briefing(self) -> Briefing | None:
        """What the report's first page and the suppliers' pages say, where there are any."""
        return None

    def files(self) -> dict[str, bytes]:
        from cohaul.report.page import page

        scenario = getattr(self, "scenario", None)
        title = f"{scenario.name}: {self.question}" if scenario else self.question
        blocks = [*self.detail_blocks(), *self.basis.warnings]
        front, pages = None, {}
        if briefing := self.briefing():
            front, pages = first_page(briefing, self.basis), supplier_pages(briefing, self.basis)
        report = page(title, blocks, self.charts, front).encode()
        return super().files() | {"report.html": report} | pages
