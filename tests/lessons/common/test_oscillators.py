import io
from dataclasses import replace
from datetime import date

import numpy as np
import pytest
from openpyxl import load_workbook

from courseware.cli.fit_output import fitted_book
from courseware.data.bundled import state_deaths
from courseware.errors import CoursewareError
from courseware.fitting.oscillators import FIRST_DAY, LAST_DAY, fit_oscillators
from courseware.lessons.common.oscillators import fitted_sheet, places_picture
from courseware.notebook.canvas import Canvas
from courseware.sheets.placement import as_written
from courseware.sheets.writing import workbook_bytes
from tests.support.libreoffice import convert, largest_error, values_in


def deaths(state, first=FIRST_DAY, last=LAST_DAY):
    return state_deaths()[state].between(first, last)


@pytest.mark.parametrize(
    ("series", "options"),
    [
        (deaths("Michigan"), {"count": 1}),
        (deaths("Alaska"), {"count": 2, "objective": "ln_R"}),
        (deaths("New York", last=date(2020, 7, 1)), {"count": 3}),
        (deaths("Texas", date(2021, 1, 15), date(2021, 5, 31)), {"held": {"f_v": 0.05, "R_0": 1.5}}),
        (deaths("Ohio", last=date(2020, 6, 1)), {"held": {"omega_2": 0, "gamma_1": 0.7, "N": 2e4}}),
    ],
)
def test_the_formulas_give_the_fitted_deaths(series, options, tmp_path):
    fit = fit_oscillators(series, **options)
    sheet, path = fitted_sheet(series, fit), tmp_path / "fit.xlsx"
    path.write_bytes(workbook_bytes(fitted_book(series, fit, sheet), solved=True))
    page, place = load_workbook(path, data_only=True)[sheet.name], as_written(sheet)
    D = [page.cell(row, place.columns["D"][0]).value for row in place.rows]
    np.testing.assert_allclose(D, fit.fitted, rtol=1e-5)
    assert page.cell(*place.cells["sum_sq"]).value == pytest.approx(fit.sum_of_squares, rel=1e-4)
    assert largest_error(values_in(path)[sheet.name], sheet, sheet.solved_values())[0] < 1e-8
    assert sheet.points == 0
    assert all(p.low <= p.value <= p.high for p in sheet.parameters)


def test_libreoffice_agrees_with_three_oscillators(soffice, tmp_path):
    series = deaths("Texas")
    fit = fit_oscillators(series, count=3)
    sheet = fitted_sheet(series, fit)
    load_workbook(io.BytesIO(workbook_bytes(fitted_book(series, fit, sheet), solved=True))).save(tmp_path / "a.xlsx")
    (resaved,) = convert(soffice, [tmp_path / "a.xlsx"], tmp_path / "out")
    assert largest_error(values_in(resaved)[sheet.name], sheet, sheet.solved_values())[0] < 1e-9


@pytest.mark.parametrize(
    ("count", "held", "free"),
    [
        (1, {}, "R_star gamma_1 omega_1 I_0"),
        (2, {"I_0": 1, "gamma_2": 0.01}, "R_star w_1 gamma_1 omega_1 omega_2"),
        (2, {"w_2": 0.4, "R_star": 1.2}, "gamma_1 omega_1 gamma_2 omega_2 I_0"),
        (3, {"w_1": 0.4, "I_0": 1}, "R_star w_2 gamma_1 omega_1 gamma_2 omega_2 gamma_3 omega_3"),
        (3, {"w_3": 0.1, "I_0": 1}, "R_star gamma_1 omega_1 gamma_2 omega_2 gamma_3 omega_3"),
    ],
)
def test_solver_leaves_held_parameters_alone(count, held, free):
    series = deaths("Michigan")
    assert fitted_sheet(series, fit_oscillators(series, count=count, held=held)).fit.adjust == tuple(free.split())


def test_with_everything_held_there_is_no_solver():
    series = deaths("Michigan")
    assert fitted_sheet(series, fit_oscillators(series, held=fit_oscillators(series).parameters)).fit is None


def test_places_are_drawn_at_their_R_star_and_death_rate():
    fit = fit_oscillators(deaths("Michigan"))
    fits = {"Small": replace(fit, parameters={**fit.parameters, "N": 5e6, "R_star": 1.4}), "Michigan": fit}
    picture = places_picture(fits)
    dots = picture.panels[0].curves[0]
    assert dots.x == pytest.approx([1.4, 1.18], abs=0.01)
    assert dots.y == pytest.approx([16_119 / 50, 16_119 / 99.86857])
    assert "highest R* is 1.40, in Small" in picture.readout
    assert Canvas().png(places_picture({"Michigan": fit})).startswith(b"\x89PNG")
    with pytest.raises(CoursewareError, match="nothing to plot"):
        places_picture({})
