"""The autograded questions of lesson 1."""

import math

from courseware.data.series import Series
from courseware.lessons.common.exponential import best_fit
from courseware.lessons.lesson_01_unlimited_growth.figures import month
from courseware.lessons.lesson_01_unlimited_growth.workbook import DAYS, K_I
from courseware.models.sir import doubling_time, exponential, unlimited_growth
from courseware.notebook import Choice, Function, Number, Prediction

__all__: list[str] = []


def fraction_reached(dt: float) -> float:
    return float(month(dt=dt).N_i[-1] / exponential(DAYS, k_i=K_I, N_0=1))


MODEL_ITEMS = (
    Prediction("predict_month", "abc"),
    Number(
        "day_30",
        lambda: month().N_i[-1],
        "Press Reset, slide the chosen day to 30, and read N_i in the new row.",
        tolerance=0.005,
        traps={
            "That is the old row, day 29. Read on to the end of the new row.": lambda: month().N_i[-2],
            "That is R_i, the new cases per day. The question asks how many are infectious.": lambda: month().R_i[-1],
        },
        praise="From one person, in one month.",
    ),
    Function(
        "next_row",
        lambda N_i, k_i, dt: unlimited_growth(k_i=k_i, N_0=N_i, dt=dt, steps=1).N_i[1],
        [(100.0, 0.25, 1.0), (40.0, 0.1, 0.5), (8.0, 0.5, 2.0)],
        "Start from the old number, and add the rate times the length of the step.",
        traps={
            "Those are the newly infected. Add the people who were infectious already.": (
                lambda N_i, k_i, dt: k_i * N_i * dt
            ),
            "The rate is per day, and a step lasts dt days.": lambda N_i, k_i, dt: N_i + k_i * N_i,
            "k_i is the rate for one infectious person, and there are N_i of them.": (
                lambda N_i, k_i, dt: N_i + k_i * dt
            ),
        },
        praise="You have just written an epidemic model.",
    ),
    Prediction("predict_step", "abc"),
    Number(
        "fraction",
        lambda: fraction_reached(0.1),
        "Choose a step of 0.1, and divide the table's number on day 30 by the exact one.",
        fraction=True,
        traps={
            "That is for a step of a whole day. Choose 0.1.": lambda: fraction_reached(1),
            "That is the fraction that the table misses. How much does it reach?": lambda: 1 - fraction_reached(0.1),
            "The table falls short, so the fraction is below 1. Which number goes on top?": lambda: (
                1 / fraction_reached(0.1)
            ),
        },
    ),
    Prediction("predict_doubling", "abc"),
    Choice(
        "more_at_start",
        "b",
        {
            "a": "Press Reset, tick the box, and move only N_0. Compare your line's slope with the grey one.",
            "c": "Is the box for the logarithmic axis ticked? Reset clears it.",
        },
        "A head start lifts the line. Only k_i tilts it.",
    ),
    Number(
        "k_from_doubling",
        lambda: math.log(2) / 5,
        "Rearrange the formula for the doubling time, so that k_i stands alone.",
        tolerance=0.02,
        traps={
            "That would be right if the newly infected infected nobody. The formula has ln 2 in it.": lambda: 1 / 5,
            "Slower doubling must give a smaller k_i: divide by the time.": lambda: math.log(2) * 5,
            "That is upside down: slower doubling must give a smaller k_i.": lambda: 5 / math.log(2),
            "That uses the logarithm to base 10. The formula has the natural one, ln.": lambda: math.log10(2) / 5,
        },
    ),
)


def items(cases: Series) -> tuple[Prediction | Choice | Number | Function, ...]:
    def k_i() -> float:
        return best_fit(cases).parameters["k_i"]

    data_items = (
        Prediction("predict_us", "abc"),
        Number(
            "us_doubling",
            lambda: doubling_time(k_i()),
            "Put the best k_i, from under the last picture, into the formula for the doubling time.",
            tolerance=0.025,
            traps={"That is k_i itself. Turn it into a time.": k_i, "That leaves out ln 2.": lambda: 1 / k_i()},
        ),
        Prediction("predict_trendline", "ab"),
        Choice(
            "on_logarithms",
            "c",
            {
                "a": "That is so when misses are counted in cases. How far apart are 10 and 20 on a logarithmic axis?",
                "b": "On a logarithmic axis, equal factors are equal distances. What is the factor in each miss?",
            },
            "Both are out by a factor of two, and a factor is all that a logarithm sees.",
        ),
    )
    return (*MODEL_ITEMS, *data_items)
