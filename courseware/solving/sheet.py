"""Fitting one sheet of a saved workbook."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from courseware.checking.locate.homes import Located, locate
from courseware.checking.locate.work import Work
from courseware.errors import CoursewareError
from courseware.sheets.addresses import Address
from courseware.sheets.description import Book, Parameter
from courseware.sheets.reading.cells import SavedBook
from courseware.solving.objective import Objective
from courseware.solving.search import Search

__all__: list[str] = []


@dataclass(frozen=True)
class Solution:
    """The best inputs so far, by symbol and by cell, and the objective with them."""

    values: dict[str, float]
    cells: dict[Address, float]
    least: float
    rounds: int
    remarks: str = ""


def solve_sheet(
    saved: SavedBook,
    book: Book,
    name: str,
    symbols: Sequence[str] = (),
    on_progress: Callable[[Solution], None] = lambda _: None,
) -> Solution:
    """Vary ``symbols``, or else the inputs that the lesson names, from the values that the sheet has now."""
    homes = locate(book, saved)
    if not (home := homes.get(name)) or not (fit := home.sheet.fit):
        raise CoursewareError(f"The workbook has no sheet {name} with something to fit.")
    work, inputs = Work(saved, list(homes.values())), _chosen(home, symbols or fit.adjust)
    cells = [_address(home, each.symbol) for each in inputs]
    objective = Objective(work, _address(home, fit.objective), cells)
    low, high = np.array([(each.low, each.high) for each in inputs], dtype=float).T
    start = np.clip([_start(work, cell, each) for cell, each in zip(cells, inputs, strict=True)], low, high)

    def solution(search: Search, remarks: str = "") -> Solution:
        best = np.clip([float(f"{value:.12g}") for value in search.best], low, high).tolist()
        values = {each.symbol: value for each, value in zip(inputs, best, strict=True)}
        return Solution(values, dict(zip(cells, best, strict=True)), search.least, search.rounds, remarks)

    search = Search(objective, start, (low, high), lambda search: on_progress(solution(search)))
    before = search.least
    if np.isnan(before):
        raise CoursewareError(f"{fit.objective} is not a number yet; fill in the sheet's yellow cells first.")
    if unused := [each.symbol for each, cell in zip(inputs, cells, strict=True) if cell in objective.unused]:
        raise CoursewareError(
            f"No formula leads from {', '.join(unused)} to {fit.objective}: "
            "fill in the sheet's yellow cells first, or vary other inputs."
        )
    search.run()
    return solution(search, _remarks(fit.objective, before, search, inputs))


def _chosen(home: Located, symbols: Sequence[str]) -> list[Parameter]:
    if unknown := [symbol for symbol in symbols if symbol not in home.sheet.values]:
        known = ", ".join(home.sheet.values)
        raise CoursewareError(f"The sheet {home.sheet.name} has no input {unknown[0]}; it has {known}.")
    chosen = [each for each in home.sheet.parameters if each.symbol in symbols and each.low < each.high]
    if not chosen:
        raise CoursewareError(f"The bounds leave {', '.join(symbols)} no room to vary.")
    return chosen


def _address(home: Located, symbol: str) -> Address:
    if symbol in home.lost:
        raise CoursewareError(f"{symbol} was deleted or has lost its label; put it back.")
    return (home.saved.name, *home.place.cells[symbol])


def _start(work: Work, cell: Address, parameter: Parameter) -> float:
    value = work.value(cell)
    return value if isinstance(value, float) else parameter.value


def _remarks(symbol: str, before: float, search: Search, inputs: list[Parameter]) -> str:
    fell = f"{before:.5g}" != f"{search.least:.5g}"
    remarks = [
        f"{symbol} fell from {before:.5g} to {search.least:.5g}." if fell else f"{symbol} stays at {before:.5g}."
    ]
    for each, value in zip(inputs, search.best, strict=True):
        if np.isclose(value, [each.low, each.high], rtol=1e-6, atol=1e-9 * abs(each.value)).any():
            remarks.append(f"{each.symbol} is at its limit.")
    return " ".join(remarks + ["It was still falling: fit again."] * (not search.has_settled))
