"""Native scatter charts."""

from typing import Any, Literal

from openpyxl import Workbook
from openpyxl.chart import Reference, ScatterChart, Series
from openpyxl.chart.legend import LegendEntry
from openpyxl.chart.shapes import GraphicalProperties
from openpyxl.chart.text import RichText
from openpyxl.drawing.line import LineProperties
from openpyxl.drawing.spreadsheet_drawing import AnchorMarker, TwoCellAnchor
from openpyxl.drawing.text import CharacterProperties, Font, Paragraph, ParagraphProperties
from openpyxl.worksheet.worksheet import Worksheet

from soilsheet.forms.lines import Span
from soilsheet.forms.model import Form
from soilsheet.intake.cells import Area
from soilsheet.workbook.drawing.layout import Layout
from soilsheet.workbook.places import Place, Places

_DASHES: dict[str, Literal["solid", "dash", "sysDot"]] = {"line": "solid", "dashed": "dash", "dotted": "sysDot"}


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
            heading.tx.rich.p[0].r[0].rPr = _arial(size, bold=size == 1000)
        chart.legend.position, chart.legend.overlay, chart.legend.txPr = "r", False, _lettering()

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
            series.graphicalProperties = GraphicalProperties(
                ln=LineProperties(solidFill="1F4E79", w=15000, prstDash=_DASHES[style])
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


def _arial(size: int, bold: bool = False) -> CharacterProperties:
    return CharacterProperties(sz=size, b=bold, latin=Font(typeface="Arial"))


def _lettering() -> RichText:
    return RichText(p=[Paragraph(pPr=ParagraphProperties(defRPr=_arial(900)), r=[])])


def _reference(sheet: Worksheet, area: Area) -> Reference:
    return Reference(sheet, area.left, area.top, area.right, area.bottom)


def draw_chart(book: Workbook, layout: Layout, places: Places) -> None:
    chart, page = layout.form.chart, layout.sheets["Test"]
    assert chart is not None
    scatter = Scatter(chart.title, chart.x_title, chart.y_title)
    if chart.y_places is not None:
        scatter.chart.y_axis.number_format = f"{0:.{chart.y_places}f}"
    for plot in chart.plots:
        for x, y in zip(_ranges(layout.form, places, plot.x), _ranges(layout.form, places, plot.y)):
            scatter.add(plot.title, book[x.sheet], x.area, y.area, plot.style)
    scatter.place(book[places["status"].sheet], Area(page.chart_row, 1, page.chart_row, len(page.edges) - 1))


def _ranges(form: Form, places: Places, source: str | Span) -> list[Place]:
    if isinstance(source, str):
        return [places[source]]
    first, last = places[source.names[0]], places[source.names[-1]]
    trials = form.trials if form.lines[source.names[0]].per_trial else 1
    return [Place(first.sheet, Area(*first.position(trial), *last.position(trial))) for trial in range(trials)]
