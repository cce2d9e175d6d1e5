"""New cases, fitted with SIR whose infection rate constant makes Gaussian transitions."""

import math
from collections.abc import Iterator, Mapping
from itertools import chain

import numpy as np

from courseware.data.places import meanings
from courseware.data.series import Series
from courseware.errors import CoursewareError
from courseware.fitting.least_squares import as_cases, counts_to_fit, known_held, minimise, quantity_of, uncertainty
from courseware.fitting.quality import at_limit, judged, not_pinned
from courseware.fitting.result import FitResult
from courseware.fitting.scale import WEEK, follows_papers, most_parameters, smoothing, wave_count
from courseware.fitting.search.sensitivity import Trajectory, run
from courseware.fitting.search.transition_starts import smoothed, starting_points
from courseware.models.limits import require_population, require_positive
from courseware.models.sir import Array
from courseware.models.transitions import gaussian_k, gaussian_transitions, transition_names

__all__ = ["fit_transitions"]

DEFAULT_N_0, DEFAULT_TAU_I = 5.0, 8.0
US_POPULATION = 3.3e8  # Rounded as Nelson has it.
K_RANGE, SIGMA_RANGE = (0.0, 2.0), (0.5, 60.0)
MOST_TRANSITIONS = 20
LOWEST_FIRST_R = 0.25  # people infected by each case on day 0
ENDLESS = 1_000  # A population this many times the cases hardly runs short of susceptibles.
# Daily cases that five people could not believably cause, over the first three days and the first week.
MOST_AT_FIRST, MOST_IN_FIRST_WEEK = 20, 100


def fit_transitions(series: Series, *, count: int | None = None, held: Mapping[str, float] | None = None) -> FitResult:
    """Least squares on raw counts, with steps of one day. A week's count is the total of its seven days.

    The result is the best of a few local searches, which start from the trend of the smoothed counts. A lower
    sum of squares may exist, for instance one that spends a transition on a holiday's dip in reporting.

    Parameters
    ----------
    series
        It starts on day 0, which has no rate and is left out of the sum.
    count
        The number of transitions: one less than the number of levels. By default, one to end each wave and
        one to begin each after the first, as far as the counts can bear; 1 for the publishers' COVID-19 counts.
    held
        Values to keep fixed, among ``k_1``..., ``t_12``..., ``sigma_12``..., ``N_0``, ``N`` and ``tau_i``.
        Unless given, ``tau_i`` is 8 days and ``N`` is 25% of the population (20% from four transitions on),
        all of one that is hard hit, or too large to matter if it is unknown.
        ``N_0`` is fitted, but is 5 where the publishers' COVID-19 counts start small. The notes say which.

    Examples
    --------
    >>> from datetime import date
    >>> from courseware.data.bundled import us_cases
    >>> spring = us_cases().between(date(2020, 2, 26), date(2020, 5, 25))
    >>> round(fit_transitions(spring).parameters["k_2"], 3)
    0.119
    """
    if series.kind == "ill":
        raise CoursewareError(
            f"Transitions are fitted to new counts, but those for {series.place} are the number ill at a time; "
            "fit sir instead."
        )
    count = _usual_count(series, held or {}) if count is None else count
    if not 1 <= count <= MOST_TRANSITIONS:
        raise CoursewareError(f"The number of transitions must be 1 to {MOST_TRANSITIONS}, not {count}.")
    held = known_held(held, [*_shape_names(count), "N_0", "N", "tau_i"])
    defaults, notes = _defaults(series, count, held)
    held |= defaults
    observed = counts_to_fit(series, sum(name not in held for name in [*_shape_names(count), "N_0"]))
    _require_possible(series, count, held)

    search = _Search(series, count, held)
    best = search.best()
    parameters = search.named(best) | held
    parameters = {name: parameters[name] for name in [*search.names, "N", "tau_i"]}
    fitted = search.totals(gaussian_transitions(steps=len(search.t), **parameters).R_i[1:])
    errors, correlations = uncertainty(search.free_names, search.slopes(best), fitted - observed)
    if "N_0" in errors:
        errors["N_0"] *= parameters["N_0"]  # The search is over its logarithm.
    fit = FitResult(
        parameters, series.dates[1:], observed, fitted, quantity_of(series), errors, correlations, (*notes,)
    )
    # A level may rightly be near zero, so it is judged against 1 / tau_i; a day, against the length of its change.
    sizes = {name: max(value, 1 / held["tau_i"]) if name[0] == "k" else value for name, value in parameters.items()}
    sizes |= {day: 4 * parameters[width] for day, width in zip(*transition_names(count)[1:], strict=True)}
    advice = "Try another --count, or fewer days."
    return judged(fit, series, advice, [*search.cautions(best), not_pinned(errors, sizes)])


def ranges(series: Series) -> tuple[tuple[float, float], tuple[float, float]]:
    """The bounds of the levels and of the widths: Nelson's, widened for an outbreak that is faster or slower."""
    if follows_papers(series):
        return K_RANGE, SIGMA_RANGE
    counts = np.maximum(series.values, 0) + 1
    steepest = float((counts[1:] / counts[:-1]).max(initial=1)) ** (1 / series.step)
    fastest, widest = max(K_RANGE[1], math.ceil(steepest)), max(SIGMA_RANGE[1], float(series.days[-1]) / 4)
    return (K_RANGE[0], fastest), (SIGMA_RANGE[0], widest)


def _usual_count(series: Series, held: Mapping[str, float]) -> int:
    if follows_papers(series):
        return 1
    # Each transition has three parameters, beside k_1 and N_0.
    bearable = (most_parameters(series.values[1:]) - 2) // 3
    named = [count for count in range(1, MOST_TRANSITIONS + 1) if held.keys() & _shape_names(count)[count::count]]
    return max(1, *named, min(2 * wave_count(series) - 1, bearable, MOST_TRANSITIONS))


def _shape_names(count: int) -> list[str]:
    return [name for group in transition_names(count) for name in group]


def _defaults(series: Series, count: int, held: Mapping[str, float]) -> tuple[dict[str, float], list[str]]:
    """Values for what the counts cannot determine, and the sentences that own up to them."""
    defaults, notes = {}, []
    if "N" not in held:
        defaults["N"], note = _model_population(series, count)
        notes.append(note)
    if "tau_i" not in held:
        defaults["tau_i"] = DEFAULT_TAU_I
        origin = ", Nelson's value for COVID-19; --set tau_i=... gives another" * (not follows_papers(series))
        notes.append(f"tau_i is held at {DEFAULT_TAU_I:g} days{origin}.")
    if "N_0" not in held and not follows_papers(series):
        notes.append("N_0 is fitted; nobody counts as immune at the start.")
    elif "N_0" not in held and _under_way(series.values):
        notes.append(
            f"N_0 is fitted, because the first days have too many {series.kind} to come from "
            f"{DEFAULT_N_0:g} people; nobody counts as immune on day 0."
        )
    elif "N_0" not in held:
        defaults["N_0"] = DEFAULT_N_0
        notes.append(f"N_0 is held at {DEFAULT_N_0:g}; k_1 and the first transition depend on that choice.")
    return defaults, [*notes, as_cases(series), series.note]


def _model_population(series: Series, count: int) -> tuple[float, str]:
    people = US_POPULATION if meanings(series.place).get("country") == "US" else series.population
    total, covid = np.nansum(np.maximum(series.values[1:], 0)), follows_papers(series)
    if not people and covid:
        raise CoursewareError(
            f"The population of {series.place} is not known; give the model population with --set N=... "
            "(Nelson uses 20 to 25% of the real one)."
        )
    if not people:
        N = ENDLESS * 10.0 ** len(f"{total:.0f}")
        return N, (
            f"The population is not known, so N is held at {N:,.0f}, where immunity plays no part and every turn "
            "is put down to k_i; --set N=... gives the real one."
        )
    # Nelson's share allows for uncounted cases, and in a hard-hit group there cannot be so many.
    share = 0.25 if count < 4 else 0.20
    share = 1.0 if not covid and total > share * people / 2 else share
    return share * people, f"N is held at {share * people:,.0f}, which is {share:.0%} of {people:,.0f} people."


def _most_at_first(series: Series, held: Mapping[str, float]) -> float:
    """Unless N_0 is tied to the first counts, a short wave can be fitted with nearly everyone infectious on day 0."""
    first_rate = max(series.values[:3].mean(), 0) / series.step + 1
    return held["N"] if follows_papers(series) else min(held["N"], first_rate * held["tau_i"] / LOWEST_FIRST_R)


def _under_way(counts: Array) -> bool:
    return bool(counts[:3].sum() / 3 > MOST_AT_FIRST or counts[1:8].sum() / 7 > MOST_IN_FIRST_WEEK)


def _require_possible(series: Series, count: int, held: Mapping[str, float]) -> None:
    names = _shape_names(count)
    gaussian_k(0, **{name: held.get(name, 1.0) for name in names})  # The model refuses what it cannot use.
    require_positive(**{name: held[name] for name in ("N", "N_0", "tau_i") if name in held})
    require_population(held["N"], held.get("N_0", 0))
    if held["tau_i"] < 1:
        raise CoursewareError(f"tau_i must be at least the time step of one day, not {held['tau_i']:g}.")
    days = [name for name in transition_names(count)[1] if name in held]
    if days != sorted(days, key=held.__getitem__):
        raise CoursewareError(f"The held days must come in order: {', then '.join(days)}.")
    total = series.values[1:].sum()
    if total >= held["N"]:
        raise CoursewareError(
            f"These {series.period}s have {total:,.0f} {series.kind}, too many for N = {held['N']:,.0f} people who are "
            "infected once each; choose an earlier end, or a larger population with --set N=..."
        )


class _Search:
    """The least-squares problem. A point ``x`` is the free ones among the levels, days, widths and ln N_0."""

    def __init__(self, series: Series, count: int, held: Mapping[str, float]) -> None:
        self.observed, self.step, self.count, self.held = series.values[1:], series.step, count, held
        self.t = np.arange(1.0, series.days[-1] + 1)[:, np.newaxis]
        self.mean_days = WEEK if follows_papers(series) or series.step > 1 else max(smoothing(series), 3)
        self.names = [*_shape_names(count), "N_0"]
        self.free_names = [name for name in self.names if name not in held]
        self.free = np.array([name not in held for name in self.names])
        self.fixed = np.array([*(held.get(name, 0) for name in self.names[:-1]), math.log(held.get("N_0", 1))])
        days = (0, 1.25 * len(self.t))  # A change may be under way but not yet half done.
        levels, widths = ranges(series)
        # An outbreak that is over in days starts from far fewer people than its first counts would need in COVID-19.
        self.first_ks = [2 / held["tau_i"], *[levels[1] / 2, levels[1]] * (not follows_papers(series))]
        limits = [levels, days, widths, (math.log(1e-3), math.log(_most_at_first(series, held)))]
        self.low, self.high = np.repeat(limits, [count + 1, count, count, 1], axis=0)[self.free].T
        self._latest: tuple[bytes, Array, Trajectory] | None = None

    def best(self) -> Array:
        if not self.free_names:
            return np.empty(0)
        with np.errstate(all="ignore"):
            found = min(self._local_minima(), key=self._rank)
            polished = self._descend(found, tolerance=1e-10, evaluations=200)
            return min(polished, found, key=self._rank)

    def named(self, x: Array) -> dict[str, float]:
        values = dict(zip(self.free_names, x.tolist(), strict=True))
        return values | {"N_0": math.exp(values["N_0"])} if "N_0" in values else values

    def totals(self, daily: Array) -> Array:
        """Rows of days, added up into the series' own steps."""
        return daily if self.step == 1 else daily.reshape(-1, self.step, *daily.shape[1:]).sum(axis=1)

    def slopes(self, x: Array) -> Array:
        """The derivatives of the counts with respect to ``x``."""
        k, days, widths, _ = self._unpack(x)
        done, path = self._run(x)
        z = (self.t - days) / widths
        by_day = (k[:-1] - k[1:]) / widths * np.exp(-(z**2) / 2) / math.sqrt(2 * math.pi)
        by_level = np.hstack([1 - done[:, :1], done[:, :-1] - done[:, 1:], done[:, -1:]])
        return self.totals(path.slopes(np.hstack([by_level, by_day, by_day * z]))[:, self.free])

    def cautions(self, x: Array) -> list[str]:
        consequence = "the standard errors are only a rough guide; another number of transitions may suit better"
        notes = [at_limit(self.free_names, x, (self.low, self.high), consequence)]
        if self._tangled(x):
            notes.append(
                "The transitions overlap so far that they swap order or make k_i negative; try fewer transitions."
            )
        return notes

    def _local_minima(self) -> Iterator[Array]:
        smooth = smoothed(np.repeat(self.observed / self.step, self.step), self.mean_days)
        for guess in chain.from_iterable(starting_points(smooth, self.count, self.held, k) for k in self.first_ks):
            near = self._approach(guess[self.free], self.totals(smooth))
            yield self._descend(near, tolerance=1e-4, evaluations=40)

    def _approach(self, x: Array, smooth: Array) -> Array:
        """A few steps on a logarithmic scale, where a curve that is ten times too high is still near."""
        scale, weight = smooth.max() / 100, np.sqrt(smooth / smooth.max())
        target = np.arcsinh(smooth / scale)
        return minimise(
            lambda x: weight * (np.arcsinh(self._curve(x) / scale) - target),
            lambda x: self.slopes(x) * (weight / np.hypot(self._curve(x), scale))[:, np.newaxis],
            x,
            (self.low, self.high),
            tolerance=1e-2,
            evaluations=8,
        )

    def _descend(self, x: Array, *, tolerance: float, evaluations: int) -> Array:
        bounds = self.low, self.high
        return minimise(self._misses, self.slopes, x, bounds, tolerance=tolerance, evaluations=evaluations)

    def _rank(self, x: Array) -> float:
        """The sum of squares, with a handicap on answers whose levels have lost their meaning."""
        return float(np.sum(self._misses(x) ** 2)) * (2 if self._tangled(x) else 1)

    def _tangled(self, x: Array) -> bool:
        return bool((np.diff(self._unpack(x)[1]) < 0).any() or self._run(x)[1].k.min() < -1e-9)

    def _misses(self, x: Array) -> Array:
        return self._curve(x) - self.observed

    def _curve(self, x: Array) -> Array:
        path = self._run(x)[1]
        # Where a step would empty a box the scheme means nothing; a huge miss turns the search back.
        possible = (path.k * path.N_i <= path.N).all()
        return self.totals(path.R_i) if possible else np.full(len(self.observed), path.N)

    def _run(self, x: Array) -> tuple[Array, Trajectory]:
        """How far each transition has gone, and the epidemic; kept, as the slopes are asked for next."""
        from scipy.special import ndtr

        if self._latest is None or self._latest[0] != x.tobytes():
            k, days, widths, N_0 = self._unpack(x)
            done = ndtr((self.t - days) / widths)
            path = run(k[0] + done @ (k[1:] - k[:-1]), N=self.held["N"], tau_i=self.held["tau_i"], N_0=N_0)
            self._latest = x.tobytes(), done, path
        return self._latest[1:]

    def _unpack(self, x: Array) -> tuple[Array, Array, Array, float]:
        values, count = self.fixed.copy(), self.count
        values[self.free] = x
        return (
            values[: count + 1],
            values[count + 1 : -count - 1],
            values[-count - 1 : -1],
            math.exp(values[-1]),
        )
