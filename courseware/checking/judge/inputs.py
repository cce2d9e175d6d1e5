"""Marking what is typed rather than computed: inputs, data, the fit and the personal challenge."""

import math
from collections.abc import Iterator
from datetime import date

import numpy as np

from courseware.checking.locate.homes import Located, beside
from courseware.checking.locate.work import Work
from courseware.checking.marks import DOUBTS, Finding, Mark
from courseware.checking.recompute.bench import handed_out
from courseware.checking.recompute.standing import Standing
from courseware.checking.recompute.trials import Trial, attempt
from courseware.checking.typed_numbers import readings
from courseware.sheets.addresses import Address, Value, a1
from courseware.sheets.description import STEP, Column, Fit, Values
from courseware.sheets.personal import Challenge
from courseware.sheets.reading.cells import SavedBook
from courseware.sheets.stamp import ANSWER_LABEL, ID_LABEL, START_SHEET

__all__: list[str] = []

_DAYS_TO_1904 = 1462  # some Mac programs count dates from that year


def own_values(home: Located, standing: Standing) -> dict[str, float]:
    """The student's inputs, leaving out any that is no number."""
    cells = {symbol: standing.value((home.saved.name, *home.place.cells[symbol])) for symbol in home.sheet.values}
    return {symbol: found[0] for symbol, value in cells.items() if (found := _numbers_in(value))}


def _numbers_in(value: Value) -> list[float]:
    return [value] if isinstance(value, float) else readings(value) if isinstance(value, str) else []


def own_trial(home: Located, values: Values) -> Trial | None:
    """The reference at the student's inputs, if they are all valid."""
    is_valid = all(p.low <= values.get(p.symbol, math.nan) <= p.high for p in home.sheet.parameters)
    return attempt(home.sheet, values) if is_valid else None


def usable_trial(home: Located, standing: Standing, standard: list[Trial]) -> Trial | None:
    """The student's own trial, unless it sends below zero what never is, where a careful formula may differ."""
    own = own_trial(home, own_values(home, standing))
    for symbol, values in own.solution.items() if own else ():
        if not _is_positive(values) and all(_is_positive(trial.solution[symbol]) for trial in standard):
            return None
    return own


def _is_positive(values: object) -> bool:
    numbers = np.asarray(values)
    return numbers.dtype.kind != "f" or not (numbers < 0).any()


def input_findings(work: Work, standing: Standing) -> Iterator[Finding]:
    """Inputs that are no numbers, and the first changed cell of each column of data."""
    lost = {(home.saved.name, symbol) for home in work.homes for symbol in home.lost}
    for address, symbol in work.parameters.items():
        value = standing.value(address)
        if not isinstance(value, float) and (address[0], symbol) not in lost:
            kind = "empty" if value is None else "text_in_number" if isinstance(value, str) else "error_value"
            message = f"The input {symbol} must be a plain number, with no unit or other text."
            yield Finding(address[0], a1(*address[1:]), kind, message, symbol)
    shifted = {home.saved.name for home in work.homes if home.rows.changed_at}
    for address, (column, entry) in work.data.items():
        found, given = standing.value(address), handed_out(column, entry)
        if found == given or (address[0], column.symbol) in lost or address[0] in shifted:
            continue
        if not _is_same_datum(found, given, column, entry.step):
            lost.add((address[0], column.symbol))
            what = "row numbers" if column.symbol == STEP else "data"
            message = f"{column.symbol} differs from the {what} handed out: copy the column back from a fresh workbook."
            yield Finding(address[0], a1(*address[1:]), "changed_data", message, column.symbol)


def row_findings(home: Located) -> Iterator[Finding]:
    if row := home.rows.changed_at:
        cell, gone = a1(row, home.place.columns[STEP][0]), home.rows.gone
        cure = "The formulas were judged on the rows that remain. A fresh workbook has them all."
        if gone:
            count = "A row of the table is gone" if gone == 1 else f"{gone} rows of the table are gone"
            yield Finding(home.saved.name, cell, "row_deleted", f"{count}, so its numbers may be off. {cure}", STEP)
        else:
            message = (
                "A row was inserted here and filled, so the table takes a step too many. Delete it and fill again."
            )
            yield Finding(home.saved.name, cell, "row_inserted", message, STEP)


def _is_same_datum(found: Value, given: Value, column: Column, step: int) -> bool:
    if isinstance(found, str):  # as dates before 1900 are written
        return column.data is not None and isinstance(day := column.data[step], date) and found == day.isoformat()
    if not (isinstance(found, float) and isinstance(given, float)):
        return False
    holds_dates = column.data is not None and isinstance(column.data[0], date)
    return math.isclose(found, given) or (holds_dates and found + _DAYS_TO_1904 == given)


def mark_fit(home: Located, fit: Fit, best: Trial, standing: Standing) -> tuple[Mark, list[Finding]]:
    """Judge by the reference's sum of squares on the handed-out data, never by the parameters."""
    sheet, own = home.sheet, own_values(home, standing)
    # The held inputs may have been changed after fitting, or before it: either way may count.
    fitted = sheet.values | {symbol: own.get(symbol, math.nan) for symbol in fit.adjust}
    trials = filter(None, [attempt(sheet, fitted), own_trial(home, own)])
    sums = [total for trial in trials if math.isfinite(total := float(trial.solution[fit.objective]))]
    least = float(best.solution[fit.objective])
    excess = min(sums, default=math.inf) / least - 1 if least else min(sums, default=math.inf)
    if excess <= fit.tolerance or min(sums, default=math.inf) <= least + fit.negligible:
        close = f"within {fit.tolerance:.0%} of" if excess <= fit.tolerance else "as good as down to"
        reason = f"Your values bring {fit.objective} {close} the least possible."
        return Mark(home.saved.name, "fit", fit.points, fit.points, reason), []
    if lost := [symbol for symbol in fit.adjust if symbol in home.lost]:
        reason = f"{lost[0]} cannot be found: a person should look."
        return Mark(home.saved.name, "fit", 0, fit.points, reason, fit.points), []
    how = f"{excess:.1%} above" if excess < 1 else f"{excess + 1:,.0f} times" if excess < 1e6 else "nowhere near"
    message = (
        f"With your {', '.join(fit.adjust)}, {fit.objective} is {how} the least possible. "
        f"Run Solver, or Fit, once the columns are right, and do not round its values. {fit.hint}"
    ).strip()
    finding = Finding(home.saved.name, a1(*home.place.cells[fit.adjust[0]]), "not_fitted", message, "fit")
    return Mark(home.saved.name, "fit", 0, fit.points, message), [finding]


def typed_id(saved: SavedBook) -> str:
    found = beside(ID_LABEL, saved)
    value = found[0].values.get(found[1]) if found else None
    return f"{value:.15g}" if isinstance(value, float) else value.strip() if isinstance(value, str) else ""


def answer_cell(saved: SavedBook) -> Address | None:
    found = beside(ANSWER_LABEL, saved)
    return (found[0].name, *found[1]) if found else None


def mark_challenge(challenge: Challenge, saved: SavedBook, standing: Standing) -> tuple[Mark, list[Finding]]:
    address, student_id = answer_cell(saved), typed_id(saved)
    sheet, cell = (address[0], a1(*address[1:])) if address else (START_SHEET, "")
    answer = standing.value(address) if address else None
    if address is None or beside(ID_LABEL, saved) is None:
        kind, message = "not_found", f"The label '{ID_LABEL}' or '{ANSWER_LABEL}' is gone: a person should look."
    elif answer is None and standing.work.typed(address):
        kind, message = "not_computed", "The checker cannot compute this answer: a person should look."
    elif answer is None:
        kind, message = "empty", "The challenge has not been answered."
    elif not student_id:
        kind, message = "empty", "The challenge needs your student id, at the top of the first sheet."
    elif any(challenge.accepts(value, student_id) for value in _numbers_in(answer)):
        return Mark(sheet, "challenge", challenge.points, challenge.points, "Right for your own numbers."), []
    else:
        kind, message = "wrong_answer", f"This is not the answer for your own numbers. {challenge.hint}"
    mark = Mark(sheet, "challenge", 0, challenge.points, message, challenge.points * (kind in DOUBTS))
    return mark, [Finding(sheet, cell, kind, message, "challenge")]
