import io
from dataclasses import replace

import numpy as np
import pytest
from openpyxl import load_workbook

from courseware.errors import CoursewareError
from courseware.sheets import Parameter
from courseware.sheets.placement import as_written
from courseware.sheets.rules import formula
from courseware.sheets.writing import workbook_bytes
from scripts.rebuild import essence
from tests.support.drafts import book_of, solver_cells, written

(SIR,) = book_of("03_sir").sheets


def test_the_same_description_gives_the_same_bytes():
    assert workbook_bytes(book_of("03_sir"), solved=True) == written("03_sir", True)


@pytest.mark.parametrize(
    ("rule", "text"),
    [
        ("k_i * N_i[old] + t", "=k_i*K11+H12"),
        ("AVERAGE(R_i[-3:+3])", "=AVERAGE(I9:I15)"),
        ("SUM(R_i[1:+0]) / MAX(R_i[all]) + N_s[last]", "=SUM($I$8:$I12)/MAX($I$8:$I$357)+$M$357"),
        ("NORM.DIST(t, 1E+2, N, TRUE)", "=_xlfn.NORM.DIST(H12,1E+2,N,TRUE)"),
    ],
)
def test_rules_become_formulas(rule, text):
    place = as_written(SIR)
    assert formula(rule, SIR, place, list(place.entries(SIR, SIR.column("N_i")))[5]) == text


@pytest.mark.parametrize("name", ["k1", "tau1", "R", "c", "R1_x", "C1_x", "2k", "n"])
def test_names_that_excel_would_misread_are_refused(name):
    with pytest.raises(CoursewareError, match="Excel"):
        replace(SIR, parameters=(*SIR.parameters, Parameter(name, "", "", 1)))


def test_solvers_model_is_stored_on_the_fit_sheet():
    sheet = next(each for each in book_of("01_unlimited_growth").sheets if each.fit)
    page = load_workbook(io.BytesIO(written("01_unlimited_growth", False)))[sheet.name]
    stored = {name: each.attr_text for name, each in page.defined_names.items() if each.hidden}
    assert solver_cells(page, "solver_opt") == {sheet.fit.objective}
    assert solver_cells(page) == set(sheet.fit.adjust)
    assert (stored["solver_typ"], stored["solver_eng"]) == ("2", "1")
    assert not page.protection.sheet


@pytest.mark.slow
@pytest.mark.parametrize("error", [-2e-15, 2e-15])
def test_only_cached_numbers_hang_on_the_solvers_last_digits(lesson_id, error):
    def on_another_processor(sheet):
        def solve(values):
            solution = sheet.solve(values)
            shown = {c.symbol: np.asarray(solution[c.symbol])[sheet.span(c)] for c in sheet.columns if c.rule}
            shown |= {result.symbol: solution[result.symbol] for result in sheet.results}
            return {symbol: solution[symbol] + error * np.abs(numbers).max() for symbol, numbers in shown.items()}

        return replace(sheet, solve=solve)

    book = book_of(lesson_id)
    other = workbook_bytes(replace(book, sheets=tuple(map(on_another_processor, book.sheets))), solved=True)
    assert essence(other).split(b"<c ") == essence(written(lesson_id, True)).split(b"<c ")
