"""Following differential equations accurately enough to judge a spreadsheet's steps by."""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from courseware.errors import CoursewareError

__all__: list[str] = []

Array = NDArray[np.float64]
Slopes = Callable[[float, Array], ArrayLike]


def require_times(t: ArrayLike) -> Array:
    """Refuse anything but one or more days that run forwards from day 0."""
    days = np.atleast_1d(np.asarray(t, dtype=float))
    if days.ndim > 1 or not (days.size and np.isfinite(days).all() and (np.diff(days, prepend=0) >= 0).all()):
        raise CoursewareError("The times t must be a list of days in rising order, with none before day 0.")
    return days


def follow(slopes: Slopes, start: Sequence[float], t: Array) -> Array:
    """The solution that leaves ``start`` on day 0: one row per variable, one column per time."""
    from scipy.integrate import solve_ivp

    path = solve_ivp(slopes, (0, t[-1]), start, "DOP853", dense_output=True, rtol=1e-11, atol=1e-14)
    if not path.success:
        raise CoursewareError(f"The solution runs away near day {path.t[-1]:.4g}; use smaller rates.")
    return path.sol(t)


def first_fall(slopes: Slopes, start: Sequence[float], growth: Callable[[Array], float], within: float) -> float | None:
    """The first day on which ``growth`` is no longer positive, if there is one ``within`` so many days."""
    from scipy.integrate import solve_ivp

    def crossing(_: float, y: Array) -> float:
        return growth(y)

    if growth(np.array(start)) <= 0:
        return 0.0
    crossing.terminal = True  # type: ignore[attr-defined]
    path = solve_ivp(slopes, (0, within), np.array(start), "DOP853", events=crossing, rtol=1e-12, atol=1e-14)
    return float(path.t_events[0][0]) if path.t_events[0].size else None
