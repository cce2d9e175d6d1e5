"""The workbook of lesson 7: one wave, then a summer's cases as added waves and as a wave times an event."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date
from functools import cache
from typing import Any

import numpy as np

from courseware.data import bundled
from courseware.data.series import Series
from courseware.fitting.result import FitResult
from courseware.fitting.waves import fit_waves
from courseware.lessons.common.waves import comparison_sheet, day_column, parameters, solve_wave, wave_columns
from courseware.models.sampling import window_mean
from courseware.models.waves import wave
from courseware.sheets import Book, Challenge, Chart, Column, Fit, PersonalNumber, Question, Result, Sheet

__all__: list[str] = []

ID, TITLE = "07_pandemic_equation", "The pandemic equation"
FIRST_DAY, END_OF_SUMMER = date(2020, 3, 1), date(2020, 9, 1)
DAYS, WEEK = 120, 7
UNIT = "cases per day"

HINTS = {
    "tau": "It equals the width on the central day and gains the skew each day, but MAX must keep it above zero.",
    "tail": "This is 1 on the central day, and falls towards 0 on both sides.",
    "wave": "On the central day this must equal the height. The square applies to the whole bracket.",
    "event_1": "This starts at 1, and is halfway to its final level on the event's middle day.",
    "model": "Combine the two parts in this row, in the way that the sheet's name says.",
}


def cases_until(last: date) -> Series:
    return bundled.us_cases().between(FIRST_DAY, last)


@cache
def us_fit(count: int, multiplicative: bool = False, last: date = END_OF_SUMMER) -> FitResult:
    return fit_waves(cases_until(last), count=count, multiplicative=multiplicative, smooth=WEEK)


def to_fill(columns: tuple[Column, ...]) -> tuple[Column, ...]:
    return tuple(
        replace(column, points=1 if column.symbol == "model" else 2, hint=HINTS[column.symbol])
        if column.symbol in HINTS
        else column
        for column in columns
    )


def solve(values: Mapping[str, float]) -> dict[str, Any]:
    table = solve_wave(np.arange(DAYS + 1), values)
    return table | {"peak": table["wave"].max(), "peak_time": table["wave"].argmax()}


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
    return replace(sheet, columns=to_fill(sheet.columns), charts=charts, fit=fit, note=note)


WAVE = Sheet(
    name="Wave",
    title="One stretched wave",
    steps=DAYS,
    parameters=parameters({"height": 1000, "t_c": 40, "width": 6, "skew": 0.2}, UNIT, DAYS),
    columns=(day_column(DAYS), *to_fill(wave_columns(UNIT))),
    results=(
        Result("peak", "highest daily count", UNIT, "MAX(wave[all])"),
        Result(
            "peak_time",
            "day of that peak",
            "days",
            "IFERROR(INDEX(t[all], MATCH(MAX(wave[all]), wave[all], 0)), 0)",
            number_format="0",
        ),
    ),
    charts=(Chart("The wave", "t", UNIT, ("wave",)), Chart("Its time constant", "t", "days", ("tau",))),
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
        "one wave, then describe the United States' spring and summer of 2020 in two ways, and compare them."
    ),
    instructions=(
        "Answer question 1 before you compute anything.",
        "On the sheet Wave, fill tau, tail and wave, from the row of day 0. MAX keeps tau above zero, so that the "
        "wave is zero before it begins. ABS drops a minus sign, and EXP(x) is e to the power x.",
        "On the sheet Added, two such waves are filled in. Fill model, and run Solver.",
        "On the sheet Multiplied, fill event_1 and model, and run Solver. MIN only keeps EXP from overflowing.",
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
            "Compare R_squared on Added and on Multiplied after fitting. Can it tell you whether the summer brought "
            "a new outbreak or a revival of the old one?",
            "No. Both are close to 1, and Added has one parameter more. Two different stories draw nearly one curve.",
        ),
        Question(
            "What does the sign of the fitted beta_1 mean? What would a lockdown's beta look like?",
            "It is negative, so the event multiplies the counts by more than 1. A lockdown's lies between 0 and 1.",
        ),
        Question(
            "Follow the fitted curves past the last day in your mind. In November, cases were more than twice their "
            "summer peak. Could a better fit to these data have foreseen that?",
            "No. Both curves can only fade: each wave or event is put in after it has shown up in the data.",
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
