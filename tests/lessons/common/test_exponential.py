"""The workbook that ``courseware fit exponential`` writes."""

import io
from datetime import date, timedelta

import numpy as np
import pytest
from openpyxl import load_workbook

from courseware.cli.fit_output import fitted_book
from courseware.data import bundled
from courseware.data.series import Series
from courseware.fitting.exponential import fit_exponential
from courseware.lessons.common.exponential import fitted_sheet
from courseware.sheets.placement import as_written
from courseware.sheets.writing import workbook_bytes
from tests.support.drafts import solver_cells
from tests.support.libreoffice import convert, largest_error, values_in


def window(series, start, days):
    return series.between(start, start + timedelta(days=days))


def example(*counts):
    return Series("=Example", "cases", date(2021, 1, 1), counts)


SPRING = window(bundled.us_cases(), date(2020, 2, 26), 19)
FITS = {
    "free": (SPRING, {}),
    "one held": (SPRING, {"N_0": 5}),
    "both held": (SPRING, {"N_0": 23, "k_i": 0.26}),
    "deaths": (window(bundled.state_deaths()["Michigan"], date(2020, 3, 10), 25), {}),
    "a long window": (window(bundled.us_cases(), date(2020, 2, 26), 320), {}),
    "a correction": (example(0, 3, -2, 0, 14, 25.5, 60), {}),
    "very fast": (example(0, 1, 400, 170_000), {"k_i": 6}),
}


def written(name, folder):
    series, held = FITS[name]
    fit = fit_exponential(series, held=held)
    sheet = fitted_sheet(series, fit)
    path = folder / f"{name}.xlsx"
    path.write_bytes(workbook_bytes(fitted_book(series, fit, sheet), solved=True))
    return fit, sheet, path


@pytest.mark.parametrize("name", FITS)
def test_the_sheet_shows_the_fit_and_solver_adjusts_what_was_free(name, tmp_path):
    fit, sheet, path = written(name, tmp_path)
    cells, place = values_in(path)["Fit"], as_written(sheet)
    assert sheet.points == 0
    assert {symbol: cells[place.cells[symbol]] for symbol in fit.parameters} == pytest.approx(fit.parameters)
    assert all(parameter.low <= parameter.value <= parameter.high for parameter in sheet.parameters)
    for symbol, expected in [("R_i", fit.fitted), ("reported", fit.reported)]:
        found = np.array([cells.get((row, place.columns[symbol][0])) for row in place.rows[1:]], dtype=float)
        assert found == pytest.approx(expected, nan_ok=True)
    assert cells[place.cells["SS"]] == pytest.approx(fit.sum_of_squares, rel=1e-5)
    free = [symbol for symbol in sheet.values if symbol not in FITS[name][1]]
    assert solver_cells(load_workbook(path)["Fit"]) == set(free)


def test_libreoffice_follows_a_changed_input(soffice, tmp_path):
    _, sheet, path = written("a correction", tmp_path)
    workbook = load_workbook(io.BytesIO(path.read_bytes()))
    workbook["Fit"].cell(*as_written(sheet).cells["k_i"]).value = 0.5
    workbook.save(path)
    [resaved] = convert(soffice, [path], tmp_path / "out")
    assert largest_error(values_in(resaved)["Fit"], sheet, sheet.solved_values() | {"k_i": 0.5})[0] < 1e-9
