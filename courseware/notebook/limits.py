"""Axis limits that hold every point, and are round enough to stay put while a slider moves a little."""

import math
from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

__all__: list[str] = []

_LADDER = (1, 1.5, 2, 3, 4, 6, 8, 10)
_ROOM = 0.03


def _extremes(arrays: Iterable[ArrayLike], positive: bool = False) -> tuple[float, float]:
    values = np.concatenate([np.asarray(array, dtype=float).ravel() for array in (np.empty(0), *arrays)])
    values = values[np.isfinite(values) & (values > 0 if positive else True)]
    return (float(values.min()), float(values.max())) if values.size else (1.0, 1.0)


def _round_up(size: float) -> float:
    if size <= 0:
        return 0.0
    power = 10.0 ** math.floor(math.log10(size))
    return next(rung * power for rung in _LADDER if rung * power >= size * (1 - 1e-12))


def vertical_limits(arrays: Iterable[ArrayLike], log: bool) -> tuple[float, float]:
    """
    >>> vertical_limits([[3, 141]], log=False), vertical_limits([[0, 3, 141]], log=True)
    ((-4.5, 154.5), (0.8, 1250.0))
    """
    low, high = _extremes(arrays, positive=log)
    if log:
        return 0.8 * 10.0 ** math.floor(math.log10(low)), 1.25 * 10.0 ** math.ceil(math.log10(high))
    low, high = -_round_up(-low), _round_up(high)
    room = _ROOM * (high - low or 1)
    return low - room, high + room


def horizontal_limits(arrays: Iterable[ArrayLike]) -> tuple[float, float]:
    low, high = _extremes(arrays)
    notch = _round_up((high - low) / 30) or 1
    return (math.floor(low / notch + 1e-9) - 0.3) * notch, (math.ceil(high / notch - 1e-9) + 0.3) * notch
