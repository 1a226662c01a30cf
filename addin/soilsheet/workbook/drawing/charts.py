"""Native scatter charts."""

from typing import Any, Literal

from openpyxl.chart import Reference, ScatterChart, Series
from openpyxl.chart.legend import LegendEntry
from openpyxl.chart.shapes import GraphicalProperties
from openpyxl.chart.text import RichText
from openpyxl.drawing.line import LineProperties
from openpyxl.drawing.spreadsheet_drawing import AnchorMarker, TwoCellAnchor
from openpyxl.drawing.text import CharacterProperties, Paragraph, ParagraphProperties
from openpyxl.worksheet.worksheet import Worksheet

from soilsheet.forms.model import Chart, Span, names_in
from soilsheet.intake.cells import Area
from soilsheet.workbook.drawing.layout import CHART_ROWS, Layout
from soilsheet.workbook.formulas import position_of


class Scatter:
    """A chart that prints in black and white. Series of one title share one entry in the legend."""

    def __init__(self, title: str, x_title: str, y_title: str, x_format: str = "General") -> None:
        # Untyped because openpyxl's stubs cannot see what its setters build.
        chart: Any = ScatterChart()
        self.chart = chart
        self.titles: list[str] = []
        chart.title, chart.scatterStyle, chart.roundedCorners, chart.varyColors = title, "lineMarker", False, False
        chart.x_axis.title, chart.y_axis.title = x_title, y_title
        chart.x_axis.number_format, chart.y_axis.number_format = x_format, "General"
        chart.x_axis.axPos = "b"
        for axis in (chart.x_axis, chart.y_axis):
            axis.delete, axis.txPr, axis.tickLblPos = False, _lettering(), "low"
            axis.majorGridlines.spPr = GraphicalProperties(ln=LineProperties(solidFill="D9D9D9"))
        for heading, size in ((chart.title, 1000), (chart.x_axis.title, 900), (chart.y_axis.title, 900)):
            heading.overlay = False
            heading.tx.rich.p[0].r[0].rPr = CharacterProperties(sz=size, b=size == 1000)
        chart.legend.position, chart.legend.overlay, chart.legend.txPr = "b", False, _lettering()

    def add(
        self, title: str, sheet: Worksheet, x: Area, y: Area, style: str, marker: str = "circle", fill: str = "000000"
    ) -> None:
        series = Series(_reference(sheet, y), _reference(sheet, x), title=title)
        series.smooth = False
        if style == "points":
            series.marker.symbol, series.marker.size = marker, 6
            series.marker.graphicalProperties = GraphicalProperties(solidFill=fill, ln=LineProperties(solidFill=fill))
            series.graphicalProperties = GraphicalProperties(solidFill=fill, ln=LineProperties(noFill=True))
        else:
            series.marker.symbol = "none"
            dash: Literal["dash", "solid"] = "dash" if style == "dashed" else "solid"
            series.graphicalProperties = GraphicalProperties(
                ln=LineProperties(solidFill="1F4E79", w=15000, prstDash=dash)
            )
        if title in self.titles:
            self.chart.legend.legendEntry = [
                *self.chart.legend.legendEntry,
                LegendEntry(idx=len(self.titles), delete=True),
            ]
        self.titles.append(title)
        self.chart.series.append(series)

    def place(self, sheet: Worksheet, area: Area) -> None:
        corners = AnchorMarker(col=area.left - 1, row=area.top - 1), AnchorMarker(col=area.right, row=area.bottom)
        self.chart.anchor = TwoCellAnchor(_from=corners[0], to=corners[1])
        sheet.add_chart(self.chart)


def _lettering() -> RichText:
    return RichText(p=[Paragraph(pPr=ParagraphProperties(defRPr=CharacterProperties(sz=800)), r=[])])


def _reference(sheet: Worksheet, area: Area) -> Reference:
    return Reference(sheet, area.left, area.top, area.right, area.bottom)


def draw_chart(sheet: Worksheet, layout: Layout, chart: Chart) -> None:
    scatter = Scatter(chart.title, chart.x_title, chart.y_title)
    for plot in chart.plots:
        for x, y in zip(_areas(layout, plot.x), _areas(layout, plot.y)):
            scatter.add(plot.title, sheet, x, y, plot.style)
    scatter.place(sheet, Area(layout.chart_row, 1, layout.chart_row + CHART_ROWS - 1, layout.grid.last))


def _areas(layout: Layout, source: str | Span) -> list[Area]:
    if isinstance(source, str):
        return [layout.places[source]]
    first, *_, last = names_in(source)
    trials = layout.form.trials if layout.form.lines[first].per_trial else 1
    return [Area(*position_of(layout.places, first, t), *position_of(layout.places, last, t)) for t in range(trials)]
