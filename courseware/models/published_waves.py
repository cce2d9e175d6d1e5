"""The additive fits to daily COVID-19 cases that Bender and colleagues published.

The numbers are Table II of C. Bender, A. Ghosh, H. Vakili, P. Ghosh and A. W. Ghosh, "A simplified
drift-diffusion model for pandemic propagation" (2023), fitted to counts from Our World in Data.
"""

from datetime import date
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from courseware.errors import CoursewareError
from courseware.models.waves import pandemic_wave

__all__ = ["DAY_ZERO", "TABLE_II", "PublishedWave", "published_cases"]


class PublishedWave(NamedTuple):
    """One wave in the table's symbols: its onset is ``t_b``, its pool ``N_0**2``, its ``f_0`` ``1/N_0``."""

    tau_0: float
    alpha: float
    t_b: float
    N_0: float


TABLE_II = {
    "United States": (
        PublishedWave(1, 0.13, 53, 800),
        PublishedWave(3.5, 0.08, 124, 1405),
        PublishedWave(5, 0.07, 234, 3205),
        PublishedWave(6.3, 0.06, 370, 1200),
        PublishedWave(5, 0.07, 500, 2600),
        PublishedWave(4, 0.07, 660, 5600),
    ),
    "India": (
        PublishedWave(22.8, 0.02, 13, 3100),
        PublishedWave(4.3, 0.06, 390, 3600),
        PublishedWave(1, 0.055, 695, 650),
    ),
    "New Zealand": (
        PublishedWave(4.8, 0.02, 13, 40),
        PublishedWave(3.3, 0.08, 534, 35),
        PublishedWave(8, 0.055, 580, 90),
    ),
    "South Korea": (
        PublishedWave(3.3, 0.02, 23, 92),
        PublishedWave(2.6, 0.09, 198, 78),
        PublishedWave(5.7, 0.05, 295, 180),
        PublishedWave(10.7, 0.13, 320, 280),
        PublishedWave(3, 0.12, 520, 185),
        PublishedWave(2.4, 0.08, 597, 160),
        PublishedWave(2.9, 0.08, 660, 365),
    ),
}

DAY_ZERO = {
    "United States": date(2020, 1, 22),
    "India": date(2020, 1, 30),
    "New Zealand": date(2020, 2, 28),
    "South Korea": date(2020, 1, 22),
}
"""The paper names no day 0. Each country's first case in the Johns Hopkins series makes its table fit."""


def published_cases(t: ArrayLike, place: str, *, as_printed: bool = False) -> NDArray[np.float64]:
    """The table's daily cases, ``t`` days after `DAY_ZERO`.

    The paper's equation 18 lacks a factor of ``1/tau``, which is restored unless ``as_printed``.
    Either way a wave is zero where its ``tau`` is not positive.

    >>> round(float(published_cases(320, "United States")))
    237499
    """
    if place not in TABLE_II:
        raise CoursewareError(f"The table has no fit for {place}; choose from {', '.join(TABLE_II)}.")
    days = np.asarray(t, dtype=float)
    total = np.zeros_like(days)
    for tau_0, alpha, t_b, N_0 in TABLE_II[place]:
        cases = pandemic_wave(days, N_t=N_0**2, f_0=1 / N_0, tau_0=tau_0, alpha=alpha, t_0=t_b)
        total += cases * (tau_0 + alpha * (days - t_b)) if as_printed else cases
    return total
