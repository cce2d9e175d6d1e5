"""The autograded questions of lesson 2."""

import numpy as np

from courseware.lessons.lesson_02_finite_population.figures import CLINIC, K_I
from courseware.lessons.lesson_02_finite_population.workbook import USUAL, N, busiest_day, town
from courseware.models.sir import Epidemic, finite_population, unlimited_growth
from courseware.notebook import Choice, Function, Number, Prediction

__all__: list[str] = []


def s_near_peak(days_later: int = 0) -> float:
    """The town's s in the old row of its busiest day, or of a day close by."""
    table = town()
    return float(table.N_s[busiest_day(table) - 1 + days_later] / N)


def thousandfold_delay() -> int:
    return busiest_day(town(N=1000 * N)) - busiest_day(town())


def last_row(N: float, N_0: float, k_i: float, dt: float, steps: int) -> tuple[float, float]:
    table = finite_population(N=N, N_0=N_0, k_i=k_i, dt=dt, steps=steps)
    return table.N_s[-1], table.N_i[-1]


def with_all_susceptible_at_first(N: float, N_0: float, k_i: float, dt: float, steps: int) -> float:
    """What the algorithm gives if row 0 has N_s = N."""
    return last_row(N, N_0 * (1 + k_i * dt), k_i, dt, steps - 1)[0]


def village() -> Epidemic:
    """What the friend's faulty sheet should hold."""
    return finite_population(N=200, N_0=40, k_i=0.5, dt=0.5, steps=3)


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
    Function(
        "town_algorithm",
        lambda N, N_0, k_i, dt, steps: last_row(N, N_0, k_i, dt, steps)[0],
        [(1000, 200, 0.5, 1, 2), (1000, 1, 0.3, 1, 25), (80, 30, 0.4, 0.5, 6)],
        "Do the boxes of row 0 add up to N? Each new row then needs the rate, and after it both boxes.",
        traps={
            "That is the number infectious. Return the number susceptible.": (
                lambda N, N_0, k_i, dt, steps: last_row(N, N_0, k_i, dt, steps)[1]
            ),
            "That is N_s in row 0. It must be worked out again in each new row.": lambda N, N_0, k_i, dt, steps: (
                N - N_0
            ),
            "Look at row 0: are the first cases susceptible too?": with_all_susceptible_at_first,
            "That stops after one row. Line up 'return' with 'for'.": (
                lambda N, N_0, k_i, dt, steps: last_row(N, N_0, k_i, dt, 1)[0]
            ),
            "The rate is still lesson 1's, as if every contact were susceptible.": (
                lambda N, N_0, k_i, dt, steps: N - unlimited_growth(k_i=k_i, N_0=N_0, dt=dt, steps=steps).N_i[-1]
            ),
        },
        praise="Each line under your 'for' is about to become a column.",
        added=3,
    ),
    Prediction(
        "predict_shape",
        {
            "a": "rise faster and faster, then stop dead at 1,000;",
            "b": "speed up, then slow down and level off;",
            "c": "rise to a peak, then fall back to zero.",
        },
    ),
    Choice(
        "early_days",
        "a",
        {
            "b": "Choose day 10, and compare the two numbers under the picture. Is one far below the other?",
            "c": "s is never above 1. Can the town's rate be larger than lesson 1's?",
        },
        "While s is close to 1, the town might as well be endless.",
    ),
    Prediction(
        "predict_busiest",
        {
            "a": "at the start, when there are the most people to infect;",
            "b": "near the end, when there are the most people to do the infecting;",
            "c": "somewhere around the middle.",
        },
    ),
    Number(
        "s_at_peak",
        s_near_peak,
        "With the inputs as they were at first, find the largest infection rate, and read s in its old row.",
        margin=0.05,
        fraction=True,
        traps={
            "That is a day early: R_i is still rising.": lambda: s_near_peak(-1),
            "That is a row late. Which s was the largest R_i made from?": lambda: s_near_peak(1),
        },
    ),
    Function(
        "busiest_rate",
        lambda k_i, N: finite_population(N=N, k_i=k_i, N_0=N / 2, steps=1).R_i[1],
        [(0.3, 1000.0), (0.2, 200_000.0), (0.5, 80.0)],
        "On the busiest day, how many are infectious, and what is s? Put both into the rule for the rate.",
        traps={
            "Two things are a half on that day: the share who are infectious, and s.": lambda k_i, N: k_i * N / 2,
            "That has everyone infectious and everyone susceptible at once.": lambda k_i, N: k_i * N,
        },
        added=3,
    ),
    Prediction(
        "predict_total",
        {"a": "the same as in town A;", "b": "a little smaller, by a hundred or so;", "c": "about half as large."},
    ),
    Choice(
        "halving",
        "d",
        {
            "a": "With k_B = 0.15, compare the numbers infected at the end.",
            "b": "Compare the heights of the two peaks in new cases per day.",
            "c": "Compare the days on which the two peaks come.",
        },
        "Lower, later and wider, with the same area underneath.",
    ),
    Number(
        "clinic",
        lambda: 4 * CLINIC / N,
        "Which k_B makes town B's largest rate equal to what the clinic can see?",
        margin=0.005,
        traps={
            "The clinic copes with that, and has room to spare.": lambda: 4 * CLINIC / N - K_I.step,
            "That peak is a little above the clinic's limit.": lambda: 4 * CLINIC / N + K_I.step,
        },
    ),
    Number(
        "mended_cell",
        lambda: village().R_i[2],
        "Work out each cell from the cells that feed it, and stop at the first that disagrees with your friend's.",
        tolerance=0.003,
        traps={
            "That cell is wrong too, but only because of one before it.": lambda: village().N_i[2],
            "That column is the one at fault, but it goes wrong sooner.": lambda: village().R_i[3],
        },
        praise="Your friend's rate uses row 0's s in every row, as a stray dollar sign would make it do.",
        points=2,
        added=3,
    ),
    Prediction(
        "predict_city",
        {
            "a": "on the same day as the town's, since it is the same disease;",
            "b": "after about two months;",
            "c": "after many years, since there are a thousand times as many to infect.",
        },
    ),
    Number(
        "tenfold_delay",
        lambda: thousandfold_delay() / 3,
        "Note the day of the peak for one population and for ten times as many, and subtract.",
        margin=1,
        traps={"That is the delay for a thousand times as many people, not for ten times.": thousandfold_delay},
    ),
)

RETIRED = (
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
        retired=3,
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
        retired=3,
    ),
)
