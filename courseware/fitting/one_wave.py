"""One wave, fitted by SIR in a spreadsheet's steps, in a group whose size is fitted too.

If a fixed share of infections is counted, those who would be counted follow the same equations as everyone. So the
fit needs no population, and serves for deaths: its ``N`` is those who would be counted if they were infected.
"""

import math
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from courseware.data.series import Series
from courseware.errors import CoursewareError
from courseware.fitting.least_squares import counts_to_fit, described
from courseware.models.sir import Array, Epidemic, sir

__all__: list[str] = []

FITTED = ("beta", "seed", "N")
# Counts say little about the infectious time, so the first of these that fits nearly as well as any is taken.
_USUAL_DAYS, _NEARLY = (7, 5, 10, 3, 14, 2), 0.01
_ROWS_PER_DAY, MOST_ROWS = (1, 2, 4, 10), 1500


@dataclass(frozen=True)
class Wave:
    """The model beside a series. ``10 ** seed`` people are infectious at its first count."""

    series: Series
    gamma: float
    dt: float
    beta: float = 0.0
    seed: float = 0.0
    N: float = 0.0

    @property
    def rows(self) -> int:
        """From one count to the next."""
        return round(self.series.step / self.dt)

    @property
    def steps(self) -> int:
        return self.rows * (len(self.series.counts) - 1)

    @property
    def limits(self) -> dict[str, tuple[float, float]]:
        """Within these, no box can go negative."""
        counts = np.maximum(self.series.values, 0)
        fewest = math.ceil((counts.max() if self.series.kind == "ill" else counts.sum()) / 2)
        return {"beta": (0.001, 1 / self.dt), "seed": (-8, math.log10(fewest) - 0.01), "N": (fewest, 1000 * fewest)}

    @property
    def table(self) -> Epidemic:
        return sir(N=self.N, k_i=self.beta, tau_i=1 / self.gamma, N_0=10**self.seed, dt=self.dt, steps=self.steps)

    @property
    def curve(self) -> Array:
        """What would be counted. New counts begin one step after the start."""
        table = self.table
        return table.N_i[:: self.rows] if self.series.kind == "ill" else -np.diff(table.N_s[:: self.rows])

    @property
    def observed(self) -> Array:
        return self.series.values[self.series.kind != "ill" :]

    @property
    def spread(self) -> float:
        return float(np.sum((self.observed - self.observed.mean()) ** 2))

    @property
    def unexplained(self) -> float:
        """1 - R²."""
        return float(np.sum((self.observed - self.curve) ** 2)) / self.spread

    def at(self, point: Array) -> "Wave":
        """With these values of `FITTED`, kept within their limits."""
        beta, seed, N = np.clip(point, *np.array(list(self.limits.values())).T).tolist()
        return replace(self, beta=beta, seed=seed, N=N)

    def improved(self) -> "Wave":
        """Where a local search leads from here, as Solver's does."""
        from scipy.optimize import least_squares

        bounds, start = np.array(list(self.limits.values())).T, [self.beta, self.seed, self.N]
        found = least_squares(
            lambda x: self.at(x).curve - self.observed, start, bounds=bounds, x_scale="jac", ftol=1e-11, gtol=None
        )
        return self.at(found.x)


def fit_one_wave(series: Series, infectious_days: float | None = None) -> Wave:
    """Least squares on raw counts, with ``gamma`` held at three significant figures."""
    if not np.ptp(counts_to_fit(series, len(FITTED) + 1, with_day_0=series.kind == "ill")):
        raise CoursewareError(f"{described(series)} never change, so they show no wave to fit.")
    tried = [infectious_days] if infectious_days else _USUAL_DAYS
    fits = [fit for days in tried if (fit := _in_short_steps(series, float(f"{1 / days:.3g}")))]
    if not fits:
        raise CoursewareError(
            f"{described(series)} would need a sheet of over {MOST_ROWS:,} rows; choose fewer with --start and --end."
        )
    least = min(fit.unexplained for fit in fits)
    return next(fit for fit in fits if fit.unexplained <= least + _NEARLY)


def rough_guess(best: Wave) -> Wave:
    """Round values that fit clearly worse than the ``best``, and from which a local search finds it."""
    for slower, larger in [(0.8, 1.5), (0.9, 1.5), (1.1, 0.6), (1, 2)]:
        beta = best.gamma + slower * (best.beta - best.gamma)
        guess = best.at(np.array([float(f"{beta:.3g}"), round(best.seed, 1), float(f"{larger * best.N:.2g}")]))
        is_worse = guess.unexplained > 1.2 * best.unexplained + 0.05
        if is_worse and guess.improved().unexplained <= 1.001 * best.unexplained + 1e-8:
            return guess
    raise CoursewareError(f"{described(best.series)} have no one best fit that Solver would be sure to find.")


def _in_short_steps(series: Series, gamma: float) -> Wave | None:
    """With the longest step that leaves room to double either rate constant."""
    for per_day in _ROWS_PER_DAY:
        blank = Wave(series, gamma, 1 / per_day)
        if blank.steps <= MOST_ROWS and gamma * blank.dt <= 0.5:
            starts = sorted(_starts(blank), key=lambda start: start.unexplained)
            best = min((start.improved() for start in starts[:2]), key=lambda fit: fit.unexplained)
            if best.beta * best.dt <= 0.5:
                return best
    return None


def _starts(blank: Wave) -> list[Wave]:
    """Waves of several widths, each moved and scaled to meet the counts."""
    series, starts = blank.series, []
    counts = np.maximum(series.values, 0)
    # A logistic wave's area is four times its height over its growth rate.
    usual_growth, peak_day = 4 * counts.max() / (counts.sum() * series.step), series.days[counts.argmax()]
    for growth, share in product(usual_growth * np.array([0.5, 0.75, 1, 1.5, 2.5]), (0.03, 0.2, 1)):
        N = 2 * counts.sum()
        seed = math.log10(share * N) - growth * peak_day / math.log(10)
        shape = blank.at(np.array([blank.gamma + growth, seed, N]))
        scale = counts.max() / (shape.curve.max() or 1)
        starts.append(blank.at(np.array([shape.beta, shape.seed + math.log10(scale), shape.N * scale])))
    return starts
