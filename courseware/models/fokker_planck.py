"""The Fokker-Planck equation on ``0 < s < 1``, as probability that hops between neighbouring cells.

The hopping rates are Scharfetter and Gummel's. What leaves one cell enters the next and nothing crosses the
walls, so probability is conserved; and with constant noise the steady state is exactly Boltzmann's.
"""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike, NDArray

from courseware.errors import CoursewareError
from courseware.models.columns import Columns
from courseware.models.integration import require_times
from courseware.models.limits import require_fraction, require_not_negative, require_positive, require_steps
from courseware.models.potentials import Curve, Potential

__all__ = [
    "Grid",
    "GridTable",
    "History",
    "boltzmann",
    "evolve",
    "gaussian_start",
    "make_grid",
    "steady_state",
    "step_through",
]

Array = NDArray[np.float64]


@dataclass(frozen=True)
class Grid:
    """Cells of equal width.

    Attributes
    ----------
    s, U
        The centre of each cell, and the potential there.
    w
        For each cell but the last, the drop to the next in units of the noise, ``tau_0 * D``.
    rate_right, rate_left
        The rates of hopping out of each cell, per day; zero into a wall.
    """

    s: Array
    U: Array
    w: Array
    rate_right: Array
    rate_left: Array

    @property
    def dt_max(self) -> float:
        """The stability limit: the longest step in which no cell gives away more than it holds."""
        fastest = float(np.max(self.rate_right + self.rate_left))
        return 1 / fastest if fastest else math.inf


@dataclass(frozen=True)
class History(Columns):
    """Times, cell centres, and the probabilities ``p`` with one row per time and one column per cell."""

    t: Array
    s: Array
    p: Array

    @property
    def mean(self) -> Array:
        return self.p @ self.s

    @property
    def spread(self) -> Array:
        """The standard deviation at each time."""
        return np.sqrt(np.sum(self.p * (self.s - self.mean[:, None]) ** 2, axis=1))

    def _over_time(self) -> dict[str, Array]:
        return {"t": self.t, "p": self.p}


@dataclass(frozen=True)
class GridTable(History):
    """A history with a sheet's header rows: ``right`` and ``left`` are the chances of moving in one step."""

    U: Array
    w: Array
    right: Array
    left: Array
    dt_max: float


def make_grid(
    potential: Potential, *, tau_0: float, D: float | Curve, cells: int = 40, stratonovich: bool = False
) -> Grid:
    """Divide the line into cells. ``D`` is a number or a function of ``s``, read as Itô's by default.

    >>> from courseware.models.potentials import sir_potential
    >>> round(make_grid(sir_potential(0.556), tau_0=10, D=2e-4).dt_max, 2)
    1.46
    """
    require_positive(tau_0=tau_0)
    if not (cells >= 2 and cells % 1 == 0):
        raise CoursewareError(f"cells must be a whole number of at least 2, but it is {cells:g}.")
    s = (np.arange(cells) + 0.5) / cells
    U = potential.U(s)
    push = -np.diff(U) / tau_0  # the drift across each face, times the width of a cell
    if callable(D):
        push -= np.diff(D(s)) * (0.5 if stratonovich else 1.0)
    noise = D((s[:-1] + s[1:]) / 2) if callable(D) else np.full_like(push, D)
    require_not_negative(D=float(noise.min()))
    # Without noise w is infinite, and the same formulas send everything downhill.
    with np.errstate(divide="ignore", over="ignore", invalid="ignore"):
        w = np.where(push == 0, 0.0, push / noise)
        right = np.where(w == 0, noise, push / -np.expm1(-w)) * cells**2
        left = np.where(w == 0, noise, push / np.expm1(w)) * cells**2
    return Grid(s, U, w, np.append(right, 0.0), np.append(0.0, left))


def gaussian_start(grid: Grid, *, s_0: float, sigma_0: float) -> Array:
    """A Gaussian read at the cell centres and scaled to add up to 1."""
    require_positive(sigma_0=sigma_0)
    require_fraction(s_0=s_0)
    return _from_logarithms(-(((grid.s - s_0) / sigma_0) ** 2) / 2)


def step_through(grid: Grid, p_0: ArrayLike, *, dt: float = 1.0, steps: int, allow_unstable: bool = False) -> GridTable:
    """Explicit steps, row for row as a spreadsheet takes them.

    A step beyond ``grid.dt_max`` is refused unless ``allow_unstable``, which lets a lesson show the damage.

    >>> from courseware.models.potentials import sir_potential
    >>> grid = make_grid(sir_potential(0.556), tau_0=10, D=2e-4)
    >>> table = step_through(grid, gaussian_start(grid, s_0=0.8, sigma_0=0.05), steps=50)
    >>> round(float(table.mean[-1]), 3)
    0.498
    """
    require_steps(dt, steps)
    if dt > grid.dt_max and not allow_unstable:
        raise CoursewareError(
            f"A time step of {dt:g} days would move more probability out of a cell than it holds; "
            f"use dt below {grid.dt_max:.4g}, or fewer cells."
        )
    right, left = grid.rate_right * dt, grid.rate_left * dt
    stay = 1 - (grid.rate_right + grid.rate_left) * dt
    p = np.empty((steps + 1, grid.s.size))
    p[0] = _require_probabilities(grid, p_0)
    with np.errstate(over="ignore", invalid="ignore"):  # an unstable table may well overflow
        for old, new in pairwise(p):
            new[:] = old * stay
            new[1:] += old[:-1] * right[:-1]
            new[:-1] += old[1:] * left[1:]
    t = np.arange(steps + 1, dtype=float) * dt
    return GridTable(t, grid.s, p, grid.U, grid.w, right, left, grid.dt_max)


def evolve(grid: Grid, p_0: ArrayLike, t: ArrayLike) -> History:
    """The probabilities at the times ``t``, by the matrix exponential: no step, and so no step limit."""
    days = require_times(t)
    # Evenly spaced times differ in their last digits; rounding lets them share one matrix.
    gaps = np.diff(days, prepend=0).round(11).tolist()
    p = _require_probabilities(grid, p_0)
    rows = []
    for n, gap in enumerate(gaps):
        if n == 0 or gap != gaps[n - 1]:
            chances = _chances_after(grid, gap)
        p = chances @ p
        rows.append(p)
    return History(days, grid.s, np.array(rows))


def steady_state(grid: Grid) -> Array:
    """The probabilities at which the hops across every face cancel, for any noise."""
    if not np.isfinite(grid.w).all():
        raise CoursewareError("Without noise the end depends on the start; use D above zero.")
    return _from_logarithms(np.append(0.0, np.cumsum(grid.w)))


def boltzmann(U: ArrayLike, *, tau_0: float, D: float) -> Array:
    """The steady probabilities under constant noise: ``exp(-U / (tau_0 * D))``, scaled to add up to 1.

    >>> boltzmann([0, math.log(3)], tau_0=10, D=0.1).round(2).tolist()
    [0.75, 0.25]
    """
    require_positive(tau_0=tau_0, D=D)
    return _from_logarithms(-np.asarray(U, dtype=float) / (tau_0 * D))


def _chances_after(grid: Grid, days: float) -> Array:
    """The chance of being in each cell (row) so many days after being in each cell (column)."""
    from scipy.linalg import expm

    right, left = grid.rate_right, grid.rate_left
    rates = np.diag(right[:-1], -1) + np.diag(left[1:], 1) - np.diag(right + left)
    # The exact matrix has no negative entry and its columns add up to 1; this removes the rounding.
    chances = np.maximum(expm(rates * days), 0)
    return chances / chances.sum(axis=0)


def _from_logarithms(log_p: Array) -> Array:
    p = np.exp(log_p - log_p.max())
    return p / p.sum()


def _require_probabilities(grid: Grid, p_0: ArrayLike) -> Array:
    p = np.asarray(p_0, dtype=float)
    if p.shape != grid.s.shape or not ((p >= 0).all() and math.isclose(p.sum(), 1, rel_tol=1e-6)):
        raise CoursewareError(f"p_0 must hold {grid.s.size} probabilities, one per cell, that add up to 1.")
    return p
