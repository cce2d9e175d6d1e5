"""SIR whose infection rate constant moves from level to level, with or without vaccination (SIR-V).

The levels are ``k_1``, ``k_2``, ...; the change from ``k_1`` to ``k_2`` is centred on day ``t_12`` and has
width ``sigma_12``. A new row takes ``k_i`` at its own time and the counts of the old row. The scheme and its
symbols are P. H. Nelson's (arXiv:2104.08856).
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from courseware.errors import CoursewareError
from courseware.models.limits import (
    require_day,
    require_not_negative,
    require_population,
    require_positive,
    require_steps,
)
from courseware.models.sir import Array, Epidemic

__all__ = [
    "ChangingEpidemic",
    "gaussian_k",
    "gaussian_transitions",
    "sir_v",
    "step_change",
    "transition_density",
    "transition_names",
]

_erfc = np.vectorize(math.erfc, otypes=[float])


@dataclass(frozen=True)
class ChangingEpidemic(Epidemic):
    """An SIR table with two more columns. ``N_r`` counts the vaccinated along with the recovered."""

    k_i: Array
    R_v: Array


def transition_names(count: int) -> tuple[list[str], list[str], list[str]]:
    """The names of the levels, the days and the widths of ``count`` transitions.

    >>> transition_names(2)
    (['k_1', 'k_2', 'k_3'], ['t_12', 't_23'], ['sigma_12', 'sigma_23'])
    """
    pairs = [f"{j}{j + 1}" for j in range(1, count + 1)]
    levels = [f"k_{j}" for j in range(1, count + 2)]
    return levels, [f"t_{pair}" for pair in pairs], [f"sigma_{pair}" for pair in pairs]


def gaussian_k(t: ArrayLike, **transitions: float) -> Array:
    """The infection rate constant at times ``t``: each change follows a cumulative normal distribution.

    >>> gaussian_k([0, 30, 60], k_1=0.5, k_2=0.1, t_12=30, sigma_12=5).round(6).tolist()
    [0.5, 0.3, 0.1]
    """
    k, days, widths = _unpack(transitions)
    z = (np.asarray(t, dtype=float)[..., np.newaxis] - days) / widths
    return k[0] + _erfc(-z / math.sqrt(2)) / 2 @ np.diff(k)


def transition_density(t: ArrayLike, *, mean: float, sigma: float) -> Array:
    """The share of one transition that happens per day: the normal density.

    >>> round(float(transition_density(30, mean=30, sigma=1)), 4)
    0.3989
    """
    require_positive(sigma=sigma)
    z = (np.asarray(t, dtype=float) - mean) / sigma
    return np.exp(-(z**2) / 2) / (sigma * math.sqrt(2 * math.pi))


def step_change(
    *, N: float, k_1: float, k_2: float, t_12: float, tau_i: float, N_0: float, dt: float = 1.0, steps: int
) -> ChangingEpidemic:
    """SIR with ``k_1`` before day ``t_12`` and ``k_2`` from that day on.

    >>> step_change(N=1000, k_1=0.5, k_2=0.1, t_12=2, tau_i=8, N_0=1, steps=3).k_i.tolist()
    [0.5, 0.5, 0.1, 0.1]
    """
    require_not_negative(k_1=k_1, k_2=k_2)
    require_day(t_12=t_12)
    k_i = np.where(_reached(_times(dt, steps), t_12), k_2, k_1)
    return sir_v(N=N, k_i=k_i, tau_i=tau_i, N_0=N_0, dt=dt, steps=steps)


def gaussian_transitions(
    *,
    N: float,
    tau_i: float,
    N_0: float,
    R_v: ArrayLike = 0.0,
    t_v: float = 0.0,
    dt: float = 1.0,
    steps: int,
    **transitions: float,
) -> ChangingEpidemic:
    """`sir_v` with ``k_i`` from `gaussian_k`. It takes the parameters of a fit as they are.

    >>> spring = dict(k_1=0.60, k_2=0.12, t_12=27, sigma_12=12.3)
    >>> int(np.nanargmax(gaussian_transitions(N=8.25e7, tau_i=8, N_0=5, steps=89, **spring).R_i))
    44
    """
    k_i = gaussian_k(_times(dt, steps), **transitions)
    return sir_v(N=N, k_i=k_i, tau_i=tau_i, N_0=N_0, R_v=R_v, t_v=t_v, dt=dt, steps=steps)


def sir_v(
    *,
    N: float,
    k_i: ArrayLike,
    tau_i: float,
    N_0: float,
    R_v: ArrayLike = 0.0,
    t_v: float = 0.0,
    dt: float = 1.0,
    steps: int,
) -> ChangingEpidemic:
    """Infection, recovery and vaccination among ``N`` people.

    A row vaccinates at most those whom it leaves uninfected: ``min(R_v, N_s_old / dt - R_i)`` per day.

    Parameters
    ----------
    N, N_0, tau_i, dt, steps
        As in `courseware.models.sir.sir`.
    k_i
        The infection rate constant, per day: one number, or one for each row from row 0 on.
    R_v
        Effective vaccinations per day: one number, or one for each day from day 0 on. Day ``d`` serves
        the rows with ``d - 1 < t <= d``, so the total does not depend on how finely a day is divided.
    t_v
        Rows before this time have no vaccination.

    Examples
    --------
    >>> sir_v(N=100, k_i=0, tau_i=8, N_0=0, R_v=40, t_v=2, steps=5).N_s.tolist()
    [100.0, 100.0, 60.0, 20.0, 0.0, 0.0]
    """
    require_population(N, N_0)
    require_positive(tau_i=tau_i)
    t = _times(dt, steps)
    if dt > tau_i:
        raise CoursewareError(f"The time step ({dt:g} days) cannot be longer than tau_i ({tau_i:g} days).")
    k = _for_each_row(k_i, len(t))
    N_i, N_r, N_s = N_0, 0.0, N - N_0
    rows = [(math.nan, math.nan, N_i, N_r, N_s, math.nan)]
    for k_new, offered in zip(k[1:].tolist(), _offered(R_v, t_v, t)[1:].tolist(), strict=True):
        if k_new * dt * N_i > N:
            raise CoursewareError(
                f"A time step of {dt:g} days would infect more people than are susceptible; "
                f"use dt of at most {1 / k.max():.3g}, or a smaller infection rate constant."
            )
        R_i = k_new * N_i * N_s / N
        R_r = N_i / tau_i
        given = max(0.0, min(offered, N_s / dt - R_i))
        N_i = N_i + (R_i - R_r) * dt
        N_r = N_r + (R_r + given) * dt
        N_s = max(0.0, N - N_i - N_r)  # Rounding can leave a hair below zero.
        rows.append((R_i, R_r, N_i, N_r, N_s, given))
    columns = dict(zip(("R_i", "R_r", "N_i", "N_r", "N_s", "R_v"), np.array(rows).T, strict=True))
    return ChangingEpidemic(t=t, k_i=k, **columns)


def _unpack(transitions: Mapping[str, float]) -> tuple[Array, Array, Array]:
    count = max(0, sum(name.startswith("k_") for name in transitions) - 1)
    names = transition_names(count)
    expected = [name for group in names for name in group]
    if set(transitions) != set(expected):
        given = ", ".join(transitions) or "none"
        raise CoursewareError(f"The transitions need exactly {', '.join(expected)}, but were given {given}.")
    k, days, widths = ({name: transitions[name] for name in group} for group in names)
    require_not_negative(**k)
    require_day(**days)
    require_positive(**widths)
    return np.array([*k.values()]), np.array([*days.values()]), np.array([*widths.values()])


def _times(dt: float, steps: int) -> Array:
    require_steps(dt, steps)
    return np.arange(steps + 1, dtype=float) * dt


def _reached(t: Array, day: float) -> np.ndarray:
    # 3 * 0.3 falls just short of 0.9 in binary; a spreadsheet counts the two as equal.
    return t.round(9) >= round(day, 9)


def _for_each_row(k_i: ArrayLike, rows: int) -> Array:
    k = np.array(k_i, dtype=float)
    if k.ndim == 0:
        require_not_negative(k_i=float(k))
        return np.full(rows, k)
    if k.shape != (rows,) or not np.isfinite(k).all():
        raise CoursewareError(f"k_i must be one number, or one finite number for each of the {rows} rows.")
    return k


def _offered(R_v: ArrayLike, t_v: float, t: Array) -> Array:
    """The vaccination rate of each row, before the cap."""
    require_day(t_v=t_v)
    rate = np.asarray(R_v, dtype=float)
    if rate.ndim:
        day = np.ceil(t.round(9)).astype(int)
        if rate.ndim > 1 or len(rate) <= day[-1]:
            raise CoursewareError(f"R_v must be one number, or one for each day from 0 to {day[-1]}.")
        rate = rate[day]
    require_not_negative(R_v=float(rate.min()))
    return np.where(_reached(t, t_v), rate, 0.0)
