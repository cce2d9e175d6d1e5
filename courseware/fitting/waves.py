"""Shur's waves fitted to any series, added together or multiplied by events."""

import math
from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from courseware.data.series import Series
from courseware.errors import CoursewareError
from courseware.fitting.least_squares import known_held, points_needed, quantity_of, uncertainty
from courseware.fitting.quality import at_limit, judged, not_pinned
from courseware.fitting.result import FitResult
from courseware.fitting.scale import follows_papers, most_parameters, smoothing, wave_count
from courseware.fitting.search.waves import Search, additive_starts, multiplicative_starts
from courseware.models.limits import require_positive
from courseware.models.sampling import window_mean
from courseware.models.sir import Array
from courseware.models.waves import EVENT_NAMES, WAVE_NAMES, combined_waves

__all__ = ["fit_wave", "fit_wave_curve", "fit_waves"]

LOGARITHMIC = ("height_", "width_", "tau_beta_")
SHURS_COUNT, SHURS_MEAN = 3, 10
MOST_CHOSEN = 12  # The search slows with the square of the number of waves.


def fit_waves(
    series: Series,
    *,
    count: int | None = None,
    held: Mapping[str, float] | None = None,
    multiplicative: bool = False,
    smooth: int | None = None,
) -> FitResult:
    """Least squares from starts that it finds itself. The same series always gives the same fit.

    The result is a local optimum. Its standard errors name the free parameters but are NaN, since smoothing
    ties neighbouring days together.

    Parameters
    ----------
    series
        Counts from day 0; negative ones are set to zero. Times are in days, and heights in the counts' own unit.
    count
        The number of waves to add, or with ``multiplicative`` the number of events that multiply one wave.
        By default, the waves that the counts show and can bear; 3 for the publishers' COVID-19 counts.
    held
        Parameters to keep fixed, named as in `combined_waves`. Waves and events are numbered in time order,
        as they stand before anything is held.
    smooth
        The days in the centred mean that is fitted; 1 fits the counts as they are. By default 10, or 1 for
        weekly counts, the number ill, and waves so narrow that a mean would flatten them.

    Examples
    --------
    >>> from datetime import date
    >>> from courseware.data.bundled import us_cases
    >>> fit = fit_waves(us_cases().between(date(2020, 3, 1), date(2020, 9, 1)), count=2)
    >>> list(fit.parameters)[:4], fit.r_squared > 0.98
    (['height_1', 't_c_1', 'width_1', 'skew_1'], True)
    """
    smooth = _usual_mean(series) if smooth is None else smooth
    if series.step > 1 and smooth != 1 and smooth % series.step:
        raise CoursewareError(f"Weekly counts have no {smooth:g}-day mean; smooth over whole weeks, such as 21 days.")
    window = smooth if series.step == 1 or smooth == 1 else smooth // series.step
    observed = window_mean(np.maximum(series.values, 0), window)
    held = dict(held or {})
    count = _usual_count(series, observed, held, multiplicative) if count is None else count
    parameters = _fit(series.days, observed, count, held, multiplicative, series.period)
    fitted = combined_waves(series.days, parameters)
    errors = {name: math.nan for name in parameters if name not in held}
    notes = _notes(series, smooth if window > 1 else 1)
    fit = FitResult(parameters, series.dates, observed, fitted, quantity_of(series), errors, notes=notes)
    return judged(fit, series, "Try another --count, or fewer days.", _warnings(fit, series, window))


def _usual_mean(series: Series) -> int:
    long_record = follows_papers(series) and len(series.counts) >= 2 * SHURS_MEAN
    return SHURS_MEAN if long_record or smoothing(series) > 1 else 1


def _usual_count(series: Series, observed: Array, held: Mapping[str, float], multiplicative: bool) -> int:
    """Each wave after the first takes one more wave, or one event."""
    shown = SHURS_COUNT if follows_papers(series) else min(wave_count(series), MOST_CHOSEN) - multiplicative
    named = [number for number in range(1, SHURS_COUNT + 1) for name in held if name.endswith(f"_{number}")]
    room = most_parameters(observed) + len(held)
    if multiplicative:
        named = named if any("beta" in name for name in held) else []
        return max(0, *named, min(shown, (room - len(WAVE_NAMES)) // len(EVENT_NAMES)))
    return max(1, *named, min(shown, room // len(WAVE_NAMES)))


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
    return _fit(t, y, count, held or {}, multiplicative, "day")


def _fit(
    t: ArrayLike, y: ArrayLike, count: int, held: Mapping[str, float], multiplicative: bool, period: str
) -> dict[str, float]:
    fewest = 0 if multiplicative else 1
    if not (count >= fewest and count % 1 == 0):
        raise CoursewareError(f"The count must be a whole number of at least {fewest}, but it is {count:g}.")
    waves, events = (1, int(count)) if multiplicative else (int(count), 0)
    names = _names(WAVE_NAMES, waves) + _names(EVENT_NAMES, events)
    held = known_held(held, names)
    search = _search(t, y, waves, len(names) - len(held), period)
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


def _search(t: ArrayLike, y: ArrayLike, waves: int, unknowns: int, period: str) -> Search:
    times, counts = np.asarray(t, dtype=float), np.asarray(y, dtype=float)
    if times.ndim != 1 or times.shape != counts.shape or not (np.diff(times) > 0).all():
        raise CoursewareError("The times and the counts must be two lists of one length, in time order.")
    known = np.isfinite(counts) & np.isfinite(times)
    times, counts = times[known], np.maximum(counts[known], 0)
    if counts.size and not counts.any():
        raise CoursewareError(f"No {period} has a count above zero; choose a place and period that have some.")
    if unknowns > most_parameters(counts) or counts.size < 2:
        idle = " that are mostly zeros" * (counts.size >= points_needed(unknowns) > 1)
        raise CoursewareError(
            f"{counts.size} {period}s{idle} cannot fix {unknowns} parameters, which need "
            f"{max(points_needed(unknowns), 2)} {period}s of an outbreak; use a longer period or a lower count."
        )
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


def _notes(series: Series, smooth: int) -> tuple[str, ...]:
    negative = int(np.sum(series.values < 0))
    counts = "daily counts" if series.step == 1 else "weekly counts"
    return (
        f"The fit is to a centred {smooth}-day mean, cut short at the two ends."
        if smooth > 1
        else f"The fit is to the {counts}, with no smoothing.",
        f"Negative {counts} were set to zero ({negative} of {len(series.counts)} {series.period}s)." * bool(negative),
        f"Day 0 is {series.start}." if series.dated else f"Times are in days since {series.when(series.start)}.",
        "Times and widths are in days, and heights are weekly counts." * (series.step > 1),
        series.note,
    )


def _warnings(fit: FitResult, series: Series, window: int) -> list[str]:
    values, names = fit.parameters, list(fit.standard_errors)
    search = Search(series.days, fit.observed, sum(name.startswith("height_") for name in values))
    x = np.array([_encode(name, value) for name, value in values.items()])
    free = np.array([name in names for name in values])
    low, high = search.bounds(x)
    # A mean of so many counts has that many times fewer independent misses.
    misses = (fit.fitted - fit.observed) * math.sqrt(window)
    errors = uncertainty(names, search.curve_and_slopes(x)[1][:, free], misses)[0]
    # A day is judged against the length of its own wave or event. The other errors are of logarithms, or a skew.
    spans = {name: name.replace("t_c", "width").replace("t_beta", "tau_beta") for name in names}
    sizes = {name: 1.0 if span == name else 4 * values[span] for name, span in spans.items()}
    cut_off = [name for name, day in values.items() if name.startswith("t_c_") and not 0 <= day <= series.days[-1]]
    return [
        at_limit(names, x[free], (low[free], high[free]), "another shape or number of waves may suit better"),
        not_pinned(errors, sizes),
        *(f"{name} lies outside the data, so that wave's height and day are guesses." for name in cut_off),
    ]
