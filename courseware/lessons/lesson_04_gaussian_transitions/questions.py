"""The autograded questions of lesson 4."""

import numpy as np

from courseware.data.series import Series
from courseware.lessons.lesson_04_gaussian_transitions.figures import (
    MAY,
    STEP_DAYS,
    share_changed,
    sooner,
    stepped,
    summer_fit,
)
from courseware.models.transitions import transition_density
from courseware.notebook import Choice, Function, Number, Prediction

__all__: list[str] = []
DEATHS_PER_CASE = 0.0595  # ECDC's totals for the United States on 25 May 2020.


def cases_avoided(cases: Series, days: float) -> float:
    return float(np.nansum(sooner(cases, 0) - sooner(cases, days)))


def best_step_day(cases: Series) -> int:
    return min(STEP_DAYS, key=lambda day: abs(stepped(day)[MAY].mean() - cases.values[MAY].mean()))


def items(cases: Series) -> tuple[Prediction | Choice | Number | Function, ...]:
    return (
        Prediction("predict_step", "abc"),
        Number(
            "step_day",
            lambda: best_step_day(cases),
            "Press Reset, then move only the day of the change, and compare the two means for May.",
            tolerance=0,
        ),
        Choice(
            "step_fault",
            "c",
            {
                "a": "Look at days 65 to 89. Is the model far from the dots there?",
                "b": "Compare the model's highest day with the highest reported one. Which is larger?",
            },
            "The data have no such spike, so the sudden change must go.",
        ),
        Prediction("predict_shape", "abc"),
        Number(
            "share_changed",
            lambda: share_changed(40, 30, 10),
            "Press Reset, move the chosen day to t_12 + sigma_12, and read F under the picture, to two decimals.",
            fraction=True,
            traps={
                "That is the share who change on that one day; the question asks how many have changed so far.": (
                    lambda: transition_density(40, mean=30, sigma=10)
                ),
                "That is the share who have yet to change.": lambda: 1 - share_changed(40, 30, 10),
                "That leaves out those who changed before day t_12 − sigma_12. Count everyone so far.": (
                    lambda: share_changed(40, 30, 10) - share_changed(20, 30, 10)
                ),
                "That leaves out those who changed before day t_12. Count everyone so far.": (
                    lambda: share_changed(40, 30, 10) - share_changed(30, 30, 10)
                ),
            },
        ),
        Function(
            "blend",
            lambda k_1, k_2, F: k_1 + (k_2 - k_1) * F,
            [(0.6, 0.12, 0.25), (0.12, 0.18, 0.9), (0.5, 0.1, 0.0), (0.4, 0.2, 1.0)],
            "Start from k_1, and add the share F of the whole change from k_1 to k_2.",
            traps={
                "Yours runs backwards: it gives k_2 when nobody has changed.": lambda k_1, k_2, F: (
                    k_2 + (k_1 - k_2) * F
                ),
                "The change has the wrong sign: try F = 1.": lambda k_1, k_2, F: k_1 + (k_1 - k_2) * F,
                "Those who have changed no longer contribute k_1: try F = 1.": lambda k_1, k_2, F: k_1 + k_2 * F,
            },
        ),
        Prediction("predict_refit", "abc"),
        Choice(
            "pinned_down",
            "b",
            {
                "a": "Read k_1 with 2 first cases, and again with 100.",
                "c": "Read t_12 with 2 first cases, and again with 100.",
                "d": "Read sigma_12 with 2 first cases, and again with 100.",
            },
            "Two months of slowly falling cases leave k_2 little freedom.",
        ),
        Prediction("predict_sooner", "abc"),
        Number(
            "lives",
            lambda: DEATHS_PER_CASE * cases_avoided(cases, 3),
            "With N_0 = 5 and a change 3 days earlier, turn the difference between the two totals into deaths.",
            tolerance=0.02,
            traps={
                "That is the number of cases avoided; the question asks about deaths.": lambda: cases_avoided(cases, 3),
                "Those are the deaths that would still have happened; the question asks how many fewer there are.": (
                    lambda: DEATHS_PER_CASE * np.nansum(sooner(cases, 3))
                ),
            },
        ),
        Prediction("predict_summer", "abc"),
        Number(
            "summer_ratio",
            lambda: summer_fit(cases)["k_3"] / summer_fit(cases)["k_2"],
            "Find the k_3 with the least sum of squares, and divide it by k_2.",
            tolerance=0.025,
            traps={
                "That is k_3 itself; divide it by k_2.": lambda: summer_fit(cases)["k_3"],
                "That is k_2 divided by k_3: turn it over.": lambda: (
                    summer_fit(cases)["k_2"] / summer_fit(cases)["k_3"]
                ),
            },
        ),
    )
