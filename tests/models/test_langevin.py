import numpy as np
import pytest
from pytest import approx

from courseware.errors import CoursewareError
from courseware.models.fokker_planck import boltzmann, evolve, gaussian_start, make_grid
from courseware.models.langevin import langevin
from courseware.models.potentials import infection_noise, recovery_noise, sir_potential, sis_potential

SIR = sir_potential(0.556)
PATHS = 10_000
# Kolmogorov's limit, which a true sample exceeds once in a thousand.
LARGEST_GAP = 1.95 / PATHS**0.5


def gap(positions, p):
    counts = np.histogram(positions, bins=p.size, range=(0, 1))[0]
    return abs(np.cumsum(counts / positions.size - p)).max()


@pytest.mark.parametrize(
    ("potential", "D", "stratonovich"),
    [
        (SIR, 2e-4, False),
        (SIR, recovery_noise(0.1), False),
        (sis_potential(0.2), infection_noise(0.1), False),
        (sis_potential(0.2), infection_noise(0.1), True),
    ],
)
def test_paths_agree_with_fokker_planck(potential, D, stratonovich):
    model, start = {"tau_0": 10, "D": D, "stratonovich": stratonovich}, {"s_0": 0.8, "sigma_0": 0.05}
    runs = langevin(potential, **model, **start, steps=500, every=250, paths=PATHS)
    grid = make_grid(potential, **model, cells=200)
    exact = evolve(grid, gaussian_start(grid, **start), runs.t)
    assert runs.t.tolist() == [0, 25, 50]
    assert gap(runs.s[-1], exact.p[-1]) < LARGEST_GAP
    assert runs.spread == approx(exact.spread, rel=0.03)


@pytest.mark.parametrize("D", [2e-4, 3e-3])
def test_paths_settle_into_boltzmann_between_the_walls(D):
    runs = langevin(SIR, tau_0=10, D=D, s_0=0.5, dt=0.5, steps=800, every=800, paths=PATHS)
    assert 0 <= runs.s.min() <= runs.s.max() <= 1
    assert gap(runs.s[-1], boltzmann(SIR.U(np.arange(0.5, 200) / 200), tau_0=10, D=D)) < LARGEST_GAP


def test_the_seed_decides_the_paths():
    first, again, other = (langevin(SIR, tau_0=10, D=1e-4, s_0=0.5, steps=3, seed=n).s for n in (1, 1, 2))
    assert (first == again).all()
    assert (first[-1] != other[-1]).all()


@pytest.mark.parametrize("change", [{"s_0": 2}, {"s_0": [0.1, 0.2]}, {"D": -1}, {"paths": 0}])
def test_impossible_ensembles_are_refused(change):
    with pytest.raises(CoursewareError, match=next(iter(change))):
        langevin(SIR, **{"tau_0": 10, "D": 1e-4, "s_0": 0.5, "steps": 1} | change)
