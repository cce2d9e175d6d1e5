"""What least-squares fits share: checks on the request, a bounded search, and the uncertainty."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np

from courseware.data.series import Series
from courseware.errors import CoursewareError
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


def counts_to_fit(series: Series, unknowns: int) -> Array:
    """The counts from day 1 on; refused if they cannot determine that many parameters."""
    series.require_daily("This fit")
    observed = series.values[1:]
    what = f"The {series.kind} for {series.place} from {series.start} to {series.end}"
    if len(observed) <= unknowns:
        raise CoursewareError(
            f"{what} are too few days for this fit, which needs day 0 and at least {unknowns + 1} more; "
            "choose a later end."
        )
    if not np.isfinite(observed).all():
        raise CoursewareError(f"{what} include a count that is not a number; correct it or avoid that day.")
    if not (observed > 0).any():
        raise CoursewareError(f"{what} are never above zero after day 0; choose days in the outbreak.")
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
