"""An epidemic as a ball in syrup: the susceptible fraction ``s`` rolls down a potential.

The picture and symbols are those of Bender et al. (2023): ``tau_0 * ds/dt = -dU/ds``, where ``tau_0`` is
``1/k_i`` and ``beta`` is ``1/R_0``.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from courseware.models.integration import follow, require_times
from courseware.models.limits import require_fraction, require_not_negative, require_positive
from courseware.models.sir import final_susceptible

__all__ = [
    "Potential",
    "double_well",
    "final_size",
    "final_size_power_law",
    "infection_noise",
    "recovery_noise",
    "roll",
    "sir_potential",
    "sis_potential",
    "sis_susceptible",
]

Array = NDArray[np.float64]
Curve = Callable[[Array], Array]


@dataclass(frozen=True)
class Potential:
    """A landscape over ``0 <= s <= 1``. Both functions take a number or an array."""

    U: Callable[..., Array]
    force: Callable[..., Array]
    """Minus the slope of ``U``."""

    def curvature(self, s: float) -> float:
        """The second derivative of ``U``: positive in a well, negative on a barrier."""
        step = 1e-5 * s
        return float(self.force(s - step) - self.force(s + step)) / (2 * step)


def sir_potential(beta: float, s_0: float = 1.0) -> Potential:
    """The potential of SIR that starts with ``s_0`` susceptible and the rest infectious.

    The published form has ``s_0 = 1``. A ball follows SIR exactly only if it is released from ``s_0``.

    >>> round(float(sir_potential(0.556).U(0.5)), 6)
    0.00041
    """
    require_not_negative(beta=beta)
    require_positive(s_0=s_0)
    require_fraction(s_0=s_0)
    return Potential(
        U=lambda s: s**2 / 2 - s**3 / 3 + beta * s**2 * (2 * _log(s / s_0) - 1) / 4,
        force=lambda s: -s * (1 - s + beta * _log(s / s_0)),
    )


def sis_potential(beta: float) -> Potential:
    """The potential when recovery gives no immunity. Its well is at ``s = beta``."""
    require_not_negative(beta=beta)
    return Potential(
        U=lambda s: s**2 / 2 - s**3 / 3 + beta * s * (s - 2) / 2,
        force=lambda s: (1 - s) * (beta - s),
    )


def double_well(barrier: float) -> Potential:
    """Wells at 0.25 and 0.75 and a hump ``barrier`` high at 0.5. Invented: SIR and SIS have one well."""
    require_positive(barrier=barrier)
    return Potential(
        U=lambda s: barrier * ((4 * s - 2) ** 2 - 1) ** 2,
        force=lambda s: 16 * barrier * (4 * s - 2) * (1 - (4 * s - 2) ** 2),
    )


def roll(potential: Potential, t: ArrayLike, *, tau_0: float, s_0: float) -> Array:
    """Where a ball released from ``s_0`` on day 0 is at each time, with no noise."""
    require_positive(tau_0=tau_0)
    require_fraction(s_0=s_0)
    return follow(lambda _, s: potential.force(s) / tau_0, [s_0], require_times(t))[0]


def sis_susceptible(t: ArrayLike, *, beta: float, tau_0: float, f_0: float) -> Array:
    """The susceptible fraction in SIS, in closed form, from ``f_0`` infectious on day 0.

    >>> round(float(sis_susceptible(15, beta=0.556, tau_0=1, f_0=0.001)), 4)
    0.7168
    """
    require_not_negative(beta=beta)
    require_positive(tau_0=tau_0, f_0=f_0)
    require_fraction(f_0=f_0)
    x, growth = np.asarray(t, dtype=float) / tau_0, 1 - beta
    # Written with decaying exponentials alone, so that it neither overflows nor cancels near beta = 1.
    decay = np.exp(-abs(growth) * x)
    elapsed = -np.expm1(-abs(growth) * x) / abs(growth) if growth else x
    return 1 - (f_0 / (decay + f_0 * elapsed) if growth > 0 else f_0 * decay / (1 + f_0 * elapsed))


def final_size(beta: float, s_0: float = 1.0) -> float:
    """The fraction ``s*`` that SIR never infects, which is the bottom of its well, by Lambert's W.

    >>> round(final_size(0.556), 4)
    0.2681
    """
    require_not_negative(beta=beta)
    require_fraction(s_0=s_0)
    return final_susceptible(N=1, R_0=1 / beta, N_0=1 - s_0) if beta else 0.0


def final_size_power_law(beta: float) -> float:
    """The rule of thumb ``s* = beta**2.5``, which is within 20% only for ``beta`` above 0.3."""
    require_not_negative(beta=beta)
    return min(beta, 1.0) ** 2.5


def infection_noise(lambda_i: float) -> Curve:
    """``D(s)``, per day, from white noise of strength ``lambda_i`` per root day in the infection rate.

    It is exact for SIS. In SIR the true noise dies away with the infectious, and this does not.

    >>> round(float(infection_noise(0.1)(0.5)), 7)
    0.0003125
    """
    require_not_negative(lambda_i=lambda_i)
    return lambda s: (lambda_i * s * (1 - s)) ** 2 / 2


def recovery_noise(lambda_r: float) -> Curve:
    """``D(s)``, per day, from white noise of strength ``lambda_r`` per root day in SIR's recovery rate."""
    require_not_negative(lambda_r=lambda_r)
    return lambda s: (lambda_r * s * _log(s)) ** 2 / 2


def _log(s: Array) -> Array:
    """A logarithm that stays finite, so that ``s * _log(s)`` is zero at the wall."""
    return np.log(np.maximum(s, np.finfo(float).tiny))
