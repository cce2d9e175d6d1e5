"""The autograded questions of lesson 2."""

import numpy as np

from courseware.lessons.lesson_02_finite_population.figures import CLINIC, K_I
from courseware.lessons.lesson_02_finite_population.workbook import USUAL, N, busiest_day, town
from courseware.models.sir import finite_population, unlimited_growth
from courseware.notebook import Choice, Function, Number, Prediction

__all__: list[str] = []


def s_near_peak(days_later: int = 0) -> float:
    """The town's s in the old row of its busiest day, or of a day close by."""
    table = town()
    return float(table.N_s[busiest_day(table) - 1 + days_later] / N)


def thousandfold_delay() -> int:
    return busiest_day(town(N=1000 * N)) - busiest_day(town())


ITEMS = (
    Function(
        "infection_rate",
        lambda k_i, N_i, N: finite_population(N=N, k_i=k_i, N_0=N_i, steps=1).R_i[1],
        [(0.3, 200.0, 1000.0), (0.15, 900.0, 1000.0), (0.5, 30.0, 80.0)],
        "Work out how many are susceptible, and what fraction of everyone that is. It scales lesson 1's rate.",
        traps={
            "That is lesson 1's rate, as if every contact were susceptible.": lambda k_i, N_i, N: k_i * N_i,
            "That uses the number susceptible, where the fraction is needed.": (
                lambda k_i, N_i, N: k_i * N_i * (N - N_i)
            ),
            "Python multiplies and divides before it subtracts: check your brackets.": (
                lambda k_i, N_i, N: k_i * N_i * N - N_i / N
            ),
            "That uses the fraction infectious. Which contacts can catch the disease?": (
                lambda k_i, N_i, N: k_i * N_i * N_i / N
            ),
        },
    ),
    Prediction("predict_shape", "abc"),
    Choice(
        "early_days",
        "a",
        {
            "b": "Choose day 10, and compare the two numbers under the picture. Is one far below the other?",
            "c": "s is never above 1. Can the town's rate be larger than lesson 1's?",
        },
        "While s is close to 1, the town might as well be endless.",
    ),
    Number(
        "day_30",
        lambda: town().N_i[30],
        "Press Reset, choose day 30, and read the number infectious in the town.",
        traps={
            "That is unlimited growth, and more people than the town has.": (
                lambda: unlimited_growth(k_i=USUAL, N_0=1, steps=30).N_i[-1]
            ),
            "That is how many are still susceptible.": lambda: town().N_s[30],
        },
    ),
    Prediction("predict_busiest", "abc"),
    Number(
        "s_at_peak",
        s_near_peak,
        "Press Reset, move the chosen day until R_i is largest, and read s under the picture.",
        margin=0.05,
        fraction=True,
        traps={
            "That is a day early: R_i is still rising.": lambda: s_near_peak(-1),
            "That is a row late. Which s was the largest R_i made from?": lambda: s_near_peak(1),
        },
    ),
    Number(
        "city_peak",
        lambda: np.nanmax(town(0.2, N=200_000).R_i),
        "On the busiest day, how many are infectious, and what is s? Put both into the rule for the rate.",
        tolerance=0.02,
        traps={
            "Two things are a half on that day: the share who are infectious, and s.": lambda: 0.2 * 200_000 / 2,
            "That has everyone infectious and everyone susceptible at once.": lambda: 0.2 * 200_000,
        },
    ),
    Prediction("predict_total", "abc"),
    Choice(
        "halving",
        "d",
        {
            "a": "Set k_B to 0.15, and compare the numbers infected by day 160.",
            "b": "Compare the heights of the two peaks in the left panel.",
            "c": "Compare the days on which the two peaks come.",
        },
        "Lower, later and wider, with the same area underneath.",
    ),
    Number(
        "clinic",
        lambda: 4 * CLINIC / N,
        "Move k_B until town B's peak just touches the grey line.",
        margin=0.005,
        traps={
            "The clinic copes with that, and has room to spare.": lambda: 4 * CLINIC / N - K_I.step,
            "That peak is a little above the clinic's limit.": lambda: 4 * CLINIC / N + K_I.step,
        },
    ),
    Prediction("predict_city", "abc"),
    Number(
        "tenfold_delay",
        lambda: thousandfold_delay() / 3,
        "Note the day of the peak for two neighbouring sizes in the list, and subtract.",
        margin=1,
        traps={"That is the delay for a thousand times as many people, not for ten times.": thousandfold_delay},
    ),
)
