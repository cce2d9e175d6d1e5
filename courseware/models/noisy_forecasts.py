"""Forecasts of deaths with noise in the reproduction number, all runs stepped at once.

From day ``t_noise`` on, each run follows ``R_t + A * (draw - 0.5)``, with draws uniform between 0 and 1.
Ginzburg et al. call this noise Gaussian, but their formula is the uniform one used here.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from courseware.errors import CoursewareError
from courseware.models.columns import Columns
from courseware.models.limits import require_not_negative, require_whole
from courseware.models.six_compartments import Community, daily_values, new_rows, six_compartments

__all__ = ["Forecasts", "noisy_forecasts"]

Array = NDArray[np.float64]


@dataclass(frozen=True)
class Forecasts(Columns):
    """Cumulative deaths ``D``, with a row for each day ``t`` and a column for each run."""

    t: Array
    D: Array

    def percentiles(self, levels: ArrayLike = (5, 50, 95)) -> Array:
        """One daily curve for each level, interpolated as a spreadsheet's ``PERCENTILE`` does."""
        levels = np.asarray(levels, dtype=float)
        if not ((levels >= 0) & (levels <= 100)).all():
            raise CoursewareError(f"Percentiles must lie between 0 and 100, but they are {levels.tolist()}.")
        return np.percentile(self.D, levels, axis=1)


def noisy_forecasts(
    R_t: ArrayLike,
    community: Community,
    *,
    t_noise: int,
    A: float = 0.1,
    runs: int = 2000,
    seed: int = 0,
    daily: bool = True,
    draws: ArrayLike | None = None,
) -> Forecasts:
    """Runs that share their past and part ways after day ``t_noise``.

    Parameters
    ----------
    R_t, community
        As for `six_compartments`.
    t_noise, A
        The first day on which R is noisy, and the full width of the noise.
    runs, seed, daily
        How to draw: afresh each day or, if ``daily`` is false, once for each run.
    draws
        A table to use instead, with a column for each run. It has a row for each day from ``t_noise`` to
        the last (that last row affects nothing and may be left out), or a single row that serves every day.

    Examples
    --------
    >>> town = Community(N=1e5, I_0=100)
    >>> low, middle, high = noisy_forecasts([1.2] * 100, town, t_noise=50, draws=[[0, 0.5, 1]]).D[-1]
    >>> bool(low < middle < high), bool(middle == six_compartments([1.2] * 100, town).D[-1])
    (True, True)
    """
    R_t = daily_values(R_t)
    require_not_negative(A=A)
    require_whole(0, t_noise=t_noise)
    t_noise, t = int(t_noise), np.arange(len(R_t), dtype=float)
    if t_noise > t[-1]:
        raise CoursewareError(f"The noise starts on day {t_noise}, after the last; use {t[-1]:g} or less.")
    days = len(t) - 1 - t_noise
    table = _drawn(days if daily else 1, runs, seed) if draws is None else _checked(draws, days)
    noisy_R = np.maximum(R_t[t_noise:-1, None] + A * (table - 0.5), 0)

    past = six_compartments(R_t[: t_noise + 1], community)
    boxes = [box[-1] for box in (past.S, past.I, past.SS, past.Rec, past.D, past.V)]
    D = np.empty((len(t), table.shape[1]))
    D[: t_noise + 1] = past.D[:, None]
    future = new_rows(community, boxes, noisy_R, community.doses(t[t_noise:-1]), np.minimum)
    for day, (*_, dead, _vaccinated) in enumerate(future, start=t_noise + 1):
        D[day] = dead
    return Forecasts(t, D)


def _drawn(days: int, runs: int, seed: int) -> Array:
    require_whole(1, runs=runs)
    require_whole(0, seed=seed)
    # Drawn run by run, so that asking for more runs leaves the earlier ones as they were.
    return np.random.default_rng(int(seed)).random((int(runs), days)).T.copy()


def _checked(draws: ArrayLike, days: int) -> Array:
    table = np.asarray(draws, dtype=float)
    if table.ndim != 2 or not table.shape[1] or len(table) not in (1, days, days + 1):
        raise CoursewareError(
            f"The draws have shape {table.shape}; give a column for each run, "
            f"with either one row or a row for each of the {days} noisy days."
        )
    if not ((table >= 0) & (table <= 1)).all():
        raise CoursewareError("Every draw must be a number from 0 to 1; correct the table of draws.")
    return table[:days]
