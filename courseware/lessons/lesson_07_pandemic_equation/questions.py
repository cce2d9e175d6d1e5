"""The autograded questions of lesson 7."""

import math

import numpy as np
from numpy.typing import NDArray

from courseware.fitting.waves import fit_wave
from courseware.lessons.lesson_07_pandemic_equation.figures import (
    DEATHS,
    NEW_YORK_SHAPE,
    forecast,
    new_york,
    sir_and_wave,
    town_with_jump,
)
from courseware.lessons.lesson_07_pandemic_equation.workbook import DAYS, END_OF_SUMMER, SPRINGS, r_squared, us_fit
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
    Prediction(
        "predict_shape",
        {
            "a": "A mirror image of the rise.",
            "b": "Quicker than the rise, because of the lockdown.",
            "c": "Slower than the rise.",
        },
    ),
    Number(
        "new_york_skew",
        best_skew,
        "With a height of 940, a central day of 42 and a width of 8, move only the skew, and watch New York's R².",
        margin=0.012,
        traps={"That skew draws out the rise, not the fall. Check its sign.": lambda: -best_skew()},
        praise="A positive skew: the fall was slower than the rise.",
        added=3,
    ),
    Function(
        "first_day",
        lambda t_c, width, skew: t_c - width / skew,
        [(40.0, 6.0, 0.2), (55.0, 20.0, 0.5), (30.0, 9.0, 0.12)],
        "Write your rule for tau without the MAX, set it equal to zero, and solve for t.",
        traps={
            "That is how many days before t_c it begins. On which day is that?": lambda t_c, width, skew: width / skew,
            "That day comes after t_c, when tau is still growing.": lambda t_c, width, skew: t_c + width / skew,
        },
        added=3,
    ),
    Number(
        "italy_width",
        lambda: fit_wave(np.arange(DAYS + 1), SPRINGS["Italy"])["width"],
        "Go on until score_Italy is above 0.98. Keep t_c at 33; set the height from the peak, the width from the rise.",
        margin=1,
        traps={"That suits New York. Follow Italy's dots, and score_Italy.": lambda: NEW_YORK_SHAPE["width"]},
        points=2,
        added=3,
    ),
    Prediction(
        "predict_sir",
        {"a": "None, since all the constants stay constant.", "b": "A little, below 0.05.", "c": "A lot, above 0.1."},
    ),
    Function(
        "halving_day",
        lambda beta, t_beta, tau_beta: t_beta - tau_beta * math.log(2 * beta - 1),
        [(0.8, 30.0, 5.0), (1.0, 45.0, 3.0), (0.55, 20.0, 8.0)],
        "Set F to one half, get the exponential alone on one side, and take logarithms.",
        traps={
            "By t_beta the event has done half of its own work. That halves the wave only if beta is 1.": (
                lambda beta, t_beta, tau_beta: t_beta
            ),
            "A weaker event should take longer. Check the sign in front of the logarithm.": (
                lambda beta, t_beta, tau_beta: t_beta + tau_beta * math.log(2 * beta - 1)
            ),
        },
        praise="With beta at 0.5 or less there is no such day, and the logarithm says so.",
        added=3,
    ),
    Choice(
        "which_form",
        "d",
        {
            "a": "Read both values of R². How far apart are they, and which form has more parameters?",
            "b": "Read both values of R². Is this form really ahead?",
            "c": "Look at both fitted curves again. Has each of them two peaks?",
        },
        "R² measures how close a curve comes, not whether its story is true.",
    ),
    Prediction(
        "predict_forecast",
        {
            "a": "About 1%, as $R^2$ suggests.",
            "b": "Well above 1%, but smaller than the rival's.",
            "c": "Larger than the rival's.",
        },
    ),
    Prediction(
        "predict_map",
        {"a": "Lower and later than A's.", "b": "Lower, and on the same day.", "c": "Just as high, but later."},
    ),
    Number(
        "reach",
        lambda: 40 / math.sqrt(2 * math.log(4)),
        "On the axis y is 0. Set G to a quarter, take logarithms, and solve for the reach.",
        traps={
            "That is the square of the reach.": lambda: 40**2 / (2 * math.log(4)),
            "There is a 2 under the square of the distance.": lambda: 40 / math.sqrt(math.log(4)),
        },
        added=3,
    ),
)

RETIRED = (
    Number(
        "best_skew",
        best_skew,
        "Press Reset, then move only the skew, and watch R² under the picture.",
        margin=0.02,
        traps={"That skew draws out the rise, not the fall. Check its sign.": lambda: -best_skew()},
        praise="A positive skew: the fall was slower than the rise.",
        retired=3,
    ),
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
        retired=3,
    ),
    Choice(
        "slow_clock",
        "c",
        {
            "a": "Read the number infected in the end at both ends of the alpha slider.",
            "b": "Watch the day of the peak as you raise alpha.",
        },
        "The same epidemic, played more and more slowly.",
        retired=3,
    ),
    Prediction("predict_jump", "abc", retired=3),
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
        retired=3,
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
        retired=3,
    ),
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
        retired=3,
    ),
    Choice(
        "map_lacks",
        "a",
        {
            "b": "Compare the heights of the curves of towns A and B.",
            "c": "B and C are equally far from the centre. Compare their curves, and turn the axis.",
        },
        "The map rises and falls as a whole: nothing in it travels.",
        retired=3,
    ),
)
