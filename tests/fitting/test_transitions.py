import json
from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import curve_fit

from courseware.data.bundled import populations, state_weekly_cases, us_cases
from courseware.data.series import Series
from courseware.errors import CoursewareError
from courseware.fitting.transitions import fit_transitions
from courseware.models.transitions import gaussian_transitions

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

DAY_0 = date(2020, 2, 26)
SPRING = us_cases().between(DAY_0, date(2020, 5, 25))
AUTUMN = us_cases().between(date(2020, 9, 1), date(2020, 12, 1))
TRUE = {"k_1": 0.4, "k_2": 0.1, "k_3": 0.2, "t_12": 25, "t_23": 80, "sigma_12": 6, "sigma_23": 9}
TRUE |= {"N_0": 5, "N": 1e6, "tau_i": 8}


def simulated(parameters):
    R_i = gaussian_transitions(**parameters, steps=130).R_i
    return Series("Simulated", "cases", DAY_0, (0, *R_i[1:]), population=4e6)


def test_bundled_spring_and_five_periods():
    spring = fit_transitions(SPRING).parameters
    assert list(spring.values()) == approx([0.741, 0.1191, 20.9, 14.6, 5, 8.25e7, 8], rel=4e-3)
    year = fit_transitions(us_cases().between(DAY_0, date(2020, 11, 26)), count=4)
    assert [year.parameters[f"k_{j}"] for j in range(2, 6)] == approx([0.1203, 0.1706, 0.1226, 0.1829], abs=1e-4)
    assert "20% of 330,000,000" in year.notes[0]
    assert us_cases().note in year.notes


@pytest.mark.parametrize("held", [[], *([name] for name in TRUE), ["t_12", "t_23"], list(TRUE)], ids=str)
def test_a_simulated_epidemic_is_recovered_whatever_is_held(held):
    fit = fit_transitions(simulated(TRUE), count=2, held={name: TRUE[name] for name in held})
    assert fit.parameters == approx(TRUE, rel=1e-4)
    assert not set(held) & set(fit.standard_errors)


def test_an_outbreak_under_way_has_its_first_cases_fitted():
    true = TRUE | {"N_0": 4000, "k_1": 0.18}
    fit = fit_transitions(simulated(true), count=2)
    assert fit.parameters == approx(true, rel=1e-4)
    assert any("N_0 is fitted" in note for note in fit.notes)
    assert fit_transitions(simulated(true), count=2, held={"N_0": 5}).parameters["N_0"] == 5


@pytest.mark.parametrize("series", [SPRING, AUTUMN], ids=["N_0 held", "N_0 fitted"])
def test_uncertainty_agrees_with_scipy(series):
    fit = fit_transitions(series)
    names = list(fit.standard_errors)

    def curve(t, *free):
        return gaussian_transitions(**fit.parameters | dict(zip(names, free, strict=True)), steps=len(t)).R_i[1:]

    start = [fit.parameters[name] for name in names]
    best, covariance = curve_fit(curve, np.arange(len(fit.dates)), fit.observed, start)
    errors = np.sqrt(covariance.diagonal())
    assert start == approx(best, rel=1e-3)
    assert list(fit.standard_errors.values()) == approx(errors, rel=0.01)
    assert fit.correlations == approx(covariance / np.outer(errors, errors), abs=0.01)


def test_what_the_data_cannot_determine_has_no_finite_error():
    fit = fit_transitions(SPRING, held={"k_1": 0.2, "k_2": 0.2})
    assert fit.standard_errors == {"t_12": np.inf, "sigma_12": np.inf}
    assert "null" in json.dumps(fit.to_dict(), allow_nan=False)


def test_a_limit_is_owned_up_to():
    fit = fit_transitions(us_cases().between(DAY_0, date(2020, 11, 5)), count=4)
    assert any("limit for sigma_45" in note for note in fit.notes)


@pytest.mark.parametrize("state", ["Michigan", "New York", "Texas", "Florida", "Alaska", "Vermont"])
def test_states_need_no_starting_point_and_fit_alike_each_time(state):
    sundays, weekly = state_weekly_cases()
    counts = tuple(np.repeat(weekly[state], 7) / 7)
    cases = Series(state, "cases", sundays[0] - timedelta(days=6), counts, population=populations()[state])
    cases = cases.between(DAY_0, date(2020, 11, 26))
    fit = fit_transitions(cases, count=4)
    assert fit.r_squared > 0.9
    assert fit.parameters["N"] == approx(0.2 * populations()[state])
    assert fit_transitions(cases, count=4).parameters == fit.parameters


@pytest.mark.parametrize(
    ("series", "options", "words"),
    [
        (SPRING, {"count": 0}, "number of transitions"),
        (SPRING, {"held": {"k_3": 1}}, "no parameter k_3"),
        (SPRING, {"held": {"sigma_12": 0}}, "sigma_12 must"),
        (SPRING, {"held": {"N_0": 0}}, "N_0 must"),
        (SPRING, {"held": {"tau_i": 0.5}}, "tau_i must"),
        (SPRING, {"held": {"N": 1000}}, "too many for N"),
        (SPRING, {"count": 2, "held": {"t_12": 50, "t_23": 20}}, "in order"),
        (replace(SPRING, place="Atlantis", population=None), {}, "--set N="),
        (replace(SPRING, counts=(1, 2, 3, 4, 5)), {}, "too few days"),
        (replace(SPRING, counts=(0,) * 30), {}, "never above zero"),
    ],
)
def test_refusals(series, options, words):
    with pytest.raises(CoursewareError, match=words):
        fit_transitions(series, **options)
