"""The first days of an outbreak, fitted with R_i = k_i * N_0 * exp(k_i * t)."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from courseware.data.series import Series
from courseware.errors import CoursewareError
from courseware.fitting.least_squares import counts_to_fit, known_held, uncertainty
from courseware.fitting.result import FitResult
from courseware.models.limits import require_positive
from courseware.models.sir import Array, exponential

__all__ = ["fit_exponential", "trendline"]

NAMES = ("N_0", "k_i")
SLOWEST, FASTEST = 1e-5, 5.0
LARGEST_EXPONENT = 200  # Squares of exp(k_i * t) must stay well within floating point.


def trendline(series: Series) -> dict[str, float]:
    """``k_i`` and ``N_0`` from a straight line through the logarithms, as a spreadsheet's trendline finds.

    Day 0 is left out, and so is any day whose count has no logarithm.
    """
    observed = counts_to_fit(series, unknowns=1)
    t = np.flatnonzero(observed > 0) + 1
    if len(t) < 2:
        raise CoursewareError(f"A trendline needs two days with {series.kind} above zero; choose more days.")
    k_i, intercept = np.polyfit(t, np.log(observed[t - 1]), 1)
    if k_i < SLOWEST:
        raise _not_growing(series)
    return {"N_0": float(np.exp(intercept) / k_i), "k_i": float(k_i)}


def fit_exponential(series: Series, *, held: Mapping[str, float] | None = None) -> FitResult:
    """Least squares on raw counts. The series starts on day 0, which is left out of the sum.

    ``held`` fixes ``N_0``, ``k_i`` or both.

    >>> from datetime import date
    >>> doubling = Series("Example", "cases", date(2020, 3, 1), (1, 2, 4, 8, 16))
    >>> round(fit_exponential(doubling).parameters["k_i"], 4)
    0.6931
    """
    held = known_held(held, NAMES)
    require_positive(**held)
    free = [name for name in NAMES if name not in held]
    observed = counts_to_fit(series, len(free))
    t = np.arange(1.0, len(observed) + 1)
    k_i = held["k_i"] if "k_i" in held else _best_k_i(series, t, observed, held.get("N_0"))
    if k_i * t[-1] > LARGEST_EXPONENT:
        raise CoursewareError(f"k_i = {k_i:g} outgrows any population in {len(t)} days; use a smaller value.")
    N_0 = held["N_0"] if "N_0" in held else float(_best_N_0(k_i * np.exp(k_i * t), observed))
    if N_0 == 0:
        raise _not_growing(series)
    fitted = k_i * exponential(t, k_i=k_i, N_0=N_0)
    slopes = np.column_stack([fitted / N_0, fitted * (1 / k_i + t)])[:, [name in free for name in NAMES]]
    return FitResult(
        {"N_0": N_0, "k_i": k_i},
        series.dates[1:],
        observed,
        fitted,
        f"{series.kind} per day",
        *uncertainty(free, slopes, fitted - observed),
        notes=(series.note,) if series.note else (),
    )


def _best_N_0(shape: Array, observed: Array) -> Array:
    """The curve is proportional to ``N_0``, so its best value has a closed form."""
    return np.maximum(shape @ observed / np.sum(shape**2, axis=-1), 0)


def _best_k_i(series: Series, t: Array, observed: Array, N_0: float | None) -> float:
    """Scan every plausible rate, which needs no starting point, then refine around the best."""
    from scipy.optimize import minimize_scalar

    def sum_of_squares(k_i: ArrayLike) -> Array:
        k = np.asarray(k_i)[..., np.newaxis]
        shape = k * np.exp(k * t)
        size = _best_N_0(shape, observed)[..., np.newaxis] if N_0 is None else N_0
        return np.sum((size * shape - observed) ** 2, axis=-1)

    rates = np.geomspace(SLOWEST, min(FASTEST, LARGEST_EXPONENT / t[-1]), 100)
    best = int(sum_of_squares(rates).argmin())
    if best == 0 and N_0 is not None:
        raise CoursewareError(f"N_0 = {N_0:g} is too large for these {series.kind}; use a smaller value.")
    if best == 0:
        raise _not_growing(series)
    if best == len(rates) - 1:
        raise CoursewareError(
            f"The {series.kind} for {series.place} jump too suddenly by {series.end} "
            "to give a growth rate; choose another last day."
        )
    bracket = rates[best - 1], rates[best + 1]
    return float(minimize_scalar(sum_of_squares, bounds=bracket, options={"xatol": 1e-12}).x)


def _not_growing(series: Series) -> CoursewareError:
    return CoursewareError(
        f"The {series.kind} for {series.place} do not grow from {series.start} to {series.end}; "
        "choose days at the start of a wave, or fit transitions instead."
    )
