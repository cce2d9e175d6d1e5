"""The reproduction number worked back from reported deaths.

Running the recurrences backwards is exact on clean numbers and useless on real ones. Instead ln I(t) is
a smooth curve, fitted so that the deaths it causes match each week's reports, and R is read off that curve.
"""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from datetime import date

import numpy as np
from numpy.typing import NDArray

from courseware.data.series import Series
from courseware.errors import CoursewareError
from courseware.fitting.least_squares import known_held
from courseware.models.limits import require_positive
from courseware.models.oscillators import R_0
from courseware.models.six_compartments import Community, vaccination_programme

__all__ = ["Reproduction", "reproduction_from_deaths"]

Array = NDArray[np.float64]

SETTINGS = ("R_0", *(field.name for field in fields(Community)))
FEWEST_DAYS = 28
KNOT_SPACING = 14
# How firmly, against one week's deaths, the curve is kept straight and made to start at R_0.
SMOOTHNESS, START_AT_R_0 = 2.0, 100.0


@dataclass(frozen=True)
class Reproduction:
    """Each day's R and number infectious, with cumulative deaths as reported and as they imply.

    Deaths lag infections, so R is least certain in the last three weeks. In the first month it mostly
    reflects the assumption that the epidemic starts at ``R_0`` with about ``I_0`` cases.
    """

    dates: list[date]
    R_t: Array
    I: Array
    observed: Array
    fitted: Array


def reproduction_from_deaths(series: Series, *, held: Mapping[str, float] | None = None) -> Reproduction:
    """Work R back from daily deaths that start on day 0.

    ``held`` may set ``R_0`` and any parameter of `Community`. ``N`` is otherwise the series' population.

    >>> from courseware.data.bundled import state_deaths
    >>> year = state_deaths()["Michigan"].between(date(2020, 2, 15), date(2021, 2, 14))
    >>> R_t = reproduction_from_deaths(year).R_t
    >>> round(float(R_t[0])), bool(R_t[70] < 1)
    (3, True)
    """
    held = known_held(held, SETTINGS)
    community, observed = community_of(series, held), total_deaths(series)
    require_positive(R_0=held.get("R_0", R_0))
    I = _infectious(observed, community, held.get("R_0", R_0))
    infections = np.maximum(I[1:] - (1 - community.g) * I[:-1], 0)
    V = np.minimum(community.doses(np.arange(len(I) - 1)).cumsum(), community.f_v * community.N)
    S = community.N - I[0] - np.concatenate([[0], infections.cumsum() + V])[:-1]
    if S[-1] <= 0:
        raise CoursewareError(
            f"The deaths in {series.place} and the vaccinations leave nobody susceptible among "
            f"{community.N:,.0f} people; check N, or end on an earlier day."
        )
    R_t = infections / (community.g * I[:-1] * S / community.N)
    return Reproduction(series.dates, R_t, I[:-1], observed, deaths_caused(I[:-1], community))


def community_of(series: Series, held: Mapping[str, float]) -> Community:
    """The series' people, with one first case and Michigan's vaccination unless ``held`` says otherwise."""
    N = held.get("N", series.population)
    if N is None:
        raise CoursewareError(f"The population of {series.place} is not known; set N to it.")
    community = Community.from_parameters({"N": N, "I_0": 1, **vaccination_programme(N, series.start), **held})
    require_positive(I_0=community.I_0, p_s=community.p_s, p_d=community.p_d)
    return community


def total_deaths(series: Series) -> Array:
    """Cumulative deaths from day 0, or a refusal if there is nothing to fit."""
    series.require_daily("The model of oscillators")
    if series.kind != "deaths":
        raise CoursewareError(f"This model is fitted to deaths, not {series.kind}; use the series of deaths.")
    if len(series.counts) < FEWEST_DAYS:
        raise CoursewareError(
            f"{series.place} has only {len(series.counts)} days of deaths; give at least {FEWEST_DAYS}."
        )
    total = series.values.cumsum()
    if not np.isfinite(total[-1]):
        raise CoursewareError(f"Some days' deaths in {series.place} are not numbers; fill them in.")
    if total[-1] <= 0:
        raise CoursewareError(
            f"{series.place} reported no deaths from {series.start} to {series.end}; "
            "choose another place or other days."
        )
    return total


def deaths_caused(I: Array, community: Community) -> Array:
    """Column ``D`` from column ``I``. It is a linear filter, so it also carries derivatives, one a column."""
    from scipy.signal import lfilter

    SS = lfilter([0, community.p_s], [1, community.p_r + community.p_d - 1], I, axis=0)
    return np.asarray(lfilter([0, community.p_d], [1, -1], SS, axis=0))


def _infectious(observed: Array, community: Community, R_start: float) -> Array:
    """The number infectious on each day and one more, which the last day's R needs."""
    from scipy.optimize import least_squares

    t = np.arange(len(observed) + 1)
    week_ends = t[-2::-7][::-1]
    # A correction downwards takes back earlier reports.
    corrected = np.maximum(np.minimum.accumulate(observed[::-1])[::-1], 0)
    weekly = np.diff(corrected[week_ends])
    # Square roots even out Poisson noise; the scale allows a further tenth for erratic reporting.
    target = np.sqrt(weekly + 1)
    scale = np.sqrt(1 + 0.01 * target**2) / 2

    basis = _spline_basis(t)
    bends = np.diff(np.eye(basis.shape[1]), 2, axis=0)
    prior = np.vstack([SMOOTHNESS * bends, START_AT_R_0 * (basis[1] - basis[0]), basis[0]])
    expected = np.zeros(len(prior))
    expected[-2:] = START_AT_R_0 * np.log1p(community.g * (R_start - 1)), np.log(community.I_0)

    def by_week(I: Array) -> Array:
        return np.diff(deaths_caused(I, community)[week_ends], axis=0)

    def residuals(c: Array) -> Array:
        misfit = (np.sqrt(by_week(np.exp(basis @ c)) + 1) - target) / scale
        return np.concatenate([misfit, prior @ c - expected])

    def jacobian(c: Array) -> Array:
        I = np.exp(basis @ c)
        slope = 1 / (2 * scale * np.sqrt(by_week(I) + 1))
        return np.vstack([slope[:, None] * by_week(I[:, None] * basis), prior])

    fortnight_later = np.interp(t + 14, week_ends[1:] - 3.5, weekly)
    guess = np.log((fortnight_later + 0.5) / (7 * community.g * community.fatality_ratio))
    start = np.linalg.lstsq(basis, guess)[0]
    return np.exp(basis @ least_squares(residuals, start, jacobian, loss="soft_l1", f_scale=2).x)


def _spline_basis(t: NDArray[np.int64]) -> Array:
    from scipy.interpolate import BSpline

    pieces = round(t[-1] / KNOT_SPACING)
    knots = np.arange(-3, pieces + 4) * t[-1] / pieces
    return np.asarray(BSpline.design_matrix(t, knots, 3).toarray())
