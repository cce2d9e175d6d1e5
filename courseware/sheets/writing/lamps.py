"""Lamps: ordinary formulas that turn green when a cell or column is right, without holding its rule."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike
from openpyxl.formatting.rule import CellIsRule
from openpyxl.styles import Font
from openpyxl.worksheet.worksheet import Worksheet

from courseware.sheets.writing import style
from courseware.sheets.writing.rounding import settled

__all__: list[str] = []

RIGHT, WRONG, EMPTY, PAUSED = "✓ right", "✗ not yet", "to fill", "inputs changed"
# A result's lamp holds a multiple of the answer, so that the answer cannot be read off it.
_DISGUISE = 0.7319


def column_lamp(cells: str, steps: str, expected: ArrayLike, step_numbers: range, inputs: str) -> str:
    """Compare a sum weighted by the step, which also notices numbers that are a row out."""
    table = np.asarray(expected, dtype=float).T
    # A block may conserve its total whatever its rule, so its numbers are squared.
    terms, weighted = (f"{cells}*{cells}", table**2) if len(table) > 1 else (cells, table)
    weighted = weighted * (np.array(step_numbers) + 1)
    is_near = _near(f"SUMPRODUCT({terms}*({steps}+1))", weighted.sum(), np.abs(weighted).sum())
    return _lamp(cells, inputs, f"AND(COUNT({cells})={weighted.size},{is_near})")


def result_lamp(cell: str, expected: float, inputs: str) -> str:
    return _lamp(cell, inputs, _near(f"{cell}*{_DISGUISE}", expected * _DISGUISE, abs(expected)))


def fit_lamp(cell: str, least: float, tolerance: float, negligible: float = 0) -> str:
    """A sum below the least known may be a better fit, but one far below it is a wrong formula."""
    low, high = min(least / 2, max(least - negligible, 0)), max(least * (1 + tolerance), least + negligible)
    within = f"AND({cell}>={low:.6g},{cell}<={high:.6g})"
    return f'=IF(COUNT({cell})=0,"{EMPTY}",IF({within},"{RIGHT}","{WRONG}"))'


def inputs_unchanged(values: Mapping[str, float]) -> str:
    tests = [
        f"{symbol}={value:.12g}" if value == float(f"{value:.12g}") else _near(symbol, value, abs(value))
        for symbol, value in values.items()
    ]
    return f"AND({','.join(tests)})"


def _near(formula: str, expected: float, size: float) -> str:
    margin = max(float(settled(size)) * 1e-7, 1e-12)
    return f"ABS({formula}{settled(-expected, size):+.10g})<={margin:.1E}"


def _lamp(cells: str, inputs: str, is_right: str) -> str:
    verdict = f'IFERROR(IF({is_right},"{RIGHT}","{WRONG}"),"{WRONG}")'
    return f'=IF(COUNTA({cells})=0,"{EMPTY}",IF({inputs},{verdict},"{PAUSED}"))'


def colour_lamps(page: Worksheet, cells: str) -> None:
    for text, ink, paper in [(RIGHT, "FFFFFF", "1B7F4B"), (WRONG, "7A2E00", "FFD9B3")]:
        rule = CellIsRule("equal", [f'"{text}"'], font=Font(color=ink), fill=style.fill(paper))
        page.conditional_formatting.add(cells, rule)
