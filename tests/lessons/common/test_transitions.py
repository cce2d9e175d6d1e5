import io
from dataclasses import replace
from datetime import date

import numpy as np
import pytest
from openpyxl import load_workbook
from pytest import approx

from courseware.cli.fit_output import fitted_book
from courseware.data.bundled import us_cases
from courseware.fitting.transitions import fit_transitions
from courseware.lessons.common.transitions import fitted_sheet
from courseware.sheets.placement import as_written
from courseware.sheets.writing import workbook_bytes
from tests.support.drafts import solver_cells
from tests.support.libreoffice import convert, largest_error, values_in

DAY_0, MAY = date(2020, 2, 26), date(2020, 5, 25)
FITS = {
    "spring": (DAY_0, MAY, 1, {}),
    "five periods": (DAY_0, date(2020, 11, 26), 4, {}),
    "under way": (date(2020, 6, 1), date(2020, 9, 1), 2, {}),
    "two-digit names": (DAY_0, date(2021, 6, 1), 11, {"N": 3e8}),
    "held out of range": (DAY_0, MAY, 1, {"t_12": -5, "sigma_12": 70, "tau_i": 400}),
    "nothing free": (DAY_0, MAY, 1, {"k_1": 0.6, "k_2": 0.12, "t_12": 27, "sigma_12": 12}),
}


def written(name, folder):
    first, last, count, held = FITS[name]
    series = replace(us_cases().between(first, last), note="=A note, not a formula.")
    fit = fit_transitions(series, count=count, held=held)
    sheet, path = fitted_sheet(series, fit), folder / "fitted.xlsx"
    path.write_bytes(workbook_bytes(fitted_book(series, fit, sheet), solved=True))
    return fit, sheet, path


@pytest.mark.parametrize("name", FITS)
def test_the_sheet_computes_the_fit_and_gives_solver_what_was_free(name, tmp_path):
    fit, sheet, path = written(name, tmp_path)
    cells, place = values_in(path)["Model"], as_written(sheet)

    def column(symbol):
        return [cells.get((row, place.columns[symbol][0])) for row in place.rows[1:]]

    assert sheet.points == 0
    assert {symbol: cells[place.cells[symbol]] for symbol in fit.parameters} == approx(fit.parameters, rel=1e-8)
    assert all(cell.low <= cell.value <= cell.high for cell in sheet.parameters)
    np.testing.assert_allclose(column("R_i"), fit.fitted, rtol=1e-5)
    np.testing.assert_allclose(np.array(column("reported"), dtype=float), fit.reported)
    assert (None in column("reported")) == (fit.dates[-1] > date(2020, 9, 25))
    assert [moment.date() for moment in column("date")] == fit.dates
    assert cells[place.cells["SS"]] == approx(fit.sum_of_squares, rel=1e-6)
    assert sheet.note.endswith("=A note, not a formula.")

    assert solver_cells(load_workbook(path)["Model"]) == set(fit.standard_errors)
    assert ("N_0" in fit.standard_errors) == (name == "under way")


def test_the_sheet_is_live_in_libreoffice(soffice, tmp_path):
    _, sheet, path = written("under way", tmp_path)
    workbook = load_workbook(io.BytesIO(path.read_bytes()))
    workbook["Model"].cell(*as_written(sheet).cells["k_2"]).value = 0.15
    workbook.save(path)
    cells = values_in(convert(soffice, [path], tmp_path / "out")[0])["Model"]
    assert largest_error(cells, sheet, sheet.solved_values() | {"k_2": 0.15})[0] < 1e-9
