"""The claims that lesson 1 makes in words, on each source of US cases that it is taught with."""

import math
from itertools import permutations

import numpy as np
import pytest
from scipy.optimize import minimize

from courseware.data.sources import load_series
from courseware.fitting.exponential import trendline
from courseware.lessons.common.exponential import best_fit, compare
from courseware.lessons.lesson_01_unlimited_growth import LESSON
from courseware.lessons.lesson_01_unlimited_growth.figures import month
from courseware.lessons.lesson_01_unlimited_growth.questions import fraction_reached
from courseware.models.sir import doubling_time, exponential
from courseware.sheets.writing import workbook_bytes
from tests.support.libreoffice import largest_error, values_in

FILES = {
    "ECDC": "COVID-19-geographic-disbtribution-worldwide.csv",
    "Johns Hopkins": "time_series_covid19_confirmed_global.csv",
}


@pytest.fixture(scope="module", params=["bundled", *FILES])
def edition(request):
    if request.param == "bundled":
        return LESSON.edition()
    return LESSON.edition(load_series(request.getfixturevalue("shared_data") / FILES[request.param], "US"))


def test_one_case_becomes_about_800_and_doubles_in_about_three_days():
    N_i = month().N_i
    assert N_i[-1] == pytest.approx(807.793566946316)
    assert round(doubling_time(0.25), 2) == 2.77
    assert round(math.log(2) / math.log(N_i[1]), 2) == 3.11


def test_shorter_steps_close_in_on_the_exact_solution_from_below():
    reached = [fraction_reached(dt) for dt in (1, 0.5, 0.25, 0.1, 0.01)]
    assert reached == sorted(reached)
    assert (round(reached[0], 2), round(reached[3], 2)) == (0.45, 0.91)
    assert 0.99 < reached[-1] < 1


def test_reports_doubled_every_two_or_three_days_and_would_outgrow_the_country(edition):
    best = best_fit(edition.cases).parameters
    assert 2 < doubling_time(best["k_i"]) < 3
    assert exponential(69, **best) > 3.3e8


def test_the_trendline_differs_and_keeps_closer_to_the_early_days(edition):
    cases = edition.cases
    best, line = best_fit(cases).parameters, trendline(cases)
    assert abs(line["k_i"] / best["k_i"] - 1) > 0.1
    fitted, trend = compare(cases, **best), compare(cases, **line)
    early = np.flatnonzero(cases.values[1:8] > 0) + 1
    factors = [np.sum(np.log(curve["R_i"][early] / cases.values[early]) ** 2) for curve in (trend, fitted)]
    assert factors[0] < factors[1]
    assert trend["square"][-5:].sum() > fitted["square"][-5:].sum()
    assert trend["SS"] > 1.05 * fitted["SS"]


def test_the_fit_sheet_and_its_trendline_pass_over_days_with_no_cases(edition, tmp_path):
    book, path = edition.content.book, tmp_path / "solved.xlsx"
    path.write_bytes(workbook_bytes(book, solved=True))
    sheet = book.sheets[1]
    assert largest_error(values_in(path)["Fit"], sheet, sheet.solved_values())[0] < 1e-9


def test_the_sliders_can_win_the_game_but_do_not_start_there(edition):
    explorer = edition.content.figures["fit"]
    k_i, N_0 = (np.arange(slider.low, slider.high, slider.step) for slider in explorer.controls)
    t = np.arange(1, 20)
    curves = N_0[:, None, None] * k_i[:, None] * np.exp(k_i[:, None] * t)
    squares = np.sum((curves - edition.cases.values[1:]) ** 2, axis=-1)
    rows, columns = np.nonzero(squares < 1.1 * best_fit(edition.cases).sum_of_squares)
    assert len(rows) > 20
    assert "Well done" in explorer.draw(k_i=k_i[columns[0]], N_0=N_0[rows[0]]).readout
    assert "Well done" not in explorer.draw(**explorer.defaults).readout


@pytest.mark.slow
def test_a_local_optimiser_reaches_the_fit_from_the_guess(edition):
    sheet = edition.content.book.sheets[1]
    guess = np.array(list(sheet.values.values()))

    def relative_sum(scaled):
        return sheet.solve(dict(zip(sheet.values, scaled * guess, strict=True)))["SS"] / sheet.solve(sheet.values)["SS"]

    found = minimize(relative_sum, [1, 1], method="SLSQP", bounds=[(0, 10), (0, None)], tol=1e-10)
    assert found.x * guess == pytest.approx(list(sheet.solved_values().values()), rel=0.01)


@pytest.mark.parametrize(
    ("name", "answer", "words"),
    [("day_30", 1808, "N_exact"), ("us_doubling", 3.47, "Press Fit"), ("us_doubling", 2.57, "k_trend")],
)
def test_a_number_from_the_wrong_cell_is_told_which(name, answer, words):
    state, message = LESSON.edition().content.item(name).judge(answer)
    assert state == "wrong" and words in message


def test_the_one_order_that_is_accepted_is_the_one_in_which_each_step_has_what_it_needs():
    inputs, row_0, new_row, rate, number, repeat = "352614"
    needs = [(inputs, row_0), (row_0, new_row), (new_row, rate), (rate, number), (number, repeat)]
    item = LESSON.edition().content.item("algorithm")
    for order in map("".join, permutations("123456")):
        assert (item.judge(int(order)).state == "right") == all(order.index(a) < order.index(b) for a, b in needs)
