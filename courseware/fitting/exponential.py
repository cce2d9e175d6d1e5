"""The first days of an outbreak, fitted with R_i = k_i * N_0 * exp(k_i * t)."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from courseware.data.series import Series
from courseware.errors import CoursewareError
from courseware.fitting.least_squares import counts_to_fit, described, known_held, quantity_of, uncertainty
from courseware.fitting.quality import judged, not_pinned
from courseware.fitting.result import FitResult
from courseware.models.limits import require_positive
from courseware.models.sir import Array

__all__ = ["fit_exponential", "trendline"]

NAMES = ("N_0", "k_i")
SLOWEST, FASTEST = 1e-5, 5.0
SMALLEST_COUNT = 0.001  # A curve that starts below this has passed over the first counts.
LARGEST_EXPONENT = 200  # Squares of exp(k_i * t) must stay well within floating point.


def counted(series: Series, *, k_i: ArrayLike, N_0: float = 1.0) -> Array:
    """What each count would be: the day's rate, the total of the week that ends then, or the number ill."""
    k = np.asarray(k_i, dtype=float)[..., np.newaxis]
    share = 1.0 if series.kind == "ill" else k if series.step == 1 else -np.expm1(-k * series.step)
    return N_0 * share * np.exp(k * series.days)


def trendline(series: Series) -> dict[str, float]:
    """``k_i`` and ``N_0`` from a straight line through the logarithms, as a spreadsheet's trendline finds.

    Day 0 is left out, and so is any day whose count has no logarithm.
    """
    observed = counts_to_fit(series, unknowns=1)
    positive = observed > 0
    if positive.sum() < 2:
        raise CoursewareError(
            f"A trendline needs two {series.period}s with counts above zero; choose more {series.period}s."
        )
    k_i, intercept = np.polyfit(series.days[1:][positive], np.log(observed[positive]), 1)
    if k_i < SLOWEST:
        raise _not_growing(series)
    return {"N_0": float(np.exp(intercept) / counted(series, k_i=k_i)[0]), "k_i": float(k_i)}


def fit_exponential(series: Series, *, held: Mapping[str, float] | None = None) -> FitResult:
    """Least squares on raw counts. The series starts on day 0, which is left out of the sum.

    ``held`` fixes ``N_0``, ``k_i`` or both. ``k_i`` is per day, and a week's count is the total of its seven days.

    >>> from datetime import date
    >>> doubling = Series("Example", "cases", date(2020, 3, 1), (1, 2, 4, 8, 16))
    >>> round(fit_exponential(doubling).parameters["k_i"], 4)
    0.6931
    """
    held = known_held(held, NAMES)
    require_positive(**held)
    free = [name for name in NAMES if name not in held]
    observed = counts_to_fit(series, len(free))
    t = series.days[1:]
    k_i = held["k_i"] if "k_i" in held else _best_k_i(series, t, observed, held.get("N_0"))
    if k_i * t[-1] > LARGEST_EXPONENT:
        raise CoursewareError(f"k_i = {k_i:g} outgrows any population in {t[-1]:g} days; use a smaller value.")
    N_0 = held["N_0"] if "N_0" in held else float(_best_N_0(counted(series, k_i=k_i)[1:], observed))
    if N_0 == 0:
        raise _not_growing(series)
    parameters = {"N_0": N_0, "k_i": k_i}
    fitted = counted(series, **parameters)[1:]
    # The slope, by k_i, of the logarithm of the share in `counted`.
    by_share = 0 if series.kind == "ill" else 1 / k_i if series.step == 1 else series.step / np.expm1(k_i * series.step)
    slopes = np.column_stack([fitted / N_0, fitted * (by_share + t)])[:, [name in free for name in NAMES]]
    errors, correlations = uncertainty(free, slopes, fitted - observed)
    net = "The ill also recover, so k_i is here the net rate of growth." * (series.kind == "ill")
    notes = (net, series.note)
    fit = FitResult(parameters, series.dates[1:], observed, fitted, quantity_of(series), errors, correlations, notes)
    advice = "An exponential suits only the first rise of a wave; choose days that end well before its peak."
    late = (
        f"The rise comes only in the last {series.period}s, so N_0 and k_i mean little; choose a later --start."
    ) * rises_only_at_the_end(fit)
    return judged(fit, series, advice, [late, not_pinned(errors, parameters)])


def rises_only_at_the_end(fit: FitResult) -> bool:
    """Whether the curve passes over the first counts, in order to reach the last few."""
    half = len(fit.observed) // 2
    counted_early, fitted_early = fit.observed[:half].sum(), fit.fitted[:half].sum()
    return bool(counted_early > 0 and (fit.fitted[0] < SMALLEST_COUNT or fitted_early < counted_early / 10))


def _best_N_0(shape: Array, observed: Array) -> Array:
    """The curve is proportional to ``N_0``, so its best value has a closed form."""
    return np.maximum(shape @ observed / np.sum(shape**2, axis=-1), 0)


def _best_k_i(series: Series, t: Array, observed: Array, N_0: float | None) -> float:
    """Scan every plausible rate, which needs no starting point, then refine around the best."""
    from scipy.optimize import minimize_scalar

    def sum_of_squares(k_i: ArrayLike) -> Array:
        shape = counted(series, k_i=k_i)[..., 1:]
        size = _best_N_0(shape, observed)[..., np.newaxis] if N_0 is None else N_0
        return np.sum((size * shape - observed) ** 2, axis=-1)

    rates = np.geomspace(SLOWEST, min(FASTEST, LARGEST_EXPONENT / t[-1]), 100)
    best = int(sum_of_squares(rates).argmin())
    if best == 0 and N_0 is not None:
        raise CoursewareError(f"N_0 = {N_0:g} is too large for these counts; use a smaller value.")
    if best == 0:
        raise _not_growing(series)
    if best == len(rates) - 1:
        raise CoursewareError(
            f"{described(series)} jump too suddenly to give a growth rate; choose another last {series.period}."
        )
    bracket = rates[best - 1], rates[best + 1]
    return float(minimize_scalar(sum_of_squares, bounds=bracket, options={"xatol": 1e-12}).x)


def _not_growing(series: Series) -> CoursewareError:
    return CoursewareError(
        f"{described(series)} do not grow; choose {series.period}s at the start of a wave, or fit transitions instead."
    )
