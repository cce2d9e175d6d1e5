"""The autograded questions of lesson 7."""

import math

import numpy as np
from numpy.typing import NDArray

from courseware.lessons.lesson_07_pandemic_equation.figures import (
    DEATHS,
    NEW_YORK_SHAPE,
    forecast,
    new_york,
    r_squared,
    sir_and_wave,
    town_with_jump,
)
from courseware.lessons.lesson_07_pandemic_equation.workbook import END_OF_SUMMER, us_fit
from courseware.models.waves import event, wave
from courseware.notebook import Choice, Function, Number, Prediction

__all__: list[str] = []


def best_skew() -> float:
    _, t, observed = new_york()
    return max(np.arange(41) / 100, key=lambda skew: r_squared(observed, wave(t, **NEW_YORK_SHAPE, skew=skew)))


def waning_cases() -> NDArray[np.float64]:
    return town_with_jump(0.5, "30 days on average")


def shortfall() -> float:
    observed, model = forecast(END_OF_SUMMER)
    return observed[-1] / model[-1]


ITEMS = (
    Prediction("predict_shape", "abc"),
    Number(
        "best_skew",
        best_skew,
        "Press Reset, then move only the skew, and watch R² under the picture.",
        margin=0.02,
        traps={"That skew draws out the rise, not the fall. Check its sign.": lambda: -best_skew()},
        praise="A positive skew: the fall was slower than the rise.",
    ),
    Prediction("predict_sir", "abc"),
    Number(
        "sir_skew",
        lambda: sir_and_wave(20)[1]["skew"],
        "Press Reset, and read the skew of the best wave under the picture.",
        margin=0.001,
        traps={
            "That is for the town's deaths; the question asks about its new cases. Press Reset.": (
                lambda: sir_and_wave(20, counted=DEATHS)[1]["skew"]
            )
        },
        praise="A little skew, though nobody changed their behaviour.",
    ),
    Choice(
        "slow_clock",
        "c",
        {
            "a": "Read the number infected in the end at both ends of the alpha slider.",
            "b": "Watch the day of the peak as you raise alpha.",
        },
        "The same epidemic, played more and more slowly.",
    ),
    Prediction("predict_jump", "abc"),
    Number(
        "second_peak",
        lambda: waning_cases()[90:].max(),
        "Set the jump to 0.5 and immunity to 30 days, and read the count under the picture.",
        tolerance=0.025,
        traps={
            "That is the first peak; the question asks about the second.": lambda: waning_cases().max(),
            "That is with immunity that lasts for ever.": lambda: town_with_jump(0.5, "for ever")[90:].max(),
        },
        praise="With lasting immunity, almost nobody was left for the variant to infect.",
    ),
    Function(
        "event_factor",
        lambda t, beta, t_beta, tau_beta: float(event(t, beta=beta, t_beta=t_beta, tau_beta=tau_beta)),
        [(40.0, 0.6, 35.0, 3.0), (90.0, -4.0, 100.0, 8.0), (20.0, 0.9, 20.0, 5.0)],
        "Put brackets round the whole denominator, and round the difference of the two days.",
        traps={
            "Your event acts before its day and wears off after it: check the sign in the exponent.": (
                lambda t, beta, t_beta, tau_beta: 1 - beta / (1 + math.exp((t - t_beta) / tau_beta))
            ),
            "That is the fraction removed; the factor is the fraction that remains.": (
                lambda t, beta, t_beta, tau_beta: beta / (1 + math.exp((t_beta - t) / tau_beta))
            ),
        },
        praise="F steps from 1 to 1 - beta, so a second peak needs a negative beta.",
    ),
    Choice(
        "which_form",
        "d",
        {
            "a": "Read both values of R². How far apart are they, and which form has more parameters?",
            "b": "Read both values of R². Is this form really ahead?",
            "c": "Set the slider to 1, and look at the two curves again.",
        },
        "R² measures how close a curve comes, not whether its story is true.",
    ),
    Prediction("predict_forecast", "abc"),
    Number(
        "shortfall",
        shortfall,
        "Press Reset, and divide the reported count by that of the three waves.",
        tolerance=0.05,
        traps={
            "That is the forecast divided by the report; turn it over.": lambda: 1 / shortfall(),
            "That is for the forecast of no change; the question asks about the three waves.": (
                lambda: forecast(END_OF_SUMMER)[0][-1] / us_fit(3).observed[-1]
            ),
        },
        praise="At 60 days, no change came closer for every day in the menu. At 14, the waves mostly won.",
    ),
    Prediction("predict_map", "abc"),
    Choice(
        "map_lacks",
        "a",
        {
            "b": "Compare the heights of the curves of towns A and B.",
            "c": "B and C are equally far from the centre. Compare their curves, and turn the axis.",
        },
        "The map rises and falls as a whole: nothing in it travels.",
    ),
)
