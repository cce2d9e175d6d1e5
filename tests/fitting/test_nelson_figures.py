"""Nelson's fits (arXiv:2104.08856), on the publishers' own files."""

from datetime import date, timedelta

import numpy as np
import pytest
from pytest import approx

from courseware.data.sources import load_series
from courseware.fitting.exponential import fit_exponential, trendline
from courseware.fitting.forecast import centred_mean, mean_absolute_percentage_error
from courseware.fitting.transitions import fit_transitions
from courseware.models.transitions import gaussian_transitions, step_change

DAY_0 = date(2020, 2, 26)


@pytest.fixture(scope="module")
def ecdc(shared_data):
    return load_series(shared_data / "COVID-19-geographic-disbtribution-worldwide.csv", "US", "cases")


@pytest.fixture(scope="module")
def jhu(shared_data):
    return load_series(shared_data / "time_series_covid19_confirmed_global.csv", "US", "cases")


def until(series, day):
    return series.between(DAY_0, DAY_0 + timedelta(days=day))


def test_figure_2(ecdc):
    fit = fit_exponential(until(ecdc, 19))
    assert fit.parameters == approx({"N_0": 23.23, "k_i": 0.2616}, rel=2e-4)
    assert fit.standard_errors == approx({"N_0": 6.6, "k_i": 0.013}, rel=0.02)
    assert fit.correlations[0, 1] == approx(-0.996, abs=5e-4)
    assert trendline(until(ecdc, 19)) == approx({"N_0": 6.00, "k_i": 0.3365}, rel=1e-3)


@pytest.mark.parametrize(("first_day", "best"), [(1, 34), (45, 35)])
def test_figure_7(ecdc, first_day, best):
    def sum_of_squares(t_12):
        R_i = step_change(N=8.25e7, N_0=5.541, tau_i=8, k_1=0.505, k_2=0.118, t_12=t_12, steps=89).R_i
        return np.sum((R_i - until(ecdc, 89).values)[first_day:] ** 2)

    assert min(range(20, 50), key=sum_of_squares) == best


def test_figure_8(ecdc):
    fit = fit_transitions(until(ecdc, 89))
    assert list(fit.parameters.values())[:4] == approx([0.60351, 0.11971, 27.012, 12.262], rel=2e-4)
    assert list(fit.standard_errors.values()) == approx([0.065, 0.0016, 3.5, 2.1], rel=0.04)
    assert fit.correlations[0, 2] == approx(-0.9994, abs=1e-4)


@pytest.mark.parametrize(
    ("source", "days", "count", "held", "sum_of_squares"),
    [
        ("ecdc", 89, 1, {"N_0": 1}, 1.16616e9),
        ("ecdc", 89, 1, {"N_0": 100}, 1.18241e9),
        ("jhu", 89, 1, {}, 5.772557e8),
        ("ecdc", 194, 3, {}, 4.095514e9),
        ("jhu", 194, 3, {}, 3.827457e9),
        ("jhu", 274, 4, {}, 2.078424e10),
    ],
)
def test_sums_of_squares(request, source, days, count, held, sum_of_squares):
    fit = fit_transitions(until(request.getfixturevalue(source), days), count=count, held=held)
    assert fit.sum_of_squares == approx(sum_of_squares, rel=1e-5)


@pytest.mark.parametrize(
    ("last_day", "share", "k_5", "error"),
    [
        (274, 0.2, 0.1824, 7.7),
        (274, 0.1, 0.2302, 54.5),
        (274, 0.4, 0.1660, 90.5),
        (253, 0.2, 0.316, 120),
        (260, 0.2, 0.299, 112),
        (263, 0.2, 0.216, 60),
        (267, 0.2, 0.200, 38),
        (277, 0.2, 0.180, 7.2),
    ],
)
def test_figures_10_and_12(jhu, last_day, share, k_5, error):
    fit = fit_transitions(until(jhu, last_day), count=4, held={"N": share * 3.3e8})
    forecast = gaussian_transitions(**fit.parameters, R_v=share * 5e5, t_v=311, steps=360).R_i[275:]
    observed = centred_mean(until(jhu, 363).values)[275:361]
    assert fit.parameters["k_5"] == approx(k_5, abs=6e-4)
    assert mean_absolute_percentage_error(observed=observed, forecast=forecast) == approx(error, rel=0.015)
