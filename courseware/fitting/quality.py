"""Saying when a fit should not be trusted."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from courseware.data.series import Series
from courseware.fitting.result import FitResult
from courseware.models.sir import Array

__all__: list[str] = []

POOR_R_SQUARED = 0.8


def judged(fit: FitResult, series: Series, advice: str, warnings: Iterable[str]) -> FitResult:
    """The fit with its series and the warnings that are not empty. With ``advice``, a low R² earns one too."""
    poor = _why_poor(fit, series, advice) if advice and fit.r_squared < POOR_R_SQUARED else ""
    found = tuple(filter(None, [poor, *warnings]))
    flattered = "Most of these counts were spread or filled in, so the fit looks surer than the reports allow."
    notes = filter(None, [*fit.notes, flattered * bool(series.reported.mean() < 0.5)])
    return replace(fit, notes=(*notes, *found), warnings=found, series=series)


def _why_poor(fit: FitResult, series: Series, advice: str) -> str:
    if fit.r_squared > 0.5 and is_within_chance(fit):
        return f"R² is only {fit.r_squared:.2f}, but counts so small would scatter about that much by chance."
    if (fit.fitted * ((series.values == 0) & ~series.reported)[-len(fit.fitted) :]).max() > fit.fitted.max() / 4:
        advice = f"A {series.period} without a figure counts as 0, which pulls the curve down; fill in an estimate."
    return f"The fit is poor: R² is only {fit.r_squared:.2f}. {advice}"


def is_within_chance(fit: FitResult) -> bool:
    """Counts that are left to chance have a variance equal to their mean."""
    return bool(fit.sum_of_squares <= 2 * fit.fitted.sum())


def at_limit(names: Sequence[str], x: Array, bounds: tuple[Array, Array], consequence: str) -> str:
    """A warning for the parameters that stopped at a bound of the search."""
    low, high = bounds
    stuck = np.array(names, dtype=str)[np.minimum(x - low, high - x) < 1e-4 * (high - low)]
    return f"The search stopped at its limit for {', '.join(stuck)}, so {consequence}." * bool(stuck.size)


def not_pinned(errors: Mapping[str, float], sizes: Mapping[str, float]) -> str:
    """A warning for the parameters whose standard error is over half of their size.

    ``N_0`` is passed over: it is a handful of people, which even a sound fit places only roughly.
    """
    loose = [name for name, error in errors.items() if name != "N_0" and not error <= abs(sizes[name]) / 2]
    return (
        f"The counts do not pin down {', '.join(loose)}: quite different values fit about as well. "
        "Hold what you know with --set."
    ) * bool(loose)
