from datetime import date
from functools import cache

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from courseware.data.bundled import state_deaths, us_cases
from courseware.data.series import Series
from courseware.data.sources import load_series
from courseware.errors import CoursewareError
from courseware.fitting.result import FitResult
from courseware.fitting.search.waves import Search
from courseware.fitting.waves import fit_wave, fit_wave_curve, fit_waves
from courseware.models.published_waves import DAY_ZERO, TABLE_II, published_cases
from courseware.models.sampling import window_mean
from courseware.models.sir import sir
from courseware.models.stretch import outbreak
from courseware.models.waves import combined_waves, pandemic_parameters, wave

pytestmark = pytest.mark.filterwarnings("error")

DAYS = np.arange(250)
FIRST = {"height_1": 300, "t_c_1": 50, "width_1": 7, "skew_1": 0.15}
ADDED = FIRST | {"height_2": 900, "t_c_2": 170, "width_2": 11, "skew_2": -0.03}
MULTIPLIED = FIRST | {"beta_1": -40, "t_beta_1": 160, "tau_beta_1": 6}
MARCH_2022 = date(2022, 3, 1)


def daily(counts):
    return Series("Example", "admissions", date(2020, 3, 1), tuple(counts))


@pytest.fixture(scope="module")
def johns_hopkins(shared_data):
    source = str(shared_data / "time_series_covid19_confirmed_global.csv")
    return cache(lambda place: load_series(source, place, "cases"))


@pytest.mark.parametrize("from_first_case", [False, True])
@pytest.mark.parametrize("place", TABLE_II)
@pytest.mark.slow
def test_as_many_waves_as_the_paper_fit_each_country(johns_hopkins, place, from_first_case):
    cases = johns_hopkins(place)
    cases = cases.between(DAY_ZERO[place] if from_first_case else cases.start, MARCH_2022)
    assert fit_waves(cases, count=len(TABLE_II[place])).r_squared >= 0.97


@pytest.mark.parametrize(
    ("place", "events"), [("United States", 5), ("India", 3), ("New Zealand", 3), ("South Korea", 6)]
)
@pytest.mark.slow
def test_events_fit_each_country(johns_hopkins, place, events):
    cases = johns_hopkins(place).between(DAY_ZERO[place], MARCH_2022)
    assert fit_waves(cases, count=events, multiplicative=True).r_squared >= 0.97


@pytest.mark.parametrize(
    ("last", "scores"),
    [
        (date(2021, 12, 31), [0.892, 0.920, 0.979, 0.925]),
        (date(2022, 1, 10), [0.924, 0.906, 0.973, 0.924]),
        (MARCH_2022, [0.191, 0.619, -0.017, -0.030]),
    ],
)
def test_the_published_table_fits_until_its_data_end(johns_hopkins, last, scores):
    for place, score in zip(TABLE_II, scores, strict=True):
        cases = johns_hopkins(place)
        t = np.arange((last - DAY_ZERO[place]).days + 1)
        observed = window_mean(np.maximum(cases.values, 0), 10)[t + (DAY_ZERO[place] - cases.start).days]
        assert FitResult({}, [], observed, published_cases(t, place), "").r_squared == approx(score, abs=5e-4)


@pytest.mark.parametrize(
    ("truth", "options"), [(ADDED, {"count": 2}), (MULTIPLIED, {"count": 1, "multiplicative": True})]
)
@pytest.mark.parametrize("held", [(), ("t_c_1",), ("height_1", "skew_1")])
def test_known_parameters_are_recovered(truth, options, held):
    series = daily(combined_waves(DAYS, truth))
    fit = fit_waves(series, smooth=1, held={name: truth[name] for name in held}, **options)
    assert list(fit.parameters) == list(truth)
    assert fit.parameters == approx(truth, rel=1e-4)


def test_the_others_make_up_for_a_held_parameter():
    series, held = daily(combined_waves(DAYS, ADDED)), {"skew_1": 0.0, "height_2": 800.0}
    fit = fit_waves(series, count=2, held=held, smooth=1)
    unadjusted = fit_waves(series, count=2, held=ADDED | held, smooth=1)
    assert held.items() <= fit.parameters.items()
    assert unadjusted.parameters == ADDED | held
    assert fit.sum_of_squares < 0.9 * unadjusted.sum_of_squares


def test_the_smoothing_is_done_and_declared():
    counts = combined_waves(DAYS, ADDED)
    counts[100] = -500
    fit = fit_waves(daily(counts), count=2)
    expected = pd.Series(counts).clip(lower=0).rolling(10, center=True, min_periods=1).mean()
    assert fit.observed == approx(expected.to_numpy())
    assert "centred 10-day mean" in fit.notes[0]
    assert "set to zero (1 of 250 days)" in fit.notes[1]
    assert fit.quantity == "admissions per day"


def test_a_wave_that_has_not_peaked_is_flagged():
    fit = fit_waves(daily(combined_waves(DAYS[:155], ADDED)), count=2, smooth=1)
    assert "t_c_2 lies outside the data" in fit.notes[-1]


def test_bundled_data_fit_the_same_way_twice():
    cases = us_cases().between(date(2020, 1, 22), MARCH_2022)
    fit = fit_waves(cases, count=6)
    assert fit.r_squared > 0.97
    assert fit.parameters == fit_waves(cases, count=6).parameters
    assert fit_waves(state_deaths()["Michigan"]).r_squared > 0.9


@pytest.mark.parametrize("multiplicative", [False, True])
@pytest.mark.parametrize("counts", [np.ones(60), 1 + 99 * np.eye(60)[0], 1 + 99 * np.eye(60)[30], 1.5 ** np.arange(60)])
def test_awkward_series_still_fit(counts, multiplicative):
    fit = fit_waves(daily(counts), count=2, multiplicative=multiplicative, smooth=10)
    assert fit.sum_of_squares < 0.1 * np.sum(fit.observed**2)


def test_one_days_spike_is_not_smoothed_into_a_wave():
    fit = fit_waves(daily(1 + 99 * np.eye(60)[30]))
    assert fit.observed.max() == 100 and "limit for width_1" in " ".join(fit.warnings)


def test_recovery_gives_sir_a_stretch():
    stretches = []
    for beta in 0, 0.1, 0.2:
        run = outbreak(np.arange(0, 200, 0.5), beta=beta, tau_0=4, f_0=0.001)
        shape = fit_wave(run.t, run.incidence)
        assert FitResult({}, [], run.incidence, wave(run.t, **shape), "").r_squared > 0.999
        stretches.append(pandemic_parameters(**shape, f_0=0.001)["alpha"])
    assert stretches[0] == approx(0, abs=1e-6)
    assert stretches == sorted(stretches)


def test_a_table_with_no_rate_in_row_0_can_be_fitted():
    table = sir(N=1000, k_i=0.3, tau_i=10, N_0=1, steps=120)
    assert fit_wave(table.t, table.R_i)["t_c"] == approx(np.nanargmax(table.R_i), abs=1)


def test_the_jacobian_matches_finite_differences():
    search = Search(DAYS.astype(float), np.ones(250), waves=2)
    x = np.array([1, 50, 2, 0.2, 2, 150, 2.5, -0.1, 1.5, 90, 2, -1, 170, 1.5])
    for column, nudge in zip(search.curve_and_slopes(x)[1].T, 1e-6 * np.eye(x.size), strict=True):
        change = search.curve_and_slopes(x + nudge)[0] - search.curve_and_slopes(x - nudge)[0]
        assert column == approx(change / 2e-6, abs=1e-6)


@pytest.mark.parametrize(
    ("counts", "options", "words"),
    [
        ([0] * 50, {}, "No day has a count above zero"),
        ([1] * 17, {"count": 3}, "17 days cannot fix 12 parameters"),
        (np.eye(60)[30], {}, "60 days that are mostly zeros cannot fix 4 parameters"),
        ([], {}, "0 days cannot fix"),
        ([1] * 50, {"count": 0}, "at least 1"),
        ([1] * 50, {"smooth": 0}, "whole number of days"),
        ([1] * 50, {"held": {"height_4": 1}}, "no parameter height_4"),
        ([1] * 50, {"held": {"width_1": 0}}, "width_1 must be a number above zero"),
        ([1] * 50, {"held": {"t_c_1": np.nan}}, "finite"),
        ([1] * 50, {"held": {"beta_1": 1}, "multiplicative": True}, "hold it below 1"),
    ],
)
def test_impossible_fits_are_refused(counts, options, words):
    with pytest.raises(CoursewareError, match=words):
        fit_waves(daily(counts), **options)


def test_times_out_of_order_are_refused():
    with pytest.raises(CoursewareError, match="time order"):
        fit_wave_curve(DAYS[::-1], DAYS)
