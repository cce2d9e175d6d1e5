"""Native charts, stacked in a column of their own, where they cover no cell in use."""

from datetime import date
from typing import Any

from openpyxl.chart import Reference, ScatterChart, Series
from openpyxl.chart.shapes import GraphicalProperties
from openpyxl.chart.text import RichText
from openpyxl.drawing.line import LineProperties
from openpyxl.drawing.text import CharacterProperties, Paragraph, ParagraphProperties
from openpyxl.worksheet.worksheet import Worksheet

from courseware.sheets.addresses import a1
from courseware.sheets.description import Chart, Sheet
from courseware.sheets.placement import CHART_COLUMN, Placement, header_text
from courseware.sheets.writing import style

__all__: list[str] = []

ROWS_PER_CHART = 16
_WIDTH_CM, _HEIGHT_CM = 9.3, 8.2


def add_chart(page: Worksheet, chart: Chart, sheet: Sheet, place: Placement, top_row: int, largest: float) -> None:
    drawn = ScatterChart(scatterStyle="lineMarker", varyColors=False)  # or Excel colours a lone series point by point
    drawn.width, drawn.height, drawn.roundedCorners = _WIDTH_CM, _HEIGHT_CM, False
    for number, symbol in enumerate(chart.dots):
        colour, shape = style.DOTS[number % len(style.DOTS)]
        series = _series(page, chart.x, symbol, sheet, place)
        series.graphicalProperties = GraphicalProperties(ln=LineProperties(noFill=True))
        series.marker.symbol, series.marker.size = shape, 5 if sheet.steps < 100 else 3
        series.marker.graphicalProperties = GraphicalProperties(solidFill=colour, ln=LineProperties(solidFill=colour))
        drawn.series.append(series)
    for number, symbol in enumerate(chart.lines):
        colour, dash = style.LINES[number % len(style.LINES)]
        series = _series(page, chart.x, symbol, sheet, place)
        series.graphicalProperties = GraphicalProperties(ln=LineProperties(solidFill=colour, prstDash=dash, w=25400))
        series.marker.symbol = "none"
        drawn.series.append(series)
    _dress(drawn, chart, sheet)
    if largest >= 1e4 and not chart.log:
        drawn.y_axis.numFmt.formatCode = '#,##0,," million"' if largest >= 1e7 else "#,##0"
    page.add_chart(drawn, a1(top_row, CHART_COLUMN))


def _series(page: Worksheet, x: str, y: str, sheet: Sheet, place: Placement) -> Any:
    column = sheet.column(y)
    steps = [step for step in sheet.span(column) if step in sheet.span(sheet.column(x))]
    rows = {"min_row": place.rows[steps[0]], "max_row": place.rows[steps[-1]]}
    down, across = (Reference(page, min_col=place.columns[symbol][0], **rows) for symbol in (y, x))
    series = Series(down, across, title=column.meaning if y in column.meaning.split() else f"{y}: {column.meaning}")
    series.smooth = False
    return series


def _dress(drawn: ScatterChart, chart: Chart, sheet: Sheet) -> None:
    x = sheet.column(chart.x)
    _entitle(drawn, chart.title, 1100)
    for axis, title in [(drawn.x_axis, header_text(x, " ")), (drawn.y_axis, chart.y_title)]:
        _entitle(axis, title, 900)
        # Excel hides an axis unless it is told not to.
        axis.delete = False
        axis.txPr = _small_print()
        axis.tickLblPos, axis.crosses = "low", "min"
        axis.number_format = "General"
        axis.numFmt.sourceLinked = False
        axis.majorGridlines.spPr = GraphicalProperties(ln=LineProperties(solidFill="E3E6EA"))
    if x.data is not None and isinstance(x.data[0], date):
        drawn.x_axis.numFmt.formatCode = "d mmm yy"
    drawn.y_axis.scaling.logBase = 10 if chart.log else None
    drawn.y_axis.scaling.min, drawn.y_axis.scaling.max = chart.y_range
    drawn.legend.position, drawn.legend.overlay = "b", False
    drawn.legend.txPr = _small_print()


def _small_print() -> RichText:
    return RichText(p=[Paragraph(pPr=ParagraphProperties(defRPr=CharacterProperties(sz=900)))])


def _entitle(owner: Any, text: str, size: int) -> None:
    owner.title = text
    owner.title.overlay = False
    paragraph = owner.title.tx.rich.p[0]
    paragraph.pPr = ParagraphProperties(defRPr=CharacterProperties(sz=size, b=size > 1000))
    paragraph.r[0].rPr = CharacterProperties(sz=size, b=size > 1000)
