"""Choosing lesson 4's days, inputs and words for an instructor's own outbreak, or finding that it does not suit."""

import math
from collections.abc import Iterator

import numpy as np

from courseware.data.series import Series
from courseware.errors import CoursewareError
from courseware.fitting.exponential import fit_exponential
from courseware.fitting.result import FitResult
from courseware.fitting.scale import early_growth, first_wave, has_turned
from courseware.fitting.transitions import DEFAULT_TAU_I, ranges
from courseware.lessons.common.daily_rates import (
    about_the_column,
    day_by_day,
    follows,
    negligible_squares,
    rounded,
    spelt_day,
)
from courseware.lessons.common.transitions import first_days, fit_until
from courseware.lessons.lesson_04_gaussian_transitions.figures import own_figures
from courseware.lessons.lesson_04_gaussian_transitions.questions import own_items
from courseware.lessons.lesson_04_gaussian_transitions.workbook import (
    GUESS,
    Plan,
    early_sheet,
    gaussian_sheet,
    own_book,
)
from courseware.lessons.outbreak import Adaptation, Outbreak
from courseware.notebook import Content
from courseware.sheets import Sheet
from courseware.sheets.description import Values

__all__: list[str] = []

FEWEST_COUNTS, MOST_DAYS, LEAST_R_SQUARED = 10, 1000, 0.7
ADVICE = "--start and --end choose other days."


def plan_of(cases: Series, chosen: Values) -> Plan:
    return Plan(
        early_days=int(chosen["early_days"]),
        last_day=len(cases.counts) * cases.step - 1,
        held={name: chosen[name] for name in ("N", "tau_i", "N_0")},
        early_guess=chosen["early_guess"],
        step={"k_1": chosen["k_early"], "k_2": chosen["k_2"], "t_12": round(chosen["t_12"])},
        guess={name: chosen[name] for name in GUESS},
        k_range=(0, chosen["fastest"]),
        sigma_range=(0.5, chosen["widest"]),
    )


def choose(outbreak: Outbreak) -> tuple[Series, Values]:
    """The first wave, the inputs to hold, and a guess from which Solver goes downhill to the best fit."""
    if outbreak.cases.kind != "cases":
        raise CoursewareError(f"The lesson fits new cases, but the table has the {outbreak.cases.quantity}.")
    cases = outbreak.window(first_wave)
    wave = f"The wave from {cases.when(cases.start)} to {cases.when(cases.end)}"
    if len(cases.counts) < FEWEST_COUNTS or cases.days[-1] > MOST_DAYS:
        raise CoursewareError(
            f"{wave} does not suit: the lesson needs {FEWEST_COUNTS} {cases.period}s or more, "
            f"and at most {MOST_DAYS:,} days. {ADVICE}"
        )
    chosen = _beginning(cases, outbreak.infectious_days or DEFAULT_TAU_I)
    daily, held = day_by_day(cases), {name: chosen[name] for name in ("N", "tau_i", "N_0")}
    if (share := cases.values.sum() / held["N"]) > (1 - 1 / (chosen["k_early"] * held["tau_i"])) / 2:
        raise CoursewareError(
            f"{wave} reached {share:.0%} of the population, so immunity may have ended it, "
            "whereas the lesson is about a change in behaviour."
        )
    fit = fit_until(daily, len(daily.counts) - 1, 1, **held)
    if fault := next(_faults(cases, fit), None):
        raise CoursewareError(f"{wave} {fault}. {ADVICE}")
    (_, fastest), (_, widest) = ranges(daily)
    chosen |= {"fastest": fastest, "widest": widest, "earlier": _days_earlier(fit.parameters)}
    for miss in (0.1, 0.05):
        guessed = chosen | _near(fit.parameters, miss)
        if _solver_succeeds(gaussian_sheet(daily, plan_of(cases, guessed))):
            return cases, guessed
    raise CoursewareError(f"{wave} has several rival fits, so Solver might not find the best. {ADVICE}")


def _beginning(cases: Series, tau_i: float) -> dict[str, float]:
    """What the first rise decides. Without a population, N is so large that nobody runs out."""
    rise = cases.between(cases.start, early_growth(cases).end)
    early_days = len(rise.counts) * cases.step - 1
    daily = day_by_day(cases)
    growth = fit_exponential(first_days(daily, early_days)).parameters
    factor = math.exp(growth["k_i"])
    k_i = factor - 1 + 1 / tau_i
    N = cases.population or 10 ** math.ceil(math.log10(300 * cases.values.sum()))
    N_0 = rounded(growth["N_0"] * growth["k_i"] * factor / k_i)
    guess = rounded(k_i - (factor - 1) / 4, 3)
    chosen = {"early_days": early_days, "N": N, "tau_i": tau_i, "N_0": N_0, "early_guess": guess}
    held = {name: chosen[name] for name in ("N", "tau_i", "N_0")}
    fitted = early_sheet(daily, Plan(early_days, early_days, held, guess, {}, {})).solved_values()
    return chosen | {"growth": rounded(fit_exponential(rise).parameters["k_i"]), "k_early": rounded(fitted["k_i"])}


def _faults(cases: Series, fit: FitResult) -> Iterator[str]:
    fitted, curve = fit.parameters, fit.fitted
    if not has_turned(cases) or curve[-1] > 0.9 * curve.max() or fitted["k_2"] * fitted["tau_i"] > 1:
        yield "has not yet turned down, and the lesson asks what turned it"
    # The text says that the model fits well, which chance cannot excuse if it explains under half.
    if fit.r_squared < 0.5 or not follows(fit, LEAST_R_SQUARED):
        yield f"is too ragged for one change in k_i: R² is only {fit.r_squared:.2f}"
    if fitted["t_12"] < 3:
        yield "slows from its very first days, and the lesson needs steady growth before the change"
    if fitted["k_1"] * fitted["tau_i"] < 1.15:
        yield "has too little growth before it slows"


def _days_earlier(fitted: Values) -> int:
    """Long enough to about halve the wave."""
    return max(1, round(min(math.log(2) / (fitted["k_1"] - fitted["k_2"]), fitted["t_12"] / 4)))


def _near(fitted: Values, miss: float) -> dict[str, float]:
    """Values whose wave is lower than the best fit's, and that do not give it away."""
    k_1 = fitted["k_1"] - miss * (fitted["k_1"] - 1 / fitted["tau_i"])
    lowered = {name: fitted[name] * (1 - miss) for name in ("k_2", "t_12", "sigma_12")}
    guess = {"k_1": rounded(k_1, 3)} | {name: rounded(value) for name, value in lowered.items()}
    return guess | {"k_2": round(guess["k_2"], 3), "sigma_12": max(guess["sigma_12"], 1)}


def _solver_succeeds(sheet: Sheet) -> bool:
    """Whether the guess earns no mark, and a local search from it does."""
    from scipy.optimize import least_squares

    cells = [next(cell for cell in sheet.parameters if cell.symbol == name) for name in GUESS]

    def residuals(x: np.ndarray) -> np.ndarray:
        try:
            return np.asarray(sheet.solve(sheet.values | dict(zip(GUESS, x, strict=True)))["residual"][1:])
        except CoursewareError:
            return np.full(sheet.steps, sheet.values["N"])

    start, bounds = np.array([c.value for c in cells]), ([c.low for c in cells], [c.high for c in cells])
    found = least_squares(residuals, start, bounds=bounds, x_scale="jac")
    slack = negligible_squares(np.array(sheet.column("reported").data))
    least = sheet.solve(sheet.solved_values())["SS"]
    return bool(2 * found.cost <= 1.002 * least + slack and np.sum(residuals(start) ** 2) > 1.05 * least + 2 * slack)


def remarks(outbreak: Outbreak, chosen: Values) -> list[str]:
    assumed = {
        f"It assumes {chosen['N']:,.0f} people; --population gives the true number.": outbreak.cases.population,
        f"It assumes {chosen['tau_i']:g} infectious days; --infectious-days gives another.": outbreak.infectious_days,
    }
    return [remark for remark, given in assumed.items() if not given]


def _words(cases: Series, chosen: Values, plan: Plan) -> dict[str, str]:
    N, tau_i, earlier = chosen["N"], chosen["tau_i"], chosen["earlier"]
    share, assumed = cases.values.sum() / N, "The table does not say how many people were at risk, so we assume many"
    return {
        "place": cases.place,
        "first": "the start of " * (cases.step > 1) + spelt_day(cases),
        "last": spelt_day(cases, -1),
        "most": f"{cases.values.max():,.0f} a {cases.period}",
        "population": f"{'The model holds the whole population' if cases.population else assumed}: N = {N:,.0f}.",
        "caveats": about_the_column(cases),
        "share": f"{share:.1%}" if share > 0.001 else "under 0.1%",
        "earlier": f"{earlier:g} day{'s' * (earlier != 1)}",
        "half_tau": f"{tau_i / 2:g}",
        "last_day": str(plan.last_day),
    } | {name: f"{chosen[name]:,.10g}" for name in ("N_0", "tau_i", "growth")}


def content(cases: Series, chosen: Values) -> Content:
    plan = plan_of(cases, chosen)
    words = _words(cases, chosen, plan)
    book = own_book(cases, plan, words)
    items = own_items(cases, plan, chosen["earlier"], book.sheets[-1])
    return Content(book, items, own_figures(cases, plan, chosen["earlier"]), words)


ADAPTATION = Adaptation(choose, content, remarks)
