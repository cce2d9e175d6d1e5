"""Lesson 1 on the first rise of an instructor's own outbreak."""

import math
from dataclasses import replace

from courseware.data.series import Series
from courseware.errors import CoursewareError
from courseware.fitting.exponential import SMALLEST_COUNT, rises_only_at_the_end
from courseware.fitting.scale import early_growth, shows_outbreak
from courseware.lessons.common import daily_rates
from courseware.lessons.common.daily_rates import rounded, spelt_day
from courseware.lessons.common.exponential import best_fit
from courseware.lessons.lesson_01_unlimited_growth import questions, workbook
from courseware.lessons.lesson_01_unlimited_growth.figures import figures_for
from courseware.lessons.outbreak import Adaptation, Outbreak
from courseware.notebook import Content
from courseware.sheets import Column
from courseware.sheets.description import Values

__all__: list[str] = []

FEWEST_STEPS, LEAST_R_SQUARED, FASTEST = 4, 0.6, 1.6
WORLD = 8e9


def choose(outbreak: Outbreak) -> tuple[Series, Values]:
    """The first rise, a guess that lies below it, and the day on which its curve would have infected everyone."""
    if outbreak.cases.kind not in ("cases", "deaths"):
        raise CoursewareError(f"The lesson fits new cases or deaths, but the table has the {outbreak.cases.quantity}.")
    if not shows_outbreak(outbreak.allowed):
        raise CoursewareError("The counts rise no more than they would by chance.")
    cases = _first_rise(outbreak)
    k_i, N_0 = workbook.least_squares(cases).values()
    everyone = cases.population if cases.population and cases.kind == "cases" else WORLD
    day = math.ceil(max(math.log(everyone / N_0) / k_i, cases.days[-1]))
    guess = {"k_i": rounded(0.75 * k_i), "N_0": rounded(0.7 * N_0, 1)}
    return cases, guess | {"everyone": everyone, "day_of_everyone": day}


def _first_rise(outbreak: Outbreak) -> Series:
    """A last day that was given for a whole wave, as other lessons need, only limits the search."""
    allowed = outbreak.allowed
    is_past_peak = allowed.values[-3:].max() < 0.5 * allowed.values.max()
    cases = (replace(outbreak, cases=allowed, end=None) if is_past_peak else outbreak).window(early_growth)
    _require_growth(cases)
    return cases


def _require_growth(cases: Series) -> None:
    rise = f"The rise from {cases.when(cases.start)} to {cases.when(cases.end)}"
    advice = f"--start and --end choose other {cases.period}s."
    if len(cases.counts) <= FEWEST_STEPS:
        raise CoursewareError(f"{rise} is too short: the lesson needs {FEWEST_STEPS + 1} {cases.period}s. {advice}")
    fit, _ = best_fit(cases), workbook.through_logarithms(cases)  # Each refuses counts that do not grow.
    if fit.fitted[0] < SMALLEST_COUNT or rises_only_at_the_end(fit):
        raise CoursewareError(f"{rise} comes only at its very end. {advice}")
    if not daily_rates.follows(fit, LEAST_R_SQUARED):
        raise CoursewareError(f"{rise} is not exponential: R² is only {fit.r_squared:.2f}. {advice}")
    if fit.fitted[-1] < 2 * fit.fitted[0] or fit.parameters["k_i"] > FASTEST:
        pace = "is too sudden for steps of a day" if fit.parameters["k_i"] > FASTEST else "does not even double"
        raise CoursewareError(f"{rise} {pace}. {advice}")


def content(cases: Series, chosen: Values) -> Content:
    sheet = workbook.fit_sheet(cases, {"k_i": chosen["k_i"], "N_0": chosen["N_0"]})
    assert sheet.fit
    fit = replace(sheet.fit, negligible=daily_rates.negligible_squares(cases.values / cases.step))
    totals = [Column("total", "the week's total", cases.kind, data=cases.counts)] * (cases.step > 1)
    sheet, words = replace(sheet, fit=fit, columns=(*sheet.columns, *totals)), _words(cases, chosen)
    data = "the {quantity} of an outbreak ({place}), from {first} to {last}. {caveats}".format(**words)
    book = workbook.book(daily_rates.labelled(sheet, cases), data.rstrip(" ."))
    return Content(book, questions.own_items(cases, chosen["k_i"]), figures_for(cases), words)


def _words(cases: Series, chosen: Values) -> dict[str, str]:
    deaths = "Deaths follow cases, so they grow at the same rate; N_0 then counts only those who will die."
    caveats = [daily_rates.about_the_column(cases), deaths * (cases.kind == "deaths")]
    return {
        "place": cases.place,
        "kind": cases.kind,
        "quantity": cases.quantity,
        "first": spelt_day(cases),
        "last": spelt_day(cases, -1),
        "days": f"{cases.days[-1]:.0f}",
        "most": f"{cases.values.max():,.0f} a {cases.period}",
        "caveats": " ".join(filter(None, caveats)),
        "everyone": "everyone on Earth" if chosen["everyone"] == WORLD else f"all {chosen['everyone']:,.0f} people",
        "day_of_everyone": f"{chosen['day_of_everyone']:,.0f}",
    }


ADAPTATION = Adaptation(choose, content)
