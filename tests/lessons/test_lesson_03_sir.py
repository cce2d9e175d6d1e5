"""The claims that lesson 3 makes in words."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.optimize import least_squares

from courseware.lessons.lesson_03_sir import LESSON
from courseware.lessons.lesson_03_sir.questions import ITEMS, infected_after_peak
from courseware.lessons.lesson_03_sir.workbook import OUTBREAK, SCHOOL, best_fit, town


def judged(name, answer):
    return next(item for item in ITEMS if item.name == name).judge(answer).state


def test_many_are_spared_and_a_lower_rate_constant_spares_more():
    assert round(town().N_s[-1]) == 223
    assert town(0.1).N_s[-1] > town().N_s[-1] > town(0.14).N_s[-1]
    assert [judged("susceptible_at_end", count) for count in (200, 220, 223)] == ["wrong", "right", "right"]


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


def test_doubling_either_input_halves_the_susceptible_fraction_at_the_peak():
    usual, *others = (table.N_s[table.N_i.argmax()] for table in (town(), town(k_i=0.24), town(tau_i=32)))
    assert others == pytest.approx([usual / 2] * 2, rel=0.1)


def test_an_algorithm_that_drains_the_susceptible_box_is_right_too():
    def by_flows(N, N_0, k_i, tau_i, dt, steps):
        N_s, N_i = N - N_0, N_0
        for _ in range(steps):
            infected = k_i * N_i * N_s / N * dt
            N_s, N_i = N_s - infected, N_i + infected - N_i / tau_i * dt
        return N_i

    assert judged("sir_algorithm", by_flows) == "right"


def test_the_school_is_as_the_opening_tells_it():
    in_bed = OUTBREAK.in_bed
    assert (len(in_bed), in_bed[5], in_bed[5 + 8], max(in_bed), OUTBREAK.population) == (14, 298, 4, 298, 763)
    assert round(in_bed[2] / in_bed[1]) == 3


def test_the_sheets_fit_is_close_to_that_of_the_continuous_model():
    def misses(inputs):
        def flows(_, boxes):
            infections = inputs[0] * boxes[0] * boxes[1] / 763
            return -infections, infections - boxes[1] / inputs[1]

        return solve_ivp(flows, (0, 13), (760, 3), t_eval=range(14), rtol=1e-9).y[1] - OUTBREAK.in_bed

    assert least_squares(misses, (1.5, 2), diff_step=1e-4).x.round(2).tolist() == [1.70, 2.24]
    assert [round(value, 2) for value in best_fit().values()] == [1.75, 2.20]
    fitted = SCHOOL.solve(SCHOOL.solved_values())
    assert (round(fitted["explained"], 2), round(763 - fitted["N_s"][-1])) == (0.97, 745)


def test_the_boys_to_protect_may_come_from_rounded_inputs():
    assert judged("boys_to_protect", 763 * (1 - 1 / (1.75 * 2.2))) == "right"
    assert judged("boys_to_protect", 512) == "wrong"


def test_an_instructors_settings_leave_the_school_alone():
    model, school = LESSON.edition(settings={"N": 5000, "dt": 0.5}).content.book.sheets
    assert (model.values["N"], school.values) == (5000, SCHOOL.values)
