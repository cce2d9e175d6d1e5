"""SIRS with constant rates, fitted to a place's daily deaths."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from courseware.data.series import Series
from courseware.errors import CoursewareError
from courseware.fitting.least_squares import counts_to_fit
from courseware.fitting.quality import at_limit, judged
from courseware.fitting.result import FitResult
from courseware.models.sampling import window_mean
from courseware.models.sirs import HeadCounts, Rates, sirs

__all__ = ["fit_sirs", "run_for"]

Array = NDArray[np.float64]

NAMES = ("beta", "d_1", "N_i_0")


def run_for(deaths: Series, rates: Rates, *, beta: float, d_1: float, N_i_0: float) -> HeadCounts:
    """Daily steps over the days of a series, with everyone but ``N_i_0`` susceptible on day 0."""
    own = replace(rates, beta=beta, d_1=d_1)
    return sirs(own, N_s_0=_population(deaths) - N_i_0, N_i_0=N_i_0, steps=len(deaths.counts) - 1)


def compared(deaths: Series, rates: Rates, **parameters: float) -> FitResult:
    """The model's daily deaths beside the centred 7-day mean of those reported, from day 1 on."""
    fitted = run_for(deaths, rates, **parameters).R_d[1:]
    return FitResult(parameters, deaths.dates[1:], _weekly_mean(deaths), fitted, "deaths per day", series=deaths)


def fit_sirs(deaths: Series, rates: Rates) -> FitResult:
    """Least squares over ``beta``, ``d_1`` and ``N_i_0``, holding the other rates. The optimum is a local one."""
    from scipy.optimize import least_squares

    deaths.require_daily("This fit")
    counts_to_fit(deaths, len(NAMES))
    observed, N = _weekly_mean(deaths), _population(deaths)
    low, high = np.log([[rates.gamma / 2, 1e-8, 1], [0.9, 0.05, N / 10]])

    def named(logs: Array) -> dict[str, float]:
        return dict(zip(NAMES, np.exp(logs).tolist(), strict=True))

    def misses(logs: Array) -> Array:
        return run_for(deaths, rates, **named(logs)).R_d[1:] - observed

    def start(growth: float) -> Array:
        """An epidemic that grows at this rate, and has about the right size on the day of the highest count."""
        seed = N / 2 * np.exp(-growth * observed.argmax())
        d_1 = rates.gamma * observed.sum() / N
        return np.clip(np.log([rates.gamma + growth, d_1, max(seed, 1)]), low, high)

    fits = [least_squares(misses, start(growth), bounds=(low, high), ftol=1e-5, max_nfev=40) for growth in (0.03, 0.15)]
    best = min(fits, key=lambda fit: fit.cost).x
    stuck = at_limit(NAMES, best, (low, high), "the model does not suit these deaths")
    return judged(compared(deaths, rates, **named(best)), deaths, "", [stuck])


def _weekly_mean(deaths: Series) -> Array:
    return window_mean(np.maximum(deaths.values, 0), 7)[1:]


def _population(deaths: Series) -> float:
    if not deaths.population:
        raise CoursewareError(f"The population of {deaths.place} is not known; give the series one.")
    return deaths.population
