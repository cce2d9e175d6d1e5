"""The workbook of lesson 4: a step in the infection rate constant, then a Gaussian transition."""

from dataclasses import replace
from typing import Any

import numpy as np

from courseware.data.series import Series
from courseware.lessons.common import transitions as parts
from courseware.lessons.common.transitions import Values
from courseware.models.transitions import gaussian_transitions, step_change, transition_density
from courseware.sheets import Book, Challenge, Chart, Column, PersonalNumber, Question, Result, Sheet

__all__: list[str] = []

ID, TITLE = "04_gaussian_transitions", "Changing behaviour: Gaussian transitions"
MEMORIAL_DAY, LABOR_DAY = 89, 194
HELD = {"N": 8.25e7, "tau_i": 8.0, "N_0": 5.0}
STEP = {"k_1": 0.51, "k_2": 0.118, "t_12": 31.0}
GUESS = {"k_1": 0.6, "k_2": 0.12, "t_12": 26.0, "sigma_12": 12.0}


def step_sheet(spring: Series) -> Sheet:
    def solve(values: Values) -> dict[str, Any]:
        table = step_change(**values, steps=MEMORIAL_DAY)
        return vars(table) | {"highest": np.nanmax(table.R_i)}

    k_i = Column(
        "k_i",
        "infection rate constant",
        "per day",
        "IF(t < t_12, k_1, k_2)",
        start=0,
        points=1,
        shown="k_1 while t(new) is less than t_12, and k_2 from t_12 on",
        hint="Test this row's time. Day t_12 itself already belongs to the second period.",
    )
    return Sheet(
        name="Step",
        title="A sudden change",
        steps=MEMORIAL_DAY,
        parameters=tuple(
            replace(cell, meaning="day of the change") if cell.symbol == "t_12" else cell
            for cell in parts.inputs(STEP | HELD, MEMORIAL_DAY)
        ),
        columns=(*parts.data_columns(spring), k_i, *parts.SIR_COLUMNS),
        results=(Result("highest", "the model's highest infection rate", "people/day", "MAX(R_i[all])"),),
        charts=(parts.CASES_CHART, parts.K_CHART),
        solve=solve,
        note=spring.attribution,
    )


def gaussian_columns() -> tuple[Column, ...]:
    share, k_i = parts.transition_columns(1)
    return (
        Column(
            "p_12",
            "share changing per day",
            "per day",
            "NORM.DIST(t, t_12, sigma_12, FALSE)",
            start=0,
            points=2,
            shown="the normal density at t(new), with mean t_12 and standard deviation sigma_12",
            hint="This column is the bell: it rises, and falls back to zero.",
        ),
        replace(
            share,
            meaning="share changed so far",
            points=2,
            shown="the cumulative normal distribution at t(new), with the same mean and standard deviation",
            hint="This column climbs from nearly 0 to 1, and is one half on the middle day.",
        ),
        replace(k_i, points=2, hint="It must give k_1 when nobody has changed, and k_2 when everybody has."),
    )


def gaussian_sheet(spring: Series) -> Sheet:
    def solve(values: Values) -> dict[str, Any]:
        table = parts.solve(values, spring, MEMORIAL_DAY)
        density = transition_density(table["t"], mean=values["t_12"], sigma=values["sigma_12"])
        return table | {"p_12": density, "total": np.nansum(table["R_i"]) * values["dt"]}

    residual = replace(parts.RESIDUAL, points=1, hint="It is positive on a day when the model is too low.")
    return Sheet(
        name="Gaussian",
        title="A gradual change",
        steps=MEMORIAL_DAY,
        parameters=parts.inputs(GUESS | HELD, MEMORIAL_DAY),
        columns=(*parts.data_columns(spring), *gaussian_columns(), *parts.SIR_COLUMNS, residual),
        results=(
            replace(parts.SUM_OF_SQUARES, points=1, hint="Square each residual first, then add: days 1 to 89."),
            Result("total", "the model's cases, days 1 to 89", "people", "SUM(R_i[all]) * dt"),
        ),
        charts=(
            parts.CASES_CHART,
            Chart("Who is changing", "t", "share per day", lines=("p_12",)),
            Chart("Who has changed", "t", "share", lines=("F_12",)),
            parts.RESIDUAL_CHART,
        ),
        solve=solve,
        fit=parts.solver_task(spring, MEMORIAL_DAY, tuple(GUESS), "If you changed N_0, put it back first."),
        note=spring.attribution,
    )


QUESTIONS = (
    Question(
        "Predict: on Step, people bring k_i down to k_2 = 0.118. Had they managed only 0.14, how many times as many "
        "cases would day 89 have? Try it once k_i is filled, and undo.",
        "Any honest prediction will do. About four times: at 0.118 cases slowly fall, and at 0.14 they grow.",
    ),
    Question(
        "On Step, try whole days for t_12 until the model follows the data of May (day 65 on). What does it get "
        "wrong then, and why?",
        "It has a spike far above any reported count, then a cliff. R_i is proportional to k_i, so it drops "
        "overnight, and must start very high to land on the later data.",
    ),
    Question(
        "On Gaussian, compare the charts of p_12 and F_12. What is F_12 doing where p_12 is highest? What does "
        "doubling sigma_12 do to each? (Put it back.)",
        "F_12 passes one half and is at its steepest: p_12 is its slope. Doubling sigma_12 makes the bell twice as "
        "wide and half as high, and the climb twice as long.",
    ),
    Question(
        "After Solver has run, note total. Make t_12 three days earlier, note it again, and undo. At 0.0595 deaths "
        "per reported case, how many lives is the difference? Name two assumptions behind your number.",
        "Tens of thousands: more than half of the cases go. It assumes that the same change could have come "
        "earlier, that deaths per case stay the same, and that k_1 is right. Cases after day 89 are not counted.",
    ),
    Question(
        "Note SS and the four fitted values. In a copy of the file, raise N_0 to 10 and solve, then to 20 and solve. "
        "Which values move and which do not? Can the data tell you N_0? (With no copy, undo it all afterwards.)",
        "k_1 falls, t_12 gets later and sigma_12 shrinks, while k_2 and SS hardly move. The data pin down k_2, but "
        "cannot tell a few fast-spreading first cases from more that spread slowly.",
    ),
)

CHALLENGE = Challenge(
    task=(
        "Use your t_12 and sigma_12 on the workbook's sheet Gaussian, with k_1 = 0.6, k_2 = 0.12, N = 82,500,000, "
        "tau_i = 8 and N_0 = 5. How many cases does the model give in all, on days 1 to 89?"
    ),
    numbers=(PersonalNumber("t_12", "days", 22, 0.1, 79), PersonalNumber("sigma_12", "days", 8, 0.25, 23)),
    answer=lambda own: gaussian_transitions(k_1=0.6, k_2=0.12, **HELD, **own, steps=MEMORIAL_DAY).R_i[1:].sum(),
    unit="people",
    hint="Set k_1 and k_2 as well as your own two numbers, in case Solver has moved them, and read the cell total.",
)


def book(cases: Series) -> Book:
    spring = parts.first_days(cases, MEMORIAL_DAY)
    return Book(
        id=ID,
        title=f"Lesson 4: {TITLE}",
        task=(
            "In the spring of 2020, daily cases in the United States stopped rising long before herd immunity. "
            "People had changed their behaviour. Let the infection rate constant k_i fall from k_1 to k_2, first "
            "suddenly and then gradually, and fit the SIR model to the cases from 26 February (day 0) to 25 May "
            "(day 89). Many infections were never reported, so the model's N is a quarter of the real population."
        ),
        instructions=(
            "Answer question 1. On the sheet Step, fill k_i with IF(test, value if true, value if false); the "
            "other columns are lesson 3's. Answer question 2.",
            "On the sheet Gaussian, people change on different days, spread in a bell curve around t_12. "
            "NORM.DIST(x, mean, standard deviation, cumulative) describes it. If the last argument is FALSE you get "
            "the height of the bell, or density; if it is TRUE, the area up to x. Fill p_12, F_12 and k_i.",
            "Fill residual, and then the result cell SS, below the inputs. SUMSQ adds up the squares of a range.",
            "When the lamps of those columns are green, answer question 3 and do your own challenge.",
            "Run Solver, and answer questions 4 and 5. Save the workbook with N_0 = 5 and Solver's values in it.",
        ),
        sheets=(step_sheet(spring), gaussian_sheet(spring)),
        questions=QUESTIONS,
        challenge=CHALLENGE,
    )
