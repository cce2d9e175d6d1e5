"""Unlimited growth, the finite population and SIR, row for row as a spreadsheet computes them.

Row ``n`` is at time ``n * dt``. A rate in a new row comes from the counts in the old row, so row 0 has
no rates and holds NaN there. The scheme and its symbols are P. H. Nelson's (arXiv:2104.08856).
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from courseware.errors import CoursewareError
from courseware.models.columns import Columns
from courseware.models.limits import (
    require_not_negative,
    require_population,
    require_positive,
    require_steps,
)

__all__ = [
    "Epidemic",
    "Growth",
    "doubling_time",
    "exponential",
    "final_susceptible",
    "finite_population",
    "herd_immunity_threshold",
    "logistic",
    "peak_infectious",
    "sir",
    "unlimited_growth",
]

Array = NDArray[np.float64]


@dataclass(frozen=True)
class Growth(Columns):
    """The columns of an unlimited-growth table: time, infection rate and number infectious."""

    t: Array
    R_i: Array
    N_i: Array


@dataclass(frozen=True)
class Epidemic(Columns):
    """The columns of an SIR table: time, the two rates and the three boxes."""

    t: Array
    R_i: Array
    R_r: Array
    N_i: Array
    N_r: Array
    N_s: Array


def unlimited_growth(*, k_i: float, N_0: float, dt: float = 1.0, steps: int) -> Growth:
    """Growth with no end of people to infect and no recovery.

    >>> unlimited_growth(k_i=0.25, N_0=1, steps=2).N_i.tolist()
    [1.0, 1.25, 1.5625]
    """
    require_not_negative(k_i=k_i, N_0=N_0)
    require_steps(dt, steps)
    N_i = N_0
    rows = [(0.0, math.nan, N_i)]
    for n in range(1, steps + 1):
        R_i = k_i * N_i
        N_i = N_i + R_i * dt
        rows.append((n * dt, R_i, N_i))
    return Growth(*np.array(rows).T)


def finite_population(*, N: float, k_i: float, N_0: float, dt: float = 1.0, steps: int) -> Epidemic:
    """Growth among ``N`` people who never recover: SIR with an endless infectious time.

    >>> round(float(finite_population(N=1000, k_i=0.3, N_0=1, steps=1).N_i[1]), 4)
    1.2997
    """
    return _step_through(N, k_i, math.inf, N_0, dt, steps)


def sir(*, N: float, k_i: float, tau_i: float, N_0: float, dt: float = 1.0, steps: int) -> Epidemic:
    """Infection and recovery among ``N`` people.

    Parameters
    ----------
    N, N_0
        The population, and the number infectious in row 0.
    k_i
        The infection rate constant, per day.
    tau_i
        The mean infectious time, in days.
    dt, steps
        The time step in days, and the number of rows after row 0.

    Examples
    --------
    >>> int(sir(N=1000, k_i=0.12, tau_i=16, N_0=1, steps=350).N_i.argmax())
    118
    """
    require_positive(tau_i=tau_i)
    return _step_through(N, k_i, tau_i, N_0, dt, steps)


def _step_through(N: float, k_i: float, tau_i: float, N_0: float, dt: float, steps: int) -> Epidemic:
    require_population(N, N_0)
    require_not_negative(k_i=k_i)
    require_steps(dt, steps)
    if k_i * dt > 1 or dt > tau_i:
        raise CoursewareError(
            f"A time step of {dt:g} days could move more people out of a box than it holds; "
            f"use dt of at most {min(tau_i, 1 / k_i if k_i else math.inf):.3g}."
        )
    N_i, N_r, N_s = N_0, 0.0, N - N_0
    rows = [(0.0, math.nan, math.nan, N_i, N_r, N_s)]
    for n in range(1, steps + 1):
        R_i = k_i * N_i * N_s / N
        R_r = N_i / tau_i
        N_i = N_i + (R_i - R_r) * dt
        N_r = N_r + R_r * dt
        N_s = N - N_i - N_r
        rows.append((n * dt, R_i, R_r, N_i, N_r, N_s))
    return Epidemic(*np.array(rows).T)


def exponential(t: ArrayLike, *, k_i: float, N_0: float) -> Array:
    """The number infectious under unlimited growth, in the limit of small steps."""
    require_not_negative(N_0=N_0)
    return N_0 * np.exp(k_i * np.asarray(t, dtype=float))


def doubling_time(k_i: float) -> float:
    """The days that exponential growth takes to double.

    >>> round(doubling_time(0.25), 2)
    2.77
    """
    require_positive(k_i=k_i)
    return math.log(2) / k_i


def logistic(t: ArrayLike, *, N: float, k_i: float, N_0: float) -> Array:
    """The number infectious in a finite population, in the limit of small steps."""
    require_population(N, N_0)
    require_not_negative(k_i=k_i)
    return N * N_0 / (N_0 + (N - N_0) * np.exp(-k_i * np.asarray(t, dtype=float)))


def herd_immunity_threshold(R_0: float) -> float:
    """The immune fraction beyond which the number infectious falls.

    >>> herd_immunity_threshold(4)
    0.75
    """
    require_positive(R_0=R_0)
    return max(0.0, 1 - 1 / R_0)


def peak_infectious(*, N: float, R_0: float, N_0: float) -> float:
    """The largest number infectious in continuous SIR."""
    require_population(N, N_0)
    require_positive(R_0=R_0)
    first_generation = R_0 * (N - N_0) / N
    return N_0 if first_generation <= 1 else N * (1 - (1 + math.log(first_generation)) / R_0)


def final_susceptible(*, N: float, R_0: float, N_0: float) -> float:
    """The number that continuous SIR never infects, from the principal branch of Lambert's W."""
    from scipy.special import lambertw

    require_population(N, N_0)
    require_positive(R_0=R_0)
    argument = -R_0 * (1 - N_0 / N) * math.exp(-R_0)
    # SciPy gives NaN at the branch point itself, where W is -1.
    return float(-N * (lambertw(argument).real if argument > -1 / math.e else -1.0) / R_0)
