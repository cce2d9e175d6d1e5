"""SIRS with births and deaths, in head counts and in fractions of a population that changes.

The model and its rates come from an unsigned Math 142 project report. The report's own equations for the
fractions forget that the population changes; they are kept here so that a student can referee them.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from courseware.errors import CoursewareError
from courseware.models.columns import Columns
from courseware.models.integration import first_fall, follow, require_times
from courseware.models.limits import require_not_negative, require_positive, require_steps

__all__ = [
    "REPORT_RATES",
    "REPORT_START",
    "Equilibrium",
    "Fractions",
    "HeadCounts",
    "Rates",
    "continuous_sirs",
    "disease_free",
    "endemic",
    "first_peak",
    "fractions",
    "report_equilibrium",
    "report_fractions",
    "sirs",
]

Array = NDArray[np.float64]


@dataclass(frozen=True, kw_only=True)
class Rates:
    """The rate constants, all per day.

    Attributes
    ----------
    alpha, beta, gamma
        Loss of immunity, infection and recovery.
    b, d, d_1
        Birth, death from other causes, and the extra death rate of the infectious.
    """

    alpha: float
    beta: float
    gamma: float
    b: float = 0.0
    d: float = 0.0
    d_1: float = 0.0

    def __post_init__(self) -> None:
        require_not_negative(**vars(self))
        require_positive(beta=self.beta, gamma=self.gamma)

    @property
    def R_0(self) -> float:
        return self.beta / (self.gamma + self.d + self.d_1)

    @property
    def threshold(self) -> float:
        """The susceptible fraction above which the number infectious grows."""
        return 1 / self.R_0

    @property
    def fatality(self) -> float:
        """The fraction of infections that end in death from the disease."""
        return self.d_1 / (self.gamma + self.d + self.d_1)


REPORT_RATES = Rates(alpha=0.1, beta=0.148, gamma=0.071, b=0.03 / 365, d=0.015 / 365, d_1=0.03)
REPORT_START = {"N_s_0": 326_687_489.0, "N_i_0": 9.0, "N_r_0": 3.0}


@dataclass(frozen=True)
class HeadCounts(Columns):
    """The columns of an SIRS table.

    Attributes
    ----------
    R_i, R_r, R_w, R_b, R_d
        Infections, recoveries, losses of immunity, births, and deaths from the disease, per day.
    N_s, N_i, N_r, N
        The three boxes and their sum.
    N_c, N_d
        The infections, and the deaths from the disease, since day 0.
    """

    t: Array
    R_i: Array
    R_r: Array
    R_w: Array
    R_b: Array
    R_d: Array
    N_s: Array
    N_i: Array
    N_r: Array
    N_c: Array
    N_d: Array

    @property
    def N(self) -> Array:
        return self.N_s + self.N_i + self.N_r


@dataclass(frozen=True)
class Fractions(Columns):
    """Time, and the susceptible, infectious and recovered shares of the living."""

    t: Array
    s: Array
    i: Array
    r: Array


@dataclass(frozen=True)
class Equilibrium:
    """Fractions that stay as they are, and the eigenvalues of a small disturbance, fastest growing first."""

    s: float
    i: float
    r: float
    eigenvalues: tuple[complex, ...]

    @property
    def stable(self) -> bool:
        return self.eigenvalues[0].real < 0

    @property
    def spiral(self) -> bool:
        return self.eigenvalues[0].imag != 0


def sirs(rates: Rates, *, N_s_0: float, N_i_0: float, N_r_0: float = 0.0, dt: float = 1.0, steps: int) -> HeadCounts:
    """Euler steps, row for row as a spreadsheet takes them: a new row's rates come from the old row's counts.

    Row 0 has no rates and holds NaN there.

    >>> round(float(sirs(REPORT_RATES, **REPORT_START, steps=300).N_i[-1]) / 1e6, 1)
    7.7
    """
    require_steps(dt, steps)
    fastest = rates.d + max(rates.beta, rates.gamma + rates.d_1, rates.alpha)
    if fastest * dt > 1:
        raise CoursewareError(
            f"A time step of {dt:g} days could move more people out of a box than it holds; "
            f"use dt below {1 / fastest:.3g}."
        )
    counts = np.array(_start(N_s_0, N_i_0, N_r_0))
    rows = [(0.0, *[math.nan] * 5, *counts)]
    for n in range(1, steps + 1):
        flows = _flows(rates, counts)
        counts = counts + _changes(rates, counts) * dt
        rows.append((n * dt, *flows, *counts))
    return HeadCounts(*np.array(rows).T)


def continuous_sirs(rates: Rates, t: ArrayLike, *, N_s_0: float, N_i_0: float, N_r_0: float = 0.0) -> HeadCounts:
    """The head counts in the limit of small steps, with the rates at those same moments.

    >>> round(float(continuous_sirs(REPORT_RATES, [300], **REPORT_START).N_i[0]) / 1e6, 1)
    10.1
    """
    days = require_times(t)
    counts = follow(lambda _, y: _changes(rates, y), _start(N_s_0, N_i_0, N_r_0), days)
    return HeadCounts(days, *_flows(rates, counts), *counts)


def first_peak(
    rates: Rates, *, N_s_0: float, N_i_0: float, N_r_0: float = 0.0, within: float = 36_500
) -> tuple[float, float] | None:
    """The day when the number infectious first stops rising, and that number; None if not ``within`` days."""
    day = first_fall(
        lambda _, y: _changes(rates, y),
        _start(N_s_0, N_i_0, N_r_0),
        # A curve that only levels off must not seem to peak through rounding.
        growth=lambda y: y[0] / y[:3].sum() - rates.threshold + 1e-10 if N_i_0 else 0.0,
        within=within,
    )
    if day is None:
        return None
    return day, float(continuous_sirs(rates, day, N_s_0=N_s_0, N_i_0=N_i_0, N_r_0=N_r_0).N_i[0])


def fractions(rates: Rates, t: ArrayLike, *, i_0: float, r_0: float = 0.0) -> Fractions:
    """The shares of the living. ``r`` is ``1 - s - i``: a third equation would let the sum drift from 1."""
    k, days = rates, require_times(t)

    def slopes(_: float, y: Array) -> list[float]:
        s, i = y
        return [
            k.b * (1 - s) - k.beta * s * i + k.alpha * (1 - s - i) + k.d_1 * s * i,
            (k.beta * s - k.gamma - k.d_1 - k.b + k.d_1 * i) * i,
        ]

    s, i = follow(slopes, _shares(i_0, r_0)[:2], days)
    return Fractions(days, s, i, 1 - s - i)


def disease_free(rates: Rates) -> Equilibrium:
    """The equilibrium in which everyone is susceptible."""
    return _equilibrium(rates, s=1.0, i=0.0)


def endemic(rates: Rates) -> Equilibrium | None:
    """The equilibrium in which a fixed share is infectious, or None if that share dies away.

    >>> point = endemic(REPORT_RATES)
    >>> round(point.i, 4), point.stable, point.spiral
    (0.2041, True, True)
    """
    k = rates
    # di/dt = 0 on the line s = intercept - tilt * i, along which ds/dt = 0 is a quadratic in i.
    intercept, tilt = (k.gamma + k.d_1 + k.b) / k.beta, k.d_1 / k.beta
    square = (k.beta - k.d_1) * tilt
    linear = (k.b + k.alpha) * tilt - (k.beta - k.d_1) * intercept - k.alpha
    constant = (k.b + k.alpha) * (1 - intercept)
    if constant <= 0:
        return None
    i = 2 * constant / (math.sqrt(linear**2 - 4 * square * constant) - linear)
    return _equilibrium(rates, s=intercept - tilt * i, i=i)


def report_fractions(rates: Rates, t: ArrayLike, *, i_0: float, r_0: float = 0.0) -> Fractions:
    """The report's equation 2, which is wrong: its three fractions do not keep adding up to 1."""
    k, days = rates, require_times(t)

    def slopes(_: float, y: Array) -> list[float]:
        s, i, r = y
        return [
            k.b - k.beta * s * i + k.alpha * r - k.d * s,
            (k.beta * s - k.gamma - k.d - k.d_1) * i,
            k.gamma * i - (k.alpha + k.d) * r,
        ]

    return Fractions(days, *follow(slopes, _shares(i_0, r_0), days))


def report_equilibrium(rates: Rates) -> tuple[float, float, float]:
    """The ``s``, ``i`` and ``r`` at which `report_fractions` stands still with infection present."""
    k = rates
    require_positive(**{"d + d_1": k.d + k.d_1, "alpha + d": k.alpha + k.d})
    recovered_per_case = k.gamma / (k.alpha + k.d)
    i = (k.b - k.d * k.threshold) / (k.d + k.d_1 + k.d * recovered_per_case)
    return k.threshold, i, recovered_per_case * i


def _flows(k: Rates, counts: Array) -> tuple[Array, Array, Array, Array, Array]:
    N_s, N_i, N_r = counts[:3]
    N = N_s + N_i + N_r
    return k.beta * N_s * N_i / N, k.gamma * N_i, k.alpha * N_r, k.b * N, k.d_1 * N_i


def _changes(k: Rates, counts: Array) -> Array:
    N_s, N_i, N_r = counts[:3]
    R_i, R_r, R_w, R_b, R_d = _flows(k, counts)
    return np.array([R_b + R_w - R_i - k.d * N_s, R_i - R_r - R_d - k.d * N_i, R_r - R_w - k.d * N_r, R_i, R_d])


def _equilibrium(k: Rates, s: float, i: float) -> Equilibrium:
    jacobian = [
        [-k.b - k.alpha - (k.beta - k.d_1) * i, -k.alpha - (k.beta - k.d_1) * s],
        [k.beta * i, k.beta * s - k.gamma - k.d_1 - k.b + 2 * k.d_1 * i],
    ]
    return Equilibrium(s, i, 1 - s - i, tuple(np.sort_complex(np.linalg.eigvals(jacobian))[::-1].tolist()))


def _start(N_s_0: float, N_i_0: float, N_r_0: float) -> list[float]:
    require_not_negative(N_s_0=N_s_0, N_i_0=N_i_0, N_r_0=N_r_0)
    require_positive(**{"The population": N_s_0 + N_i_0 + N_r_0})
    return [N_s_0, N_i_0, N_r_0, 0.0, 0.0]


def _shares(i_0: float, r_0: float) -> list[float]:
    require_not_negative(i_0=i_0, r_0=r_0, **{"1 - i_0 - r_0": 1 - (i_0 + r_0)})
    return [1 - (i_0 + r_0), i_0, r_0]
