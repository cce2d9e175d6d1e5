"""The least-squares search behind the wave fits, and the starts that it finds for itself.

A curve is one vector: ``ln height, t_c, ln width, skew`` for each wave, then ``ln(1 - beta), t_beta,
ln tau_beta`` for each event. The logarithms keep counts positive and tame a ``beta`` of minus a million.
"""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from courseware.models.waves import bell, sigmoid

__all__: list[str] = []

Array = NDArray[np.float64]

START_SKEW = 0.02
HALF_HEIGHT_WIDTHS = 3.5  # an unskewed wave is this many widths across at half its height


@dataclass(frozen=True)
class Search:
    """Counts ``y`` at rising times ``t``, to be fitted by so many waves and the events that follow them."""

    t: Array
    y: Array
    waves: int

    @property
    def step(self) -> float:
        return float(np.median(np.diff(self.t)))

    @property
    def span(self) -> float:
        return float(self.t[-1] - self.t[0])

    def split(self, x: Array) -> tuple[Array, Array]:
        """One row for each wave, and one row for each event."""
        return x[: 4 * self.waves].reshape(-1, 4), x[4 * self.waves :].reshape(-1, 3)

    def in_time_order(self, x: Array) -> Array:
        return np.concatenate([rows[np.argsort(rows[:, 1])].ravel() for rows in self.split(x)])

    def curve_and_slopes(self, x: Array) -> tuple[Array, Array]:
        """The curve, and its derivative by each entry of ``x`` in one column each."""
        waves, events = self.split(x)
        each_wave, wave_slopes = _waves(self.t, *waves.T[:, :, None])
        each_event, event_log_slopes = _events(self.t, *events.T[:, :, None])
        factor = each_event.prod(axis=0)
        curve = each_wave.sum(axis=0) * factor
        return curve, np.vstack([wave_slopes * factor, event_log_slopes * curve]).T

    def cost(self, x: Array, power: float = 1.0) -> float:
        return float(np.sum((self.curve_and_slopes(x)[0] ** power - self.y**power) ** 2))

    def bounds(self, x: Array) -> tuple[Array, Array]:
        first, last, top = self.t[0], self.t[-1], np.log(self.y.max())
        narrow, wide = np.log(self.step / 2), np.log(self.span)
        wave = [
            (top - 30, top + 7),
            (first - self.span / 2, last + self.span / 2),
            (narrow, wide),
            (-0.3, 0.5),
        ]
        event = [(-12, 30), (first, last + self.span / 2), (narrow, wide)]
        low, high = np.array(wave * self.waves + event * len(self.split(x)[1])).T
        return low, high

    def descend(self, x: Array, power: float, free: NDArray[np.bool_] | None = None, tries: int = 200) -> Array:
        """Least squares on ``y**power``, moving only the ``free`` entries."""
        from scipy.optimize import least_squares

        free = np.ones(x.size, dtype=bool) if free is None else free
        top, floor = self.y.max(), 1e-9  # the floor keeps the slope of a square root finite at zero
        target = (self.y / top + floor) ** power
        latest: dict[str, Array] = {}

        def whole(moved: Array) -> Array:
            full = x.copy()
            full[free] = moved
            return full

        def residuals(moved: Array) -> Array:
            curve, slopes = self.curve_and_slopes(whole(moved))
            level = curve / top + floor
            # SciPy asks for the Jacobian only where it has just asked for the residuals.
            latest["slopes"] = slopes[:, free] * (power * level ** (power - 1) / top)[:, None]
            return level**power - target

        low, high = (limit[free] for limit in self.bounds(x))
        # Times move in steps of days; logarithms and skews by much less.
        scale = np.array([1, 10 * self.step, 1, 0.1] * self.waves + [1, 10 * self.step, 1] * len(self.split(x)[1]))
        found = least_squares(
            residuals,
            np.clip(x[free], low, high),
            lambda _: latest["slopes"],
            (low, high),
            x_scale=scale[free],
            ftol=1e-6,
            max_nfev=tries,
        )
        return whole(found.x)

    def finish(self, x: Array, free: NDArray[np.bool_] | None = None) -> Array:
        """Square roots first, which give small waves a say; then the counts themselves."""
        return self.descend(self.descend(x, 0.5, free, tries=60), 1.0, free)


def additive_starts(search: Search) -> list[Array]:
    """Waves on the most prominent peaks; and waves added one by one where most is left unexplained."""
    peaks = _peaks(search, search.y)
    return [_add_waves(search, peaks[: search.waves]), _add_waves(search, peaks[:1])]


def multiplicative_starts(search: Search, events: int) -> list[Array]:
    """The first peak, the tallest or one broad wave, each with its events added one by one."""
    peaks = _peaks(search, search.y)[: events + 1]
    first = min(peaks, key=lambda peak: peak[1])
    broad = np.array([np.log(search.y.mean()), search.t.mean(), np.log(search.span / 4), 0.0])
    # A strong skew leaves a long tail, from which events can raise later peaks.
    starts = [np.append(first[:3], 0.2), peaks[0], broad]
    for _ in range(events):
        starts = [_add_event(search, x) for x in starts]
    return starts


def _peaks(search: Search, y: Array) -> list[Array]:
    """A wave for each peak of ``y``, the most prominent first."""
    from scipy.signal import find_peaks, peak_widths

    # The padding lets a wave that is cut off by either end count as a peak.
    roots = np.pad(np.sqrt(np.maximum(y, 1e-9 * search.y.max())), 1)
    places, found = find_peaks(roots, prominence=1e-9 * roots.max())
    widths = np.maximum(peak_widths(roots, places)[0] / HALF_HEIGHT_WIDTHS, 2) * search.step
    waves = np.column_stack(
        [2 * np.log(roots[places]), search.t[places - 1], np.log(widths), np.full(places.size, START_SKEW)]
    )
    return list(waves[np.argsort(-found["prominences"], kind="stable")])


def _add_waves(search: Search, waves: list[Array]) -> Array:
    x = np.concatenate(waves)
    for count in range(len(waves), search.waves):
        fewer = replace(search, waves=count)
        x = fewer.descend(x, 1.0, tries=30)
        x = np.append(x, _peaks(search, search.y - fewer.curve_and_slopes(x)[0])[0])
    return x


def _add_event(search: Search, x: Array) -> Array:
    """Try the steps that best explain the ratio of the counts to the curve, and keep the best."""
    floor = 1e-3 * search.y.max()
    curve = search.curve_and_slopes(x)[0]
    ratio = np.log((search.y + floor) / (curve + floor))
    weight = np.sqrt(search.y + curve + floor)
    weight /= weight.sum()
    days = np.linspace(search.t[0], search.t[-1], 62)[1:-1]
    tau = max(search.span / 100, search.step)
    steps = sigmoid((search.t - days[:, None]) / tau)
    centred = steps - (steps @ weight)[:, None]
    sizes = (centred * ratio) @ weight / (centred**2 @ weight)
    gains = np.pad(sizes**2 * (centred**2 @ weight), 1)
    summits = np.flatnonzero((gains[1:-1] >= gains[:-2]) & (gains[1:-1] >= gains[2:]))
    trials = [
        search.descend(np.append(x, [sizes[n], days[n], np.log(tau)]), 0.5, tries=20)
        for n in sorted(summits, key=lambda n: -gains[n + 1])[:3]
    ]
    return min(trials, key=lambda trial: search.cost(trial, 0.5))


def _waves(t: Array, log_height: Array, t_c: Array, log_width: Array, skew: Array) -> tuple[Array, Array]:
    width, since = np.exp(log_width), t - t_c
    T = width + skew * since
    T = np.where(T > 0, T, np.inf)
    u = since / T
    y = 4 * np.exp(log_height) * width / T * bell(u)
    fall = np.tanh(u / 2)  # minus the slope of ln bell(u)
    by_T = y * (u * fall - 1) / T
    slopes = [y, y * fall / T - skew * by_T, y + width * by_T, since * by_T]
    return y, np.stack(slopes, axis=1).reshape(-1, t.size)


def _events(t: Array, log_level: Array, t_beta: Array, log_tau: Array) -> tuple[Array, Array]:
    level, tau = np.exp(log_level), np.exp(log_tau)
    u = (t - t_beta) / tau
    after = sigmoid(u)
    factor = 1 - after + level * after
    by_u = (level - 1) * bell(u) / factor
    log_slopes = [level * after / factor, -by_u / tau, -by_u * u]
    return factor, np.stack(log_slopes, axis=1).reshape(-1, t.size)
