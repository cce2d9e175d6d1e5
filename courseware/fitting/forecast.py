"""Smoothing reported counts, and scoring a forecast against them."""

import numpy as np
from numpy.typing import ArrayLike

from courseware.errors import CoursewareError
from courseware.models.sir import Array

__all__ = ["centred_mean", "mean_absolute_percentage_error", "trailing_mean"]


def trailing_mean(values: ArrayLike, window: int = 7) -> Array:
    """The mean of each day and the days before it; NaN until the window is full.

    >>> trailing_mean([1, 2, 6, 1], window=3).tolist()
    [nan, nan, 3.0, 3.0]
    """
    return _moving_mean(values, window, before=window - 1)


def centred_mean(values: ArrayLike, window: int = 7) -> Array:
    """The mean of each day and as many days after it as before; NaN where some are lacking.

    >>> centred_mean([1, 2, 6, 1], window=3).tolist()
    [nan, 3.0, 3.0, nan]
    """
    if window % 2 == 0:
        raise CoursewareError(f"A window of {window} days has no middle day; use an odd number.")
    return _moving_mean(values, window, before=window // 2)


def _moving_mean(values: ArrayLike, window: int, before: int) -> Array:
    if window < 1:
        raise CoursewareError(f"The window must be at least one day, but it is {window}.")
    counts = np.asarray(values, dtype=float)
    means = np.full(len(counts), np.nan)
    if len(counts) >= window:
        full = np.convolve(counts, np.ones(window), mode="valid") / window
        means[before : before + len(full)] = full
    return means


def mean_absolute_percentage_error(*, observed: ArrayLike, forecast: ArrayLike) -> float:
    """The mean miss, in per cent of what was observed. A single number forecasts every day alike.

    >>> mean_absolute_percentage_error(observed=[100, 200], forecast=[125, 100])
    37.5
    """
    actual, expected = np.asarray(observed, dtype=float), np.asarray(forecast, dtype=float)
    if not actual.size or (expected.ndim and expected.shape != actual.shape):
        raise CoursewareError(
            f"There are {actual.size} observed days and {expected.size} forecast; give the same days of each."
        )
    if not (np.isfinite(actual) & np.isfinite(expected) & (actual != 0)).all():
        raise CoursewareError(
            "A percentage error needs a forecast and an observed count other than zero on every day; "
            "leave out the days that lack one."
        )
    return float(100 * np.mean(np.abs((expected - actual) / actual)))
