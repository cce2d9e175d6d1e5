import math

import pytest
from pytest import approx

from courseware.errors import CoursewareError
from courseware.models.escape import kramers_time, mean_escape_time
from courseware.models.langevin import langevin
from courseware.models.potentials import Potential, double_well, sir_potential

NOISE = {"tau_0": 10, "D": 2e-4}


@pytest.mark.parametrize(("height", "ratio"), [(2, 0.80), (4, 0.88), (6, 0.92), (10, 0.96)])
def test_kramers_improves_with_the_barrier(height, ratio):
    wells = double_well(height * 10 * 2e-4)
    exact = mean_escape_time(wells, start=0.25, end=0.75, **NOISE)
    assert kramers_time(wells, well=0.25, top=0.5, **NOISE) / exact == approx(ratio, abs=0.005)


@pytest.mark.parametrize(("start", "end", "squares"), [(0, 0.6, 0.36), (0.2, 0.6, 0.32), (0.6, 0.2, 0.48)])
def test_flat_ground_has_a_closed_form(start, end, squares):
    flat = Potential(U=lambda s: 0 * s, force=lambda s: 0 * s)
    assert mean_escape_time(flat, start=start, end=end, **NOISE) == approx(squares / 4e-4)


def test_noisy_paths_take_that_long():
    wells = double_well(0.002)
    runs = langevin(wells, **NOISE, s_0=0.25, dt=0.5, steps=16_000, paths=500)
    arrived = runs.s >= 0.75
    assert arrived.any(axis=0).all()
    days = runs.t[arrived.argmax(axis=0)]
    exact = mean_escape_time(wells, start=0.25, end=0.75, **NOISE)
    assert days.mean() == approx(exact, abs=3 * days.std() / 500**0.5)


def test_a_huge_barrier_is_never_crossed():
    assert mean_escape_time(double_well(10), start=0.25, end=0.75, **NOISE) == math.inf
    assert kramers_time(double_well(10), well=0.25, top=0.5, **NOISE) == math.inf


def test_sir_has_no_barrier_beside_its_well():
    with pytest.raises(CoursewareError, match="a minimum and a maximum"):
        kramers_time(sir_potential(0.556), well=0.27, top=0.4, **NOISE)
