"""What lesson 5 says, on each source of cases that it accepts."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy.signal import find_peaks

from courseware.checking.recompute.trials import standard_trials
from courseware.data.bundled import us_cases
from courseware.errors import CoursewareError
from courseware.fitting.forecast import centred_mean
from courseware.lessons import find_lesson
from courseware.lessons.lesson_05_sir_v import figures, questions
from courseware.lessons.lesson_05_sir_v.workbook import EARLIER
from courseware.models.transitions import gaussian_transitions
from tests.support.us_sources import assert_full_marks, cases_from, solved_locally

# The instructor's page: the misses of the forecast, without vaccination, of the naive one, and from day 260.
PAGE = {"bundled": (7.3, 15.9, 34.5, 114.8), "jhu": (7.7, 15.7, 34.6, 111.9)}


@pytest.fixture(params=PAGE)
def source(request):
    return request.param


@pytest.fixture
def edition(source, request):
    return find_lesson("5").edition(cases_from(source, request))


def test_the_solutions_earn_full_marks(edition, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    held, (sheet,) = assert_full_marks(edition, tmp_path)["held"], edition.content.book.sheets
    # The notebook's stand-in for Solver must hold just what the sheet holds.
    assert held == {s: v for s, v in sheet.values.items() if s not in (*sheet.fit.adjust, "dt", "R_v", "t_v")}


def test_ecdc_is_refused_with_the_dates_that_it_lacks(request):
    with pytest.raises(CoursewareError, match=r"05_sir_v: .* lack 2020-11-16 to 2021-02-23"):
        find_lesson("5").edition(cases_from("ecdc", request))


def test_the_forecast_is_within_8_per_cent_but_fragile(edition, source):
    cases = edition.cases
    miss, naive, early = figures.model_miss(cases), figures.naive_miss(cases), figures.model_miss(cases, cut_off=260)
    assert miss < 8 and miss < naive / 2
    assert (miss, figures.model_miss(cases, R_v=0), naive, early) == approx(PAGE[source], abs=0.05)
    assert early > figures.naive_miss(cases, 260)
    assert min(figures.model_miss(cases, 10), figures.model_miss(cases, 40)) > naive
    table = figures.forecast(cases, cut_off=260)
    assert figures.autumn_fit(cases, cut_off=260).r_squared > 0.95
    assert table.k_i[360] > 1.3 * table.k_i[260] and np.nanmax(table.R_i) > 7e5
    usual = figures.forecast(cases)
    assert table.N_s[260] == approx(usual.N_s[260], rel=0.01)
    assert table.k_i[110:151] == approx(usual.k_i[110:151], rel=0.05)


def test_the_forecast_never_sees_the_winter():
    cases = find_lesson("5").edition().cases
    other = replace(cases, counts=(*cases.counts[:275], *(3 * count for count in cases.counts[275:])))
    np.testing.assert_array_equal(figures.forecast(other).R_i, figures.forecast(cases).R_i)
    assert figures.model_miss(other) > 50


def test_three_populations_fit_alike_and_forecast_differently(edition):
    scores = [figures.autumn_fit(edition.cases, percent).r_squared for percent in (10, 20, 40)]
    assert scores[0] > scores[1] > scores[2] > max(0.94, scores[0] - 0.01)
    assert [figures.peak(edition.cases, percent) for percent in (10, 20, 40)] == approx(
        [1.85e5, 2.5e5, 3.9e5], rel=0.02
    )
    assert 298 <= np.nanargmax(figures.forecast(edition.cases).R_i) <= 309  # late December


def test_vaccination_starts_slowly_and_can_empty_the_box(edition):
    without, usual, fast = (figures.forecast(edition.cases, R_v=R_v) for R_v in (0, 1e5, 1e6))
    prevented = 1 - usual.R_i[311:] / without.R_i[311:]
    assert prevented[3] < 0.01 and np.all(np.diff(prevented) > 0)
    assert np.nansum(usual.R_v) == 5e6
    assert (fast.N_s[360], fast.R_v[360]) == approx((0, 0), abs=1e-6)


def test_behaviour_has_two_levels(edition):
    k = edition.content.book.sheets[0].solved_values()
    assert (k["k_2"], k["k_4"]) == approx((0.12, 0.12), abs=0.005)
    assert (k["k_3"], k["k_5"]) == approx((0.18, 0.18), abs=0.01)
    assert (k["k_3"] + k["k_5"]) / (k["k_2"] + k["k_4"]) == approx(1.45, abs=0.02)


def test_behaviour_turns_two_waves_and_immunity_the_third(edition):
    (sheet,) = edition.content.book.sheets
    table = sheet.solve(sheet.solved_values())
    peaks, _ = find_peaks(table["R_i"][1:])
    assert peaks + 1 == approx([43, 144, 302], abs=2)
    k_falls, s_falls = (1 - table[symbol][peaks + 11] / table[symbol][peaks - 9] for symbol in ("k_i", "s"))
    assert min(k_falls[:2]) > 0.2 and max(s_falls[:2]) < 0.025
    assert abs(k_falls[2]) < 1e-4 and s_falls[2] == approx(0.1, abs=0.01)
    turn = 275 + table["N_i"][275:].argmax()
    assert turn < sheet.values["t_v"]
    assert edition.content.item("infections_to_turn").judge(table["R_i"][275 : turn + 1].sum()).state == "right"


def test_the_sheets_own_forecast_is_as_good_as_the_full_fits(edition):
    (sheet,) = edition.content.book.sheets
    table = sheet.solve(sheet.solved_values())
    assert table["MAPE"] < 10 and table["MAPE_naive"] == approx(35, abs=1)
    assert edition.content.item("effective_rate").reference(1.25e6, 0.8, 0.2) == approx(sheet.values["R_v"])


def test_the_cdcs_estimate_of_november_would_have_lost_to_the_naive_forecast(edition):
    assert edition.content.item("smallest_population").expected() == approx(61e6, rel=0.005)
    assert figures.model_miss(edition.cases, 100 / 7.7) > figures.naive_miss(edition.cases)


def test_the_trailing_mean_lags_by_half_its_window(edition):
    assert [questions.lag(edition.cases, window) for window in range(1, 22, 2)] == list(range(11))


def test_by_april_the_forecast_has_failed(source, request):
    cases = cases_from(source, request)
    cases = cases.between(find_lesson("5").edition().cases.start, cases.end)
    R_i = gaussian_transitions(**figures.autumn_fit(cases).parameters, R_v=1e5, t_v=311, steps=400).R_i
    assert R_i[400] < centred_mean(cases.values)[400] / 5


@pytest.mark.slow
def test_a_local_optimiser_reaches_the_fit_and_the_answers_to_the_questions(edition):
    (sheet,) = edition.content.book.sheets
    fitted = solved_locally(sheet, sheet.values)
    best = sheet.solve(fitted)
    assert best["SS"] == approx(sheet.solve(sheet.solved_values())["SS"], rel=1e-3)
    assert best["MAPE"] < 8
    lowered = {k: fitted[k] - 0.003 for k in ("k_2", "k_3", "k_4", "k_5")}
    small = sheet.solve(solved_locally(sheet, fitted | {"N": 3.3e7, "R_v": 5e4}))
    large = sheet.solve(solved_locally(sheet, fitted | lowered | {"N": 1.32e8, "R_v": 2e5}))
    assert small["SS"] < best["SS"] < large["SS"] < 1.15 * best["SS"]
    assert small["R_end"] < best["R_end"] / 3 and large["R_end"] > 3 * best["R_end"]
    early = solved_locally(sheet, fitted, "SS_early")
    assert early["k_5"] > 1.2 * fitted["k_5"]
    assert best["MAPE_naive"] < sheet.solve(early)["MAPE"] < figures.model_miss(edition.cases, cut_off=260)


def test_the_held_inputs_are_the_bundled_fit_and_the_trials_reach_the_cap():
    edition = find_lesson("5").edition(us_cases())
    fitted = figures.autumn_fit(edition.cases).parameters
    assert {name: fitted[name] for name in EARLIER} == approx(EARLIER, rel=0.01)
    trials = standard_trials(edition.content.book.sheets[0])
    assert {t.values["dt"] for t in trials if t.solution["N_s"][-1] < 1} - {1}


def test_an_answer_in_millions_is_told_so():
    item = find_lesson("5").edition().content.item("infections_to_turn")
    assert item.judge(7.9) == ("wrong", "Give people, not millions.")
