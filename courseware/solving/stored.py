"""The fit of a workbook that belongs to no lesson, read from the model that Solver stores in it."""

import re
from collections import defaultdict

from courseware.errors import CoursewareError
from courseware.sheets.addresses import Position, position
from courseware.sheets.description import Book, Fit, Parameter, Result, Sheet
from courseware.sheets.reading.cells import SavedBook, SavedSheet
from courseware.sheets.stamp import FITTED_ID

__all__: list[str] = []

_AREA = re.compile(r"!\$([A-Z]+)\$(\d+)(?::\$([A-Z]+)\$(\d+))?")
_SIDES = {"1": "high", "3": "low"}  # Solver's numbers for "at most" and "at least"


def stored_book(saved: SavedBook) -> Book:
    """As much of a description as fitting needs, for a workbook that ``courseware fit`` wrote."""
    sheets = [sheet for page in saved.sheets.values() if (sheet := _described(page, saved))]
    if not sheets:
        raise CoursewareError(
            "This workbook holds no set-up for Solver: every input was held, or the program that saved it dropped "
            "the set-up; write it again with 'courseware fit'."
        )
    return Book(FITTED_ID, "", "", (), tuple(sheets[:1]))


def _described(page: SavedSheet, saved: SavedBook) -> Sheet | None:
    solver = {name.removeprefix("solver_"): text for (scope, name), text in saved.names.items() if scope == page.name}
    objective, adjusted = _cells(solver.get("opt", "")), _cells(solver.get("adj", ""))
    if not (page.stamp and objective and adjusted):
        return None
    symbols, bounds = _symbols(page, objective[0][1]), _bounds(solver)
    constants = {cell: page.values[cell] for cell in symbols if cell not in page.formulas}
    inputs = {cell: value for cell, value in constants.items() if type(value) is float}
    if objective[0] not in symbols or not inputs.keys() >= set(adjusted):
        raise CoursewareError("A cell that Solver is set to use has lost its number or its label; put it back.")
    parameters = tuple(
        Parameter(
            symbols[cell], "", "", value, bounds[cell].get("low", min(0, 10 * value)), bounds[cell].get("high", 1e12)
        )
        for cell, value in inputs.items()
    )
    least = Result(symbols[objective[0]], "", "", "")
    fit = Fit(least.symbol, tuple(symbols[cell] for cell in adjusted), dict)
    return Sheet(page.stamp.sheet, "", 1, parameters, (), dict, (least,), fit=fit)


def _symbols(page: SavedSheet, column: int) -> dict[Position, str]:
    """The inputs and results, each of which has its symbol on its left."""
    labels = {(row, column): page.values.get((row, column - 1)) for row in page.columns.get(column, [])}
    return {cell: label for cell, label in labels.items() if isinstance(label, str) and label.isidentifier()}


def _bounds(solver: dict[str, str]) -> dict[Position, dict[str, float]]:
    bounds: dict[Position, dict[str, float]] = defaultdict(dict)
    for number in (name.removeprefix("lhs") for name in solver if name.startswith("lhs")):
        try:
            side, limit = _SIDES[solver[f"rel{number}"]], float(solver[f"rhs{number}"])
        except (KeyError, ValueError):
            raise CoursewareError(
                "Solver is set to a constraint that is not a plain bound; use Solver itself."
            ) from None
        for cell in _cells(solver[f"lhs{number}"]):
            bounds[cell][side] = limit
    return bounds


def _cells(areas: str) -> list[Position]:
    """
    >>> _cells("'Model'!$C$7:$C$8,Model!$C$11")
    [(7, 3), (8, 3), (11, 3)]
    """
    cells = []
    for left, top, right, bottom in _AREA.findall(areas):
        first, last = position(left + top), position(right + bottom or left + top)
        cells += [(row, column) for row in range(first[0], last[0] + 1) for column in range(first[1], last[1] + 1)]
    return cells
