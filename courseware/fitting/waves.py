"""Shur's waves fitted to any daily series, added together or multiplied by events."""

import math
from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from courseware.data.series import Series
from courseware.errors import CoursewareError
from courseware.fitting.least_squares import known_held
from courseware.fitting.result import FitResult
from courseware.fitting.wave_search import Search, additive_starts, multiplicative_starts
from courseware.models.limits import require_positive
from courseware.models.sampling import window_mean
from courseware.models.waves import EVENT_NAMES, WAVE_NAMES, combined_waves

__all__ = ["fit_wave", "fit_wave_curve", "fit_waves"]

LOGARITHMIC = ("height_", "width_", "tau_beta_")


def fit_waves(
    series: Series,
    *,
    count: int = 3,
    held: Mapping[str, float] | None = None,
    multiplicative: bool = False,
    smooth: int = 10,
) -> FitResult:
    """Least squares from starts that it finds itself. The same series always gives the same fit.

    The result is a local optimum. Its standard errors name the free parameters but are NaN, since smoothing
    ties neighbouring days together.

    Parameters
    ----------
    series
        Daily counts, from day 0. Negative days are set to zero.
    count
        The number of waves to add, or with ``multiplicative`` the number of events that multiply one wave.
    held
        Parameters to keep fixed, named as in `combined_waves`. Waves and events are numbered in time order,
        as they stand before anything is held.
    smooth
        The days in the centred mean that is fitted; 1 fits the counts as they are.

    Examples
    --------
    >>> from datetime import date
    >>> from courseware.data.bundled import us_cases
    >>> fit = fit_waves(us_cases().between(date(2020, 3, 1), date(2020, 9, 1)), count=2)
    >>> list(fit.parameters)[:4], fit.r_squared > 0.98
    (['height_1', 't_c_1', 'width_1', 'skew_1'], True)
    """
    series.require_daily("This fit")
    observed = window_mean(np.maximum(series.values, 0), smooth)
    t = np.arange(observed.size)
    parameters = fit_wave_curve(t, observed, count=count, held=held, multiplicative=multiplicative)
    notes = _notes(series, parameters, smooth)
    fitted = combined_waves(t, parameters)
    errors = {name: math.nan for name in parameters if name not in (held or {})}
    return FitResult(parameters, series.dates, observed, fitted, f"{series.kind} per day", errors, notes=notes)


def fit_wave(t: ArrayLike, y: ArrayLike) -> dict[str, float]:
    """The keywords of the one `wave` that best fits a curve, such as SIR's infection rate.

    >>> from courseware.models.stretch import outbreak
    >>> run = outbreak(range(150), beta=0.2, tau_0=4, f_0=0.001)
    >>> round(fit_wave(run.t, run.incidence)["t_c"])
    33
    """
    return dict(zip(WAVE_NAMES, fit_wave_curve(t, y, count=1).values(), strict=True))


def fit_wave_curve(
    t: ArrayLike,
    y: ArrayLike,
    *,
    count: int = 3,
    held: Mapping[str, float] | None = None,
    multiplicative: bool = False,
) -> dict[str, float]:
    """As `fit_waves`, for plain arrays and with no smoothing. A NaN, as in a table's row 0, is left out."""
    fewest = 0 if multiplicative else 1
    if not (count >= fewest and count % 1 == 0):
        raise CoursewareError(f"The count must be a whole number of at least {fewest}, but it is {count:g}.")
    waves, events = (1, int(count)) if multiplicative else (int(count), 0)
    search = _search(t, y, waves, events)
    names = _names(WAVE_NAMES, waves) + _names(EVENT_NAMES, events)
    held = known_held(held, names)
    fixed = np.array([_encode(name, held[name]) if name in held else np.nan for name in names])
    free = np.isnan(fixed)
    if not free.any():
        return {name: held[name] for name in names}

    starts = multiplicative_starts(search, events) if multiplicative else additive_starts(search)
    fits = [search.in_time_order(search.finish(x)) for x in starts]
    if held:
        starts = [np.where(free, search.in_time_order(x), fixed) for x in fits + starts]
        fits = [search.finish(x, free) for x in starts]
    best = min(fits, key=search.cost)
    return {name: _decode(name, value) for name, value in zip(names, best.tolist(), strict=True)} | held


def _search(t: ArrayLike, y: ArrayLike, waves: int, events: int) -> Search:
    times, counts = np.asarray(t, dtype=float), np.asarray(y, dtype=float)
    if times.ndim != 1 or times.shape != counts.shape or not (np.diff(times) > 0).all():
        raise CoursewareError("The times and the counts must be two lists of one length, in time order.")
    known = np.isfinite(counts) & np.isfinite(times)
    times, counts = times[known], np.maximum(counts[known], 0)
    unknowns = len(WAVE_NAMES) * waves + len(EVENT_NAMES) * events
    if counts.size <= unknowns:
        raise CoursewareError(
            f"{counts.size} days cannot fix {unknowns} parameters; use a longer period or a lower count."
        )
    if not counts.any():
        raise CoursewareError("No day has a count above zero; choose a place and period that have some.")
    return Search(times, counts, waves)


def _names(stems: tuple[str, ...], count: int) -> list[str]:
    return [f"{stem}_{n}" for n in range(1, count + 1) for stem in stems]


def _encode(name: str, value: float) -> float:
    if name.startswith(LOGARITHMIC):
        require_positive(**{name: value})
        return math.log(value)
    if name.startswith("beta_"):
        if value >= 1:
            raise CoursewareError(f"{name} = {value:g} would leave no counts to fit; hold it below 1.")
        return math.log1p(-value)
    return value


def _decode(name: str, value: float) -> float:
    if name.startswith(LOGARITHMIC):
        return math.exp(value)
    return -math.expm1(value) if name.startswith("beta_") else value


def _notes(series: Series, parameters: Mapping[str, float], smooth: int) -> tuple[str, ...]:
    negative = int(np.sum(series.values < 0))
    last = len(series.counts) - 1
    cut_off = [name for name, day in parameters.items() if name.startswith("t_c_") and not 0 <= day <= last]
    notes = [
        f"The fit is to a centred {smooth}-day mean, cut short at the two ends."
        if smooth > 1
        else "The fit is to the daily counts, with no smoothing.",
        f"Negative daily counts were set to zero ({negative} of {last + 1} days)." if negative else "",
        f"Day 0 is {series.start}.",
        *(f"{name} lies outside the data, so that wave's height and day are guesses." for name in cut_off),
        series.note,
    ]
    return tuple(note for note in notes if note)
