import subprocess
import sys

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import solve_ivp
from scipy.stats import norm

from courseware.data.sources import load_series
from courseware.errors import CoursewareError
from courseware.models.sir import sir
from courseware.models.transitions import (
    gaussian_k,
    gaussian_transitions,
    sir_v,
    step_change,
    transition_density,
    transition_names,
)

SPRING = {"N": 8.25e7, "N_0": 5, "tau_i": 8, "k_1": 0.6, "k_2": 0.12, "t_12": 27, "sigma_12": 12.3}
TOWN = {"N": 1000, "k_i": 0.3, "tau_i": 8, "N_0": 1}


def test_nelsons_figure_8():
    R_i = gaussian_transitions(**SPRING, steps=89).R_i
    assert np.isnan(R_i[0])
    assert R_i[[1, 44, 89]] == approx([2.9585631644911814, 29639.613143477774, 20889.659071252634], rel=1e-12)


@pytest.mark.parametrize(("t_12", "spike"), [(35, 114_749), (36, 157_920)])
def test_nelsons_figure_7_spikes_the_day_before_the_step(t_12, spike):
    R_i = step_change(N=8.25e7, N_0=5.541, tau_i=8, k_1=0.505, k_2=0.118, t_12=t_12, steps=89).R_i
    assert (np.nanargmax(R_i), round(np.nanmax(R_i))) == (t_12 - 1, spike)


def test_step_is_not_delayed_by_binary_rounding():
    table = step_change(N=10, N_0=1, tau_i=8, k_1=0.5, k_2=0.1, t_12=0.9, dt=0.3, steps=3)
    assert table.k_i.tolist() == [0.5, 0.5, 0.5, 0.1]


@pytest.mark.parametrize("count", [0, 1, 4, 11])
def test_any_number_of_transitions_agrees_with_scipy(count):
    k, days, widths = np.resize([0.5, 0.1, 0.2], count + 1), 20.0 * np.arange(count), 3.0 + np.arange(count)
    names = [name for group in transition_names(count) for name in group]
    t = np.arange(250.0)
    expected = k[0] + norm.cdf(t[:, None], days, widths) @ np.diff(k)
    assert gaussian_k(t, **dict(zip(names, [*k, *days, *widths], strict=True))) == approx(expected, rel=1e-12)


def test_density_agrees_with_scipy():
    assert transition_density([0, 27, 40], mean=27, sigma=12) == approx(norm.pdf([0, 27, 40], 27, 12))


def test_without_vaccination_it_is_sir():
    assert sir_v(**TOWN, dt=0.5, steps=99).N_i.tolist() == sir(**TOWN, dt=0.5, steps=99).N_i.tolist()


def test_small_steps_approach_the_differential_equations():
    def rates(t, y):
        R_i = (0.4 - 0.2 * norm.cdf(t, 15, 4)) * y[0] * y[1] / 1000
        return R_i - y[0] / 8, -R_i - 3

    exact = solve_ivp(rates, (0, 40), [1, 999], rtol=1e-8).y[:, -1]
    change = {"k_1": 0.4, "k_2": 0.2, "t_12": 15, "sigma_12": 4}
    table = gaussian_transitions(N=1000, N_0=1, tau_i=8, R_v=3, dt=0.002, steps=20_000, **change)
    assert [table.N_i[-1], table.N_s[-1]] == approx(exact, rel=2e-3)


@pytest.mark.parametrize("dt", [1, 0.25])
def test_vaccination_stops_when_no_susceptibles_are_left(dt):
    table = sir_v(**TOWN, R_v=70, t_v=10, dt=dt, steps=int(60 / dt))
    assert table.t[np.flatnonzero(table.R_v > 0)[0]] == 10
    assert table.N_s.min() >= 0
    assert [table.N_s[-1], table.R_v[-1]] == approx([0, 0], abs=1e-9)
    assert np.nansum(table.R_i + table.R_v) * dt == approx(999)


@pytest.mark.parametrize("dt", [1, 0.5, 0.1])
def test_daily_vaccinations_add_up_whatever_the_step(dt):
    table = sir_v(**TOWN | {"k_i": 0}, R_v=[500, 10, 0, 30], dt=dt, steps=round(3 / dt))
    assert table.N_s[-1] == approx(999 - 40)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"sigma_12": 0}, "sigma_12 must"),
        ({"k_2": -1}, "k_2 must"),
        ({"t_12": np.nan}, "t_12 must"),
        ({"k_3": 0.1}, "need exactly .*t_23"),
        ({"R_v": -1}, "R_v must"),
        ({"R_v": [1, 2]}, "each day from 0 to 89"),
        ({"dt": 9}, "longer than tau_i"),
        ({"k_1": 9}, "more people than are susceptible"),
    ],
)
def test_refusals(change, words):
    with pytest.raises(CoursewareError, match=words):
        gaussian_transitions(**SPRING | change, steps=89)


def test_it_runs_without_scipy():
    code = (
        "import sys; sys.modules['scipy'] = None; import courseware.models.transitions as m; "
        f"m.gaussian_transitions(steps=9, **{SPRING})"
    )
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


def test_vaccinations_can_come_from_a_publishers_file(shared_data):
    doses = load_series(shared_data / "United States.csv", kind="vaccinations")
    R_v = 0.2 * doses.values.clip(0)
    table = sir_v(N=6.6e7, k_i=0, tau_i=8, N_0=0, R_v=R_v, steps=len(R_v) - 1)
    assert table.N_r[-1] == pytest.approx(R_v[1:].sum())
    assert table.N_r[-1] > 3e7
