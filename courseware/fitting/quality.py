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
    is_poor = bool(advice) and fit.r_squared < POOR_R_SQUARED
    poor = f"The fit is poor: R² is only {fit.r_squared:.2f}. {advice}" * is_poor
    found = tuple(filter(None, [poor, *warnings]))
    return replace(fit, notes=(*filter(None, fit.notes), *found), warnings=found, series=series)


def at_limit(names: Sequence[str], x: Array, bounds: tuple[Array, Array], consequence: str) -> str:
    """A warning for the parameters that stopped at a bound of the search."""
    low, high = bounds
    stuck = np.array(names, dtype=str)[np.minimum(x - low, high - x) < 1e-4 * (high - low)]
    return f"The search stopped at its limit for {', '.join(stuck)}, so {consequence}." * bool(stuck.size)


def not_pinned(errors: Mapping[str, float], sizes: Mapping[str, float]) -> str:
    """A warning for the parameters whose standard error is over half of their size."""
    loose = [name for name, error in errors.items() if not error <= abs(sizes[name]) / 2]
    return (
        f"The counts do not pin down {', '.join(loose)}: quite different values fit about as well. "
        "Hold what you know with --set."
    ) * bool(loose)
