"""Lesson 1's workbook: a growth table beside the exact solution, and a fit to the first US cases."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from courseware.data.series import Series
from courseware.fitting.exponential import counted, trendline
from courseware.lessons.common.basics import FIRST_CASES, TIME, TIME_STEP, infection_constant
from courseware.lessons.common.exponential import best_fit, sheet_to_fit
from courseware.models.sir import exponential, unlimited_growth
from courseware.sheets import Book, Challenge, Chart, Column, PersonalNumber, Question, Result, Sheet
from courseware.sheets.description import Values

__all__: list[str] = []

ID, TITLE = "01_unlimited_growth", "Unlimited growth"
DAYS = 30
K_I = 0.25
GUESS = {"k_i": 0.2, "N_0": 30}


def solve(values: Values) -> dict[str, Any]:
    table = unlimited_growth(**values, steps=DAYS)
    N_exact = exponential(table.t, k_i=values["k_i"], N_0=values["N_0"])
    return vars(table) | {"N_exact": N_exact, "reached": table.N_i[-1] / N_exact[-1]}


GROWTH = Sheet(
    name="Growth",
    title="Unlimited growth, one row at a time",
    steps=DAYS,
    parameters=(infection_constant(K_I), replace(FIRST_CASES, low=0.001), TIME_STEP),
    columns=(
        replace(
            TIME,
            points=1,
            hint="Each row comes one time step after the row above, however long a step is.",
            hints=("How much later is a row than the one above?", "Take the old time, and add one time step."),
        ),
        Column(
            "R_i",
            "infection rate",
            "people/day",
            "k_i * N_i[old]",
            points=2,
            hint="The infecting is done by those who were already infectious in the row above.",
            hints=(
                "If 100 people are infectious, and each infects 0.25 others a day, how many new cases is that a day?",
                "Multiply what one case does in a day by the number infectious in the old row.",
            ),
        ),
        Column(
            "N_i",
            "infectious",
            "people",
            "N_i[old] + R_i * dt",
            first="N_0",
            points=2,
            hint="Keep everyone from the row above, and add those infected during one step.",
            hints=(
                "100 people are infectious, and 25 more are added a day. How many are there half a day later?",
                "Take the old number, and add this row's rate for the length of a step.",
            ),
        ),
        Column(
            "N_exact",
            "exact solution",
            "people",
            "N_0 * EXP(k_i * t)",
            first="N_0",
            points=1,
            hint="The exact solution needs no old row: only the inputs and the time in this row.",
            hints=(
                "Which formula in t has a derivative of k_i times itself, and starts at N_0?",
                "Multiply the number at the start by e to the power of the rate constant times this row's time.",
            ),
        ),
    ),
    results=(
        Result(
            "reached",
            "N_i as a fraction of N_exact, in the last row",
            "",
            "N_i[last] / N_exact[last]",
            points=1,
            hint="Compare two cells of the last row. The answer is 1 if the table is exact.",
            hints=("Divide one cell of the last row by another. Which goes on top?",),
        ),
    ),
    charts=(
        Chart("On an ordinary axis", "t", "people", lines=("N_exact",), dots=("N_i",)),
        Chart("On a logarithmic axis", "t", "people", lines=("N_exact",), dots=("N_i",), log=True),
    ),
    solve=solve,
)


def as_rate(cases: Series, fitted: Values) -> dict[str, float]:
    """A fit to the counts, with the N_0 that makes the model's rate match them per day."""
    k_i = fitted["k_i"]
    return {"k_i": k_i, "N_0": float(counted(cases, **fitted)[0]) / cases.step / k_i}


def least_squares(cases: Series) -> dict[str, float]:
    return as_rate(cases, best_fit(cases).parameters)


def through_logarithms(cases: Series) -> dict[str, float]:
    return as_rate(cases, trendline(cases))


def compare(cases: Series, *, k_i: float, N_0: float) -> dict[str, Any]:
    R_i = k_i * exponential(cases.days, k_i=k_i, N_0=N_0)
    residual = cases.values / cases.step - R_i
    return {"R_i": R_i, "residual": residual, "square": residual**2, "SS": np.sum(residual[1:] ** 2)}


def fit_sheet(cases: Series, guess: Values = GUESS) -> Sheet:
    """The fit, with a trendline worked out beside it: a chart refuses to draw one through a day of no cases."""
    sheet, rates = sheet_to_fit(cases, guess), (cases.values[1:] / cases.step).tolist()
    logarithms = [None, *(math.log(rate) if rate > 0 else None for rate in rates)]
    points = f"ln_reported[1:{sheet.steps}], t[1:{sheet.steps}]"
    results = (
        Result("k_trend", "k_i from a line through the logarithms", "per day", f"SLOPE({points})"),
        Result("N_trend", "N_0 from the same line", "people", f"EXP(INTERCEPT({points})) / k_trend"),
    )

    def solve_with_trendline(values: Values) -> dict[str, Any]:
        line = through_logarithms(cases)
        return compare(cases, **values) | {"k_trend": line["k_i"], "N_trend": line["N_0"]}

    date, t, reported, *to_fill = sheet.columns  # The date goes to the right, so that a laptop shows a yellow column.
    data = replace(t, data=cases.days.tolist()), replace(reported, data=(None, *rates))
    assert sheet.fit
    return replace(
        sheet,
        columns=(*data, *to_fill, date, Column("ln_reported", "logarithm of the report", "", data=logarithms)),
        results=(*sheet.results, *results),
        solve=solve_with_trendline,
        fit=replace(sheet.fit, best=lambda _: least_squares(cases)),
    )


INSTRUCTIONS = (
    "Answer questions 1 and 2 before you compute anything.",
    "Open the sheet Growth, by its tab. Click the top yellow cell under t. Type an "
    "equals sign, click the cell just above, type a plus sign and dt, and press Enter. That is your first rule.",
    "Click that cell again, and drag the small square at its corner down to the last yellow cell. This is a "
    "fill-down. Click any cell that you filled: its formula points to its own old row. The lamp turns green.",
    "Do the same for R_i and N_i, from your algorithm. They feed each other, so their numbers make sense only when "
    "both are filled. Type * for ×.",
    "Answer questions 3 and 4, and put your formula in N_exact. EXP(x) is e to the power x. Then fill the yellow "
    "result cell, and answer questions 5 and 6.",
    "The sheet Fit has its own k_i and N_0. Fill R_i (the rate that goes with your exact solution), residual (the "
    "report minus the model) and square (^ raises to a power). For SS, add up the squares with the function SUM.",
    "Once those four lamps are green, change k_i and N_0 by hand to make SS as small as you can. Then let Solver, "
    "a tool that tries values for you, finish the job. Answer the last two questions, and leave the best values in "
    "place when you save.",
)

QUESTIONS = (
    Question(
        "Predict: each infectious person infects one more every four days (k_i = 0.25). If it were every two days "
        "(k_i = 0.5), how many times as many would there be on day 30? Try it once the table is built, and undo.",
        "Any honest prediction will do. Many say twice, but it is over 200 times: new cases infect others too.",
    ),
    Question(
        "From the diagram, write the complete algorithm: the inputs, what row 0 holds, and the rules that make t, R_i "
        "and N_i in a new row from the old row above it, in an order in which they can be worked out.",
        "Inputs: k_i, N_0, dt. Row 0: t = 0, N_i = N_0. Each new row: t = t(old) + dt; R_i = k_i × N_i(old); "
        "N_i = N_i(old) + R_i × dt. Repeat.",
        hints=("Try it with numbers: 100 are infectious, k_i is 0.25 and dt is 0.5. What is in the next row?",),
        added=3,
    ),
    Question(
        "On Growth, about how many days does N_i take to go from 10 to 20, and from 100 to 200? What shape does it "
        "have on the logarithmic chart?",
        "About three days both times (at k_i = 0.25): the doubling time. Equal factors in equal times make a "
        "straight line on a logarithmic axis.",
    ),
    Question(
        "With vanishingly short steps your rules become dN_i/dt = k_i × N_i. Find a formula in t, and show that it "
        "obeys this equation and starts at N_0. It is called the exact solution.",
        "N_i = N_0 × EXP(k_i × t). Its derivative is k_i × N_0 × EXP(k_i × t), which is k_i × N_i, and EXP(0) is 1.",
        hints=("Which function is its own derivative?", "Try A × EXP(b × t). What must A and b be?"),
        added=3,
    ),
    Question(
        "Set dt to 0.1, for a closer look. Find the time that N_exact takes to double, and multiply it by k_i. Try "
        "a larger k_i. What do you notice? Put k_i back to 0.25.",
        "The product is always about 0.7, which is ln 2. The doubling time is ln 2 / k_i, whatever N_0 is.",
    ),
    Question(
        "Compare N_i with N_exact where t = 3, first with dt = 1, then 0.5, then 0.1 (t = 3 moves down the table). "
        "Why does the table fall short? Put dt back to 1.",
        "The gap shrinks with dt. The table keeps the old rate for a whole step, while the true rate is rising.",
    ),
    Question(
        "On Fit, what k_i makes SS least? Use your finding in question 3: how many days did cases in the United "
        "States take to double?",
        "The value that Solver leaves on the sheet Fit. The doubling time is ln 2 divided by it: a few days.",
        retired=3,
    ),
    Question(
        "On Fit, what k_i makes SS least? Use your finding in question 5: how many days did the counts take to double?",
        "The value that Solver leaves on the sheet Fit. The doubling time is ln 2 divided by it.",
        added=3,
    ),
    Question(
        "A chart's exponential trendline is a straight line through the logarithms; k_trend and N_trend are what "
        "it gives. Try them as the inputs, note SS, and undo. Why can the two methods disagree?",
        "SS is no smaller. Least squares counts misses in cases, so the late, large counts steer it. Logarithms count "
        "misses as ratios, so the early, small counts matter just as much.",
    ),
)

CHALLENGE = Challenge(
    task="With these inputs and dt = 1, what is N_i on day 30 in the table on the sheet Growth?",
    numbers=(PersonalNumber("k_i", "per day", 0.15, 0.005, 41), PersonalNumber("N_0", "people", 2, 1, 23)),
    answer=lambda own: unlimited_growth(**own, steps=DAYS).N_i[-1],
    unit="people",
    hint="Change both inputs on the sheet Growth, and read the table's own number rather than the exact solution.",
)


def book(fit: Sheet, data: str = "the cases reported in the United States early in 2020") -> Book:
    return Book(
        id=ID,
        title=f"Lesson 1: {TITLE}",
        task=(
            "A new disease arrives. Each infectious person infects k_i others a day, nobody recovers, and there is "
            "no end of people to infect. Build a table that follows the number infectious, N_i, one time step dt "
            f"at a time. Then fit the model to {data}."
        ),
        instructions=INSTRUCTIONS,
        sheets=(GROWTH, fit),
        questions=QUESTIONS,
        challenge=CHALLENGE,
    )
