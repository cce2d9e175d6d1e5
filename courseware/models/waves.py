"""M. Shur's pandemic equation: a logistic wave whose time constant stretches, and events that rescale it.

The equation has five parameters, of which a curve fixes only four. `pandemic_wave` takes Shur's five;
`wave` is the same curve in the four that can be fitted.
"""

import math
from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike, NDArray

from courseware.errors import CoursewareError
from courseware.models.limits import require_fraction, require_not_negative, require_positive

__all__ = [
    "EVENT_NAMES",
    "WAVE_NAMES",
    "approximate_peak_time",
    "bell",
    "combined_waves",
    "event",
    "footprint",
    "numbered",
    "pandemic_parameters",
    "pandemic_wave",
    "peak_time",
    "sigmoid",
    "stretch_from_peak",
    "wave",
    "wave_parameters",
]

Array = NDArray[np.float64]

WAVE_NAMES = ("height", "t_c", "width", "skew")
EVENT_NAMES = ("beta", "t_beta", "tau_beta")


def sigmoid(x: ArrayLike) -> Array:
    """``1 / (1 + exp(-x))``, which never overflows."""
    return np.exp(-np.logaddexp(0, -np.asarray(x, dtype=float)))


def bell(x: ArrayLike) -> Array:
    """The slope of `sigmoid`: a quarter at zero, with exponential tails."""
    tail = np.exp(-np.abs(np.asarray(x, dtype=float)))
    return tail / (1 + tail) ** 2


def pandemic_wave(t: ArrayLike, *, N_t: float, f_0: float, tau_0: float, alpha: float = 0.0, t_0: float = 0.0) -> Array:
    """The daily count in one wave, zero wherever ``tau = tau_0 + alpha * (t - t_0)`` is not positive.

    With a stretch this is a shape to fit, not the slope of a total: its area exceeds ``N_t``.

    Parameters
    ----------
    N_t, f_0
        The pool of people, and the fraction of it infected on day ``t_0``.
    tau_0, alpha
        The growth time on day ``t_0``, in days, and the days that it gains each day.

    Examples
    --------
    >>> pandemic_wave([30, 80], N_t=1e6, f_0=1e-5, tau_0=4, alpha=0.04).round().tolist()
    [612.0, 33358.0]
    """
    require_not_negative(N_t=N_t)
    require_positive(tau_0=tau_0)
    since = np.asarray(t, dtype=float) - t_0
    tau = _endless_unless_positive(tau_0 + alpha * since)
    return N_t * bell(since / tau - _e_foldings(f_0)) / tau


def wave(t: ArrayLike, *, height: float, t_c: float, width: float, skew: float = 0.0) -> Array:
    """One wave that passes through ``height`` on day ``t_c``, which is its peak if it has no skew.

    Its time constant is ``T = width + skew * (t - t_c)``, and it is zero wherever that is not positive.

    >>> wave([40, 50, 60], height=100, t_c=50, width=5, skew=0.1).round(1).tolist()
    [35.1, 100.0, 44.5]
    """
    require_not_negative(height=height)
    require_positive(width=width)
    since = np.asarray(t, dtype=float) - t_c
    T = _endless_unless_positive(width + skew * since)
    return 4 * height * width / T * bell(since / T)


def event(t: ArrayLike, *, beta: float, t_beta: float, tau_beta: float, alpha_beta: float = 0.0) -> Array:
    """The generalised Fermi-Dirac factor, which moves from 1 to ``1 - beta`` around day ``t_beta``.

    A positive ``beta`` is mitigation and a negative one its opposite. The change has the time constant
    ``tau_beta + alpha_beta * (t - t_beta)``; where that is not positive it has not begun, or is over.

    >>> event([0, 50, 100], beta=0.6, t_beta=50, tau_beta=3).round(3).tolist()
    [1.0, 0.7, 0.4]
    """
    require_positive(tau_beta=tau_beta)
    if not beta <= 1:
        raise CoursewareError(f"A beta of {beta:g} would make counts negative; use at most 1.")
    since = np.asarray(t, dtype=float) - t_beta
    tau = tau_beta + alpha_beta * since
    return 1 - beta * np.where(tau > 0, sigmoid(since / _endless_unless_positive(tau)), since > 0)


def numbered(parameters: Mapping[str, float], names: tuple[str, ...]) -> list[dict[str, float]]:
    """Sort numbered parameters into the keywords of each `wave` or `event`.

    >>> numbered({"beta_1": 0.5, "t_beta_1": 20, "tau_beta_1": 3}, EVENT_NAMES)
    [{'beta': 0.5, 't_beta': 20, 'tau_beta': 3}]
    """
    groups: list[dict[str, float]] = []
    while any(f"{name}_{len(groups) + 1}" in parameters for name in names):
        keys = {name: f"{name}_{len(groups) + 1}" for name in names}
        if lacking := [key for key in keys.values() if key not in parameters]:
            raise CoursewareError(f"The parameters lack {' and '.join(lacking)}; give each a value.")
        groups.append({name: parameters[key] for name, key in keys.items()})
    return groups


def combined_waves(t: ArrayLike, parameters: Mapping[str, float]) -> Array:
    """The sum of the waves, multiplied by every event.

    Waves are ``height_1, t_c_1, width_1, skew_1, height_2, ...`` and events are ``beta_1, t_beta_1,
    tau_beta_1, ...``, each with an optional ``alpha_beta_1``. The additive form has no events and the
    multiplicative form has one wave.

    >>> one = {"height_1": 100, "t_c_1": 50, "width_1": 5, "skew_1": 0}
    >>> float(combined_waves(50, one | {"beta_1": 0.5, "t_beta_1": 50, "tau_beta_1": 2}))
    75.0
    """
    waves = numbered(parameters, WAVE_NAMES)
    if not waves:
        raise CoursewareError("The parameters hold no wave; give height_1, t_c_1, width_1 and skew_1.")
    total = np.sum([wave(t, **shape) for shape in waves], axis=0)
    for n, change in enumerate(numbered(parameters, EVENT_NAMES), start=1):
        total = total * event(t, **change, alpha_beta=parameters.get(f"alpha_beta_{n}", 0.0))
    return total


def wave_parameters(*, N_t: float, f_0: float, tau_0: float, alpha: float = 0.0, t_0: float = 0.0) -> dict[str, float]:
    """The keywords that make `wave` draw this `pandemic_wave`."""
    t_c = approximate_peak_time(f_0=f_0, tau_0=tau_0, alpha=alpha, t_0=t_0)
    k = 1 - alpha * _e_foldings(f_0)
    return {"height": N_t * k / (4 * tau_0), "t_c": t_c, "width": tau_0 / k**2, "skew": alpha / k}


def pandemic_parameters(*, height: float, t_c: float, width: float, skew: float, f_0: float) -> dict[str, float]:
    """The keywords that make `pandemic_wave` draw this `wave`. The choice of ``f_0`` changes no count."""
    L = _e_foldings(f_0)
    if skew * L <= -1:
        raise CoursewareError(
            f"A wave with a skew of {skew:g} never falls as low as f_0 = {f_0:g}; "
            f"choose f_0 above {math.exp(1 / skew):.3g}."
        )
    k = 1 / (1 + skew * L)
    return {
        "N_t": 4 * height * width * k,
        "f_0": f_0,
        "tau_0": width * k**2,
        "alpha": skew * k,
        "t_0": t_c - width * k * L,
    }


def approximate_peak_time(*, f_0: float, tau_0: float, alpha: float = 0.0, t_0: float = 0.0) -> float:
    """Shur's estimate of the peak: the day when half the pool is reached. It is exact with no stretch.

    >>> round(approximate_peak_time(f_0=1e-5, tau_0=4, alpha=0.06), 1)
    148.9
    """
    require_positive(tau_0=tau_0)
    L = _e_foldings(f_0)
    if alpha * L >= 1:
        raise CoursewareError(
            f"With alpha = {alpha:g} the wave never reaches half its pool; use alpha below {1 / L:.3g}."
        )
    return t_0 + tau_0 * L / (1 - alpha * L)


def peak_time(*, f_0: float, tau_0: float, alpha: float = 0.0, t_0: float = 0.0) -> float:
    """The day on which `pandemic_wave` is highest, for any stretch.

    >>> round(peak_time(f_0=1e-5, tau_0=4, alpha=0.06), 1)
    134.6
    """
    from scipy.optimize import brentq

    require_positive(tau_0=tau_0)
    L = _e_foldings(f_0)
    # In u = (t - t_0) / tau, the slope changes sign once, within 2 of this value.
    near = 1 / alpha if alpha * L > 1 else L
    bracket = (near - 2, near) if alpha > 0 else (near, near + 2)
    u = brentq(lambda u: math.tanh((L - u) / 2) * (1 - alpha * u) - alpha, *bracket, xtol=1e-15)
    return float(t_0 + tau_0 * u / (1 - alpha * u))


def stretch_from_peak(*, t_m: float, f_0: float, tau_0: float) -> float:
    """The ``alpha`` whose `approximate_peak_time` comes ``t_m`` days after the onset."""
    require_positive(t_m=t_m, tau_0=tau_0)
    return 1 / _e_foldings(f_0) - tau_0 / t_m


def footprint(
    x: ArrayLike,
    y: ArrayLike,
    *,
    sigma_x: float,
    sigma_y: float,
    theta: float = 0.0,
    x_0: float = 0.0,
    y_0: float = 0.0,
) -> Array:
    """The factor that spreads a wave over a map: 1 at ``(x_0, y_0)``, falling as a Gaussian.

    The ellipse is turned anticlockwise by ``theta`` degrees, with x to the east and y to the north.

    >>> round(float(footprint(0, 3, sigma_x=3, sigma_y=1, theta=90)), 4)
    0.6065
    """
    require_positive(sigma_x=sigma_x, sigma_y=sigma_y)
    east, north = np.asarray(x, dtype=float) - x_0, np.asarray(y, dtype=float) - y_0
    cos, sin = math.cos(math.radians(theta)), math.sin(math.radians(theta))
    along, across = east * cos + north * sin, north * cos - east * sin
    return np.exp(-((along / sigma_x) ** 2 + (across / sigma_y) ** 2) / 2)


def _e_foldings(f_0: float) -> float:
    require_fraction(f_0=f_0, ends=False)
    return -math.log(f_0)


def _endless_unless_positive(tau: Array) -> Array:
    """Dividing by the result gives zero where a time constant has run out."""
    return np.where(tau <= 0, np.inf, tau)
