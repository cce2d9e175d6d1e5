"""The autograded questions of lesson 4."""

from dataclasses import replace

import numpy as np

from courseware.data.series import Series
from courseware.lessons.common.daily_rates import day_by_day
from courseware.lessons.lesson_04_gaussian_transitions.figures import (
    MAY,
    STEP_DAYS,
    share_changed,
    sooner,
    sooner_wave,
    spring_fit,
    stepped,
    summer_fit,
)
from courseware.lessons.lesson_04_gaussian_transitions.workbook import HELD, NELSON, Plan, early_sheet, summer_sheet
from courseware.models.transitions import transition_density
from courseware.notebook import Choice, Function, Number, Prediction
from courseware.sheets import Sheet

__all__: list[str] = []
DEATHS_PER_CASE = 0.0595  # ECDC's totals for the United States on 25 May 2020.


def cases_avoided(cases: Series, days: float) -> float:
    return float(np.nansum(sooner(cases, 0) - sooner(cases, days)))


def best_step_day(cases: Series) -> int:
    return min(STEP_DAYS, key=lambda day: abs(stepped(day)[MAY].mean() - cases.values[MAY].mean()))


def early_k(cases: Series, plan: Plan = NELSON) -> float:
    return early_sheet(cases, plan).solved_values()["k_i"]


def herd_with(cases: Series, tau_i: float, plan: Plan = NELSON) -> float:
    """The herd immunity threshold for another infectious time, if the early growth is to stay as it was fitted."""
    k_i = early_k(cases, plan) - 1 / plan.held["tau_i"] + 1 / tau_i
    return 1 - 1 / (k_i * tau_i)


def july_fit(cases: Series) -> dict[str, float]:
    return summer_sheet(cases).solved_values()


def faulty_level(cases: Series) -> float:
    """The k_3 that is fitted when the second change is measured from k_1."""
    fitted = july_fit(cases)
    return fitted["k_1"] + fitted["k_3"] - fitted["k_2"]


PREDICT_EARLY = Prediction(
    "predict_early",
    {
        "a": "The same: it is the same disease, and the same data.",
        "b": "Smaller, because recovery now helps to explain the data.",
        "c": "Larger.",
    },
    added=3,
)


K_FROM_GROWTH = Function(
    "k_from_growth",
    lambda factor, tau_i: factor - 1 + 1 / tau_i,
    [(1.3, 8.0), (1.1, 4.0), (1.0, 5.0), (0.95, 10.0)],
    "Write N_i(new) in terms of N_i(old), with s = 1 and dt = 1, and divide by N_i(old).",
    traps={
        "That would do if nobody recovered. With a factor of 1, must anyone be infected?": (
            lambda factor, tau_i: factor - 1
        ),
        "Does recovery help N_i to grow, or must infection make up for it?": (
            lambda factor, tau_i: factor - 1 - 1 / tau_i
        ),
        "The factor includes those who were infectious already.": lambda factor, tau_i: factor + 1 / tau_i,
        "That is for vanishingly short steps. The sheet's last a whole day.": (
            lambda factor, tau_i: np.log(factor) + 1 / tau_i
        ),
    },
    added=3,
)


PREDICT_STEP = Prediction(
    "predict_step",
    {
        "a": "Bend over smoothly and level off.",
        "b": "Climb for about another week, until those already infected recover.",
        "c": "Plunge overnight.",
    },
)


PREDICT_SHAPE = Prediction(
    "predict_shape",
    {
        "a": "A slide that starts gently, steepens and flattens out.",
        "b": "An upside-down bell, which dips and comes back.",
        "c": "A straight ramp with a corner at each end.",
    },
)


SHARE_NEEDED = Function(
    "share_needed",
    lambda k_1, k_2, tau_i: (k_1 - 1 / tau_i) / (k_1 - k_2),
    [(0.6, 0.12, 8.0), (0.5, 0.05, 4.0), (0.3, 0.0, 10.0)],
    "Find the k_i at which infections just balance recoveries. Set your rule for k_i equal to it.",
    traps={
        "That is the share who may carry on as before.": (lambda k_1, k_2, tau_i: (1 / tau_i - k_2) / (k_1 - k_2)),
        "That would do if those who change infected nobody, but they still have k_2.": (
            lambda k_1, k_2, tau_i: 1 - 1 / (k_1 * tau_i)
        ),
        "A share cannot be negative: check the order of each subtraction.": (
            lambda k_1, k_2, tau_i: (k_1 - 1 / tau_i) / (k_2 - k_1)
        ),
    },
    added=3,
)


def shorter_herd(cases: Series, plan: Plan = NELSON) -> Number:
    tau_i = plan.held["tau_i"]
    return Number(
        "shorter_herd",
        lambda: herd_with(cases, tau_i / 2, plan),
        "The cases must grow as fast as before, so k_i changes too. Find the new k_i first.",
        margin=0.02,
        fraction=True,
        traps={
            f"That is the threshold for {tau_i:g} days.": lambda: herd_with(cases, tau_i, plan),
            "That keeps the old k_i, with which the model would no longer follow the data.": (
                lambda: 1 - 2 / (tau_i * early_k(cases, plan))
            ),
            "That is the share still susceptible at the threshold.": lambda: 1 - herd_with(cases, tau_i / 2, plan),
        },
        praise="The same data allow quite different thresholds. If you changed tau_i, put it back and fit again.",
        points=2,
        added=3,
    )


def items(cases: Series) -> tuple[Prediction | Choice | Number | Function, ...]:
    return (
        PREDICT_EARLY,
        K_FROM_GROWTH,
        shorter_herd(cases),
        PREDICT_STEP,
        Choice(
            "step_fault",
            "c",
            {
                "a": "Look at days 65 to 89. Is the model far from the dots there?",
                "b": "Compare the model's highest day with the highest reported one. Which is larger?",
            },
            "The data have no such spike, so the sudden change must go.",
        ),
        PREDICT_SHAPE,
        replace(SHARE_NEEDED, praise="With 0.6, 0.12 and 8 it is 99%: the spring's change was only just enough."),
        Choice(
            "pinned_down",
            "b",
            {
                "a": "Read k_1 with 2 first cases, and again with 100.",
                "c": "Read t_12 with 2 first cases, and again with 100.",
                "d": "Read sigma_12 with 2 first cases, and again with 100.",
            },
            "Weeks of slowly falling cases leave k_2 little freedom.",
        ),
        Prediction(
            "predict_sooner", {"a": "About 3%: three days out of 89.", "b": "About a fifth.", "c": "More than half."}
        ),
        Number(
            "lives",
            lambda: DEATHS_PER_CASE * cases_avoided(cases, 3),
            "Fit with N_0 = 5. Note total, take exactly 3 from t_12, and turn the fall in total into deaths.",
            tolerance=0.02,
            traps={
                "That is the number of cases avoided; the question asks about deaths.": lambda: cases_avoided(cases, 3),
                "Those are the deaths that would still have happened; the question asks how many fewer there are.": (
                    lambda: DEATHS_PER_CASE * np.nansum(sooner(cases, 3))
                ),
            },
        ),
        Prediction(
            "predict_summer",
            {"a": "Rise by about half, or less.", "b": "Triple.", "c": "Return to its value in March."},
        ),
        Number(
            "faulty_level",
            lambda: faulty_level(cases),
            "Put F_12 = F_23 = 1 in the classmate's rule. It must come to the level that your own fit found.",
            traps={
                "That is your own k_3. What k_i would it give in the classmate's rule, in July?": (
                    lambda: july_fit(cases)["k_3"]
                ),
                "With that k_3, the classmate's second change would be no change at all.": lambda: july_fit(cases)[
                    "k_1"
                ],
                "That uses the k_1 of the sheet Gaussian. The sheet Summer has its own.": (
                    lambda: faulty_level(cases) - july_fit(cases)["k_1"] + spring_fit(cases, HELD["N_0"])["k_1"]
                ),
            },
            praise="A perfect fit, and a false story: that people mixed more in July than in February.",
            points=2,
            added=3,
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


def _share_avoided(cases: Series, plan: Plan, days: float) -> Number:
    def left() -> float:
        with_shift, without = (np.nansum(sooner_wave(cases, plan, shift, plan.held["N_0"])) for shift in (days, 0))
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


def own_items(cases: Series, plan: Plan, earlier: float, again: Sheet) -> tuple[Prediction | Number | Function, ...]:
    return (
        PREDICT_EARLY,
        K_FROM_GROWTH,
        shorter_herd(day_by_day(cases), plan),
        PREDICT_STEP,
        PREDICT_SHAPE,
        SHARE_NEEDED,
        PREDICT_EARLIER,
        _share_avoided(cases, plan, earlier),
        PREDICT_AGAIN,
        _classmates_level(again),
    )


def retired(cases: Series) -> tuple[Prediction | Number | Function, ...]:
    return (
        Number(
            "step_day",
            lambda: best_step_day(cases),
            "Press Reset, then move only the day of the change, and compare the two means for May.",
            tolerance=0,
            retired=3,
        ),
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
            retired=3,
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
            retired=3,
        ),
        Prediction("predict_refit", "abc", retired=3),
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
            retired=3,
        ),
    )
