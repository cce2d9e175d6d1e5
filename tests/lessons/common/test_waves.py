"""The live sheet of a wave fit, against the fit itself and against LibreOffice."""

import io
from dataclasses import replace
from datetime import date

import numpy as np
import pytest
from openpyxl import load_workbook

from courseware.cli.fit_output import fitted_book
from courseware.data import bundled
from courseware.data.series import Series
from courseware.fitting.waves import fit_waves
from courseware.lessons.common.waves import fitted_sheet
from courseware.sheets.placement import as_written
from courseware.sheets.writing import workbook_bytes
from tests.support.drafts import solver_cells
from tests.support.libreoffice import convert, largest_error, values_in

US = bundled.us_cases().between(date(2020, 3, 1), date(2021, 6, 1))
SPRING = US.between(US.start, date(2020, 6, 1))
WAVE = {"height_1": 3e4, "t_c_1": 50, "width_1": 5, "skew_1": 0.25}
REQUESTS = {
    "added": (US, {"count": 4}),
    "multiplied": (US, {"count": 4, "multiplicative": True}),
    "no_event": (SPRING, {"count": 0, "multiplicative": True}),
    "sparse": (bundled.state_deaths()["Vermont"], {"count": 2, "smooth": 1}),
    "beyond_the_bounds": (SPRING, {"count": 1, "held": {"skew_1": -0.9, "width_1": 0.1}}),
    # The time constant is exactly zero on day 30, and the event's exponent reaches 8,000.
    "abrupt": (
        SPRING,
        {"count": 1, "multiplicative": True, "held": WAVE | {"beta_1": -9, "t_beta_1": 80, "tau_beta_1": 0.01}},
    ),
    "level": (Series("Example", "admissions", date(2021, 1, 1), (5.0,) * 30), {"count": 1}),
}


@pytest.fixture(scope="module")
def books():
    made = {}
    for name, (series, options) in REQUESTS.items():
        fit = fit_waves(series, **options)
        sheet = fitted_sheet(series, fit)
        made[name] = fit, sheet, workbook_bytes(fitted_book(series, fit, sheet), solved=True)
    return made


@pytest.mark.parametrize("name", REQUESTS)
def test_the_saved_sheet_shows_the_fit(books, name):
    fit, sheet, content = books[name]
    cells, place = values_in(io.BytesIO(content))[sheet.name], as_written(sheet)
    model = [cells[row, place.columns["model"][0]] for row in place.rows]
    assert sheet.points == 0
    assert np.abs(model - fit.fitted).max() <= 1e-4 * fit.observed.max()
    assert cells[place.cells["SS"]] == pytest.approx(fit.sum_of_squares, rel=1e-3, abs=1e-6)
    assert name == "level" or cells[place.cells["R_squared"]] == pytest.approx(fit.r_squared, abs=1e-4)
    assert largest_error(cells, sheet, sheet.solved_values())[0] < 1e-9
    assert all(p.low <= p.value <= p.high for p in sheet.parameters)


def test_solver_adjusts_only_what_was_free(books):
    _, sheet, content = books["beyond_the_bounds"]
    assert sheet.fit.adjust == ("height_1", "t_c_1")
    assert solver_cells(load_workbook(io.BytesIO(content))[sheet.name]) == {"height_1", "t_c_1"}
    assert books["abrupt"][1].fit is None


@pytest.mark.slow
def test_libreoffice_recomputes_the_same_numbers(books, soffice, tmp_path):
    for name, (_, _, content) in books.items():
        load_workbook(io.BytesIO(content)).save(tmp_path / f"{name}.xlsx")  # strips the cached values
    resaved = convert(soffice, [tmp_path / f"{name}.xlsx" for name in books], tmp_path / "out")
    for path, (_, sheet, _) in zip(resaved, books.values(), strict=True):
        error = largest_error(values_in(path)[sheet.name], sheet, sheet.solved_values())
        assert error[0] < 1e-9, (path.name, error)


def test_the_sheet_credits_its_data():
    series = replace(SPRING, credit="A health department")
    assert "A health department" in fitted_sheet(series, fit_waves(series, count=1)).note
