"""The claims that lesson 6 and its instructor's page make."""

import numpy as np
import pytest
from scipy.optimize import minimize

from courseware.fitting.oscillators import rms_error
from courseware.lessons.lesson_06_damped_oscillators.figures import STATE, draw_states, michigan_weeks, worked_back
from courseware.lessons.lesson_06_damped_oscillators.questions import ITEMS, RETIRED
from courseware.lessons.lesson_06_damped_oscillators.workbook import (
    BOOK,
    GUESS,
    all_days,
    fitted_year,
    forecast,
    state_fit,
)

ASKED = {item.name: item for item in ITEMS}
(SHEET,) = BOOK.sheets


def test_five_times_the_cases_came_with_about_the_same_deaths():
    t, cases, deaths = michigan_weeks()
    assert cases[t >= 150].max() / cases[t < 150].max() == pytest.approx(5, abs=0.2)
    assert deaths[t >= 150].max() / deaths[t < 150].max() == pytest.approx(1, abs=0.15)


def test_deaths_point_to_a_fifth_of_michigan():
    (sheet,) = BOOK.sheets
    assert 1 / sheet.solve(sheet.values)["fatality"] == pytest.approx(130)
    assert round(fitted_year().values.sum(), -3) == 16_000
    assert forecast().ever_infected[365] / fitted_year().population == pytest.approx(0.2, abs=0.025)


def test_R_dips_below_one_and_then_wavers_just_above():
    assert worked_back().R_t.min() < 0.8
    assert 1 < worked_back().R_t[120:].min() < worked_back().R_t[120:].max() < 1.4
    assert all(worked_back(state).R_t[120:].max() < 2 for state in STATE.options)


def test_a_second_oscillator_helps_and_a_third_hardly_does():
    one, two, three = (rms_error(state_fit("Michigan", count)) for count in (1, 2, 3))
    assert (round(one / two), round(two / three, 1)) == (11, 1)
    assert two * fitted_year().values.sum() == pytest.approx(50, abs=3)
    assert max(two, rms_error(state_fit("Texas", 2))) < 0.01


def test_michigans_resting_level_is_not_taken_for_a_rounding_of_texass():
    (item,) = (item for item in RETIRED if item.name == "texas_R_star")
    assert item.judge(1.17).state == "right"
    assert "Michigan" in item.judge(1.183).message


def test_the_forecast_agrees_with_the_paper_and_misses_the_spring():
    D, reported = forecast().D, all_days().values.cumsum()
    assert D[-1] == pytest.approx(17_212, abs=5)
    assert reported[-1] == 20_376
    assert D[-1] > 0.8 * reported[-1]
    assert (D[-1] - D[365]) / (reported[-1] - reported[365]) == pytest.approx(0.25, abs=0.02)


def test_the_students_own_sheet_gives_the_forecasts_miss():
    table, reported = SHEET.solve(SHEET.solved_values()), all_days().values.cumsum()
    assert table["rms"] == pytest.approx(50, abs=1)
    assert (
        ASKED["missed_by"].judge((reported[-1] - reported[365]) / (table["D"][-1] - table["D"][365])).state == "right"
    )
    assert table["R_t"][365:] == pytest.approx(SHEET.solved_values()["R_star"], abs=0.05)


def test_R_is_recovered_from_two_rows_of_the_sheet():
    table = SHEET.solve(SHEET.values)
    rows = table["I"][200], table["I"][201], 0.25, table["S"][200] / SHEET.values["N"]
    assert ASKED["R_from_growth"].reference(*rows) == pytest.approx(table["R_t"][200])


def test_the_faulty_rules_do_what_the_check_expects():
    I, SS, D = 1.0, 0.0, 0.0
    for _ in range(1000):
        I, SS, D = 0.75 * I, SS + 0.05 * I - 0.05 * SS, D + 0.002 * SS
    assert ASKED["faulty_share"].expected() == pytest.approx(D) == pytest.approx(1.04 / 130)


def test_italys_deaths_alone_come_close_to_its_fitted_level():
    italy, two, three = fitted_year("Italy"), state_fit("Italy", 2), state_fit("Italy", 3)
    assert (italy.values.sum(), round(italy.population, -5)) == (93_577, 60.4e6)
    assert ASKED["italy_level"].judge(1 / (1 - 93_577 * 130 / 60.4e6)).state == "right"
    assert [ASKED["italy_level"].judge(level).state for level in (1.25, 1.23, 1.19)] == ["right", "wrong", "wrong"]
    assert round(two.parameters["R_star"], 2) == 1.19
    assert 2 * rms_error(three) < rms_error(two) < 0.01
    assert "below zero" in three.notes[0]


@pytest.mark.slow
def test_R_star_rises_with_the_death_rate():
    states = draw_states().panels[0].curves[0]
    assert len(states.x) == 50
    assert np.corrcoef(states.x, states.y)[0, 1] > 0.8
    level = 1 / (1 - 130 * np.array(states.y) / 100_000)
    assert np.mean(np.array(states.x) < level) > 0.75


@pytest.mark.parametrize("method", ["SLSQP", "L-BFGS-B"])
def test_a_local_search_reaches_the_workbooks_fit(method):
    (sheet,) = BOOK.sheets
    least = sheet.solve(sheet.solved_values())["sum_sq"]
    guess, limits = np.array(list(GUESS.values())), {p.symbol: (p.low, p.high) for p in sheet.parameters}

    def misfit(scaled):
        return sheet.solve(sheet.values | dict(zip(GUESS, scaled * guess, strict=True)))["sum_sq"]

    start = misfit(np.ones(4))
    bounds = np.array([limits[symbol] for symbol in GUESS]) / guess[:, None]
    found = minimize(lambda x: misfit(x) / start, np.ones(4), method=method, bounds=bounds, tol=1e-10)
    assert start > 2 * least
    assert found.fun * start == pytest.approx(least, rel=0.002)
