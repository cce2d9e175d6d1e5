"""``courseware solve`` on the workbooks of ``courseware fit``, which belong to no lesson."""

import pytest
from openpyxl import load_workbook
from pytest import approx

from courseware import CoursewareError
from courseware.cli.fit_output import write_fitted_workbook
from courseware.cli.fit_request import Request
from courseware.lessons.recognising import book_of
from courseware.sheets.placement import as_written
from courseware.sheets.reading.cells import read_workbook
from courseware.solving.workbook import solve_workbook
from tests.support.outbreaks import bells, dated, noisy

WEEKS = dated(noisy(bells(20, (300, 10, 1.5))), 7)


def solved(path, model, change):
    request = Request(model, None, None, {}, {})
    series, fit = request.fit(WEEKS)
    sheet = request.sheet(series, fit)
    write_fitted_workbook(series, fit, sheet, path)
    workbook = load_workbook(path)
    page = workbook[sheet.name]
    change(page, page.cell(*as_written(sheet).cells[sheet.fit.adjust[0]]))
    workbook.save(path)
    saved = read_workbook(path)
    return fit, solve_workbook(saved, book_of(saved, []))[sheet.name]


@pytest.mark.parametrize("model", ["exponential", "transitions", "waves"])
def test_a_moved_input_comes_back_to_the_fit(model, tmp_path):
    fit, solution = solved(tmp_path / "a.xlsx", model, lambda _, cell: setattr(cell, "value", 0.9 * cell.value))
    assert solution.values == approx({name: fit.parameters[name] for name in fit.standard_errors}, rel=0.01)


def test_a_bound_that_was_changed_in_solver_is_kept(tmp_path):
    _, solution = solved(
        tmp_path / "a.xlsx",
        "exponential",
        lambda page, _: setattr(page.defined_names["solver_rhs2"], "attr_text", "0.02"),
    )
    assert solution.values["k_i"] == approx(0.02) and "k_i is at its limit" in solution.remarks


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda page, _: page.defined_names.clear(), "no set-up for Solver"),
        (lambda page, _: setattr(page.defined_names["solver_rel1"], "attr_text", "2"), "not a plain bound"),
        (lambda _, cell: setattr(cell, "value", "fast"), "lost its number"),
    ],
)
def test_a_spoilt_set_up_is_refused(change, words, tmp_path):
    with pytest.raises(CoursewareError, match=words):
        solved(tmp_path / "a.xlsx", "exponential", change)
