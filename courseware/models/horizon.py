"""How far ahead a noisy epidemic can be predicted, after Bender et al. (2023)."""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

from courseware.errors import CoursewareError
from courseware.models.limits import require_not_negative, require_positive
from courseware.models.potentials import Potential

__all__ = ["free_spread", "prediction_horizon", "settled_spread", "spreading_gaussian"]

Array = NDArray[np.float64]


def free_spread(t: ArrayLike, *, sigma_0: float, D: float) -> Array:
    """The standard deviation after ``t`` days, if no well holds the paths together."""
    require_not_negative(sigma_0=sigma_0, D=D, t=float(np.min(np.asarray(t))))
    return np.sqrt(sigma_0**2 + 2 * D * np.asarray(t, dtype=float))


def spreading_gaussian(s: ArrayLike, t: float, *, s_0: float, sigma_0: float, D: float, v: float = 0.0) -> Array:
    """The probability density on day ``t``, on an even slope that gives a drift of ``v`` per day."""
    sigma = float(free_spread(t, sigma_0=sigma_0, D=D))
    require_positive(**{"The spread": sigma})
    z = (np.asarray(s, dtype=float) - s_0 - v * t) / sigma
    return np.exp(-(z**2) / 2) / (sigma * math.sqrt(2 * math.pi))


def prediction_horizon(*, epsilon: float, sigma_0: float, D: float) -> float:
    """The days until `free_spread` reaches ``epsilon``. A well may prevent it: see `settled_spread`.

    >>> round(prediction_horizon(epsilon=0.2, sigma_0=0.1, D=0.0002))
    75
    """
    require_positive(epsilon=epsilon)
    require_not_negative(sigma_0=sigma_0, D=D)
    if sigma_0 >= epsilon:
        return 0.0
    return (epsilon**2 - sigma_0**2) / (2 * D) if D else math.inf


def settled_spread(potential: Potential, *, well: float, tau_0: float, D: float) -> float:
    """The standard deviation at which weak noise and the pull towards ``s = well`` balance."""
    require_positive(well=well, tau_0=tau_0)
    require_not_negative(D=D)
    curvature = potential.curvature(well)
    if curvature <= 0:
        raise CoursewareError(f"The potential has no well at s = {well:g}; give the place of its minimum.")
    return math.sqrt(tau_0 * D / curvature)
