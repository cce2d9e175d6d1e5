"""Starting points for a fit of Gaussian transitions, found from the counts alone.

Working the model backwards gives the k(t) that would reproduce the smoothed counts. Near that path the
model is linear in k(t), so choosing a few transitions from a grid of days and widths is linear regression.
"""

from collections.abc import Iterator, Mapping

import numpy as np

from courseware.fitting.search.sensitivity import work_back
from courseware.models.sir import Array
from courseware.models.transitions import transition_names

__all__: list[str] = []

GRID_DAYS = 40
GRID_WIDTHS = (4.0, 12.0)
# Residuals are divided by these powers of the count, from plain least squares to relative errors.
POWERS = (0.5, 0.0, 1.0)


def smoothed(observed: Array, days: int) -> Array:
    """A positive curve through daily counts, by two passes of a mean over an odd number of days."""
    counts = np.maximum(observed, 0)
    for _ in range(2):
        counts = np.convolve(np.pad(counts, days // 2, mode="reflect"), np.ones(days) / days, mode="valid")
    return np.maximum(counts, min(0.5, counts.max() / 100))


def starting_points(smooth: Array, count: int, held: Mapping[str, float], first_k: float) -> Iterator[Array]:
    """Distinct guesses at the levels, days, widths and ``ln N_0``, in that order, from `smoothed` counts.

    They are sought near the epidemic that has ``first_k`` as its rate constant on day 1.
    """
    from scipy.special import ndtr

    t = np.arange(1.0, len(smooth) + 1)
    N_0 = min(smooth[0] / first_k, held["N"] / 2)
    path = work_back(smooth, N=held["N"], tau_i=held["tau_i"], N_0=N_0)
    days, widths, allowed = _grid(len(t), count, held)
    slopes = path.slopes(np.column_stack([ndtr((t[:, np.newaxis] - days) / widths), np.ones(len(t)), path.k]))
    shapes, level, target, by_N_0 = slopes[:, :-3], slopes[:, -3], slopes[:, -2], slopes[:, -1]
    if "N_0" in held:
        always, target = level[:, np.newaxis], target - by_N_0 * np.log(held["N_0"] / N_0)
    else:
        always = np.column_stack([level, by_N_0])
    even = [int(np.abs(days - day).argmin()) for day in np.linspace(0, len(t), count + 2)[1:-1]]
    seen = set()
    for power, first in [*((power, []) for power in POWERS), (POWERS[0], even)]:
        table = np.column_stack([shapes, always, target]) / smooth[:, np.newaxis] ** power
        chosen = _choose(table, days, allowed, first)
        if tuple(chosen) not in seen:
            seen.add(tuple(chosen))
            sizes = np.linalg.lstsq(table[:, [*chosen, *range(len(days), table.shape[1] - 1)]], table[:, -1])[0]
            levels = sizes[count] + np.cumsum([0, *sizes[:count]])
            log_N_0 = np.log(held["N_0"]) if "N_0" in held else np.log(N_0) + sizes[-1]
            yield np.array([*levels, *days[chosen], *widths[chosen], log_N_0])


def _grid(last_day: int, count: int, held: Mapping[str, float]) -> tuple[Array, Array, np.ndarray]:
    """The candidates' days and widths, and for each transition the candidates that held days leave it."""
    fixed = [held.get(name, np.nan) for name in transition_names(count)[1]]
    spaced = np.linspace(1, last_day, max(GRID_DAYS, 3 * count) + 2)[1:-1]
    days = np.repeat(np.union1d(spaced, [day for day in fixed if not np.isnan(day)]), len(GRID_WIDTHS))
    earliest = np.fmax.accumulate(fixed)[:, np.newaxis]
    latest = np.fmin.accumulate(fixed[::-1])[::-1, np.newaxis]
    widths = np.resize(GRID_WIDTHS, len(days)) * min(1, last_day / 60)
    return days, widths, ~((days < earliest) | (days > latest))


def _choose(table: Array, days: Array, allowed: np.ndarray, first: list[int]) -> list[int]:
    """Add the most useful candidates one by one, then swap each for a better until none is.

    The columns of ``table`` are the candidates, those always used, and the target.
    """
    always = list(range(len(days), table.shape[1] - 1))
    squares = np.sum(table**2, axis=0)
    chosen = dict(enumerate(first))
    for _ in range(4):
        before = dict(chosen)
        for slot, candidates in enumerate(allowed):
            others = [column for place, column in chosen.items() if place != slot]
            gain = _gains(table, squares, always + others)[: len(days)]
            untaken = (days[:, np.newaxis] != days[others]).all(axis=1)
            chosen[slot] = int(np.where(candidates & untaken, gain, -1).argmax())
        if chosen == before:
            break
    return sorted(chosen.values())


def _gains(table: Array, squares: Array, used: list[int]) -> Array:
    """How far each column would lower the sum of squares if it joined those used."""
    # Only the inner products that are needed: all of them at once would wake BLAS's threads, at a loss.
    products = table[:, [*used, -1]].T @ table
    rows = products[:-1]
    block = rows[:, used]
    # The small ridge keeps nearly equal columns from making the block singular.
    shares = np.linalg.solve(block + np.diag(1e-12 * block.diagonal() + 1e-100), rows)
    unexplained = squares - np.sum(rows * shares, axis=0)
    overlap = products[-1] - rows[:, -1] @ shares
    return overlap**2 / np.maximum(unexplained, 1e-12 * squares + 1e-100)
