"""What an outbreak's own counts say about how to fit it: its waves, its early growth, and how much it can bear."""

import math
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from courseware.data.reading.publishers import CREDITS
from courseware.data.series import Series, runs_of
from courseware.errors import CoursewareError
from courseware.models.sampling import window_mean
from courseware.models.sir import Array

__all__ = ["early_growth", "first_wave", "most_parameters", "outbreak", "smoothing", "wave_count"]

WEEK = 7
POINTS_PER_PARAMETER = 1.5
FEWEST_GROWTH_STEPS = 3  # after day 0, for two parameters
FEWEST_AFTER_PEAK = 3
# A 7-day mean lowers a wave that is this many days across, at half its height, by under 3%.
NARROWEST_SMOOTHED = 21
WIDTHS = 4  # A wave that has not stirred this many of its widths from its peak stands on a background.
SIZEABLE = 30  # cases a day at its peak, for a wave to count as the first although later ones dwarf it
# A wave stands out from the dips beside it by these shares of the tallest wave and of itself, and from the noise.
OF_TALLEST, OF_ITSELF, NOISES = 0.08, 0.4, 5.0
SPELLS = 2.5  # standard deviations
# Cases before a long silence are strays if they are no more than this many, or this share of the rise.
FEW_STRAYS, STRAY_SHARE = 3, 0.1
# Chance hardly ever gives a zero where the daily mean is this high. So many zeros there are days without a report.
BUSY, SILENT_SHARE, FEWEST_WEEKS = 5, 0.25, 8
BY_WEEK = "Many days have no count of their own, so the counts were added up by week, and dated by each week's last day"


class _Wave(NamedTuple):
    """Positions in the series, and the days across at half its height."""

    first: int
    peak: int
    last: int
    width: float


def wave_count(series: Series) -> int:
    """The waves that stand out from the noise, those cut off by either end included; 0 if nothing was counted.

    >>> wave_count(Series.numbered("Town", "cases", 1, (1, 20, 90, 30, 4, 2, 3, 25, 60, 20, 1)))
    2
    """
    return len(_waves(series))


def smoothing(series: Series) -> int:
    """The days in a centred mean that evens out the weekdays and spares the peaks: 7, or else 1 for none."""
    waves = _waves(series)
    broad = bool(waves) and min(wave.width for wave in waves) >= NARROWEST_SMOOTHED
    return WEEK if broad and series.step == 1 and series.kind != "ill" else 1


def most_parameters(counts: Series | ArrayLike) -> int:
    """How many parameters the counts can bear: two for every three points. Zeros at either end count as one.

    >>> most_parameters([0, 0, 0, 1, 5, 9, 4, 1])
    4
    """
    values = counts.values if isinstance(counts, Series) else np.asarray(counts, dtype=float)
    seen = np.flatnonzero(values > 0)
    points = len(values[max(seen[0] - 1, 0) : seen[-1] + 2]) if seen.size else 0
    return math.floor(points / POINTS_PER_PARAMETER)


def outbreak(series: Series) -> Series:
    """The series without the zeros and stray cases before its first wave, or the zeros after its last count."""
    last = int(np.flatnonzero(series.values > 0).max(initial=0)) + 1
    return _part(series, _some_waves(series)[0].first, min(last, len(series.counts) - 1))


def first_wave(series: Series) -> Series:
    """The first wave that rises within the series, from its first steady count to the dip after it."""
    waves = _waves_from_the_start(series)
    wave = next((wave for wave in waves if wave.peak - wave.first > 1), waves[0])
    wave = _above_background(wave, series)
    return _part(series, wave.first, wave.last)


def early_growth(series: Series) -> Series:
    """The first rise, from its first steady count until it has half its height. It always ends before a peak.

    Refused if no rise has day 0 and three more counts.

    >>> early_growth(Series.numbered("Town", "cases", 1, (0, 1, 2, 4, 8, 16, 32, 64, 90, 70, 40, 9))).counts
    (1, 2, 4, 8, 16, 32, 64)
    """
    waves, end = _waves_from_the_start(series), len(series.counts) - 1
    trend = _trend(series)[0]
    for first, peak, _, _ in (_above_background(wave, series) for wave in waves):
        half = first + int(np.argmax(trend[first : peak + 1] >= (trend[first] + trend[peak]) / 2))
        still_growing = peak == end and end - half <= (end - first) / 3
        last = end if still_growing else max(half, first + FEWEST_GROWTH_STEPS)
        last = min(last, end if peak == end else peak - 1)
        if last - first >= FEWEST_GROWTH_STEPS:
            return _part(series, first, last)
    raise CoursewareError(
        f"In {series.place}, the counts never rise for {FEWEST_GROWTH_STEPS + 1} {series.period}s before a peak, "
        "so they show no early growth to fit; use counts that begin earlier in the outbreak."
    )


def shows_outbreak(series: Series) -> bool:
    """Whether the counts rise or fall by more than their scatter would by chance, or run high and low in spells."""
    trend, noise = _trend(series)
    roots = np.sqrt(_counts(series))
    roots -= roots.mean()
    # By chance, the correlation of neighbours scatters by one over the root of their number.
    in_spells = roots[1:] @ roots[:-1] > SPELLS * (roots @ roots) / math.sqrt(len(roots)) + 1e-9
    # The extremes of n chance values lie about sqrt(2 ln n) standard deviations to each side. One more is a margin.
    by_chance = 2 * (math.sqrt(2 * math.log(len(roots))) + 1) * noise
    return bool(in_spells or np.ptp(np.sqrt(trend)) > by_chance)


def comes_in_lumps(series: Series) -> bool:
    """Whether many days in the thick of a long outbreak have no count of their own, so that weeks serve better.

    A share of a later report is no better than a zero: even shares hide the noise, and any bump then seems a wave.
    The papers' own series keep their days.
    """
    is_daily = series.step == 1 and series.dated and series.kind != "ill"
    if not is_daily or follows_papers(series) or len(series.counts) < FEWEST_WEEKS * WEEK:
        return False
    counts = _counts(series)
    busy = window_mean(counts, WEEK) >= BUSY
    return bool(busy.sum() >= 4 * WEEK and np.mean(((counts == 0) | ~series.reported)[busy]) > SILENT_SHARE)


def in_weeks(series: Series) -> Series:
    """Daily counts as the totals of whole weeks, counted back from the last day and dated by their last days."""
    skipped = len(series.counts) % WEEK
    counts, reported = series.values[skipped:].reshape(-1, WEEK), series.reported[skipped:].reshape(-1, WEEK)
    # A day without a report adds nothing, so it leaves the week's total a sum of reports. A share of one does not.
    totals, filled = counts.sum(axis=1), runs_of((~reported & (counts != 0)).any(axis=1) | ~reported.any(axis=1))
    return replace(
        series, start=series.dates[skipped + WEEK - 1], counts=tuple(totals.tolist()), step=WEEK, filled=filled
    )


def has_turned(series: Series) -> bool:
    """Whether enough counts follow the highest to show a fall, and not just a late report or a quiet weekend."""
    peak = int(series.values.argmax())
    return len(series.counts) - 1 - peak >= max(FEWEST_AFTER_PEAK, peak / 5)


def follows_papers(series: Series) -> bool:
    """Whether these are a publisher's daily COVID-19 counts, for which the papers' own choices are the defaults."""
    daily = series.step == 1 and series.dated and series.kind != "ill"
    return daily and any(credit in series.credit for credit in CREDITS)


def _part(series: Series, first: int, last: int) -> Series:
    dates = series.dates
    return series.between(dates[first], dates[last])


def _counts(series: Series) -> Array:
    return np.maximum(np.nan_to_num(series.values, posinf=0), 0)


def _trend(series: Series) -> tuple[Array, float]:
    """The counts with their noise damped, and the scatter that is left in their square roots."""
    counts = _counts(series)
    if series.step == 1 and len(counts) >= 4 * WEEK:
        weekly = window_mean(counts, WEEK)
        if np.sum(weekly > weekly.max() / 2) >= 2 * WEEK:
            return window_mean(weekly, WEEK), 0.31 * _noise(counts, weekly, WEEK)
    trend = np.convolve(np.pad(counts, 1, mode="edge"), [0.25, 0.5, 0.25], mode="valid")
    return trend, 0.61 * _noise(counts, trend, 1)


def _noise(counts: Array, trend: Array, lag: int) -> float:
    """The scatter of the counts' square roots where the outbreak is large, apart from any rhythm of ``lag`` steps."""
    rises = np.diff(np.sqrt(counts))
    bends = np.abs(rises[lag:] - rises[:-lag])[trend[lag:-1] > OF_TALLEST * trend.max()]
    # For normal noise their median is about 1.5 standard deviations. Chance alone gives a scatter of a half.
    return max(0.5, float(np.median(bends)) / 1.5) if bends.size else 0.5


def _some_waves(series: Series) -> list[_Wave]:
    if waves := _waves(series):
        return waves
    raise CoursewareError(f"In {series.place}, no count is above zero, so there is no outbreak to fit.")


def _waves_from_the_start(series: Series) -> list[_Wave]:
    """The waves; or, if the first dwarfs earlier ones that rose and fell in their own right, those."""
    waves, trend = _some_waves(series), _trend(series)[0]
    quiet = np.flatnonzero(trend[: waves[0].peak] < 2 * OF_TALLEST * trend.max())
    for end in quiet[-1:].tolist():
        before = _part(series, 0, end)
        if trend[:end].max(initial=0) >= SIZEABLE * series.step:
            earlier = _waves_from_the_start(before)
            first, peak, last, _ = earlier[0]
            before_peak, after_peak = trend[first : peak + 1].min(), trend[peak : last + 1].min()
            if trend[peak] > max(5 * before_peak, 2 * after_peak, SIZEABLE * series.step):
                return earlier
    return waves


def _above_background(wave: _Wave, series: Series) -> _Wave:
    """The wave without the long, level stretches that an endemic disease has before and after it."""
    trend, reach = _trend(series)[0], max(WIDTHS * wave.width / series.step, 2 * WEEK)

    def kept(side: Array) -> int:
        """How many steps of one side, which ends at the peak, belong to the wave."""
        if len(side) <= reach:
            return len(side) - 1
        farthest, nearer = map(np.median, np.array_split(side, 4)[:2])
        level = np.median(side[: len(side) // 2])
        return len(side) - 1 - int(np.flatnonzero(side <= level)[-1]) * bool(nearer < 1.5 * farthest + 0.5)

    before, after = kept(trend[wave.first : wave.peak + 1]), kept(trend[wave.peak : wave.last + 1][::-1])
    return wave._replace(first=wave.peak - before, last=wave.peak + after)


def _waves(series: Series) -> list[_Wave]:
    from scipy.signal import find_peaks, peak_widths

    counts = _counts(series)
    if not counts.any():
        return []
    trend, noise = _trend(series)
    # The padding lets a wave that is cut off by either end count, and the tilt parts peaks of equal height.
    padded = np.pad(trend * (1 - 1e-12 * np.arange(len(trend))), 1)
    tops, found = find_peaks(padded, prominence=OF_TALLEST * trend.max())
    heights, rises = padded[tops], found["prominences"]
    clear = np.sqrt(heights) - np.sqrt(heights - rises) > NOISES * noise
    tops = tops[(clear & (rises > OF_ITSELF * heights)) | (heights == heights.max())]
    widths = peak_widths(padded, tops)[0] * series.step
    tops -= 1
    dips = [int(a + trend[a:b].argmin()) for a, b in pairwise(tops)]
    waves = []
    for low, top, high, width in zip([0, *dips], tops.tolist(), [*dips, len(counts) - 1], widths, strict=True):
        near = max(low, top - 1)
        peak = near + int(counts[near : top + 2].argmax())
        last = min(high, int(np.flatnonzero(counts[: high + 1]).max(initial=peak)) + 1)
        waves.append(_Wave(_steady_from(counts, trend, low, peak, series.step), peak, last, float(width)))
    return waves


def _steady_from(counts: Array, trend: Array, low: int, peak: int, step: int) -> int:
    """The first count of a rise: after any fall that precedes it, and after any stray cases."""
    if trend[low] > 2 * trend[low : peak + 1].min() + 2:
        low += int(trend[low : peak + 1].argmin())
    seen = low + np.flatnonzero(counts[low : peak + 1])
    if not seen.size:
        return low
    so_far = counts[seen].cumsum()
    strays = so_far[:-1] <= max(FEW_STRAYS, STRAY_SHARE * so_far[-1])
    silences = np.flatnonzero((np.diff(seen) > (WEEK if step == 1 else 3)) & strays)
    return int(seen[silences[-1] + 1] if silences.size else seen[0])
