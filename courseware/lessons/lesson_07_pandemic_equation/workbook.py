"""The workbook of lesson 7: one wave, then a summer's cases as added waves and as a wave times an event."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from courseware.data import bundled
from courseware.data.series import Series
from courseware.fitting.result import FitResult
from courseware.fitting.waves import fit_waves
from courseware.lessons.common.basics import led_by
from courseware.lessons.common.waves import comparison_sheet, day_column, parameters, solve_wave, wave_columns
from courseware.models.sampling import window_mean
from courseware.models.waves import wave
from courseware.sheets import Book, Challenge, Chart, Column, Fit, PersonalNumber, Question, Result, Sheet

__all__: list[str] = []

ID, TITLE = "07_pandemic_equation", "The pandemic equation"
FIRST_DAY, END_OF_SUMMER = date(2020, 3, 1), date(2020, 9, 1)
DAYS, WEEK = 120, 7
UNIT = "people per day"
END_OF_SPRING = date(2020, 6, 30)

HINTS = {
    "tau": "It equals the width on the central day and gains the skew each day, but MAX must keep it above zero.",
    "tail": "This is 1 on the central day, and falls towards 0 on both sides.",
    "wave": "On the central day this must equal the height. The square applies to the whole bracket.",
    "event_1": "This starts at 1, and is halfway to its final level on the event's middle day.",
    "model": "Combine the two parts in this row, in the way that the sheet's name says.",
}
STEPS_OF_HELP = {
    "tau": (
        "What is tau on day t_c? What is it one day later, and ten days earlier?",
        "The width, plus the skew times the days since t_c. Take the MAX of that and 0.000001.",
    ),
    "model": (
        "Which columns are the parts of this model? Are they separate outbreaks, or an outbreak and a factor?",
        "Two waves are added. A wave and an event are multiplied.",
    ),
}


def cases_until(last: date) -> Series:
    return bundled.us_cases().between(FIRST_DAY, last)


@cache
def us_fit(count: int, multiplicative: bool = False, last: date = END_OF_SUMMER) -> FitResult:
    return fit_waves(cases_until(last), count=count, multiplicative=multiplicative, smooth=WEEK)


def to_fill(columns: tuple[Column, ...]) -> tuple[Column, ...]:
    return tuple(
        replace(
            column,
            points=1 if column.symbol == "model" else 2,
            hint=HINTS[column.symbol],
            hints=STEPS_OF_HELP.get(column.symbol, ()),
        )
        if column.symbol in HINTS
        else column
        for column in columns
    )


def spring_deaths(deaths: Series) -> NDArray[np.float64]:
    """A centred 7-day mean, for each day of the sheet Wave."""
    return window_mean(deaths.between(FIRST_DAY, END_OF_SPRING).values, WEEK)[: DAYS + 1]


def r_squared(observed: NDArray[np.float64], model: NDArray[np.float64]) -> float:
    return float(1 - np.mean((observed - model) ** 2) / observed.var())


PLACES = {"New_York": bundled.state_deaths()["New York"], "Italy": bundled.italy_deaths()}
SCORES = {"New_York": "score_NY", "Italy": "score_Italy"}
SPRINGS = {symbol: spring_deaths(deaths) for symbol, deaths in PLACES.items()}


def solve(values: Mapping[str, float]) -> dict[str, Any]:
    table = solve_wave(np.arange(DAYS + 1), values)
    scores = {SCORES[symbol]: r_squared(deaths, table["wave"]) for symbol, deaths in SPRINGS.items()}
    return table | scores | {"peak": table["wave"].max(), "peak_time": table["wave"].argmax()}


def summer_sheet(guess: Mapping[str, float], count: int, multiplicative: bool) -> Sheet:
    cases = cases_until(END_OF_SUMMER)
    sheet = comparison_sheet(cases, window_mean(cases.values, WEEK), guess)
    fit = Fit(
        "SS",
        tuple(guess),
        lambda _: us_fit(count, multiplicative).parameters,
        hint="If Solver has wandered off, go back to the starting values, with the parts in the same order.",
    )
    charts = (sheet.charts[0], Chart("The event", "t", "factor", ("event_1",))) if multiplicative else sheet.charts
    note = f"A centred 7-day mean. {sheet.note}"
    columns = led_by(to_fill(sheet.columns), "t", "observed", "event_1", "model", "wave_1", "wave_2")
    return replace(sheet, columns=columns, charts=charts, fit=fit, note=note)


def _reported(symbol: str) -> Column:
    meaning = f"deaths in {PLACES[symbol].place}"
    return Column(symbol, meaning, UNIT, data=SPRINGS[symbol].tolist(), number_format="#,##0.0", added=3)


def _score(symbol: str) -> Result:
    rule = f"1 - SUMPRODUCT(({symbol}[all] - wave[all])^2) / DEVSQ({symbol}[all])"
    meaning = f"R² for {PLACES[symbol].place}: 1 is a perfect fit"
    return Result(SCORES[symbol], meaning, "", rule, number_format="0.0000", added=3)


WAVE = Sheet(
    name="Wave",
    title="One stretched wave",
    note=f"Deaths are centred 7-day means. Day 0 is {FIRST_DAY}. {PLACES['Italy'].attribution}",
    steps=DAYS,
    parameters=parameters({"height": 1000, "t_c": 40, "width": 6, "skew": 0.2}, UNIT, DAYS),
    columns=(day_column(DAYS), *to_fill(wave_columns(UNIT)), *map(_reported, PLACES)),
    results=(
        *map(_score, PLACES),
        Result("peak", "highest daily count", UNIT, "MAX(wave[all])"),
        Result(
            "peak_time",
            "day of that peak",
            "days",
            "IFERROR(INDEX(t[all], MATCH(MAX(wave[all]), wave[all], 0)), 0)",
            number_format="0",
        ),
    ),
    charts=(
        Chart("The wave, and reported deaths", "t", UNIT, ("wave",), tuple(PLACES)),
        Chart("Its time constant", "t", "days", ("tau",)),
    ),
    solve=solve,
)

SPRING = {"height_1": 30000, "t_c_1": 55, "width_1": 20, "skew_1": 0.3}
ADDED = summer_sheet(SPRING | {"height_2": 50000, "t_c_2": 145, "width_2": 15, "skew_2": 0.1}, 2, False)
MULTIPLIED = summer_sheet(SPRING | {"beta_1": -5, "t_beta_1": 120, "tau_beta_1": 7}, 1, True)

BOOK = Book(
    id=ID,
    title=f"Lesson 7: {TITLE}",
    task=(
        "The pandemic equation gives a day's count from the date alone, with no boxes and no old row. A wave is a "
        "bell whose time constant, tau, changes as the days pass. An event is a smooth step that multiplies it. Build "
        "one wave, and match it to New York's and Italy's deaths in the spring of 2020. Then describe the United "
        "States' spring and summer in two ways, and compare them."
    ),
    instructions=(
        "Answer question 1 before you compute anything.",
        "On the sheet Wave, work out a rule for tau, from the row of day 0. It equals the width on day t_c, and gains "
        "the skew each day. Use MAX to keep it from falling below 0.000001.",
        "Fill tail and wave from the printed rules. ABS drops a minus sign, and EXP(x) is e to the power x.",
        "On the sheet Added, two such waves stand for separate outbreaks. Work out model, and run Solver.",
        "On the sheet Multiplied, fill event_1 from its printed rule, work out model, and run Solver. MIN only keeps "
        "EXP from overflowing.",
        "Answer the other questions, and the challenge.",
    ),
    sheets=(WAVE, ADDED, MULTIPLIED),
    questions=(
        Question(
            "Predict: the wave on the sheet Wave is at 1,000 on day 40. With no skew it would be down to 5 by day 80. "
            "Where will it be with a skew of 0.2? Check once you have built it.",
            "Any honest prediction will do. It is at 88: a skew that looks small multiplies the tail many times.",
        ),
        Question(
            "On Wave, set skew to 0, 0.1 and 0.3, then back to 0.2. What happens to the two sides? Is the peak still "
            "on day t_c?",
            "With no skew the sides match and the peak is on day t_c. Skew steepens the rise, draws out the fall, "
            "and moves the peak earlier than t_c.",
        ),
        Question(
            "On Wave, change all four inputs until score_NY is above 0.98, and note them. Then do the same for "
            "Italy. Do the two springs differ more in width or in skew?",
            "In width: about 8 days for New York and 11 or 12 for Italy. Both need a skew near 0.2, since both fell "
            "more slowly than they rose.",
            hints=(
                "Set the height from the dots' peak, the width from the rise, and the skew from the fall.",
                "The central day comes a few days after the peak: try 42 for New York and 33 for Italy.",
            ),
            added=3,
        ),
        Question(
            "Compare R_squared on Added and on Multiplied after fitting. Can it tell you whether the summer brought "
            "a new outbreak or a revival of the old one?",
            "No. Both are close to 1, and Added has one parameter more. Two different stories draw nearly one curve.",
        ),
        Question(
            "What does the sign of the fitted beta_1 mean? What would a lockdown's beta look like?",
            "It is negative, so the event multiplies the counts by more than 1. A lockdown's lies between 0 and 1.",
        ),
        Question(
            "Follow the fitted curves past the last day in your mind. Could either form, however well it fitted these "
            "data, warn of a wave that had not yet begun?",
            "No. Both curves can only fade: each wave or event is put in after it has shown up in the data. In "
            "November, cases were more than twice their summer peak.",
        ),
    ),
    challenge=Challenge(
        task="A single wave has this width and skew, with height = 1000 and t_c = 40. What is its count on day 70?",
        numbers=(PersonalNumber("width", "days", 5, 0.1, 53), PersonalNumber("skew", "", 0.05, 0.01, 21)),
        answer=lambda own: float(wave(70, height=1000, t_c=40, **own)),
        unit=UNIT,
        hint="Change both inputs on the sheet Wave, and read the column wave in the row where t is 70.",
    ),
)
