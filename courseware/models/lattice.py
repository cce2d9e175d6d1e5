"""The six compartments person by person, on a square lattice where people infect only their neighbours.

Ginzburg et al. give the size (300 by 300), the 48 neighbours and the daily probabilities. They leave the
rest open, and these are the choices made here:

Neighbours
    The 7 by 7 block around a site, less the site itself.
Edges
    The lattice wraps round, so that everyone has as many neighbours.
Contacts
    Each infectious person makes a Poisson number of contacts a day, with mean ``(p_s + p_ir) * R_t``, each
    with a neighbour picked at random. A susceptible contact is always infected. The sick infect nobody.
Timing
    Everyone moves at once, from the old day's states. Moves are plain random draws: the paper names the
    Metropolis algorithm, but there is no energy for it to act on.
First cases
    ``I_0`` people at random sites. The toll depends strongly on their number.
Reproduction number
    Whatever the caller gives; the paper does not print its county's. Below zero it counts as zero.
Vaccination
    The compartments' schedule in whole people, given to susceptibles at random after the day's infections.
Length
    One day for each value of ``R_t``.

Only the infectious and the sick are visited each day, so a run's cost follows the epidemic, not the grid.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from courseware.errors import CoursewareError
from courseware.models.columns import Columns
from courseware.models.limits import require_whole
from courseware.models.six_compartments import Community, daily_values

__all__ = ["STATES", "Census", "LatticeRun", "lattice", "lattice_ensemble"]

Integers = NDArray[np.int64]
Grid = NDArray[np.uint8]

STATES = ("susceptible", "infectious", "sick", "recovered", "dead", "vaccinated")
"""What each number in a snapshot stands for."""
SUSCEPTIBLE, INFECTIOUS, SICK, RECOVERED, DEAD, VACCINATED = range(len(STATES))


@dataclass(frozen=True)
class Census(Columns):
    """The people in each box on each day ``t``. In an ensemble each box has a column for each run."""

    t: Integers
    S: Integers
    I: Integers
    SS: Integers
    Rec: Integers
    D: Integers
    V: Integers

    @property
    def ever_infected(self) -> Integers:
        return self.I + self.SS + self.Rec + self.D


@dataclass(frozen=True)
class LatticeRun:
    """One run: its daily census, and the whole grid on each of ``snapshot_days`` as indices into `STATES`."""

    census: Census
    snapshot_days: Integers
    snapshots: Grid


def lattice(
    R_t: ArrayLike,
    community: Community,
    *,
    seed: int = 0,
    reach: int = 3,
    random_contacts: bool = False,
    snapshot_every: int = 7,
) -> LatticeRun:
    """One Monte Carlo run.

    Parameters
    ----------
    R_t, community
        As for `six_compartments`, which gives the mean field. ``N`` must be a square and ``I_0`` whole.
    reach
        How many sites away a neighbour can be; 3 gives 48 neighbours.
    random_contacts
        Pick contacts from the whole lattice instead. Runs then follow the mean field, while so few are
        infectious that two seldom meet the same person in a day.
    snapshot_every
        The days between snapshots. The first and last days are always included.

    Examples
    --------
    >>> run = lattice([2.0] * 31, Community(N=50 * 50, I_0=10), snapshot_every=14)
    >>> run.snapshot_days.tolist(), run.snapshots.shape
    ([0, 14, 28, 30], (4, 50, 50))
    """
    R_t = daily_values(R_t)
    require_whole(1, snapshot_every=snapshot_every)
    t, side = np.arange(len(R_t)), _side(community, reach)
    pictured = (t % snapshot_every == 0) | (t == t[-1])
    counts, snapshots = [], []
    for day, (grid, boxes) in enumerate(_days(R_t, community, _generator(seed, 0), reach, random_contacts)):
        counts.append(boxes)
        if pictured[day]:
            snapshots.append(grid.reshape(side, side).copy())
    return LatticeRun(Census(t, *np.array(counts).T), t[pictured], np.array(snapshots))


def lattice_ensemble(
    R_t: ArrayLike,
    community: Community,
    *,
    runs: int = 10,
    seed: int = 0,
    reach: int = 3,
    random_contacts: bool = False,
) -> Census:
    """Independent runs, without snapshots. The first is the one that `lattice` gives for the same seed.

    >>> lattice_ensemble([2.0] * 31, Community(N=50 * 50, I_0=10), runs=4).D.shape
    (31, 4)
    """
    R_t = daily_values(R_t)
    require_whole(1, runs=runs)
    counts = [
        [boxes for _, boxes in _days(R_t, community, _generator(seed, run), reach, random_contacts)]
        for run in range(int(runs))
    ]
    return Census(np.arange(len(R_t)), *np.array(counts).T)


def _generator(seed: int, run: int) -> np.random.Generator:
    require_whole(0, seed=seed)
    return np.random.default_rng([int(seed), run])


def _side(community: Community, reach: int) -> int:
    require_whole(1, reach=reach)
    require_whole(0, I_0=community.I_0)
    side, block = round(math.sqrt(community.N)), 2 * reach + 1
    if side**2 != community.N or side < block:
        raise CoursewareError(
            f"N must fill a square at least {block} sites wide, but it is {community.N:.10g}; "
            f"try {max(side, block) ** 2}."
        )
    return side


def _days(
    R_t: NDArray[np.float64],
    community: Community,
    rng: np.random.Generator,
    reach: int,
    random_contacts: bool,
) -> Iterator[tuple[Grid, tuple[int, ...]]]:
    """Each day's grid, flat and changed in place, with the number of people in each state."""
    side = _side(community, reach)
    N, steps = side**2, _steps_to_neighbours(int(reach))
    grid = np.full(N, SUSCEPTIBLE, dtype=np.uint8)
    infectious = rng.choice(N, int(community.I_0), replace=False)
    grid[infectious] = INFECTIOUS
    sick, queue = infectious[:0], rng.permutation(N)
    S, D, V = N - infectious.size, 0, 0
    yield grid, (S, infectious.size, 0, 0, 0, 0)

    offered = np.minimum(community.doses(np.arange(len(R_t) - 1)).cumsum(), community.f_v * N).astype(int)
    for R, due in zip(np.maximum(R_t[:-1], 0).tolist(), offered.tolist(), strict=True):
        if infectious.size or sick.size:
            # One Poisson total shared out at random is the same as a Poisson number for each person.
            contacts = rng.poisson(community.g * R * infectious.size)
            if random_contacts:
                met = rng.integers(N, size=contacts)
            else:
                met = _neighbours_met(infectious, contacts, steps, side, rng)
            infected = np.unique(met[grid[met] == SUSCEPTIBLE])
            grid[infected] = INFECTIOUS
            sick, died = _progress(grid, sick, DEAD, community.p_d, community.p_r, rng)
            infectious, sickened = _progress(grid, infectious, SICK, community.p_s, community.p_ir, rng)
            infectious, sick = np.concatenate([infectious, infected]), np.concatenate([sick, sickened])
            S, D = S - infected.size, D + died.size
        doses = min(due - V, S)
        queue = _vaccinate(grid, queue, doses)
        S, V = S - doses, V + doses
        yield grid, (S, infectious.size, sick.size, N - S - infectious.size - sick.size - D - V, D, V)


def _steps_to_neighbours(reach: int) -> Integers:
    """A row of steps down and a row of steps across, with a column for each neighbour."""
    steps = np.mgrid[-reach : reach + 1, -reach : reach + 1].reshape(2, -1)
    return steps[:, steps.any(axis=0)]


def _neighbours_met(
    infectious: Integers, contacts: int, steps: Integers, side: int, rng: np.random.Generator
) -> Integers:
    neighbours = steps.shape[1]
    who, whom = np.divmod(rng.integers(infectious.size * neighbours, size=contacts), neighbours)
    row, column = np.divmod(infectious[who], side)
    return (row + steps[0][whom]) % side * side + (column + steps[1][whom]) % side


def _progress(
    grid: Grid, sites: Integers, worse: int, p_worse: float, p_recover: float, rng: np.random.Generator
) -> tuple[Integers, Integers]:
    """Let each site get worse, recover or stay; return those that stayed and those that got worse."""
    draw = rng.random(sites.size)
    leaving, worsened = draw < p_worse + p_recover, sites[draw < p_worse]
    grid[sites[leaving]] = RECOVERED
    grid[worsened] = worse
    return sites[~leaving], worsened


def _vaccinate(grid: Grid, queue: Integers, doses: int) -> Integers:
    """Vaccinate the first susceptibles in a shuffled queue of all sites; return the rest of the queue."""
    while doses:
        called, queue = queue[:doses], queue[doses:]
        willing = called[grid[called] == SUSCEPTIBLE]
        grid[willing] = VACCINATED
        doses -= willing.size
    return queue
