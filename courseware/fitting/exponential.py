"""The first days of an outbreak, fitted with R_i = k_i * N_0 * exp(k_i * t)."""

from collections.abc import Mapping

import numpy as np

from courseware.data.series import Series
from courseware.fitting.result import FitResult
from courseware.models.sir import exponential

__all__ = ["fit_exponential", "trendline"]


def trendline(series: Series) -> dict[str, float]:
    """``k_i`` and ``N_0`` from a straight line through the logarithms, as a spreadsheet's trendline finds."""
    t = np.flatnonzero(series.values[1:] > 0) + 1
    k_i, intercept = np.polyfit(t, np.log(series.values[t]), 1)
    return {"N_0": float(np.exp(intercept) / k_i), "k_i": float(k_i)}


def fit_exponential(series: Series, *, held: Mapping[str, float] | None = None) -> FitResult:
    """Least squares on raw counts. The series starts on day 0, which is left out of the sum."""
    from scipy.optimize import least_squares

    held = dict(held or {})
    t, observed = np.arange(1, len(series.counts)), series.values[1:]
    start = {name: value for name, value in trendline(series).items() if name not in held}

    def curve(free: np.ndarray) -> np.ndarray:
        values = held | dict(zip(start, free, strict=True))
        return values["k_i"] * exponential(t, **values)

    best = least_squares(lambda free: curve(free) - observed, list(start.values()), bounds=(0, np.inf)).x
    parameters = held | dict(zip(start, best.tolist(), strict=True))
    return FitResult(parameters, series.dates[1:], observed, curve(best), f"{series.kind} per day")
