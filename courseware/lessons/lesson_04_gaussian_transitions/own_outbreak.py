"""Lesson 4 on an instructor's own outbreak: what stands in place of the parts that tell the United States' story."""

from dataclasses import replace
from functools import partial

import numpy as np

from courseware.data.series import Series
from courseware.lessons.common import daily_rates
from courseware.lessons.common import transitions as parts
from courseware.lessons.common.basics import TIME
from courseware.lessons.common.daily_rates import count_dots, day_by_day, rounded, spelt_day
from courseware.lessons.lesson_04_gaussian_transitions import own_wave, questions, workbook
from courseware.lessons.lesson_04_gaussian_transitions.figures import CASES, DIAGRAM, K_I
from courseware.lessons.lesson_04_gaussian_transitions.workbook import GUESS, Plan
from courseware.lessons.outbreak import Adaptation
from courseware.models.sir import Array
from courseware.models.transitions import gaussian_transitions
from courseware.notebook import Content, Curve, Explorer, Menu, Number, Picture, Plot, Prediction, Slider
from courseware.sheets import Book, Challenge, Chart, PersonalNumber, Question, Sheet
from courseware.sheets.description import Values

__all__: list[str] = []

TASK = (
    "In this outbreak ({place}), new cases rose, and then stopped rising. Why? Fit the SIR model to the first days, "
    "from {first} (day 0). Then let its infection rate constant k_i change with time, and follow the cases to {last} "
    "(day {last_day}). {population} {caveats}"
)
LAST_INSTRUCTIONS = (
    "Run Solver, and answer questions 5 and 6. Leave the sheet with N_0 = {N_0} and Solver's values.",
    "The sheet Again has no data: it asks what would happen if people went part of the way back. Add a second change "
    "yourself, to a third level k_3. Answer question 7, and save.",
)
QUESTIONS = (
    Question(
        "Lesson 1's model fits the days on Early with a k_i of {growth}. Compare your fitted k_i, and give a reason "
        "for the difference. Then compare herd with the share of N reported in the whole wave, {share}. Did immunity "
        "stop the rise?",
        "It is larger: infection must now outrun recovery, which takes 1 / tau_i a day. The share is far below the "
        "threshold, so immunity did not, unless N is too large or most infections were missed.",
        hints=("Which arrow did lesson 1's model lack? What does it do to the growth of N_i?",),
    ),
    Question(
        "Predict: on Step, k_i drops in one day. What will the model's daily cases do on that day?",
        "Any honest prediction will do. They plunge overnight, since R_i is proportional to k_i.",
    ),
    Question(
        "On Step, try whole days for t_12 until the model follows the later data as well as it can. Then compare the "
        "model's peak with the data's. Could a whole population change as the model's does?",
        "The model has a sharp spike and then a cliff. A rounded peak in the data suggests that people changed on "
        "different days.",
    ),
    workbook.BELL_QUESTION,
    Question(
        "After Solver has run, note total. Take {earlier} from t_12, note it again, and undo. What share of the cases "
        "is avoided? Name two assumptions behind your number.",
        "One less the ratio of the two totals. It assumes that the same change could have come earlier and lasted, "
        "and that k_1 is right. Cases after day {last_day} are not counted.",
    ),
    Question(
        "Note SS and the four fitted values. In a copy of the file, double N_0 and solve, then halve it and solve. "
        "Which values move most? Can the data tell you N_0? (With no copy, undo it all afterwards.)",
        "More first cases are made up for by slower early growth. The less that SS changes, the less the data say "
        "about N_0, and so about k_1 and R_0.",
    ),
    Question(
        "On Again, find about the smallest k_3 with which cases grow again. Multiply it by tau_i, and explain.",
        "The product is near 1, or a little more if many are immune: each case must infect more than one other. "
        "k_i need not go all the way back to k_1.",
        hints=("How many people does one case infect in the third period?",),
    ),
)
PREDICT_EARLIER = Prediction(
    "predict_earlier",
    {
        "a": "None: the same wave would only come sooner.",
        "b": "About as large a share as those days are of the whole period.",
        "c": "A much larger share than that.",
    },
)
PREDICT_AGAIN = Prediction(
    "predict_again",
    {"a": "Any rise at all will do it.", "b": "Part of the way back.", "c": "All the way back to its first level."},
)


def again_sheet(plan: Plan) -> Sheet:
    """A second change that has not happened, to a level half way between the first and the threshold."""
    steps, k_3 = plan.last_day + max(plan.last_day // 2, 10), (plan.guess["k_1"] + 1 / plan.held["tau_i"]) / 2
    second = {"k_3": rounded(k_3), "t_23": round(0.9 * plan.last_day), "sigma_23": max(plan.last_day // 15, 1)}
    return Sheet(
        name="Again",
        title="What if people went back?",
        steps=steps,
        parameters=parts.with_first(tuple(second), plan.inputs({**plan.guess, **second}, steps)),
        columns=(TIME, *workbook.summer_columns(), *parts.SIR_COLUMNS),
        charts=(Chart("The model's new cases", "t", "people per day", lines=("R_i",), log=True), parts.K_CHART),
        solve=lambda values: parts.solve_model(values, steps),
    )


def _challenge(plan: Plan) -> Challenge:
    given = {"k_1": plan.guess["k_1"], "k_2": plan.guess["k_2"], **plan.held}
    day, width = plan.guess["t_12"], plan.guess["sigma_12"]
    return replace(
        workbook.CHALLENGE,
        task="Use your t_12 and sigma_12 on the workbook's sheet Gaussian, with "
        f"{', '.join(f'{name} = {value:,.10g}' for name, value in given.items())}. "
        f"How many cases does the model give in all, on days 1 to {plan.last_day}?",
        numbers=(
            PersonalNumber("t_12", "days", rounded(0.8 * day), rounded(0.3 * day / 79, 1), 79),
            PersonalNumber("sigma_12", "days", rounded(0.8 * width), rounded(0.3 * width / 23, 1), 23),
        ),
        answer=lambda own: gaussian_transitions(**given, **own, steps=plan.last_day).R_i[1:].sum(),
    )


def _beside_data(sheet: Sheet, cases: Series) -> Sheet:
    slack = daily_rates.negligible_squares(np.array(sheet.column("reported").data))
    columns = tuple(replace(c, number_format="#,##0.0") if c.symbol == "residual" else c for c in sheet.columns)
    fit = sheet.fit and replace(sheet.fit, negligible=slack)
    return daily_rates.labelled(replace(sheet, columns=columns, fit=fit), cases, cases.step)


def _book(cases: Series, plan: Plan, words: dict[str, str]) -> Book:
    makers = workbook.early_sheet, workbook.step_sheet, workbook.gaussian_sheet
    return Book(
        id=workbook.ID,
        title=f"Lesson 4: {workbook.TITLE}",
        task=TASK.format(**words).strip(),
        instructions=(*workbook.FIRST_INSTRUCTIONS, *(each.format(**words) for each in LAST_INSTRUCTIONS)),
        sheets=(*(_beside_data(make(day_by_day(cases), plan), cases) for make in makers), again_sheet(plan)),
        questions=tuple(
            replace(each, prompt=each.prompt.format(**words), answer=each.answer.format(**words)) for each in QUESTIONS
        ),
        challenge=_challenge(plan),
    )


def _fitted(cases: Series, plan: Plan, N_0: float) -> dict[str, float]:
    return dict(parts.fit_until(day_by_day(cases), plan.last_day, 1, **{**plan.held, "N_0": N_0}).parameters)


def _sooner(cases: Series, plan: Plan, days: float, N_0: float) -> Array:
    fitted = _fitted(cases, plan, N_0)
    return gaussian_transitions(**fitted | {"t_12": fitted["t_12"] - days}, steps=plan.last_day).R_i


def _share_avoided(cases: Series, plan: Plan, days: float) -> Number:
    def left() -> float:
        with_shift, without = (np.nansum(_sooner(cases, plan, shift, plan.held["N_0"])) for shift in (days, 0))
        return float(with_shift / without)

    return Number(
        "share_avoided",
        lambda: 1 - left(),
        f"Fit with N_0 = {plan.held['N_0']:g}. Note total, take exactly {days:g} from t_12, and compare the totals.",
        margin=0.02,
        fraction=True,
        traps={"That is the share of the cases that would still have happened.": left},
    )


def _classmates_level(sheet: Sheet) -> Number:
    k_1, k_2, k_3 = (sheet.values[name] for name in ("k_1", "k_2", "k_3"))
    return Number(
        "classmates_level",
        lambda: k_1 + k_3 - k_2,
        "Reset the inputs. Put F_12 = F_23 = 1 in the classmate's rule: it must come to your own k_3.",
        traps={
            "That is your own k_3. What k_i would it give in the classmate's rule, in the end?": lambda: k_3,
            "With that k_3, the classmate's second change would be no change at all.": lambda: k_1,
        },
        praise="The right curve, and a false story: that people ended up mixing more than before the outbreak.",
        points=2,
    )


def _plot(cases: Series, *curves: Curve) -> Plot:
    return Plot(daily_rates.time_label(cases), CASES, [*count_dots(cases, slice(None), centred=True), *curves])


def draw_refit(cases: Series, plan: Plan, N_0: float) -> Picture:
    fitted = _fitted(cases, plan, N_0)
    table = gaussian_transitions(**fitted, steps=plan.last_day)
    k_i = Plot(daily_rates.time_label(cases), K_I, [Curve("fitted $k_i$", table.t, table.k_i, look=2)], y_covers=(0,))
    squares = np.nansum((day_by_day(cases).values - table.R_i) ** 2)
    readout = ", ".join(f"{name} = {fitted[name]:.6g}" for name in GUESS) + f".  Sum of squares: {squares:,.1f}."
    return Picture([_plot(cases, Curve("best fit", table.t, table.R_i, look=0)), k_i], readout, cases.attribution)


def draw_sooner(cases: Series, plan: Plan, days: float, N_0: float) -> Picture:
    fitted, shifted = (_sooner(cases, plan, shift, N_0) for shift in (0, days))
    t = np.arange(plan.last_day + 1)
    readout = (
        f"Cases on days 1 to {plan.last_day}: {np.nansum(fitted):,.0f} in the best fit, "
        f"and {np.nansum(shifted):,.0f} with the earlier change."
    )
    curves = Curve("best fit", t, fitted, look=0), Curve("earlier change", t, shifted, look=1)
    return Picture([_plot(cases, *curves)], readout, cases.attribution)


def _explorers(cases: Series, plan: Plan, days: float) -> dict[str, Explorer]:
    first_cases = Menu("N_0", "number infectious on day 0", [rounded(plan.held["N_0"] * by) for by in (1, 0.5, 2, 4)])
    return {
        "refit": Explorer(
            partial(draw_refit, cases, plan),
            "The best fit for a chosen number of first cases, beside its infection rate constant.",
            [first_cases],
            log=None,
        ),
        "sooner": Explorer(
            partial(draw_sooner, cases, plan),
            "The best fit to the wave, and the same model with its change moved earlier.",
            [Slider("days", "earlier by", "days", 0, 0, 2 * days, 0.5), first_cases],
        ),
    }


def _words(cases: Series, chosen: Values, plan: Plan) -> dict[str, str]:
    N, tau_i, earlier = chosen["N"], chosen["tau_i"], chosen["earlier"]
    share, assumed = cases.values.sum() / N, "The table does not say how many people were at risk, so we assume many"
    return {
        "place": cases.place,
        "first": "the start of " * (cases.step > 1) + spelt_day(cases),
        "last": spelt_day(cases, -1),
        "most": f"{cases.values.max():,.0f} a {cases.period}",
        "population": f"{'The model holds the whole population' if cases.population else assumed}: N = {N:,.0f}.",
        "caveats": daily_rates.about_the_column(cases),
        "share": f"{share:.1%}" if share > 0.001 else "under 0.1%",
        "earlier": f"{earlier:g} day{'s' * (earlier != 1)}",
        "half_tau": f"{tau_i / 2:g}",
        "last_day": str(plan.last_day),
    } | {name: f"{chosen[name]:,.10g}" for name in ("N_0", "tau_i", "growth", "early_days")}


def content(cases: Series, chosen: Values) -> Content:
    plan = own_wave.plan_of(cases, chosen)
    words = _words(cases, chosen, plan)
    book = _book(cases, plan, words)
    items = (
        questions.PREDICT_EARLY,
        questions.K_FROM_GROWTH,
        questions.shorter_herd(day_by_day(cases), plan),
        questions.PREDICT_STEP,
        questions.PREDICT_SHAPE,
        questions.SHARE_NEEDED,
        PREDICT_EARLIER,
        _share_avoided(cases, plan, chosen["earlier"]),
        PREDICT_AGAIN,
        _classmates_level(book.sheets[-1]),
    )
    return Content(book, items, {"diagram": DIAGRAM, **_explorers(cases, plan, chosen["earlier"])}, words)


ADAPTATION = Adaptation(own_wave.choose, content, own_wave.remarks)
