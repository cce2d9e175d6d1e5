"""Finding the inputs, within bounds, that make an objective least."""

import time
from collections.abc import Callable
from contextlib import suppress

import numpy as np
from scipy.optimize import least_squares, minimize

from courseware.solving.objective import Array, Misses, Objective

__all__: list[str] = []

_NUDGE = 1e-7
_LONGEST_SECONDS = 60


class _OutOfTime(Exception):
    pass


class Search:
    """``best`` and ``least`` are always the best point seen, so that a search never makes things worse."""

    def __init__(
        self, objective: Objective, start: Array, bounds: tuple[Array, Array], on_better: Callable[["Search"], None]
    ) -> None:
        self._objective, self._bounds, self._on_better = objective, bounds, on_better
        self._sizes = np.where(start == 0, np.minimum(1, bounds[1] - bounds[0]), np.abs(start))
        self._deadline = time.monotonic() + _LONGEST_SECONDS
        self.best, self.rounds, self.has_settled = start, 0, False
        self.first_table = objective.table(np.vstack([start, self._nudged(start)]))
        self.least = float(self.first_table[0, 0])

    def run(self) -> None:
        misses = self._objective.misses(self.first_table)
        with suppress(_OutOfTime), np.errstate(all="ignore"):
            self._by_least_squares(misses) if misses else self._by_descent()
            self.has_settled = True

    def _by_least_squares(self, misses: Misses) -> None:
        """Far quicker than a general method, where each miss can be seen."""
        latest: dict[bytes, Array] = {}

        def at(point: Array) -> Array:
            table = self._try(point)
            latest[point.tobytes()] = misses(table)[0] + 0 * table[0, 0]
            return latest[point.tobytes()]

        def slopes(point: Array) -> Array:
            nudged = self._nudged(point)
            here = latest[point.tobytes()] if point.tobytes() in latest else at(point)
            table = self._objective.table(nudged)
            return np.nan_to_num((misses(table) + 0 * table[:, :1] - here).T / np.diag(nudged - point))

        least_squares(at, self.best, slopes, self._bounds, x_scale="jac", ftol=1e-9, xtol=1e-10, gtol=None)

    def _by_descent(self) -> None:
        scale = abs(self.least) or 1

        def height_and_slope(scaled: Array) -> tuple[float, Array]:
            point = np.clip(scaled * self._sizes, *self._bounds)
            nudged = self._nudged(point)
            heights = self._try(point, nudged)[:, 0] / scale
            slope = (heights[1:] - heights[0]) / np.diag(nudged - point) * self._sizes
            return float(np.nan_to_num(heights[0], nan=1e6)), np.nan_to_num(slope)

        bounds = np.array(self._bounds).T / self._sizes[:, None]
        options = {"ftol": 1e-14, "maxiter": 1000}
        minimize(height_and_slope, self.best / self._sizes, jac=True, method="SLSQP", bounds=bounds, options=options)

    def _nudged(self, point: Array) -> Array:
        """One row for each input, moved a little, and away from a bound that it touches."""
        steps = _NUDGE * np.maximum(np.abs(point), self._sizes / 100)
        return point + np.diag(np.where(point + steps > self._bounds[1], -steps, steps))

    def _try(self, point: Array, *others: Array) -> Array:
        if time.monotonic() > self._deadline:
            raise _OutOfTime
        table = self._objective.table(np.vstack([point, *others]))
        if table[0, 0] < self.least:
            self.best, self.least, self.rounds = point.copy(), float(table[0, 0]), self.rounds + 1
            self._on_better(self)
        return table
