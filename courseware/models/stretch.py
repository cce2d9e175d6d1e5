"""What links Shur's wave to SIR: a clock that slows down, and a jump in the infection rate.

The symbols are those of Bender et al. (2023): ``s`` and ``f`` are the susceptible and infectious fractions,
``tau_0`` is ``1/k_i`` and ``beta`` is ``1/R_0``.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from courseware.errors import CoursewareError
from courseware.models.columns import Columns
from courseware.models.integration import first_fall, follow, require_times
from courseware.models.limits import require_fraction, require_not_negative, require_positive
from courseware.models.waves import pandemic_wave, sigmoid

__all__ = ["Outbreak", "outbreak", "outbreak_peak", "pool_slope", "stretched_clock", "stretched_logistic"]

Array = NDArray[np.float64]


@dataclass(frozen=True)
class Outbreak(Columns):
    """Time, the susceptible, infectious and recovered fractions, and the fraction infected per day."""

    t: Array
    s: Array
    f: Array
    r: Array
    incidence: Array


def stretched_clock(t: ArrayLike, *, tau_0: float, alpha: float) -> Array:
    """The time that an epidemic has lived through, if its time constant is ``tau_0 + alpha * t``.

    >>> stretched_clock([1, 100, 1000], tau_0=4, alpha=0.04).round(1).tolist()
    [1.0, 69.3, 239.8]
    """
    days = np.asarray(t, dtype=float)
    _require_running_clock(days, tau_0, alpha)
    return tau_0 / alpha * np.log1p(alpha * days / tau_0) if alpha else days


def stretched_logistic(t: ArrayLike, *, N_t: float, f_0: float, tau_0: float, alpha: float) -> Array:
    """The daily count that solves the logistic equation on the `stretched_clock`; it is not Shur's wave."""
    unstretched = pandemic_wave(stretched_clock(t, tau_0=tau_0, alpha=alpha), N_t=N_t, f_0=f_0, tau_0=tau_0)
    return unstretched * _pace(t, tau_0, alpha)


def pool_slope(t: ArrayLike, *, N_t: float, f_0: float, tau_0: float, alpha: float) -> Array:
    """The true slope of Shur's total ``N_t * sigmoid(t/tau + ln f_0)``, whose area stays within the pool."""
    _require_running_clock(np.asarray(t, dtype=float), tau_0, alpha)
    return pandemic_wave(t, N_t=N_t, f_0=f_0, tau_0=tau_0, alpha=alpha) * _pace(t, tau_0, alpha)


def outbreak(
    t: ArrayLike,
    *,
    beta: float,
    tau_0: float,
    f_0: float,
    alpha: float = 0.0,
    jump: float = 0.0,
    t_jump: float = 0.0,
    tau_jump: float = 5.0,
    waning: float = 0.0,
) -> Outbreak:
    """Continuous SIR in fractions, from ``f_0`` infectious and the rest susceptible on day 0.

    Parameters
    ----------
    alpha
        The stretch: every rate slows by ``tau_0 / (tau_0 + alpha * t)``.
    jump, t_jump, tau_jump
        The infection rate grows by the factor ``1 + jump`` around day ``t_jump``, over ``tau_jump`` days.
    waning
        The fraction of the recovered who become susceptible again each day.

    Examples
    --------
    >>> twice = outbreak(range(200), beta=0.2, tau_0=4, f_0=0.001, jump=0.5, t_jump=100, waning=1 / 30)
    >>> int(twice.incidence.argmax()), 70 + int(twice.incidence[70:].argmax())
    (34, 106)
    """
    days = require_times(t)
    _require_outbreak(beta, f_0)
    _require_running_clock(days, tau_0, alpha)
    require_not_negative(waning=waning, **{"1 + jump": 1 + jump})
    require_positive(tau_jump=tau_jump)

    def k_i(t: float | Array) -> Array:
        return (1 + jump * sigmoid((t - t_jump) / tau_jump)) / tau_0

    # Following ln f keeps the deep valley before a second peak accurate.
    def slopes(t: float, y: Array) -> Array:
        s, f = y[0], math.exp(min(y[1], 0))
        infection = k_i(t) * s
        unstretched = np.array([waning * (1 - s - f) - infection * f, infection - beta / tau_0])
        return unstretched * _pace(t, tau_0, alpha)

    s, log_f = follow(slopes, [1 - f_0, math.log(f_0)], days)
    f = np.exp(log_f)
    return Outbreak(days, s, f, 1 - s - f, k_i(days) * s * f * _pace(days, tau_0, alpha))


def outbreak_peak(*, beta: float, tau_0: float, f_0: float) -> tuple[float, float]:
    """The day on which most are infectious in plain SIR, and the fraction infectious then.

    >>> [round(value, 3) for value in outbreak_peak(beta=0.556, tau_0=1, f_0=0.001)]
    [14.481, 0.118]
    """
    require_positive(beta=beta, tau_0=tau_0)
    _require_outbreak(beta, f_0)
    day = first_fall(
        lambda _, y: [-y[0] * math.exp(min(y[1], 0)) / tau_0, (y[0] - beta) / tau_0],
        [1 - f_0, math.log(f_0)],
        growth=lambda y: y[0] - beta,
        within=math.inf,
    )
    assert day is not None  # s cannot stay above beta for ever
    return day, float(outbreak(day, beta=beta, tau_0=tau_0, f_0=f_0).f[0])


def _pace(t: ArrayLike, tau_0: float, alpha: float) -> Array:
    return tau_0 / (tau_0 + alpha * np.asarray(t, dtype=float))


def _require_outbreak(beta: float, f_0: float) -> None:
    require_not_negative(beta=beta)
    require_fraction(f_0=f_0, ends=False)


def _require_running_clock(days: Array, tau_0: float, alpha: float) -> None:
    require_positive(tau_0=tau_0)
    if not (tau_0 + alpha * days > 0).all():
        raise CoursewareError(
            f"With alpha = {alpha:g} the time constant tau_0 + alpha * t is not positive on every day; "
            "use an alpha nearer to zero."
        )
