"""The reproduction number as a sum of damped oscillators, after Ginzburg et al.

Each oscillator is a group of people who overreact, relax and overreact again, until they settle::

    R_t = R_star + (R_0 - R_star) * (w_1 * oscillator(t, gamma_1, omega_1) + w_2 * ...)

Parameters travel as one mapping, named as in the sheets, so a fit's parameters can be passed as they are.
"""

import math
from collections.abc import Mapping
from itertools import count, takewhile

import numpy as np
from numpy.typing import ArrayLike, NDArray

from courseware.errors import CoursewareError
from courseware.models.limits import require_not_negative
from courseware.models.six_compartments import Community, Compartments, six_compartments

__all__ = ["oscillator", "oscillator_epidemic", "reproduction_number"]

Array = NDArray[np.float64]

R_0 = 3.0


def oscillator(t: ArrayLike, *, gamma: float, omega: float) -> Array:
    """``exp(-gamma t) (cos(omega t) + gamma / omega sin(omega t))``: a mass let go from rest at 1.

    It solves ``x'' + 2 gamma x' + (omega² + gamma²) x = 0``. An ``omega`` of zero is critical damping.

    >>> oscillator([0, 1, 2], gamma=0, omega=np.pi).round(6).tolist()
    [1.0, -1.0, 1.0]
    """
    require_not_negative(gamma=gamma, omega=omega)
    t = np.asarray(t, dtype=float)
    sine_over_omega = np.sin(omega * t) / omega if omega else t
    return np.exp(-gamma * t) * (np.cos(omega * t) + gamma * sine_over_omega)


def reproduction_number(t: ArrayLike, parameters: Mapping[str, float]) -> Array:
    """R on days ``t``. Light damping can take it below zero, where the compartments read it as zero.

    Parameters
    ----------
    parameters
        ``R_star``, and ``w_1``, ``gamma_1``, ``omega_1`` and so on for each oscillator, per day. The last
        weight may be left out: it is what the others leave of 1. ``R_0`` is 3 unless given.

    Examples
    --------
    >>> reproduction_number([0, 5000], {"R_star": 1.2, "gamma_1": 0.01, "omega_1": 0.05}).round(6).tolist()
    [3.0, 1.2]
    """
    groups = [1, *takewhile(lambda l: f"gamma_{l}" in parameters or f"omega_{l}" in parameters, count(2))]
    swing = sum(
        w * oscillator(t, gamma=_value(parameters, f"gamma_{l}"), omega=_value(parameters, f"omega_{l}"))
        for l, w in zip(groups, _weights(parameters, len(groups)), strict=True)
    )
    parameters = {"R_0": R_0, **parameters}
    R_star = _value(parameters, "R_star")
    return np.asarray(R_star + (_value(parameters, "R_0") - R_star) * swing)


def oscillator_epidemic(parameters: Mapping[str, float], *, steps: int) -> Compartments:
    """The six compartments under an oscillating R, for ``steps`` days after day 0.

    ``parameters`` holds those of `reproduction_number` and those of `Community`.

    >>> town = {"N": 1e5, "I_0": 1, "R_star": 1.2, "gamma_1": 0.02, "omega_1": 0.05}
    >>> oscillator_epidemic(town, steps=1).I.round(4).tolist()
    [1.0, 1.5]
    """
    require_not_negative(steps=steps)
    R_t = reproduction_number(np.arange(steps + 1), parameters)
    return six_compartments(R_t, Community.from_parameters(parameters))


def _value(parameters: Mapping[str, float], name: str) -> float:
    if name not in parameters:
        raise CoursewareError(f"The parameters lack {name}; give it a value.")
    require_not_negative(**{name: parameters[name]})
    return parameters[name]


def _weights(parameters: Mapping[str, float], groups: int) -> list[float]:
    weights = [_value(parameters, f"w_{l}") for l in range(1, groups)]
    last = f"w_{groups}"
    weights.append(_value(parameters, last) if last in parameters else max(1 - sum(weights), 0.0))
    if not math.isclose(sum(weights), 1, abs_tol=1e-6):
        raise CoursewareError(f"The weights add up to {sum(weights):g}; change them so that they add up to 1.")
    return weights
