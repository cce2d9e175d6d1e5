"""What lesson 4 says, on each source of cases that it accepts."""

import numpy as np
import pytest
from pytest import approx

from courseware.fitting.forecast import centred_mean
from courseware.lessons import find_lesson
from courseware.lessons.common.transitions import fit_until
from courseware.lessons.lesson_04_gaussian_transitions import figures, questions, workbook
from tests.support.us_sources import assert_full_marks, cases_from, solved_locally

# The instructor's page: the spring fit, the lives and the summer's ratio.
PAGE = {
    "bundled": (0.741, 0.119, 20.9, 14.6, 71_100, 1.42),
    "jhu": (0.595, 0.120, 27.6, 10.7, 65_600, 1.47),
    "ecdc": (0.604, 0.120, 27.0, 12.3, 64_900, 1.41),
}


@pytest.fixture(params=PAGE)
def source(request):
    return request.param


@pytest.fixture
def edition(source, request):
    return find_lesson("4").edition(cases_from(source, request))


def test_the_solutions_earn_full_marks(edition, source, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    answers = assert_full_marks(edition, tmp_path)
    found = [*list(answers["fit"].parameters.values())[:4], answers["lives"], answers["summer_ratio"]]
    assert found == approx(PAGE[source], rel=0.004)


def test_a_step_that_matches_may_has_a_spike_and_a_cliff(edition):
    cases = edition.cases
    R_i = figures.stepped(day := questions.best_step_day(cases))
    assert R_i[figures.MAY].mean() == approx(cases.values[figures.MAY].mean(), rel=0.15)
    assert R_i[day - 1] > 2 * cases.values[:90].max()
    assert R_i[day] < R_i[day - 1] / 3
    assert centred_mean(cases.values)[3:90].argmax() + 3 <= 49  # Cases had stopped rising by 15 April.


def test_a_neighbouring_day_is_not_taken_for_a_rounding(edition):
    (item,) = (item for item in edition.content.items if item.name == "step_day")
    assert item.judge(questions.best_step_day(edition.cases) - 1) == ("wrong", item.hint)


def test_the_data_pin_down_only_k_2(edition):
    few, many = (fit_until(edition.cases, 89, 1, **workbook.HELD | {"N_0": N_0}) for N_0 in (2, 100))
    ratio = {name: many.parameters[name] / value for name, value in few.parameters.items()}
    assert 1 < many.sum_of_squares / few.sum_of_squares < 1.04
    assert ratio["k_2"] == approx(1, abs=0.01)
    assert ratio["k_1"] < 0.6 and ratio["t_12"] > 1.3 and ratio["sigma_12"] < 0.75
    assert 8 * few.parameters["k_1"] > 5 and round(8 * many.parameters["k_1"]) == 3


def test_three_days_avoid_most_cases(edition):
    fitted, sooner = figures.sooner(edition.cases, 0), figures.sooner(edition.cases, 3)
    avoided = questions.cases_avoided(edition.cases, 3)
    assert avoided > np.nansum(fitted) / 2
    assert sooner[89] / fitted[89] == approx(sooner[55] / fitted[55], rel=0.1)
    with_100 = np.nansum(figures.sooner(edition.cases, 0, 100) - figures.sooner(edition.cases, 3, 100))
    assert 0.7 < with_100 / avoided < 0.85


def test_a_modest_rise_tripled_the_summers_cases_and_the_slider_finds_it(edition):
    cases, means = edition.cases, centred_mean(edition.cases.values)
    fitted = figures.summer_fit(cases)
    assert means[140] / means[100] == approx(3, abs=0.3)
    assert 0.9 < 8 * fitted["k_2"] < 1 < 8 * fitted["k_3"] < 1.5 * 8 * fitted["k_2"]

    def shown_sum(k_3):
        return float(figures.draw_summer(cases, k_3).readout.split()[-2].replace(",", ""))

    k_3 = min(np.arange(0.1, 0.2, 0.002), key=shown_sum)
    assert edition.content.items[-1].judge(round(k_3 / round(fitted["k_2"], 3), 2)).state == "right"


def test_a_local_optimiser_and_the_sliders_reach_the_fit(edition):
    sheet = edition.content.book.sheets[1]
    best = sheet.solved_values()
    assert sheet.solve(solved_locally(sheet, sheet.values))["SS"] == approx(sheet.solve(best)["SS"], rel=1e-3)
    assert all(slider.low < best[slider.symbol] < slider.high for slider in edition.content.figures["by_hand"].controls)
