from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import curve_fit

from courseware import CoursewareError
from courseware.data.bundled import boarding_school
from courseware.fitting.sir import fit_sir
from tests.support.outbreaks import FLU, bells, dated, noisy, scipy_sir

SCHOOL = dated(boarding_school().in_bed, kind="ill", population=763)
FAST = {"k_i": 1.2, "tau_i": 2.5, "N_0": 2, "N": 900}
SLOW = {"k_i": 0.13, "tau_i": 12, "N_0": 30, "N": 3e8}


def test_the_boarding_school():
    fit = fit_sir(SCHOOL)
    assert fit.parameters == approx({"k_i": 1.70, "tau_i": 2.24, "N_0": 3, "N": 763}, abs=0.005)
    assert (round(fit.r_squared, 3), fit.quantity, fit.warnings) == (0.974, "number ill", ())


def test_scipy_alone_finds_the_same_for_the_boarding_school():
    def curve(_, k_i, tau_i):
        return scipy_sir(14, 1, "ill", N=763, k_i=k_i, tau_i=tau_i, N_0=3).values

    best, fit = curve_fit(curve, None, SCHOOL.values, [1, 1], epsfcn=1e-10)[0], fit_sir(SCHOOL)
    assert [fit.parameters["k_i"], fit.parameters["tau_i"]] == approx(best, rel=1e-4)
    assert fit.fitted == approx(curve(None, *best), rel=1e-3)


@pytest.mark.parametrize("kind", ["cases", "ill"])
@pytest.mark.parametrize(("true", "length", "step"), [(FAST, 25, 1), (SLOW, 80, 7)], ids=["daily", "weekly"])
def test_scipys_epidemic_is_recovered(true, length, step, kind):
    assert fit_sir(scipy_sir(length, step, kind, **true)).parameters == approx(true, rel=1e-4)


@pytest.mark.parametrize("held", [["tau_i"], list(FAST)], ids=str)
def test_what_is_held_has_no_error(held):
    fit = fit_sir(scipy_sir(25, 1, "cases", **FAST), held={name: FAST[name] for name in held})
    assert fit.parameters == approx(FAST, rel=1e-4)
    assert set(fit.standard_errors) == {"k_i", "tau_i", "N_0"} - set(held)


def test_a_first_count_that_misleads_is_not_held():
    true = FAST | {"N_0": 0.01}
    ill = scipy_sir(30, 1, "ill", **true)
    assert fit_sir(replace(ill, counts=(3, *ill.counts[1:]))).parameters == approx(true, rel=0.01)


def test_standard_errors_agree_with_scipy():
    series = dated(noisy(scipy_sir(25, 1, "cases", **FAST).values), population=1000)
    fit = fit_sir(series)

    def curve(_, k_i, tau_i, N_0):
        return scipy_sir(25, 1, "cases", N=1000, k_i=k_i, tau_i=tau_i, N_0=N_0).values[1:]

    # Without bounds SciPy tries negative values, at which its solver never finishes.
    best, covariance = curve_fit(curve, None, fit.observed, [1.2, 2.5, 2], bounds=(0.1, 10), diff_step=1e-5)
    assert list(fit.parameters.values())[:3] == approx(best, rel=1e-3)
    assert list(fit.standard_errors.values()) == approx(np.sqrt(covariance.diagonal()), rel=0.01)


def test_a_small_outbreak_in_a_large_population_is_owned_up_to():
    warnings = " ".join(fit_sir(dated(FLU, population=1e6)).warnings)
    assert "The fit is poor" in warnings and "limit for" in warnings


@pytest.mark.parametrize("kind", ["cases", "ill"])
@pytest.mark.parametrize("population", [None, 1e6])
@pytest.mark.parametrize("given", ["k_i", "tau_i"])
def test_one_rate_is_enough_to_find_how_many_could_be_infected(given, population, kind):
    fit = fit_sir(replace(scipy_sir(25, 1, kind, **FAST), population=population), held={given: FAST[given]})
    assert (fit.parameters, fit.warnings) == (approx(FAST, rel=1e-4), ())
    assert "N" in fit.standard_errors and fit.notes[0].startswith("N is fitted")


def test_a_rise_alone_does_not_pin_down_recovery():
    assert "pin down k_i, tau_i" in fit_sir(dated((1, 2, 5, 7, 17, 31, 66), population=1e5)).warnings[-1]


@pytest.mark.parametrize(
    ("series", "held", "words"),
    [
        (dated(FLU), {}, "--set N="),
        (dated(FLU), {"N": 300}, "361 cases, too many"),
        (SCHOOL, {"N": 200}, "298 ill at once"),
        (SCHOOL, {"N_0": 800}, "N_0"),
        (SCHOOL, {"tau_i": 0}, "tau_i must"),
        (SCHOOL, {"k_1": 1}, "no parameter k_1"),
        (dated((1, 3, 9), 7), {"N": 99}, "too few weeks for 3 parameters"),
        (dated((0,) * 20), {"N": 99}, "never above zero"),
    ],
)
def test_refusals(series, held, words):
    with pytest.raises(CoursewareError, match=words):
        fit_sir(series, held=held)


def test_a_low_r_squared_is_put_down_to_small_counts_or_to_a_missing_day_where_those_explain_it():
    few = dated(np.random.default_rng(0).poisson(bells(50, (6, 22, 3.5))))
    assert "by chance" in fit_sir(few, held={"tau_i": 6}).warnings[0]
    gap = dated([0 if count == max(FLU) else count for count in FLU], filled=((7, 8),))
    assert "without a figure counts as 0" in fit_sir(gap, held={"tau_i": 6}).warnings[0]
