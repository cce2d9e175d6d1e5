"""The autograded questions of lesson 1."""

import math

from courseware.data.series import Series
from courseware.fitting.exponential import trendline
from courseware.lessons.common.exponential import best_fit
from courseware.lessons.lesson_01_unlimited_growth.figures import month
from courseware.lessons.lesson_01_unlimited_growth.workbook import DAYS, GUESS, K_I
from courseware.models.sir import doubling_time, exponential, unlimited_growth
from courseware.notebook import Choice, Function, Number, Prediction

__all__: list[str] = []


def fraction_reached(dt: float) -> float:
    return float(month(dt=dt).N_i[-1] / exponential(DAYS, k_i=K_I, N_0=1))


MODEL_ITEMS = (
    Prediction("predict_month", {"a": "About 8.", "b": "About 80.", "c": "About 800."}),
    Number(
        "algorithm",
        lambda: 352614,
        "A step can use only what earlier steps have made. Which steps are done once, and which for every row?",
        tolerance=0,
        traps={
            "To know how many have been added in this row, what must you know first?": lambda: 352164,
            "Row 0 holds N_0. Where does that number come from?": lambda: 532614,
        },
        praise="Inputs, row 0, then a rate and a box for each new row. Every model in this course has that shape.",
        points=2,
        added=3,
    ),
    Number(
        "day_30",
        lambda: month().N_i[-1],
        "With the inputs as they were at first, read N_i on day 30.",
        tolerance=0.005,
        traps={
            "That is day 29. Go one row further.": lambda: month().N_i[-2],
            "That is R_i, the new cases per day. The question asks how many are infectious.": lambda: month().R_i[-1],
            "That is the column N_exact. Read N_i.": lambda: exponential(DAYS, k_i=K_I, N_0=1),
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
    Prediction(
        "predict_step",
        {"a": "the same, since it is the same disease;", "b": "larger;", "c": "smaller, since each step adds less."},
    ),
    Function(
        "exact_solution",
        lambda t, k_i, N_0: exponential(t, k_i=k_i, N_0=N_0),
        [(4.0, 0.25, 10.0), (0.0, 0.3, 7.0), (12.5, 0.1, 3.0)],
        "Differentiate your formula: do you get k_i times the formula? And is it N_0 when t is 0?",
        traps={
            "That obeys the equation, but what does it give when t is 0?": lambda t, k_i, N_0: math.exp(k_i * t),
            "That is exactly your table with steps of a day. Now let the steps shrink.": (
                lambda t, k_i, N_0: N_0 * (1 + k_i) ** t
            ),
            "That grows at its first rate for ever, but the rate grows too.": lambda t, k_i, N_0: N_0 * (1 + k_i * t),
        },
        praise="Any row at once, with no old row needed.",
        added=3,
    ),
    Prediction(
        "predict_doubling",
        {
            "a": "just as long;",
            "b": "much less time, since the curve is steeper there;",
            "c": "much more time, since 500 people must be infected.",
        },
    ),
    Choice(
        "more_at_start",
        "b",
        {
            "a": "Change only N_0. Does the line take fewer days to climb by a factor of ten?",
            "c": "Are you looking at the logarithmic axis?",
        },
        "A head start lifts the line. Only k_i tilts it.",
    ),
    Number(
        "k_from_doubling",
        lambda: math.log(2) / 5,
        "After 5 days the exact solution is twice N_0. Write that down, and get k_i by itself.",
        tolerance=0.02,
        traps={
            "That would be right if the newly infected infected nobody.": lambda: 1 / 5,
            "Slower doubling must give a smaller k_i: divide by the time.": lambda: math.log(2) * 5,
            "That is upside down: slower doubling must give a smaller k_i.": lambda: 5 / math.log(2),
            "That uses the logarithm to base 10. You need the natural one, ln.": lambda: math.log10(2) / 5,
        },
    ),
)


def fitted_doubling(name: str, cases: Series, guess: float) -> Number:
    def k_i() -> float:
        return best_fit(cases).parameters["k_i"]

    return Number(
        name,
        lambda: doubling_time(k_i()),
        "Take the k_i of the best fit. How long does the exact solution take to double with it?",
        tolerance=0.025,
        traps={
            "That is k_i itself. Turn it into a time.": k_i,
            "That leaves out ln 2.": lambda: 1 / k_i(),
            "That is for the k_i that the sheet came with. Press Fit first.": lambda: doubling_time(guess),
            "That comes from k_trend. Use the input k_i, after Fit.": lambda: doubling_time(trendline(cases)["k_i"]),
        },
    )


ON_LOGARITHMS = Choice(
    "on_logarithms",
    "c",
    {
        "a": "That is so when misses are counted in cases. How far apart are 10 and 20 on a logarithmic axis?",
        "b": "On a logarithmic axis, equal factors are equal distances. What is the factor in each miss?",
    },
    "Both are out by a factor of two, and a factor is all that a logarithm sees.",
)


def items(cases: Series) -> tuple[Prediction | Choice | Number | Function, ...]:
    pace = Prediction("predict_us", {"a": "two weeks;", "b": "week;", "c": "two or three days."})
    return (*MODEL_ITEMS, pace, fitted_doubling("us_doubling", cases, GUESS["k_i"]), ON_LOGARITHMS)


def own_items(cases: Series, guess: float) -> tuple[Prediction | Choice | Number | Function, ...]:
    pace = Prediction("predict_pace", {"a": "under 4 days;", "b": "4 to 14 days;", "c": "more than 14 days."})
    return (*MODEL_ITEMS, pace, fitted_doubling("fitted_doubling", cases, guess), ON_LOGARITHMS)


RETIRED = (
    Prediction("predict_trendline", "ab", retired=3),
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
        retired=3,
    ),
)
