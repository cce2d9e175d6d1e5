"""Writing one model sheet: on a laptop it opens with its inputs, a chart and the first of its table in view."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from typing import Any

import numpy as np
from openpyxl.formatting.rule import ColorScaleRule
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.worksheet import Worksheet

from courseware.sheets import placement as at
from courseware.sheets.addresses import a1, absolute, letters
from courseware.sheets.description import FIRST_DATE, STEP, Column, Parameter, Result, Sheet
from courseware.sheets.rules import formula
from courseware.sheets.stamp import Stamp
from courseware.sheets.writing import lamps, style
from courseware.sheets.writing.charts import ROWS_PER_CHART, add_chart
from courseware.sheets.writing.rounding import settled
from courseware.sheets.writing.solver_setup import store_solver_model
from courseware.sheets.writing.style import put, put_text

__all__: list[str] = []

_WIDTHS = {
    at.STEP_COLUMN: 6,
    at.SYMBOL_COLUMN: 11,
    at.VALUE_COLUMN: 12,
    at.UNIT_COLUMN: 10,
    at.MEANING_COLUMN: 28,
    at.LAMP_COLUMN: 12,
    at.CHART_COLUMN: 50,
}
_COLUMN_WIDTH, _BLOCK_WIDTH = 11.5, 9
_LAPTOP_WIDTH, _LEAST_ZOOM = 164, 70  # the letters that a screen of 1366 pixels shows; per cent
_SMALL_LETTERS = 1.2  # that fit in the width of an ordinary one


@dataclass(frozen=True)
class _Draft:
    page: Worksheet
    sheet: Sheet
    place: at.Placement
    values: Mapping[str, float]
    expected: Mapping[str, Any]
    solved: bool


def write_model_page(page: Worksheet, sheet: Sheet, stamp: Stamp, *, solved: bool) -> None:
    values = sheet.solved_values() if solved else sheet.values
    draft = _Draft(page, sheet, at.as_written(sheet), values, sheet.solve(values), solved)
    _write_frame(draft, stamp)
    for parameter in sheet.parameters:
        _write_parameter(draft, parameter)
    for result in sheet.results:
        _write_result(draft, result)
    for column in sheet.table:
        _write_header(draft, column)
        (_write_rule if column.data is None else _write_data)(draft, column)
    _zoom_to_first_yellow(draft)
    row = max(row for row, _ in draft.place.cells.values()) + 1
    if sheet.fit:
        _write_fit(draft, row)
        row += 1
    lamps.colour_lamps(page, f"{a1(at.HEADER_ROW, at.LAMP_COLUMN)}:{a1(row, at.LAMP_COLUMN)}")
    for number, chart in enumerate(sheet.charts):
        drawn = [draft.expected.get(symbol, sheet.column(symbol).data) for symbol in (*chart.lines, *chart.dots)]
        largest = max(np.nanmax(settled(values)) for values in drawn)
        add_chart(page, chart, sheet, draft.place, at.HEADER_ROW + 1 + number * ROWS_PER_CHART, largest)


def _write_frame(draft: _Draft, stamp: Stamp) -> None:
    page, sheet = draft.page, draft.sheet
    put_text(page, 1, 1, sheet.title, style.TITLE)
    put_text(page, 2, 1, str(stamp), style.SMALL)
    key = "Blue cells are inputs. Yellow cells are yours to fill. White cells are given."
    put_text(page, at.LAMP_ROW, at.SYMBOL_COLUMN, key if sheet.points else "Blue cells are inputs.", style.SMALL)
    put_text(page, at.MEANING_ROW, at.SYMBOL_COLUMN, sheet.note, style.NOTE)
    page.merge_cells(f"{a1(at.MEANING_ROW, at.SYMBOL_COLUMN)}:{a1(at.MEANING_ROW, at.LAMP_COLUMN)}")
    header_lines = max(style.lines_needed(at.header_text(each), _width(each) * _SMALL_LETTERS) for each in sheet.table)
    page.row_dimensions[1].height, page.row_dimensions[3].height = 22, 4
    page.row_dimensions[at.MEANING_ROW].height = 4 + 12 * max(header_lines, style.lines_needed(sheet.note, 85))
    for number, width in _WIDTHS.items():
        page.column_dimensions[letters(number)].width = width if sheet.charts or number != at.CHART_COLUMN else 2
    _write_bar(page, at.HEADER_ROW, ["Input", "Value", "Unit", "Meaning", ""])
    if sheet.results:
        top = draft.place.cells[sheet.results[0].symbol][0]
        _write_bar(page, top - 1, ["Result", "Value", "Unit", "Meaning", "Lamp" if sheet.points else ""])
    page.freeze_panes = a1(at.HEADER_ROW + 1, at.STEP_COLUMN + 1)
    page.print_title_rows = f"{at.MEANING_ROW}:{at.HEADER_ROW}"


def _zoom_to_first_yellow(draft: _Draft) -> None:
    """Only where the given columns that a formula reads would push it off a laptop's screen."""
    asked = [entry for each in draft.sheet.columns if each.points for entry in draft.place.entries(draft.sheet, each)]
    first = min((entry.column for entry in asked if not entry.is_first), default=1)
    needed = sum(draft.page.column_dimensions[letters(number)].width for number in range(1, first + 1))
    if needed > _LAPTOP_WIDTH:
        draft.page.sheet_view.zoomScale = max(_LEAST_ZOOM, 5 * int(20 * _LAPTOP_WIDTH / needed))


def _write_bar(page: Worksheet, row: int, labels: list[str]) -> None:
    for number, label in enumerate(labels, start=at.SYMBOL_COLUMN):
        put_text(page, row, number, label, style.BAR if number == at.SYMBOL_COLUMN else style.HEADER)


def _width(column: Column) -> float:
    return _WIDTHS[at.STEP_COLUMN] if column.symbol == STEP else _COLUMN_WIDTH if column.width == 1 else _BLOCK_WIDTH


def _write_labels(draft: _Draft, cell: Parameter | Result) -> int:
    row, _ = draft.place.cells[cell.symbol]
    put_text(draft.page, row, at.SYMBOL_COLUMN, cell.symbol, style.SYMBOL)
    put_text(draft.page, row, at.UNIT_COLUMN, cell.unit, style.FITTED)
    put_text(draft.page, row, at.MEANING_COLUMN, cell.meaning, style.FITTED)
    return row


def _write_parameter(draft: _Draft, parameter: Parameter) -> None:
    row, value = _write_labels(draft, parameter), draft.values[parameter.symbol]
    put(draft.page, row, at.VALUE_COLUMN, value, style.INPUT, "#,##0" if 1e4 <= value < 1e10 else "")
    if draft.sheet.fit and parameter.symbol in draft.sheet.fit.adjust:
        put_text(draft.page, row, at.LAMP_COLUMN, "Solver adjusts", style.LAMP)
    low, high = f"{parameter.low:.15G}", f"{parameter.high:.15G}"
    limits = DataValidation("decimal", low, high, operator="between", showErrorMessage=True)
    limits.error = f"{parameter.symbol} must be a number from {low} to {high}."
    limits.add(a1(row, at.VALUE_COLUMN))
    draft.page.add_data_validation(limits)


def _write_result(draft: _Draft, result: Result) -> None:
    row, expected = _write_labels(draft, result), draft.expected[result.symbol]
    content = formula(result.rule, draft.sheet, draft.place) if draft.solved or not result.points else None
    look = style.TO_FILL if result.points else style.NUMBER
    put(draft.page, row, at.VALUE_COLUMN, content, look, result.number_format or style.format_for(expected))
    if result.points:
        lamp = lamps.result_lamp(a1(row, at.VALUE_COLUMN), expected, lamps.inputs_unchanged(draft.values))
        put(draft.page, row, at.LAMP_COLUMN, lamp, style.LAMP)


def _write_fit(draft: _Draft, row: int) -> None:
    sheet, fit = draft.sheet, draft.sheet.fit
    assert fit
    store_solver_model(draft.page, fit, sheet, draft.place)
    if not fit.points:
        return
    least = sheet.solve(sheet.solved_values())[fit.objective]
    goal = f"fit: {fit.objective} within {fit.tolerance:.0%} of the least possible"
    put_text(draft.page, row, at.MEANING_COLUMN, goal, style.FITTED)
    lamp = lamps.fit_lamp(a1(*draft.place.cells[fit.objective]), least, fit.tolerance, fit.negligible)
    put(draft.page, row, at.LAMP_COLUMN, lamp, style.LAMP)


def _write_header(draft: _Draft, column: Column) -> None:
    for number, header in zip(draft.place.columns[column.symbol], column.headers, strict=True):
        put_text(draft.page, at.MEANING_ROW, number, at.header_text(column), style.MEANING)
        put_text(draft.page, at.HEADER_ROW, number, header, style.HEADER)
        draft.page.column_dimensions[letters(number)].width = _width(column)


def _write_data(draft: _Draft, column: Column) -> None:
    data = np.array(column.data, dtype=object).reshape(-1, column.width)
    is_dates = isinstance(data[0, 0], date)
    number_format = column.number_format or ("yyyy-mm-dd" if is_dates else style.format_for(data))
    if is_dates and data[0, 0] < FIRST_DATE:
        data, number_format = np.array([[day and day.isoformat()] for day in data[:, 0]], dtype=object), "@"
    look = style.COUNTER if column.symbol == STEP else style.NUMBER
    for entry in draft.place.entries(draft.sheet, column):
        put(draft.page, entry.row, entry.column, data[entry.step, entry.across], look, number_format)


def _write_rule(draft: _Draft, column: Column) -> None:
    page, sheet, place = draft.page, draft.sheet, draft.place
    expected = np.asarray(draft.expected[column.symbol], dtype=float).reshape(-1, column.width)
    number_format = column.number_format or style.format_for(expected)
    entries = list(place.entries(sheet, column))
    for entry in entries:
        to_fill = column.points and not entry.is_first
        content: str | int | None = None
        if draft.solved or not to_fill:
            content = int(entry.rule) if entry.rule.isdigit() else formula(entry.rule, sheet, place, entry)
        put(page, entry.row, entry.column, content, style.TO_FILL if to_fill else style.NUMBER, number_format)
    if column.heat_map:
        scale = ColorScaleRule("min", None, "FFFFFF", "percentile", 75, "9ECAE1", "max", None, "3182BD")
        page.conditional_formatting.add(_area(entries[0], entries[-1]), scale)
    if column.points:
        _write_lamp(draft, [entry for entry in entries if not entry.is_first], expected)


def _write_lamp(draft: _Draft, entries: list[at.Entry], expected: np.ndarray) -> None:
    first, last = entries[0], entries[-1]
    counter = draft.place.columns[STEP][0]
    lamp = lamps.column_lamp(
        _area(first, last),
        f"{absolute(first.row, counter)}:{absolute(last.row, counter)}",
        expected[first.step : last.step + 1, first.across :],
        range(first.step, last.step + 1),
        lamps.inputs_unchanged(draft.values),
    )
    put(draft.page, at.LAMP_ROW, first.column, lamp, style.LAMP)
    lamps.colour_lamps(draft.page, a1(at.LAMP_ROW, first.column))


def _area(first: at.Entry, last: at.Entry) -> str:
    return f"{a1(first.row, first.column)}:{a1(last.row, last.column)}"
