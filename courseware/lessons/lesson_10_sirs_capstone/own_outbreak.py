"""Lesson 10 on an instructor's own outbreak, which takes the place of New York."""

from courseware.data.series import Series
from courseware.errors import CoursewareError
from courseware.fitting import scale
from courseware.fitting.least_squares import described
from courseware.fitting.one_wave import FITTED, Wave, fit_one_wave, rough_guess
from courseware.lessons.lesson_10_sirs_capstone.figures import FIGURES, counts_figure
from courseware.lessons.lesson_10_sirs_capstone.questions import ON_AN_OUTBREAK, ON_THE_REPORT
from courseware.lessons.lesson_10_sirs_capstone.workbook import book_with_outbreak
from courseware.lessons.outbreak import Adaptation, Outbreak
from courseware.notebook import Content
from courseware.sheets.description import Values

__all__: list[str] = []

FEWEST_COUNTED, LEAST_R_SQUARED = 20, 0.5
_CHOOSE = "choose one wave with --start and --end"


def choose(outbreak: Outbreak) -> tuple[Series, Values]:
    if outbreak.cases.kind == "vaccinations":
        raise CoursewareError("Its last part fits infections, which vaccinations do not show.")
    series = outbreak.window(scale.first_wave)
    _require_plausible(series)
    best = fit_one_wave(series, outbreak.infectious_days)
    _require_a_wave(best)
    guess = rough_guess(best)
    held = {"gamma": best.gamma, "dt": best.dt, "gamma_is_known": bool(outbreak.infectious_days)}
    fitted = {f"best_{name}": float(f"{getattr(best, name):.9g}") for name in FITTED}
    return series, held | fitted | {name: getattr(guess, name) for name in FITTED}


def _require_plausible(series: Series) -> None:
    counted = series.values.max() if series.kind == "ill" else series.values.sum()
    if counted < FEWEST_COUNTED:
        raise CoursewareError(f"{described(series)} come to fewer than {FEWEST_COUNTED}, too few to fit.")
    if series.population and counted > series.population:
        raise CoursewareError(f"{described(series)} exceed the population; give a larger --population.")


def _require_a_wave(best: Wave) -> None:
    """The text says that the counts rise and fall, and that the fitted curve does so by running short of people."""
    what = described(best.series)
    if 1 - best.unexplained < LEAST_R_SQUARED:
        raise CoursewareError(f"{what} are too unlike one wave (R² is {1 - best.unexplained:.2f}); {_CHOOSE}.")
    if not all(each[0] < 0.5 * each.max() and each[-1] < 0.75 * each.max() for each in (best.curve, best.observed)):
        raise CoursewareError(f"{what} do not both rise and fall; {_CHOOSE}.")
    if stuck := [name for name, limits in best.limits.items() if _is_at(getattr(best, name), *limits)]:
        raise CoursewareError(f"{what} do not settle the model's {stuck[0]}; {_CHOOSE}, or give --infectious-days.")


def _is_at(value: float, low: float, high: float) -> bool:
    return min(value - low, high - value) < 1e-6 * (high - low)


def _waves(series: Series, chosen: Values) -> tuple[Wave, Wave]:
    """The starting guess, and the best fit."""
    guess, best = (
        Wave(series, chosen["gamma"], chosen["dt"], *(chosen[prefix + name] for name in FITTED))
        for prefix in ("", "best_")
    )
    return guess, best


def content(series: Series, chosen: Values) -> Content:
    guess, best = _waves(series, chosen)
    words = _words(best, bool(chosen["gamma_is_known"]))
    figures = {name: figure for name, figure in FIGURES.items() if name != "state"} | {"counts": counts_figure(series)}
    return Content(book_with_outbreak(guess, best, words), (*ON_THE_REPORT, *ON_AN_OUTBREAK), figures, words)


def _words(best: Wave, gamma_is_known: bool) -> dict[str, str]:
    series = best.series
    source = "your instructor's figure" if gamma_is_known else "an assumption, and not a measurement"
    late = " We take each death to follow its infection after the same delay, so the model's clock runs that much late."
    return {
        "counts": f"{series.quantity} for {series.place} from {series.when(series.start)} to {series.when(series.end)}",
        "held": f"We hold gamma at {best.gamma:g} per day, so a case lasts {_days(best.gamma)} days: {source}.",
        "counted": (
            "Only some of those infected die, so N is the number who would die if everyone were infected." + late
            if series.kind == "deaths"
            else "Some infections may go uncounted, so N is the number who would be counted if everyone were infected."
        ),
        "size": _size(best),
        "gamma": f"{best.gamma:g}",
        "fit": f"beta = {best.beta:.3g}, seed = {best.seed:.2f} and N = {best.N:,.0f}",
        "R_squared": f"{1 - best.unexplained:.3f}",
        "R_0": f"{best.beta / best.gamma:.2f}",
        "infected": f"{1 - best.table.N_s[-1] / best.N:.0%}",
    }


def _days(gamma: float) -> str:
    return f"{float(f'{1 / gamma:.2g}'):g}"


def _size(best: Wave) -> str:
    """What the fitted N would mean, if the model were right."""
    population, fate = best.series.population, "fatal" if best.series.kind == "deaths" else "counted"
    if best.series.kind != "ill" and best.series.values.sum() > best.N:
        return f"N is even smaller than the {best.series.values.sum():,.0f} counted, so the fit cannot be quite right."
    if not population:
        return f"If the model is right, N over the number at risk is the share of infections that are {fate}."
    if population < best.N:
        return f"N is even larger than the population of {population:,.0f}, so the fit cannot be quite right."
    share = float(f"{100 * best.N / population:.2g}")
    return (
        f"N is {share:g}% of the population of {population:,.0f}. If the model is right, and everyone was at risk, "
        f"that is the share of infections that are {fate}."
    )


def remarks(outbreak: Outbreak, chosen: Values) -> list[str]:
    said = ["That is in its last part; the report that students referee stays about the United States."]
    if not outbreak.infectious_days:
        said.append(f"It assumes {_days(chosen['gamma'])} infectious days; --infectious-days gives the real figure.")
    return said + ["With --population, it compares the fitted group with that."] * (not outbreak.cases.population)


ADAPTATION = Adaptation(choose, content, remarks)
