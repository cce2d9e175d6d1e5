"""The claims that lesson 3 makes in words."""

import numpy as np
import pytest

from courseware.lessons.lesson_03_sir.questions import ITEMS, infected_after_peak
from courseware.lessons.lesson_03_sir.workbook import town


def judged(name, answer):
    return next(item for item in ITEMS if item.name == name).judge(answer).state


def test_many_are_spared_and_a_lower_rate_constant_spares_more():
    assert round(town().N_s[-1]) == 223
    assert town(0.1).N_s[-1] > town().N_s[-1] > town(0.14).N_s[-1]
    assert [judged("never_infected", count) for count in (200, 220, 223)] == ["wrong", "right", "right"]


def test_new_cases_peak_before_the_number_infectious():
    assert (np.nanargmax(town().R_i), town().N_i.argmax()) == (105, 118)


@pytest.mark.parametrize(("k_i", "tau_i"), [(0.12, 16), (0.25, 16), (0.25, 6), (0.4, 6), (0.4, 24)])
def test_at_the_peak_the_rates_are_about_to_cross_and_a_case_just_replaces_itself(k_i, tau_i):
    table = town(k_i, tau_i)
    day = table.N_i.argmax()
    assert table.R_i[day] > table.R_r[day]
    assert table.R_i[day + 1] < table.R_r[day + 1]
    assert table.N_s[day] < 1000 / (k_i * tau_i) < table.N_s[day - 1]


def test_nearly_500_are_infected_by_the_peak_and_over_a_quarter_of_the_town_after_it():
    table = town()
    assert 475 < 1000 - table.N_s[table.N_i.argmax()] < 500
    assert 250 < infected_after_peak() < 300


def test_the_infection_rate_rises_and_falls_in_straight_lines_on_a_logarithmic_axis():
    slopes = np.diff(np.log(town().R_i[1:]))
    assert slopes[:40] == pytest.approx(np.log(1 + 0.12 - 1 / 16), rel=0.1)
    assert slopes[-130:] == pytest.approx(np.log(1 + 0.12 * 0.223 - 1 / 16), rel=0.1)
