"""What lesson 4 says, on each source of cases that it accepts."""

import numpy as np
import pytest
from pytest import approx

from courseware.fitting.exponential import fit_exponential
from courseware.fitting.forecast import centred_mean
from courseware.lessons import find_lesson
from courseware.lessons.common.transitions import first_days, fit_until
from courseware.lessons.lesson_04_gaussian_transitions import figures, questions, workbook
from tests.support.us_sources import assert_full_marks, cases_from, solved_locally

# The instructor's page: the spring fit, the lives and the summer's k_3.
PAGE = {
    "bundled": (0.741, 0.119, 20.9, 14.6, 71_100, 0.163),
    "jhu": (0.595, 0.120, 27.6, 10.7, 65_600, 0.163),
    "ecdc": (0.604, 0.120, 27.0, 12.3, 64_900, 0.164),
}
EARLY_K = {"bundled": 0.562, "jhu": 0.531, "ecdc": 0.513}


@pytest.fixture(params=PAGE)
def source(request):
    return request.param


@pytest.fixture
def edition(source, request):
    return find_lesson("4").edition(cases_from(source, request))


def sheet_of(edition, name):
    return next(sheet for sheet in edition.content.book.sheets if sheet.name == name)


def test_the_solutions_earn_full_marks(edition, source, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    answers = assert_full_marks(edition, tmp_path)
    found = [*list(answers["fit"].parameters.values())[:4], answers["lives"], answers["july"]["k_3"]]
    assert found == approx(PAGE[source], rel=0.004)


def test_a_step_that_matches_may_has_a_spike_and_a_cliff(edition):
    cases = edition.cases
    R_i = figures.stepped(day := questions.best_step_day(cases))
    assert R_i[figures.MAY].mean() == approx(cases.values[figures.MAY].mean(), rel=0.15)
    assert R_i[day - 1] > 2 * cases.values[:90].max()
    assert R_i[day] < R_i[day - 1] / 3
    assert centred_mean(cases.values)[3:90].argmax() + 3 <= 49  # Cases had stopped rising by 15 April.


def test_a_neighbouring_day_is_not_taken_for_a_rounding(edition):
    (item,) = (item for item in edition.as_of(2).content.items if item.name == "step_day")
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


def test_sir_needs_twice_lesson_1s_constant_and_a_threshold_that_was_far_off(edition, source):
    early = sheet_of(edition, "Early")
    fitted = early.solved_values()
    table = early.solve(fitted)
    assert fitted["k_i"] == approx(EARLY_K[source], abs=0.001)
    assert solved_locally(early, early.values)["k_i"] == approx(fitted["k_i"], rel=1e-4)
    assert 4 < table["R_0"] < 5 and table["herd"] == approx(0.75, abs=0.03)
    assert edition.cases.values[:50].sum() < 0.01 * fitted["N"]
    smooth = fit_exponential(first_days(edition.cases, 19)).parameters
    assert smooth["k_i"] == approx(0.26, abs=0.03) and smooth["N_0"] > 5
    assert 0.02 < np.expm1(smooth["k_i"]) - smooth["k_i"] < 0.05  # What whole-day steps add.
    assert fitted["k_i"] / smooth["k_i"] == approx(2, abs=0.35)
    assert np.exp(smooth["k_i"]) - 1 + 1 / 8 < fitted["k_i"]  # The rest is owed to N_0.
    factor = table["N_i"][11] / table["N_i"][10]
    assert edition.content.item("k_from_growth").reference(factor, 8) == approx(fitted["k_i"], rel=1e-4)


def test_the_threshold_for_four_days_may_come_from_a_new_fit(edition):
    early = sheet_of(edition, "Early")
    herd = early.solve(solved_locally(early, early.values | {"tau_i": 4}))["herd"]
    assert edition.content.item("shorter_herd").judge(round(herd, 2)).state == "right"


def test_the_number_infectious_peaks_when_the_needed_share_have_changed(edition):
    sheet = sheet_of(edition, "Gaussian")
    table = sheet.solve(sheet.values)
    needed = edition.content.item("share_needed").reference(0.6, 0.12, 8)
    assert needed == approx(0.99, abs=0.001)
    assert table["F_12"][table["N_i"].argmax()] == approx(needed, abs=0.005)


def test_a_modest_rise_tripled_the_summers_cases(edition):
    means, fitted = centred_mean(edition.cases.values), questions.july_fit(edition.cases)
    assert means[140] / means[100] == approx(3, abs=0.3)
    assert 0.9 < 8 * fitted["k_2"] < 1 < 8 * fitted["k_3"] < 1.5 * 8 * fitted["k_2"]


def test_the_classmates_rule_draws_the_same_curve(edition):
    sheet, k_3 = sheet_of(edition, "Summer"), questions.faulty_level(edition.cases)
    fitted = sheet.solved_values()
    table, k_1, k_2 = sheet.solve(fitted), fitted["k_1"], fitted["k_2"]
    assert k_1 + (k_2 - k_1) * table["F_12"] + (k_3 - k_1) * table["F_23"] == approx(table["k_i"])
    assert k_3 > k_1


def test_the_springs_own_k_1_is_named_as_the_slip(edition, source):
    k_1, *_, k_3 = PAGE[source]
    assert "sheet Gaussian" in edition.content.item("faulty_level").judge(k_1 + k_3 - 0.120).message


@pytest.mark.parametrize("name", ["Gaussian", "Summer"])
def test_a_local_optimiser_reaches_the_fit(edition, name):
    sheet = sheet_of(edition, name)
    best = sheet.solved_values()
    assert sheet.solve(solved_locally(sheet, sheet.values))["SS"] == approx(sheet.solve(best)["SS"], rel=1e-3)
