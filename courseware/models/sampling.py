"""What averaging over a window gains: the running mean, and Hoeffding's bound on its error.

The bound holds for ``N_s`` independent values that each lie between 0 and 1.
"""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

from courseware.errors import CoursewareError
from courseware.models.limits import require_positive

__all__ = ["samples_needed", "sampling_bound", "sampling_margin", "window_mean"]


def window_mean(values: ArrayLike, days: int) -> NDArray[np.float64]:
    """The mean of a window around each day, cut short at the ends. An even window has its odd day before.

    >>> window_mean([0, 3, 6, 3], 3).tolist()
    [1.5, 3.0, 4.0, 4.5]
    """
    if not (days >= 1 and days % 1 == 0):
        raise CoursewareError(f"A mean needs a whole number of days, 1 or more, but it was given {days:g}.")
    counts = np.asarray(values, dtype=float)
    firsts = range(-(int(days) // 2), counts.size - int(days) // 2)
    return np.array([counts[max(first, 0) : first + int(days)].mean() for first in firsts])


def sampling_bound(*, N_s: float, epsilon: float) -> float:
    """A ceiling on the chance that the mean is off by ``epsilon`` or more. Above 1 it says nothing.

    >>> round(sampling_bound(N_s=5, epsilon=0.05), 2)
    1.95
    """
    require_positive(N_s=N_s, epsilon=epsilon)
    return 2 * math.exp(-2 * N_s * epsilon**2)


def sampling_margin(*, N_s: float, delta: float = 0.05) -> float:
    """The error that the mean exceeds with a chance of at most ``delta``."""
    require_positive(N_s=N_s)
    return math.sqrt(samples_needed(epsilon=1, delta=delta) / N_s)


def samples_needed(*, epsilon: float, delta: float = 0.05) -> float:
    """The ``N_s``, before rounding up, at which `sampling_bound` falls to ``delta``.

    >>> math.ceil(samples_needed(epsilon=0.05))
    738
    """
    require_positive(epsilon=epsilon)
    if not 0 < delta < 1:
        raise CoursewareError(f"delta is a probability and must lie between 0 and 1, but it is {delta:g}.")
    return math.log(2 / delta) / (2 * epsilon**2)
