from datetime import date

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import curve_fit

from courseware.data.bundled import us_cases
from courseware.data.series import Series
from courseware.errors import CoursewareError
from courseware.fitting.exponential import fit_exponential, trendline

MARCH = us_cases().between(date(2020, 2, 26), date(2020, 3, 16))


def series(counts):
    return Series("Example", "cases", date(2020, 3, 1), tuple(counts))


def curve(t, N_0, k_i):
    return k_i * N_0 * np.exp(k_i * t)


def test_estimates_and_uncertainty_agree_with_scipy():
    fit = fit_exponential(MARCH)
    best, covariance = curve_fit(curve, np.arange(1, 20), MARCH.values[1:], [50, 0.25])
    errors = np.sqrt(covariance.diagonal())
    assert fit.parameters == approx({"N_0": 69.1, "k_i": 0.2436}, rel=1e-3)
    assert list(fit.parameters.values()) == approx(best, rel=1e-4)
    assert list(fit.standard_errors.values()) == approx(errors, rel=1e-3)
    assert fit.correlations == approx(covariance / np.outer(errors, errors), rel=1e-4)


@pytest.mark.parametrize("held", [[], ["N_0"], ["k_i"], ["N_0", "k_i"]])
@pytest.mark.parametrize(("N_0", "k_i", "days"), [(3, 0.3, 20), (1e7, 0.002, 900), (0.01, 1.5, 6)])
def test_exact_curves_are_recovered(N_0, k_i, days, held):
    true = {"N_0": N_0, "k_i": k_i}
    fit = fit_exponential(series(curve(np.arange(days), **true)), held={name: true[name] for name in held})
    assert fit.parameters == approx(true, rel=1e-5)
    assert set(fit.standard_errors) == set(true) - set(held)


def test_trendline_skips_days_without_a_logarithm():
    counts = curve(np.arange(10), 3, 0.3)
    counts[[0, 2, 5]] = 99, 0, -4
    assert trendline(series(counts)) == approx({"N_0": 3, "k_i": 0.3})


@pytest.mark.parametrize("fit", [fit_exponential, trendline])
@pytest.mark.parametrize(
    ("counts", "words"),
    [
        ([1, 2], "too few days"),
        ([0] * 9, "never above zero"),
        ([90, 70, 50, 40, 20], "do not grow"),
        ([5] * 9, "do not grow"),
        ([1, 2, np.nan, 8], "not a number"),
        ([0, 0, 0, 0, 9], "too suddenly|two days"),
    ],
)
def test_counts_that_cannot_be_fitted(fit, counts, words):
    with pytest.raises(CoursewareError, match=words):
        fit(series(counts))


@pytest.mark.parametrize(
    ("held", "words"),
    [({"k": 1}, "N_0, k_i"), ({"N_0": 0}, "above zero"), ({"k_i": 99}, "outgrows"), ({"N_0": 1e12}, "large")],
)
def test_held_values_that_cannot_be_used(held, words):
    with pytest.raises(CoursewareError, match=words):
        fit_exponential(MARCH, held=held)


def test_a_jump_after_a_long_trickle_earns_a_warning_however_high_its_r_squared():
    fit = fit_exponential(Series("Town", "deaths", date(2020, 3, 1), (*[1] * 11, 8, 56)))
    assert fit.r_squared > 0.99 and "only in the last days" in fit.warnings[0]


def test_a_rise_that_the_last_count_makes_alone_is_warned_of():
    fit = fit_exponential(Series("Town", "cases", date(2007, 4, 15), (1, 2, 0, 1, 1, 9), step=7))
    assert "only in the last weeks" in fit.warnings[0]
