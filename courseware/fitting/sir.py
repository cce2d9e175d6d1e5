"""SIR with constant ``k_i`` and ``tau_i``, in continuous time, fitted to new cases or to the number ill."""

import math
import warnings
from collections.abc import Iterator, Mapping

import numpy as np

from courseware.data.series import Series
from courseware.errors import CoursewareError
from courseware.fitting.least_squares import as_cases, counts_to_fit, known_held, quantity_of, uncertainty
from courseware.fitting.quality import at_limit, judged, not_pinned
from courseware.fitting.result import FitResult
from courseware.fitting.scale import most_parameters
from courseware.models.limits import require_population, require_positive
from courseware.models.sir import Array

__all__ = ["fit_sir"]

NAMES = ("k_i", "tau_i", "N_0", "N")
FASTEST_K, SHORTEST_TAU, FEWEST_AT_FIRST = 10.0, 0.25, 1e-6
EVERYONE = 1e10
# Below this R², the first count of the ill is not trusted as N_0, nor the population as N.
GOOD = 0.95
MUCH_BETTER = 0.8  # of the sum of squares
REMEDY = (
    "Give as N only those who could be infected and counted, or give tau_i and no N, so that N is fitted, "
    "or fit transitions."
)
ADVICE = "Constant rates suit one wave in a closed group."


def fit_sir(series: Series, *, held: Mapping[str, float] | None = None) -> FitResult:
    """Least squares on raw counts. Rates are per day, also for a weekly series.

    Parameters
    ----------
    series
        It starts on day 0, when all but ``N_0`` are susceptible. The number ill is compared with ``N_i``. New
        cases are compared with the infections since the count before, so day 0 is left out of their sum.
    held
        Values to keep fixed, among ``k_i``, ``tau_i``, ``N_0`` and ``N``. ``N`` is otherwise the series'
        population. With ``k_i`` or ``tau_i`` held, it is fitted if that is unknown or does not suit the wave.
        ``N_0`` is the first count of the ill if that gives an R² of 0.95, and is otherwise fitted.

    Examples
    --------
    >>> from courseware.data.bundled import boarding_school
    >>> in_bed = Series.numbered("School", "ill", 0, boarding_school().in_bed)
    >>> fit = fit_sir(in_bed, held={"N": 763})
    >>> round(fit.parameters["k_i"], 2), round(fit.parameters["tau_i"], 2), round(fit.r_squared, 3)
    (1.7, 2.24, 0.974)
    """
    held = known_held(held, NAMES)
    counts_to_fit(series, 0)
    if "N" in held:
        return _from_first_count(series, held, [])
    # The counts can hardly tell a large N from a short tau_i, so one of the two must be given.
    rates = len(held.keys() & {"k_i", "tau_i"})
    fitted_N = ["N is fitted, as the number who could be infected and counted."]
    if rates and not series.population:
        return _from_first_count(series, held, fitted_N)
    N = _population(series)
    fit = _from_first_count(series, held | {"N": N}, [f"N is held at the population, {N:,.0f}."])
    if rates == 1 and fit.r_squared < GOOD and most_parameters(fit.observed) > len(fit.standard_errors):
        freed = _from_first_count(series, held, fitted_N)
        return freed if freed.sum_of_squares < MUCH_BETTER * fit.sum_of_squares else fit
    return fit


def _from_first_count(series: Series, held: dict[str, float], notes: list[str]) -> FitResult:
    _require_possible(series, held)
    first = series.counts[0]
    if series.kind == "ill" and "N_0" not in held and first > 0:
        fit = _fit(series, held | {"N_0": float(first)}, [*notes, f"N_0 is held at the first count, {first:g}."])
        if fit.r_squared >= GOOD:
            return fit
    return _fit(series, held, notes)


def ranges(series: Series, held: Mapping[str, float]) -> dict[str, tuple[float, float]]:
    """The bounds of the search. The slow ends follow the length of the series."""
    span, fewest = float(series.days[-1]), max(_infected(series), held.get("N_0", 1))
    return {
        "k_i": (0.01 / span, FASTEST_K),
        "tau_i": (SHORTEST_TAU, 10 * span),
        "N_0": (FEWEST_AT_FIRST, held.get("N", fewest)),
        "N": (fewest, max(series.population or EVERYONE, 2 * fewest)),
    }


def _infected(series: Series) -> float:
    """The fewest people who can have been infected."""
    return float(series.values.max() if series.kind == "ill" else series.values[1:].sum())


def _population(series: Series) -> float:
    if not series.population:
        raise CoursewareError(
            f"The population of {series.place} is not known; give the number of people who could be infected "
            "with --set N=..., or the mean infectious time in days with --set tau_i=..."
        )
    return float(series.population)


def _require_possible(series: Series, held: Mapping[str, float]) -> None:
    require_positive(**held)
    if "N" not in held:
        return
    require_population(held["N"], held.get("N_0", 0))
    ill, most = series.kind == "ill", _infected(series)
    if most > held["N"]:
        or_ill = "add --series ill if they are those ill at a time, or " * (series.kind == "cases")
        raise CoursewareError(
            f"These {series.period}s have {most:,.0f} {'ill at once' if ill else series.kind}, too many for "
            f"N = {held['N']:,.0f} people who are infected once each; {or_ill}give a larger population with --set N=..."
        )


def _fit(series: Series, held: Mapping[str, float], notes: list[str]) -> FitResult:
    free = [name for name in NAMES if name not in held]
    observed = counts_to_fit(series, len(free), with_day_0=series.kind == "ill")
    low, high = np.log([ranges(series, held)[name] for name in free]).reshape(-1, 2).T

    def named(logs: Array) -> dict[str, float]:
        values = {**held, **dict(zip(free, np.exp(logs).tolist(), strict=True))}
        return {name: values[name] for name in NAMES}

    def misses(logs: Array) -> Array:
        return (_curve(series, **named(logs)) - observed) / observed.max()

    logs, slopes = np.empty(0), np.empty((len(observed), 0))
    if free:
        from scipy.optimize import least_squares

        starts = [np.clip(np.log([guess[name] for name in free]), low, high) for guess in _guesses(series, held)]
        starts.sort(key=lambda start: float(np.sum(misses(start) ** 2)))
        found = (least_squares(misses, x, "3-point", (low, high), gtol=1e-12, max_nfev=150) for x in starts[:3])
        best = min(found, key=lambda each: each.cost)
        logs, slopes = best.x, best.jac * observed.max() / np.exp(best.x)
    parameters = named(logs)
    fitted = _curve(series, **parameters)
    errors, correlations = uncertainty(free, slopes, fitted - observed)
    notes = [*notes, f"R_0 = k_i * tau_i = {parameters['k_i'] * parameters['tau_i']:.3g}.", as_cases(series)]
    dates = series.dates[-len(observed) :]
    fit = FitResult(
        parameters, dates, observed, fitted, quantity_of(series), errors, correlations, (*notes, series.note)
    )
    limit = at_limit(free, logs, (low, high), "the values are not estimates")
    few = _few_infected(series, parameters)
    advice = f"{ADVICE} Fit fewer {series.period}s." if "N" in free else f"{ADVICE} {REMEDY}"
    return judged(fit, series, ADVICE if few else advice, [limit, not_pinned(errors, parameters), few])


def _few_infected(series: Series, parameters: Mapping[str, float]) -> str:
    """Only the loss of susceptibles can turn this model round, so a small wave in a large N forces R_0 to 1."""
    R_0, counts = parameters["k_i"] * parameters["tau_i"], series.values
    turned = max(counts[0], counts[-1]) < counts.max() / 2
    return (
        "So few of N were counted that R_0 is forced close to 1, which misleads if this wave was ended by anything "
        f"but immunity or most cases went uncounted. {REMEDY}"
    ) * bool(turned and R_0 < 1.1)


def _curve(series: Series, *, k_i: float, tau_i: float, N_0: float, N: float) -> Array:
    """What the model says should have been counted. In logarithms, no box can go negative or lose its digits."""
    from scipy.integrate import ODEintWarning, odeint

    if N_0 >= N:
        ill = N * np.exp(-series.days / tau_i)
        return ill if series.kind == "ill" else np.zeros(len(ill) - 1)

    def slopes(logs: Array, _: float) -> tuple[float, float]:
        i, s = math.exp(min(logs[0], 0)), math.exp(min(logs[1], 0))
        return k_i * s - 1 / tau_i, -k_i * i

    with warnings.catch_warnings():
        warnings.simplefilter("error", ODEintWarning)
        try:
            start = math.log(N_0 / N), math.log1p(-N_0 / N)
            ln_i, ln_s = odeint(slopes, start, series.days, rtol=1e-11, atol=(1e-11, 1e-18), mxstep=20_000).T
        except ODEintWarning as error:
            raise CoursewareError(
                f"k_i = {k_i:g} and tau_i = {tau_i:g} are too fast to follow; hold them at slower values."
            ) from error
    return N * np.exp(ln_i) if series.kind == "ill" else -N * np.exp(ln_s[:-1]) * np.expm1(np.diff(ln_s))


def _guesses(series: Series, held: Mapping[str, float]) -> Iterator[dict[str, float]]:
    """Epidemics of several strengths that are about as wide as the counts, and peak with them."""
    counts = np.maximum(series.values, 0)
    top, peak_day = counts.max(), float(series.days[counts.argmax()])
    # A logistic wave's area is four times its height over its growth rate.
    usual_growth = 4 * top / (counts.sum() * series.step)
    share = min(counts.sum() / held.get("N", 2 * counts.sum()), 0.99)
    final_size_R_0 = max(-math.log1p(-share) / share, 1.001)
    for R_0 in (final_size_R_0, 1.1, 1.5, 2.5, 5, 15):
        for growth in usual_growth * np.array([0.5, 1, 2, 4]):
            tau_i = held.get("tau_i", (R_0 - 1) / growth)
            k_i = held.get("k_i", growth + 1 / tau_i)
            ill_at_peak = top if series.kind == "ill" else top / series.step / k_i
            N_0 = ill_at_peak * min(1, 4 * math.exp(-min(growth * peak_day, 100)))
            infected = counts.sum() * (series.step / tau_i if series.kind == "ill" else 1)
            attacked = min(1, 2 * max(1 - 1 / (k_i * tau_i), 0.001))
            yield {"k_i": k_i, "tau_i": tau_i, "N_0": N_0, "N": infected / attacked}
    # For counts that only fall:
    yield {"k_i": usual_growth / 10, "tau_i": 2 / usual_growth, "N_0": top, "N": 10 * counts.sum()}
