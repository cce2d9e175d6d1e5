"""Damped oscillators in R(t), fitted to the deaths of one place or of many."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import asdict, dataclass
from datetime import date
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from courseware.data.series import Series
from courseware.errors import CoursewareError
from courseware.fitting.least_squares import counts_to_fit, known_held
from courseware.fitting.quality import at_limit, judged
from courseware.fitting.reproduction import (
    SETTINGS,
    community_of,
    reproduction_from_deaths,
    total_deaths,
)
from courseware.fitting.result import FitResult
from courseware.fitting.scale import follows_papers
from courseware.fitting.search.oscillators import Unknowns, ln_R_differences, match_deaths, match_ln_R
from courseware.models.limits import require_not_negative
from courseware.models.oscillators import R_0, oscillator_epidemic
from courseware.models.six_compartments import Community

__all__ = ["FIRST_DAY", "LAST_DAY", "PlaceFits", "fit_oscillators", "fit_places", "rms_error"]

Array = NDArray[np.float64]
Objective = Literal["deaths", "ln_R"]

FIRST_DAY, LAST_DAY = date(2020, 2, 15), date(2021, 2, 14)
"""The year that Ginzburg et al. fit."""

# Where the search starts, the same for every place: (gamma, omega) for each oscillator.
STARTS = {
    1: [[(0.01, 0.04)], [(0.02, 0.06)], [(0.02, 0.025)]],
    2: [[(0.01, 0.05), (0.01, 0.025)], [(0.02, 0.06), (0.01, 0.035)], [(0.03, 0.08), (0.01, 0.03)]],
}
THIRD_STARTS = [(0.01, 0.04), (0.01, 0.075), (0.01, 0.015)]
# RMS errors, as shares of the final total. A close fit ends the search; a poor one earns a warning.
CLOSE_FIT, POOR_FIT = 0.01, 0.04


@dataclass(frozen=True)
class PlaceFits:
    """The fit of each place that has one, and the reason for each place that has none."""

    fits: dict[str, FitResult]
    failures: dict[str, str]


def fit_oscillators(
    series: Series,
    *,
    count: int = 2,
    held: Mapping[str, float] | None = None,
    objective: Objective = "deaths",
) -> FitResult:
    """Fit ``R_star``, ``I_0`` and each oscillator's ``w``, ``gamma`` and ``omega``.

    The search is local, from a few fixed starts. Other oscillators can match the deaths about as well, above
    all when there are three. ``R_star`` is steadier, but means little if the epidemic dies out early.

    Parameters
    ----------
    series
        Daily deaths, starting on day 0.
    count
        The number of oscillators: 1, 2 or 3.
    held
        Parameters to hold, fitted ones or those of `Community`. ``N`` is otherwise the series' population,
        and vaccination is Michigan's, scaled to ``N`` and starting on 2020-12-30.
    objective
        "deaths" is least squares on cumulative deaths. "ln_R" is the paper's: the mean absolute difference
        from the ln R that `reproduction_from_deaths` gives, after which ``I_0`` alone is fitted to deaths.

    Returns
    -------
    FitResult
        Its curves are cumulative deaths, and its parameters can go straight to `oscillator_epidemic`.
        ``standard_errors`` names the free parameters but holds NaN for each, because the residuals of a
        running total are far from independent.

    Examples
    --------
    >>> from courseware.data.bundled import state_deaths
    >>> fit = fit_oscillators(state_deaths()["Michigan"].between(FIRST_DAY, LAST_DAY))
    >>> round(fit.parameters["R_star"], 1)
    1.2
    """
    held = dict(held or {})
    _require_sound(count, held, objective)
    observed = total_deaths(series)
    settings = {name: value for name, value in asdict(community_of(series, held)).items() if name != "I_0"}
    fixed = {"R_0": R_0, **settings, **held}
    unknowns, covid = Unknowns(count, fixed), follows_papers(series)
    if not covid:
        counts_to_fit(series, len(unknowns.names), with_day_0=True)
    found = _fit_ln_R(count, fixed, series) if objective == "ln_R" else _fit_deaths(count, fixed, observed)
    parameters = {name: float(found[name]) for name in _names(count)}
    table = oscillator_epidemic(parameters, steps=len(observed) - 1)
    # A weight on its own is not free: it is what the held ones leave.
    free = {*unknowns.names, *(unknowns.weights if len(unknowns.weights) > 1 else ())}
    errors = {name: np.nan for name in parameters if name in free}
    notes = (
        series.note,
        "Unless set, R_0 and the rates of sickness, death and vaccination are COVID-19's." * (not covid),
    )
    fit = FitResult(parameters, series.dates, observed, table.D, "cumulative deaths", errors, notes=notes)
    warnings = list(_warnings(series, parameters, table.R_t, table.D))
    if unknowns.names:
        low, high = unknowns.bounds
        consequence = "other oscillators may match the deaths as well"
        warnings.append(at_limit(unknowns.names, unknowns.vector(parameters), (low, high), consequence))
    return judged(fit, series, "", warnings)


def fit_places(
    places: Mapping[str, Series],
    *,
    count: int = 2,
    held: Mapping[str, float] | None = None,
    objective: Objective = "deaths",
    progress: Callable[[str], object] | None = None,
) -> PlaceFits:
    """`fit_oscillators` for each place in turn. A place that cannot be fitted does not stop the rest.

    ``progress`` is called with each place's name once it is done with, whether it was fitted or not.
    """
    _require_sound(count, held or {}, objective)
    result = PlaceFits({}, {})
    for place, series in places.items():
        try:
            result.fits[place] = fit_oscillators(series, count=count, held=held, objective=objective)
        except (ValueError, ArithmeticError) as error:  # SciPy's refusals as well as our own.
            result.failures[place] = str(error)
        if progress:
            progress(place)
    return result


def rms_error(fit: FitResult) -> float:
    """The root-mean-square error in cumulative deaths, as a share of the final reported total."""
    return _rms_share(fit.fitted, fit.observed)


def _rms_share(fitted: Array, observed: Array) -> float:
    return float(np.sqrt(np.mean((fitted - observed) ** 2)) / observed[-1])


def _names(count: int) -> tuple[str, ...]:
    shapes = (f"{name}_{l}" for l in range(1, count + 1) for name in ("w", "gamma", "omega"))
    return ("R_star", *shapes, *SETTINGS)


def _require_sound(count: int, held: Mapping[str, float], objective: str) -> None:
    if count not in (1, 2, 3):
        raise CoursewareError(f"The number of oscillators must be 1, 2 or 3, but it is {count}.")
    if objective not in ("deaths", "ln_R"):
        raise CoursewareError(f"There is no objective {objective!r}; choose deaths or ln_R.")
    known_held(held, _names(count))
    require_not_negative(**{name: value for name, value in held.items() if name != "t_v"})


def _starts(count: int) -> Iterator[dict[str, float]]:
    for shapes in STARTS[count]:
        start = {"R_star": 1.15, "I_0": 1.0}
        for l, (gamma, omega) in enumerate(shapes, start=1):
            start |= {f"w_{l}": 1 / count, f"gamma_{l}": gamma, f"omega_{l}": omega}
        yield start


def _best(
    count: int,
    held: Mapping[str, float],
    improve: Callable[[Unknowns, Mapping[str, float]], dict[str, float]],
    error: Callable[[Mapping[str, float]], float],
    good_enough: float = 0.0,
) -> dict[str, float]:
    """Improve on each start in turn, until one is good enough, and return the best."""
    if count == 3:
        # From scratch, three oscillators often end up worse than two; so add a light third to the best two.
        shared = {name: value for name, value in held.items() if name in ("R_star", *SETTINGS)}
        two = _best(2, shared, improve, error, good_enough)
        starts = [two | {"w_3": 0.01, "gamma_3": gamma, "omega_3": omega} for gamma, omega in THIRD_STARTS]
    else:
        starts = list(_starts(count))
    unknowns, tried = Unknowns(count, held), []
    for start in starts:
        found = improve(unknowns, start)
        tried.append((error(found), found))
        if tried[-1][0] < good_enough:
            break
    return min(tried, key=lambda attempt: attempt[0])[1]


def _fit_deaths(count: int, held: Mapping[str, float], observed: Array) -> dict[str, float]:
    return _best(
        count,
        held,
        lambda unknowns, start: match_deaths(unknowns, start, observed),
        lambda found: _rms_share(oscillator_epidemic(found, steps=len(observed) - 1).D, observed),
        good_enough=CLOSE_FIT,
    )


def _fit_ln_R(count: int, held: Mapping[str, float], series: Series) -> dict[str, float]:
    worked_back = reproduction_from_deaths(series, held={name: held[name] for name in SETTINGS if name in held})
    found = _best(
        count,
        {"I_0": float(worked_back.I[0]), **held},
        lambda unknowns, start: match_ln_R(unknowns, start, worked_back.R_t),
        lambda found: float(np.abs(ln_R_differences(found, worked_back.R_t)).mean()),
    )
    # R says nothing of the epidemic's size, and small errors in R compound; I_0 sets the size right.
    all_but_I_0 = {name: value for name, value in found.items() if name != "I_0" or name in held}
    return match_deaths(Unknowns(count, all_but_I_0), found, worked_back.observed)


def _warnings(series: Series, parameters: Mapping[str, float], R_t: Array, fitted: Array) -> Iterator[str]:
    observed, community = series.values.cumsum(), Community.from_parameters(parameters)
    if observed[-1] > community.N * community.fatality_ratio:
        yield "More people died than the model allows even if everyone is infected; check N."
    if (error := _rms_share(fitted, observed)) > POOR_FIT:
        yield (
            f"The fit is poor: its RMS error is {error:.0%} of the final total. The model suits about a "
            "year of deaths that starts some weeks before the first of them."
        )
    if R_t.min() < 0:
        yield f"The fitted R falls below zero on {np.sum(R_t < 0)} days, where it counts as zero."
