"""The sliders and charts of a described sheet, at the cells where the student's file has them."""

import math
from datetime import date
from typing import Any

from courseware.checking.locate.homes import Located
from courseware.sheets.description import Chart, Parameter
from courseware.sheets.placement import header_text
from courseware.sheets.writing import style

__all__: list[str] = []

_REACH, _MOST_FROZEN = 3, 3


def controls_of(home: Located | None) -> dict[str, Any]:
    if home is None:
        return {"inputs": [], "plots": [], "objective": None, "frozenColumns": 0, "toFill": []}
    sheet = home.sheet
    return {
        "inputs": [_input(home, each) for each in sheet.parameters if each.symbol not in home.lost],
        "plots": [_plot(home, chart) for chart in sheet.charts],
        "objective": _named(home, sheet.fit.objective) if sheet.fit else None,
        "frozenColumns": _frozen_columns(home),
        # A block's first column is given.
        "toFill": sorted(home.place.columns[each.symbol][:2][-1] for each in sheet.columns if each.points),
    }


def _frozen_columns(home: Located) -> int:
    """The inputs stay in sight beside the table, to be clicked, unless they were moved far to the right."""
    last = max((column for _, column in home.place.cells.values()), default=0)
    return last if last <= _MOST_FROZEN else 0


def _named(home: Located, symbol: str) -> dict[str, Any]:
    row, column = home.place.cells[symbol]
    return {"symbol": symbol, "row": row, "column": column}


def _input(home: Located, parameter: Parameter) -> dict[str, Any]:
    fields = {name: getattr(parameter, name) for name in ("meaning", "unit", "value")}
    bounds = {"low": max(parameter.low, -1e300), "high": min(parameter.high, 1e300)}
    is_fitted = bool(home.sheet.fit and parameter.symbol in home.sheet.fit.adjust)
    return _named(home, parameter.symbol) | fields | bounds | {"slider": slider_for(parameter), "fitted": is_fitted}


def slider_for(parameter: Parameter) -> dict[str, float]:
    """Round steps, out to a few times the value as handed out, within the input's bounds.

    >>> slider_for(Parameter("tau_i", "mean infectious time", "days", 16, 1, 365))
    {'min': 1.0, 'max': 48.0, 'step': 0.1}
    """
    values = (parameter.value, *parameter.trials)
    reach = _REACH * max(map(abs, values)) or 1
    low, high = max(parameter.low, -reach), min(parameter.high, reach)
    step = 10.0 ** math.floor(math.log10((high - low or 1) / 100))
    if parameter.trials and not any(value % 1 for value in values):
        step = max(step, 1)
    ends = {"min": math.ceil(low / step - 1e-9) * step, "max": math.floor(high / step + 1e-9) * step, "step": step}
    return {name: float(f"{number:.12g}") for name, number in ends.items()}


def _plot(home: Located, chart: Chart) -> dict[str, Any]:
    x = home.sheet.column(chart.x)
    styles = [(chart.lines, style.LINES, False), (chart.dots, style.DOTS, True)]
    return {
        "title": chart.title,
        "xTitle": header_text(x, " "),
        "yTitle": chart.y_title,
        "dates": x.data is not None and isinstance(x.data[0], date),
        "log": chart.log,
        "yRange": chart.y_range,
        "series": [
            _series(home, chart.x, symbol) | {"colour": f"#{colours[number % len(colours)][0]}", "dots": dots}
            for symbols, colours, dots in styles
            for number, symbol in enumerate(symbols)
        ],
    }


def _series(home: Located, x: str, y: str) -> dict[str, Any]:
    sheet, place = home.sheet, home.place
    steps = [step for step in sheet.span(sheet.column(y)) if step in sheet.span(sheet.column(x))]
    return {"label": y, "x": place.columns[x][0], "y": place.columns[y][0], "rows": [place.rows[s] for s in steps]}
