"""The parameter values at which a sheet is tried. The same description always gives the same trials."""

import random
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from courseware.errors import CoursewareError
from courseware.sheets.description import Book, Parameter, Sheet, Values

__all__: list[str] = []

OTHER_TRIALS = 3
_ATTEMPTS = 12


class Trial(NamedTuple):
    values: Values
    solution: Mapping[str, Any]


_latest: tuple[Book, dict[str, list[Trial]]] | None = None


def attempt(sheet: Sheet, values: Values) -> Trial | None:
    """The reference solution, or None where these values are impossible."""
    try:
        with np.errstate(all="ignore"):
            return Trial(values, sheet.solve(values))
    except (ValueError, ArithmeticError, IndexError):
        return None


def standard_trials(sheet: Sheet) -> list[Trial]:
    """The handed-out (or best-fitting) values, followed by three sets in which every parameter differs."""
    base = sheet.solved_values()
    trials = [Trial(base, sheet.solve(base))]
    for number in range(_ATTEMPTS):
        trial = attempt(sheet, {p.symbol: _varied(p, base[p.symbol], number) for p in sheet.parameters})
        trials += [trial] if trial else []
        if len(trials) > OTHER_TRIALS:
            return trials
    raise CoursewareError(f"The solver of sheet {sheet.name} refuses nearby values; give its parameters trials.")


def all_trials(book: Book) -> dict[str, list[Trial]]:
    """By the name of each sheet. They are kept for the next workbook, which in a class is of the same book."""
    global _latest
    if not _latest or _latest[0] is not book:
        _latest = book, {sheet.name: _with_regimes(book, sheet) for sheet in book.sheets}
    return _latest[1]


def _with_regimes(book: Book, sheet: Sheet) -> list[Trial]:
    """The standard trials; the same without moving inputs that have only one valid value; then the book's regimes.

    Every sheet has them all, so that a shared input moves alike on each.
    """
    trials = standard_trials(sheet)
    base = trials[0].values
    regimes = dict.fromkeys(tuple(regime.items()) for each in book.sheets for regime in each.regimes)
    if held := {p.symbol for each in book.sheets for p in each.parameters if p.low == p.high}:
        for trial in trials[1:]:
            trials.append(attempt(sheet, {**trial.values, **{s: base[s] for s in held if s in base}}) or trials[0])
    for regime in regimes:
        values = {**base, **{symbol: value for symbol, value in regime if symbol in base}}
        trials.append((values != base and attempt(sheet, values)) or trials[0])
    return trials


def _varied(parameter: Parameter, value: float, number: int) -> float:
    if parameter.trials:
        return parameter.trials[number % len(parameter.trials)]
    # Seeded by the symbol, so that an input which two sheets share moves alike on both.
    direction = random.Random(parameter.symbol).choice([-1, 1]) * (-1) ** number
    size = random.Random(f"{parameter.symbol} {number}").uniform(0.05, 0.2)
    change = direction * size * (abs(value) or min(1, parameter.high - parameter.low))
    for varied in (value + change, value - change):
        if parameter.low <= varied <= parameter.high:
            return varied
    return parameter.low + size * (parameter.high - parameter.low)
