import math

import pytest
from pytest import approx

from courseware.errors import CoursewareError
from courseware.models.fokker_planck import evolve, gaussian_start, make_grid
from courseware.models.horizon import free_spread, prediction_horizon, settled_spread, spreading_gaussian
from courseware.models.potentials import Potential, double_well, final_size, infection_noise, sir_potential


def test_the_horizon_meets_reference_values():
    D = infection_noise(0.1)(0.27)
    days = prediction_horizon(epsilon=0.2, sigma_0=0.1, D=D)
    assert (D, days) == approx((0.00019424205, 77.22323770779808), rel=1e-12, abs=0)
    assert free_spread(days, sigma_0=0.1, D=D) == approx(0.2)


def test_the_horizon_may_be_past_or_endless():
    assert prediction_horizon(epsilon=0.1, sigma_0=0.2, D=1) == 0
    assert prediction_horizon(epsilon=0.2, sigma_0=0.1, D=0) == math.inf


def test_the_gaussian_solves_fokker_planck_on_an_even_slope():
    grid = make_grid(Potential(U=lambda s: 0.05 * s, force=lambda s: -0.05), tau_0=10, D=1e-4, cells=200)
    p = evolve(grid, gaussian_start(grid, s_0=0.6, sigma_0=0.04), [20]).p[0]
    density = spreading_gaussian(grid.s, 20, s_0=0.6, sigma_0=0.04, D=1e-4, v=-0.005)
    assert abs(p - density / 200).sum() < 0.003


def test_the_well_stops_the_spread_short_of_the_horizon():
    sir, well, D = sir_potential(0.556), final_size(0.556), infection_noise(0.1)
    assert settled_spread(sir, well=well, tau_0=10, D=D(well)) == approx(0.082, abs=5e-4)
    grid = make_grid(sir, tau_0=10, D=D, cells=200)
    spread = evolve(grid, gaussian_start(grid, s_0=well, sigma_0=0.1), [75, 500]).spread
    assert spread == approx([0.084, 0.083], abs=0.002)


def test_a_barrier_is_no_well():
    with pytest.raises(CoursewareError, match="no well"):
        settled_spread(double_well(1), well=0.5, tau_0=1, D=1)
