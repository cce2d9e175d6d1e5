"""The autograded questions of lesson 6."""

import math

from courseware.fitting.oscillators import rms_error
from courseware.lessons.lesson_06_damped_oscillators.figures import worked_back
from courseware.lessons.lesson_06_damped_oscillators.workbook import (
    LAST_FITTED,
    all_days,
    fitted_year,
    forecast,
    state_fit,
)
from courseware.models.oscillators import reproduction_number
from courseware.models.six_compartments import Community
from courseware.notebook import Choice, Function, Number, Prediction

__all__: list[str] = []


def one_oscillator(t: float, R_star: float, gamma: float, omega: float) -> float:
    return float(reproduction_number(t, {"R_star": R_star, "gamma_1": gamma, "omega_1": omega}))


def reported_after_the_fit() -> float:
    return all_days().values.sum() - fitted_year().values.sum()


def forecast_after_the_fit() -> float:
    return forecast().D[-1] - forecast().D[LAST_FITTED]


def error_ratio() -> float:
    return rms_error(state_fit("Michigan", 1)) / rms_error(state_fit("Michigan", 2))


def resting_level(state: str, count: int) -> float:
    return state_fit(state, count).parameters["R_star"]


ITEMS = (
    Prediction("predict_deaths", "abc"),
    Function(
        "fatality",
        lambda p_s, p_ir, p_r, p_d: Community(N=1, I_0=0, p_s=p_s, p_ir=p_ir, p_r=p_r, p_d=p_d).fatality_ratio,
        [(0.05, 0.2, 0.05, 0.002), (0.1, 0.15, 0.06, 0.02), (0.02, 0.3, 0.1, 0.05)],
        "At each fork, divide the arrow that you follow by both arrows together. Both forks must be passed.",
        traps={
            "Those are shares per day. Of all who ever leave a box, what share take each arrow?": (
                lambda p_s, p_ir, p_r, p_d: p_s * p_d
            ),
            "That is the share of the seriously sick who die. Most of the infectious never get there.": (
                lambda p_s, p_ir, p_r, p_d: p_d / (p_r + p_d)
            ),
            "Compare each arrow with all who leave its box, not just with those who take the other arrow.": (
                lambda p_s, p_ir, p_r, p_d: p_s / p_ir * p_d / p_r
            ),
        },
    ),
    Prediction("predict_shape", "abc"),
    Number(
        "lowest_R",
        lambda: worked_back().R_t.min(),
        "Choose Michigan, and read the line under the picture.",
        margin=0.02,
        traps={"That is the day; the question asks for the value of R.": lambda: worked_back().R_t.argmin()},
    ),
    Choice(
        "damping",
        "d",
        {
            "a": "Watch the day of the lowest point as you move gamma. Does it shift?",
            "b": "Look at the right-hand end of the curve. Which slider moves that up and down?",
            "c": "Look at day 0. Does any slider change it?",
        },
        "And omega sets the pace: one full swing takes 2π / omega days.",
    ),
    Function(
        "R_at",
        one_oscillator,
        [(0.0, 1.2, 0.01, 0.05), (60.0, 1.2, 0.01, 0.05), (100.0, 1.5, 0.02, 0.03), (25.0, 1.1, 0.03, 0.08)],
        "Work out x first, with both the cosine and the sine inside the bracket. Then turn x into R.",
        traps={
            "That is the swing x. Now turn it into R.": lambda t, R, gamma, omega: (
                one_oscillator(t, 0, gamma, omega) / 3
            ),
            "On day 0 the swing is 1 and R must be 3. How far above R_star is that?": lambda t, R, gamma, omega: (
                R + one_oscillator(t, 0, gamma, omega)
            ),
            "The sine term is missing.": lambda t, R, gamma, omega: (
                R + (3 - R) * math.exp(-gamma * t) * math.cos(omega * t)
            ),
        },
    ),
    Prediction("predict_third", "abc"),
    Number(
        "error_ratio",
        error_ratio,
        "Choose Michigan, and divide the error with one oscillator by the error with two.",
        tolerance=0.06,
        traps={"That is upside down: divide the larger error by the smaller.": lambda: 1 / error_ratio()},
    ),
    Number(
        "texas_R_star",
        lambda: resting_level("Texas", 2),
        "Choose Texas and two oscillators, and give three decimals.",
        tolerance=0.005,
        traps={
            "That is Michigan's value: choose Texas.": lambda: resting_level("Michigan", 2),
            "That is the value with one oscillator: choose two.": lambda: resting_level("Texas", 1),
        },
    ),
    Prediction("predict_forecast", "abc"),
    Number(
        "missed_by",
        lambda: reported_after_the_fit() / forecast_after_the_fit(),
        "Subtract the count on 14 February from each total, then divide the reported rise by the model's.",
        tolerance=0.06,
        traps={
            "That compares totals, most of which were known already. Count only deaths after 14 February.": lambda: (
                all_days().values.sum() / forecast().D[-1]
            ),
            "That is upside down: the reported deaths go on top.": lambda: (
                forecast_after_the_fit() / reported_after_the_fit()
            ),
        },
    ),
    Prediction("predict_states", "abc"),
)
