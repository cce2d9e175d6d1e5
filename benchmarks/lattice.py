"""A 300 by 300 lattice run against a whole-grid NumPy update of the same model. Target: 8 times faster.

Run with ``python benchmarks/lattice.py``. Times are CPU seconds, taken in alternation.
"""

import sys
import time

import numpy as np

from courseware.data.bundled import state_deaths
from courseware.fitting.oscillators import FIRST_DAY, LAST_DAY, fit_oscillators
from courseware.models.lattice import DEAD, INFECTIOUS, RECOVERED, SICK, SUSCEPTIBLE, VACCINATED, lattice
from courseware.models.oscillators import reproduction_number
from courseware.models.six_compartments import Community

TARGET, SIDE, DAYS, RUNS = 8, 300, 473, 10


def infectious_neighbours(infectious):
    """The 7 by 7 box sum, separable and in bytes: quicker here than SciPy's filters."""
    side = len(infectious)
    padded = np.pad(infectious.view(np.uint8), 3, mode="wrap")
    rows = sum(padded[shift : shift + side] for shift in range(7))
    return sum(rows[:, shift : shift + side] for shift in range(7))


def whole_grid(R_t, community, seed):
    """The final deaths of a run in which every site gets one draw a day."""
    rng, side = np.random.default_rng(seed), round(community.N**0.5)
    grid = np.full((side, side), SUSCEPTIBLE, dtype=np.uint8)
    grid.flat[rng.choice(grid.size, int(community.I_0), replace=False)] = INFECTIOUS
    due = np.minimum(community.doses(np.arange(len(R_t))).cumsum(), community.f_v * community.N)
    for R, doses in zip(R_t[:-1], np.diff(due, prepend=0), strict=False):
        susceptible, infectious, sick = grid == SUSCEPTIBLE, grid == INFECTIOUS, grid == SICK
        risk = 1 - np.exp(-community.g * max(R, 0) / 48 * np.arange(50))
        draw = rng.random(grid.shape)
        if doses:
            grid[susceptible & (draw > 1 - doses / max(np.count_nonzero(susceptible), 1))] = VACCINATED
        grid[susceptible & (draw < risk.take(infectious_neighbours(infectious)))] = INFECTIOUS
        grid[infectious & (draw < community.g)] = RECOVERED
        grid[infectious & (draw < community.p_s)] = SICK
        grid[sick & (draw < community.p_r + community.p_d)] = RECOVERED
        grid[sick & (draw < community.p_d)] = DEAD
    return np.count_nonzero(grid == DEAD)


def infected_sites_only(R_t, community, seed):
    return lattice(R_t, community, seed=seed).census.D[-1]


def main():
    michigan = fit_oscillators(state_deaths()["Michigan"].between(FIRST_DAY, LAST_DAY)).parameters
    R_t = reproduction_number(np.arange(DAYS), michigan)
    county = Community.from_parameters(michigan).resized(N=SIDE**2, I_0=10)
    results = {infected_sites_only: [], whole_grid: []}
    for seed in range(RUNS):
        for method, rows in results.items():
            started = time.process_time()
            deaths = method(R_t, county, seed)
            rows.append((time.process_time() - started, deaths))
    medians = []
    for method, rows in results.items():
        seconds, deaths = np.transpose(rows)
        medians.append(np.median(seconds))
        error = deaths.std(ddof=1) / RUNS**0.5
        print(f"{method.__name__:20} {medians[-1]:.3f} s a run, {deaths.mean():.0f} +/- {error:.0f} deaths")
    ratio = medians[1] / medians[0]
    print(f"{ratio:.1f} times faster (target {TARGET})")
    return ratio >= TARGET


if __name__ == "__main__":
    sys.exit(not main())
