import numpy as np
import pytest
from pytest import approx
from scipy.integrate import solve_ivp

from courseware.errors import CoursewareError
from courseware.models import sir as model

TOWN = {"N": 1000, "k_i": 0.12, "tau_i": 16, "N_0": 1}


def test_unlimited_growth_is_compound_interest():
    table = model.unlimited_growth(k_i=0.25, N_0=1, steps=30)
    assert table.N_i == approx(1.25 ** np.arange(31), rel=1e-13)
    assert table.R_i[30] == approx(161.5587133892632, rel=1e-13)
    assert np.isnan(table.R_i[0])
    assert model.exponential(30, k_i=0.25, N_0=1) == approx(1808.0424144560632)


@pytest.mark.parametrize(
    ("k_i", "peak", "day", "day_50"),
    [(0.3, 74.84563277841582, 27, 999.7725967490991), (0.15, 37.4878994814325, 50, 546.4695543280244)],
)
def test_finite_population(k_i, peak, day, day_50):
    table = model.finite_population(N=1000, k_i=k_i, N_0=1, steps=100)
    assert np.nanmax(table.R_i) == approx(peak, rel=1e-12)
    assert np.nanargmax(table.R_i) == day
    assert table.N_i[50] == approx(day_50, rel=1e-12)


def test_small_steps_approach_the_logistic_curve():
    table = model.finite_population(N=1000, k_i=0.3, N_0=1, dt=0.001, steps=50_000)
    assert table.N_i == approx(model.logistic(table.t, N=1000, k_i=0.3, N_0=1), rel=2e-3)


@pytest.mark.parametrize(
    ("dt", "peak", "day", "spared"),
    [(0.01, 139.95464968318043, 115.46, 226.09862591584272), (1, 141.90972034674516, 118, 222.7676688065136)],
)
def test_sir(dt, peak, day, spared):
    table = model.sir(**TOWN, dt=dt, steps=round(350 / dt))
    assert table.N_i.max() == approx(peak, rel=1e-12)
    assert table.t[table.N_i.argmax()] == approx(day)
    assert table.N_s[-1] == approx(spared, rel=1e-12)


@pytest.mark.parametrize("R_0", [0.8, 1.92, 5])
def test_closed_forms_agree_with_scipy(R_0):
    def rates(t, y):
        return [-R_0 * y[0] * y[1] / 1000, R_0 * y[0] * y[1] / 1000 - y[1]]

    t = np.linspace(0, 150, 150_001)
    N_s, N_i = solve_ivp(rates, (0, 150), [999, 1], t_eval=t, rtol=1e-11, atol=1e-12).y
    assert model.peak_infectious(N=1000, R_0=R_0, N_0=1) == approx(N_i.max(), rel=1e-6)
    assert model.final_susceptible(N=1000, R_0=R_0, N_0=1) == approx(N_s[-1], rel=1e-7)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"N": 0}, "N must be"),
        ({"k_i": -1}, "k_i must be"),
        ({"tau_i": float("nan")}, "tau_i must be"),
        ({"N_0": 2000}, "whole population"),
        ({"dt": 20}, "at most 8.33"),
    ],
)
def test_impossible_parameters_are_refused(change, cause):
    with pytest.raises(CoursewareError, match=cause):
        model.sir(**TOWN | change, steps=10)
