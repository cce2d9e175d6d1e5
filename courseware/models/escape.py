"""How long noise takes to carry a ball over a barrier."""

import math

import numpy as np

from courseware.errors import CoursewareError
from courseware.models.limits import require_positive
from courseware.models.potentials import Potential

__all__ = ["kramers_time", "mean_escape_time"]

POINTS = 4001


def kramers_time(potential: Potential, *, well: float, top: float, tau_0: float, D: float) -> float:
    """Kramers' estimate of the days to get from ``s = well`` over ``s = top``; best for a high barrier.

    >>> from courseware.models.potentials import double_well
    >>> round(kramers_time(double_well(0.008), well=0.25, top=0.5, tau_0=10, D=2e-4))
    4738
    """
    require_positive(well=well, top=top, tau_0=tau_0, D=D)
    bowl, hump = potential.curvature(well), -potential.curvature(top)
    if bowl <= 0 or hump <= 0:
        raise CoursewareError(
            f"An escape needs a well at s = {well:g} and a barrier at s = {top:g}; "
            "give the places of a minimum and a maximum."
        )
    barrier = potential.U(top) - potential.U(well)
    with np.errstate(over="ignore"):
        return float(2 * math.pi * tau_0 / math.sqrt(bowl * hump) * np.exp(barrier / (tau_0 * D)))


def mean_escape_time(potential: Potential, *, start: float, end: float, tau_0: float, D: float) -> float:
    """The mean days until a path from ``start`` first reaches ``end``, from the exact double integral.

    >>> from courseware.models.potentials import double_well
    >>> round(mean_escape_time(double_well(0.008), start=0.25, end=0.75, tau_0=10, D=2e-4), -2)
    5400.0
    """
    require_positive(tau_0=tau_0, D=D)
    if not (0 <= start <= 1 and 0 <= end <= 1):
        raise CoursewareError(f"start ({start:g}) and end ({end:g}) must both lie between 0 and 1.")
    if start == end:
        return 0.0
    wall = 0.0 if end > start else 1.0
    s = np.append(np.linspace(wall, start, POINTS), np.linspace(start, end, POINTS))
    height = potential.U(s) / (tau_0 * D)
    # The trapezium rule in logarithms, since weak noise makes both exponentials overflow.
    with np.errstate(divide="ignore", over="ignore"):
        strips = np.logaddexp(-height[:-1], -height[1:]) + np.log(np.abs(np.diff(s)) / 2)
        behind = np.logaddexp.accumulate(strips)[POINTS - 1 :]
        return float(abs(np.trapezoid(np.exp(height[POINTS:] + behind), s[POINTS:])) / D)
