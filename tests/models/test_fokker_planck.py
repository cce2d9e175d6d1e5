import subprocess
import sys

import numpy as np
import pytest
from pytest import approx

from courseware.errors import CoursewareError
from courseware.models.fokker_planck import (
    boltzmann,
    evolve,
    gaussian_start,
    make_grid,
    steady_state,
    step_through,
)
from courseware.models.potentials import infection_noise, recovery_noise, sir_potential, sis_potential

DAY_50 = [
    8.588659642393495e-07, 2.228899443003185e-06, 7.1553023372332e-06, 2.2952766216485882e-05,
    7.025405026307297e-05, 0.00020148010132437898, 0.0005354179331083142, 0.0013087414114525645,
    0.00292890248978877, 0.005986636269979402, 0.011168629428740697, 0.019033305295014267,
    0.029691302532340237, 0.04253162243911997, 0.056172610978754214, 0.06873300351617076,
    0.078345408754588, 0.08369086173980944, 0.08432276116609218, 0.08067217872185126,
    0.073789252921953, 0.06497432078418104, 0.055451260361029944, 0.04616796623337718,
    0.03773243550612371, 0.030445580108636648, 0.024380147155644995, 0.019466182199742027,
    0.015561431372629008, 0.012499957917864025, 0.01012088495465703, 0.008282483925998492,
    0.0068669688313656874, 0.005780179914922882, 0.0049489486007143185, 0.004317806008625402,
    0.0038459469409682133, 0.0035049594222812553, 0.0032777353535659573, 0.0031592388233608344,
]  # fmt: skip


def example(cells=40, D=2e-4):
    grid = make_grid(sir_potential(0.556), tau_0=10, D=D, cells=cells)
    return grid, gaussian_start(grid, s_0=0.8, sigma_0=0.05)


def test_the_table_meets_reference_values():
    table = step_through(*example(), steps=50)
    assert table.p[-1] == approx(DAY_50, rel=1e-11, abs=0)
    assert (table.mean[-1], table.spread[-1]) == approx((0.4979546957313027, 0.13703059229448655), rel=1e-11)


def test_the_header_rows_are_enough_to_rebuild_the_table():
    table = step_through(*example(), dt=0.5, steps=1)
    old, right, left = table.p[0], table.right, table.left
    assert right[-1] == left[0] == 0
    assert table.w == approx(-np.diff(table.U) / (10 * 2e-4))
    assert table.p[1] == approx(old * (1 - right - left) + np.roll(old * right, 1) + np.roll(old * left, -1))


@pytest.mark.parametrize(("cells", "limit"), [(25, 3.42), (40, 1.46), (100, 0.247), (200, 0.062)])
def test_stability_limits(cells, limit):
    assert example(cells)[0].dt_max == approx(limit, rel=5e-3)


@pytest.mark.parametrize("D", [0, 1e-9, 2e-4, 0.01, infection_noise(0.1), recovery_noise(0.1)])
def test_probability_is_conserved_and_positive_up_to_the_limit(D):
    grid, start = example(D=D)
    for history in step_through(grid, start, dt=grid.dt_max, steps=3000), evolve(grid, start, [0, 1, 1e5]):
        assert abs(history.p.sum(axis=1) - 1).max() < 1e-12
        assert history.p.min() >= 0


def test_too_long_a_step_is_refused_or_shown_to_fail():
    with pytest.raises(CoursewareError, match=r"dt below 1\.46"):
        step_through(*example(), dt=2, steps=200)
    assert step_through(*example(), dt=2, steps=200, allow_unstable=True).p.min() < -1


def test_small_steps_approach_the_matrix_exponential():
    exact = evolve(*example(), [0, 10, 20, 50]).p
    coarse, fine = (step_through(*example(), dt=1 / n, steps=50 * n).p[[0, 10 * n, 20 * n, -1]] for n in (50, 100))
    # The error is proportional to the step, so this combination cancels it.
    assert 2 * fine - coarse == approx(exact, abs=1e-6)


def test_the_error_falls_as_the_square_of_the_cell_width():
    coarse, fine = (evolve(*example(cells), [50]) for cells in (100, 200))
    assert (4 * fine.mean - coarse.mean) / 3 == approx(0.49873, abs=1e-5)
    assert (4 * fine.spread - coarse.spread) / 3 == approx(0.13905, abs=1e-5)


def test_every_route_ends_at_boltzmann():
    grid, start = example()
    expected = approx(boltzmann(grid.U, tau_0=10, D=2e-4), abs=1e-12)
    assert step_through(grid, start, steps=3000).p[-1] == expected
    assert evolve(grid, start, [3000]).p[-1] == expected
    assert steady_state(grid) == expected


@pytest.mark.parametrize(("stratonovich", "mean", "spread"), [(False, 0.7979, 0.0412), (True, 0.7918, 0.0424)])
def test_sis_with_a_noisy_infection_rate(stratonovich, mean, spread):
    grid = make_grid(sis_potential(0.2), tau_0=10, D=infection_noise(0.1), cells=200, stratonovich=stratonovich)
    late = evolve(grid, gaussian_start(grid, s_0=0.5, sigma_0=0.05), [1000])
    assert (1 - late.mean[0], late.spread[0]) == approx((mean, spread), abs=1e-4)
    assert steady_state(grid) == approx(late.p[0], abs=1e-10)


def test_the_tables_for_sheets_need_no_scipy():
    script = """
import sys
from courseware.models import fokker_planck as fp, potentials, sirs
grid = fp.make_grid(potentials.sir_potential(0.5), tau_0=10, D=2e-4)
fp.step_through(grid, fp.gaussian_start(grid, s_0=0.8, sigma_0=0.05), steps=2)
sirs.sirs(sirs.REPORT_RATES, **sirs.REPORT_START, steps=2)
assert "scipy" not in sys.modules
"""
    subprocess.run([sys.executable, "-c", script], check=True)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: example(cells=1), "at least 2"),
        (lambda: example(D=-1), "D must be zero or more"),
        (lambda: steady_state(example(D=0)[0]), "D above zero"),
        (lambda: evolve(example()[0], np.ones(40), [1]), "add up to 1"),
    ],
)
def test_impossible_grids_are_refused(call, words):
    with pytest.raises(CoursewareError, match=words):
        call()
