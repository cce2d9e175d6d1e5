"""The search behind an oscillator fit: its unknowns, their bounds and their exact derivatives."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from courseware.fitting.reproduction import deaths_caused
from courseware.models.oscillators import oscillator, oscillator_epidemic, reproduction_number
from courseware.models.six_compartments import Community, Compartments

__all__: list[str] = []

Array = NDArray[np.float64]
Parameters = Mapping[str, float]

# Periods run from three weeks to many years. A weight is searched as a share, and I_0 as its logarithm.
BOUNDS = {"R": (0.0, 3.0), "gamma": (0.0, 0.5), "omega": (1e-3, 0.3), "w": (0.0, 1.0)}
FEWEST_FIRST_CASES = 1e-9
# R can dip below zero, where it has no logarithm.
LOWEST_R = 0.01


@dataclass(frozen=True)
class Unknowns:
    """Turns parameters into the optimiser's vector and back.

    Each free weight but the last is a share of what the weights before it leave, so that simple bounds
    keep all of them positive and their sum at 1.
    """

    count: int
    held: Parameters

    @cached_property
    def weights(self) -> list[str]:
        return [f"w_{l}" for l in range(1, self.count + 1) if f"w_{l}" not in self.held]

    @cached_property
    def names(self) -> list[str]:
        shapes = [f"{name}_{l}" for l in range(1, self.count + 1) for name in ("gamma", "omega")]
        return self.weights[:-1] + [name for name in ("R_star", *shapes, "I_0") if name not in self.held]

    @cached_property
    def spare_weight(self) -> float:
        return max(1 - sum(value for name, value in self.held.items() if name.startswith("w_")), 0.0)

    @property
    def bounds(self) -> Array:
        first_cases = (math.log(FEWEST_FIRST_CASES), math.log(self.held["N"] / 2))
        return np.array([{**BOUNDS, "I": first_cases}[name.split("_")[0]] for name in self.names]).T

    def vector(self, parameters: Parameters) -> Array:
        values = {**parameters, "I_0": math.log(parameters["I_0"])}
        for place, name in enumerate(self.weights):
            left = sum(parameters[later] for later in self.weights[place:])
            values[name] = parameters[name] / left if left else 0.5
        return np.clip([values[name] for name in self.names], *self.bounds)

    def parameters(self, x: Array) -> dict[str, float]:
        values = dict(zip(self.names, x.tolist(), strict=True))
        if "I_0" in values:
            values["I_0"] = math.exp(values["I_0"])
        left = self.spare_weight
        for name in self.weights:
            values[name] = left * values.get(name, 1.0)
            left -= values[name]
        return {**self.held, **values}

    def R_slopes(self, x: Array, t: Array) -> Array:
        """The derivative of R on each day (rows) with respect to each unknown (columns)."""
        p = self.parameters(x)
        height = p["R_0"] - p["R_star"]
        slopes: dict[str, Any] = {"I_0": np.zeros_like(t)}
        swings = {}
        for l in range(1, self.count + 1):
            w, gamma, omega = p[f"w_{l}"], p[f"gamma_{l}"], p[f"omega_{l}"]
            swings[f"w_{l}"] = swing = oscillator(t, gamma=gamma, omega=omega)
            decay, sine = height * w * np.exp(-gamma * t), t * np.sinc(omega * t / np.pi)
            slopes[f"gamma_{l}"] = decay * sine - height * w * t * swing
            if f"omega_{l}" in self.names:
                slopes[f"omega_{l}"] = decay * (gamma * (t * np.cos(omega * t) - sine) / omega - omega * t * sine)
        slopes["R_star"] = 1 - sum(p[name] * swing for name, swing in swings.items())
        for place, share in enumerate(self.weights[:-1]):
            # The weights are linear in each share, so the difference between its ends is the derivative.
            none, whole = (self.parameters(np.where(np.arange(len(x)) == place, end, x)) for end in (0, 1))
            slopes[share] = height * sum((whole[name] - none[name]) * swings[name] for name in self.weights)
        return np.column_stack([slopes[name] for name in self.names])


def match_deaths(unknowns: Unknowns, start: Parameters, observed: Array) -> dict[str, float]:
    """The parameters near ``start`` with the least sum of squares in cumulative deaths."""

    @lru_cache(maxsize=1)  # The optimiser asks for the derivatives at the point that it has just tried.
    def table(*x: float) -> Compartments:
        return oscillator_epidemic(unknowns.parameters(np.array(x)), steps=len(observed) - 1)

    def residuals(x: Array) -> Array:
        return (table(*x).D - observed) / observed[-1]

    def jacobian(x: Array) -> Array:
        return death_slopes(unknowns, x, table(*x)) / observed[-1]

    return _minimise(unknowns, start, residuals, jacobian, ftol=1e-4)


def match_ln_R(unknowns: Unknowns, start: Parameters, R_t: Array) -> dict[str, float]:
    """The parameters near ``start`` with the least mean absolute difference in ln R."""
    t = np.arange(len(R_t), dtype=float)

    def residuals(x: Array) -> Array:
        return ln_R_differences(unknowns.parameters(x), R_t)

    def jacobian(x: Array) -> Array:
        R = reproduction_number(t, unknowns.parameters(x))
        return unknowns.R_slopes(x, t) * ((R > LOWEST_R) / np.maximum(R, LOWEST_R))[:, None]

    # This loss is the absolute value with its corner rounded off over 0.001.
    return _minimise(unknowns, start, residuals, jacobian, loss="soft_l1", f_scale=1e-3, ftol=1e-6)


def ln_R_differences(parameters: Parameters, R_t: Array) -> Array:
    """How far the oscillators' ln R lies above that of ``R_t`` on each day."""
    R = reproduction_number(np.arange(len(R_t)), parameters)
    return np.log(np.maximum(R, LOWEST_R) / np.maximum(R_t, LOWEST_R))


def death_slopes(unknowns: Unknowns, x: Array, table: Compartments) -> Array:
    """The derivative of cumulative deaths on each day (rows) with respect to each unknown (columns).

    Small changes in I and S follow a linear recurrence. Written for all days at once, in the order
    dI[0], dS[0], dI[1], ..., that is a banded triangular system, which LAPACK solves with no Python loop.
    """
    from scipy.linalg.lapack import dtbtrs

    community = Community.from_parameters(unknowns.parameters(x))
    g, N = community.g, community.N
    # The derivatives of a day's infections. Once nobody is susceptible, S stays at zero whatever changes.
    R, S_lasts = np.maximum(table.R_t, 0), np.append(table.S[1:] > 0, True)
    by_I, by_S, by_R = g / N * R * table.S, g / N * R * table.I, g / N * table.I * table.S * (R > 0)

    bands = np.zeros((4, 2 * len(R)))
    bands[2, 0::2], bands[1, 1::2] = -(1 - g + by_I), -by_S
    bands[3, 0::2], bands[2, 1::2] = by_I * S_lasts, -(1 - by_S) * S_lasts

    pushes = np.zeros((2 * len(R), len(x)))
    pushes[2::2] = (by_R[:, None] * unknowns.R_slopes(x, table.t))[:-1]
    pushes[3::2] = -pushes[2::2] * S_lasts[:-1, None]
    if "I_0" in unknowns.names:
        pushes[:2, unknowns.names.index("I_0")] = community.I_0, -community.I_0
    changes, _ = dtbtrs(bands, pushes, uplo="L", diag="U")
    return deaths_caused(changes[0::2], community)


def _minimise(
    unknowns: Unknowns,
    start: Parameters,
    residuals: Callable[[Array], Array],
    jacobian: Callable[[Array], Array],
    **options: Any,
) -> dict[str, float]:
    from scipy.optimize import least_squares

    if not unknowns.names:
        return unknowns.parameters(np.empty(0))
    x = unknowns.vector(start)
    return unknowns.parameters(
        least_squares(residuals, x, jacobian, unknowns.bounds, x_scale="jac", max_nfev=200, **options).x
    )
