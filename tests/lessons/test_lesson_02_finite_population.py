"""The claims that lesson 2 makes in words."""

import re

import numpy as np
import pytest

from courseware.lessons import find_lesson
from courseware.lessons.lesson_02_finite_population.figures import SIZES
from courseware.lessons.lesson_02_finite_population.questions import ITEMS
from courseware.lessons.lesson_02_finite_population.workbook import busiest_day, town
from courseware.models.sir import unlimited_growth


def peak(table):
    return np.nanmax(table.R_i)


def judged(name, answer):
    return next(item for item in ITEMS if item.name == name).judge(answer).state


def test_the_town_follows_unlimited_growth_at_first():
    unlimited = unlimited_growth(k_i=0.3, N_0=1, steps=30).N_i
    assert town().N_i[:11] == pytest.approx(unlimited[:11], rel=0.02)
    assert round(unlimited[30], -2) == 2600
    assert town().N_i[30] == pytest.approx(794.3246066052253)


@pytest.mark.parametrize("k_i", [0.15, 0.2, 0.3, 0.5])
def test_new_cases_peak_when_half_are_susceptible(k_i):
    table = town(k_i)
    assert table.N_s[busiest_day(table) - 1] == pytest.approx(500, abs=65)
    assert peak(table) == pytest.approx(k_i * 1000 / 4, rel=0.02)


def test_halving_the_rate_constant_flattens_the_curve_and_spares_nobody():
    usual, careful = town(0.3), town(0.15)
    assert (peak(usual), peak(careful)) == pytest.approx((74.84563277841582, 37.4878994814325))
    assert (busiest_day(usual), busiest_day(careful)) == (27, 50)
    assert round(usual.N_i[-1]) == round(careful.N_i[-1]) == round(town(0.1, days=160).N_i[-1]) == 1000


def test_the_clinic_copes_up_to_the_accepted_answer():
    assert peak(town(0.2)) <= 50 < peak(town(0.21))
    assert [judged("clinic", k_B) for k_B in (0.19, 0.2, 0.21)] == ["wrong", "right", "wrong"]


def test_ten_times_the_people_delay_the_peak_by_about_nine_days():
    days = [busiest_day(town(N=size)) for size in SIZES.values()]
    assert (days[0], days[-1]) == (27, 53)
    assert {judged("tenfold_delay", delay) for delay in np.diff(days)} == {"right"}
    assert [judged("tenfold_delay", delay) for delay in (7, np.log(10) / 0.3, 10)] == ["wrong", "right", "wrong"]


def test_stopping_nine_travellers_in_ten_delays_the_peak_without_lowering_it():
    ten, one = town(N=1e6, N_0=10), town(N=1e6)
    assert busiest_day(one) - busiest_day(ten) == pytest.approx(9, abs=1)
    assert peak(one) == pytest.approx(peak(ten), rel=0.01)


def test_the_friends_sheet_has_one_fault_and_none_of_its_numbers_mends_it():
    text = find_lesson("2").source.read_text(encoding="utf-8")
    rows = re.findall(r"^# ((?:\| [\d.]+ ){5})\|$", text, flags=re.MULTILINE)
    table = np.array([row.split("|")[1:] for row in rows], dtype=float)
    _, R_i, N_i, N_s, s = table.T
    old_N_i = np.array([40, *N_i[:-1]])
    assert len(rows) == 3 and R_i == pytest.approx(0.5 * old_N_i * 0.8)
    assert np.array([N_i, N_s, s]) == pytest.approx(np.array([old_N_i + R_i / 2, 200 - N_i, N_s / 200]))
    assert {judged("mended_cell", number) for number in table.ravel()} == {"wrong"}
    assert judged("mended_cell", 0.5 * N_i[0] * s[0]) == "right"


def test_an_algorithm_that_starts_with_everyone_susceptible_is_sent_to_row_0():
    def algorithm(N, N_0, k_i, dt, steps):
        N_i, N_s = N_0, N
        for _ in range(steps):
            N_i += k_i * N_i * N_s / N * dt
            N_s = N - N_i
        return N_s

    state, message = find_lesson("2").edition().content.item("town_algorithm").judge(algorithm)
    assert state == "wrong" and "Look at row 0" in message
