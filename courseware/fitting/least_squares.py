"""What least-squares fits share: checks on the request, a bounded search, and the uncertainty."""

import math
from collections.abc import Callable, Mapping, Sequence

import numpy as np

from courseware.data.series import Series
from courseware.errors import CoursewareError
from courseware.fitting.scale import POINTS_PER_PARAMETER, most_parameters
from courseware.models.sir import Array

__all__: list[str] = []


def known_held(held: Mapping[str, float] | None, names: Sequence[str]) -> dict[str, float]:
    """The held values as floats; refused if the model has no such parameter."""
    for name, value in (held or {}).items():
        if name not in names:
            raise CoursewareError(f"This model has no parameter {name}; choose from {', '.join(names)}.")
        if not np.isfinite(value):
            raise CoursewareError(f"{name} must be held at a finite number, but it is {value:g}.")
    return {name: float(value) for name, value in (held or {}).items()}


def quantity_of(series: Series) -> str:
    """What a fit to these counts compares, with its unit."""
    return "number ill" if series.kind == "ill" else f"{series.kind} per {series.period}"


def described(series: Series) -> str:
    """The counts, as the subject of a sentence."""
    what = "numbers ill" if series.kind == "ill" else series.kind
    return f"The {what} for {series.place} from {series.when(series.start)} to {series.when(series.end)}"


def as_cases(series: Series) -> str:
    """The note for a model of infections that is fitted to something else."""
    note = f"The model describes cases, and here treats {series.kind} as if they were cases."
    return note * (series.kind not in ("cases", "ill"))


def points_needed(unknowns: int) -> int:
    return max(math.ceil(POINTS_PER_PARAMETER * unknowns), 1)


def counts_to_fit(series: Series, unknowns: int, *, with_day_0: bool = False) -> Array:
    """The counts after day 0; refused if they cannot bear that many parameters."""
    observed, what, period = series.values[0 if with_day_0 else 1 :], described(series), series.period
    need = f"{unknowns} parameters, which need {points_needed(unknowns)}" if unknowns > 1 else "this fit"
    remedy = "choose a later end" + ", or fit fewer parameters" * (unknowns > 2)
    if len(observed) < points_needed(unknowns):
        after = " after the first" * (unknowns > 1 and not with_day_0)
        raise CoursewareError(f"{what} are too few {period}s for {need}{after}; {remedy}.")
    if not np.isfinite(observed).all():
        raise CoursewareError(f"{what} include a count that is not a number; correct it or avoid that {period}.")
    if not (observed > 0).any():
        raise CoursewareError(f"{what} are never above zero after the first; choose {period}s in the outbreak.")
    if unknowns > max(most_parameters(observed), 2):
        raise CoursewareError(f"{what} have too few {period}s between their zeros for {need}; {remedy}.")
    return observed


def minimise(
    residuals: Callable[[Array], Array],
    jacobian: Callable[[Array], Array],
    start: Array,
    bounds: tuple[Array, Array],
    *,
    tolerance: float,
    evaluations: int,
) -> Array:
    """Levenberg-Marquardt within bounds.

    MINPACK costs far less per step than SciPy's bounded methods but knows no bounds, so it searches over
    angles whose sines span each range.
    """
    from scipy.optimize import leastsq

    middle, half = (bounds[1] + bounds[0]) / 2, (bounds[1] - bounds[0]) / 2
    with np.errstate(all="ignore"):
        angles = leastsq(
            lambda angle: residuals(middle + half * np.sin(angle)),
            # The sine is flat at a bound, so a start exactly there could never leave.
            np.arcsin(np.clip((start - middle) / half, -0.9999, 0.9999)),
            Dfun=lambda angle: jacobian(middle + half * np.sin(angle)) * (half * np.cos(angle)),
            ftol=tolerance,
            maxfev=evaluations,
            diag=np.ones(len(start)),
            factor=0.1,
            full_output=True,  # Otherwise running out of evaluations is a warning.
        )[0]
    return middle + half * np.sin(angles)


def uncertainty(names: Sequence[str], jacobian: Array, residuals: Array) -> tuple[dict[str, float], Array | None]:
    """Standard errors and correlations, for independent residuals of one size.

    A parameter that the data cannot determine gets an infinite error and NaN correlations.
    """
    if not names:
        return {}, None
    lengths = np.linalg.norm(jacobian, axis=0)
    lengths[lengths < 1e-100] = 1
    _, singular, directions = np.linalg.svd(jacobian / lengths, full_matrices=False)
    seen = singular > 1e-10
    undetermined = (np.abs(directions[~seen]) > 1e-6).any(axis=0)
    root = directions[seen].T / singular[seen]
    spread = np.where(undetermined, np.nan, np.linalg.norm(root, axis=1))
    scatter = np.sqrt(residuals @ residuals / (len(residuals) - len(names)))
    errors = np.where(undetermined, np.inf, scatter * spread / lengths)
    return dict(zip(names, errors.tolist(), strict=True)), root @ root.T / np.outer(spread, spread)
