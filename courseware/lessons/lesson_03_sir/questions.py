"""The autograded questions of lesson 3."""

import numpy as np

from courseware.lessons.lesson_03_sir.workbook import N, town
from courseware.models.sir import herd_immunity_threshold
from courseware.notebook import Choice, Function, Number, Prediction

__all__: list[str] = []


def infected_after_peak() -> float:
    table = town()
    return table.N_s[table.N_i.argmax()] - table.N_s[-1]


A_FRACTION = "That is a fraction of the town. How many people is it?"

ITEMS = (
    Prediction("predict_spared", "abc"),
    Number(
        "never_infected",
        lambda: town().N_s[-1],
        "Press Reset, and read which box holds the people who never caught it.",
        tolerance=0.02,
        traps={
            "That is how many have recovered, and all of those were infected.": lambda: town().N_r[-1],
            A_FRACTION: lambda: town().N_s[-1] / N,
        },
    ),
    Function(
        "next_infectious",
        lambda N_i, R_i, tau_i, dt: N_i + (R_i - N_i / tau_i) * dt,
        [(100.0, 9.0, 16.0, 1.0), (40.0, 2.0, 8.0, 0.5), (300.0, 50.0, 5.0, 0.1)],
        "Start from the old number, add those who arrive during the step, and take away those who leave.",
        traps={
            "Both rates are per day, and a step lasts dt days.": lambda N_i, R_i, tau_i, dt: N_i + R_i - N_i / tau_i,
            "The time step must apply to both rates: check your brackets.": (
                lambda N_i, R_i, tau_i, dt: N_i + R_i - N_i / tau_i * dt
            ),
            "That is the change during the step; the question asks for the new number.": (
                lambda N_i, R_i, tau_i, dt: (R_i - N_i / tau_i) * dt
            ),
        },
    ),
    Prediction("predict_peak", "abc"),
    Number(
        "peak_day",
        lambda: town().N_i.argmax(),
        "Press Reset, then move the chosen day until N_i stops growing.",
        margin=2,
        traps={
            "This is the day of the peak in the infection rate; the question asks about the number infectious.": (
                lambda: np.nanargmax(town().R_i)
            )
        },
    ),
    Choice(
        "at_the_peak",
        "b",
        {
            "a": "Press Reset, and find the day on which R_i is largest. Has N_i stopped growing by then?",
            "c": "Press Reset, and read s on the day of the peak. Is it near zero?",
            "d": "Press Reset, and read R_i on the day of the peak. Is it near zero?",
        },
        "A box is fullest when its outflow has just caught up with its inflow.",
    ),
    Prediction("predict_turning", "abc"),
    Number(
        "s_at_peak",
        lambda: (table := town(k_i=0.25)).N_s[table.N_i.argmax()] / N,
        "Set k_i to 0.25 and tau_i to 16, find the peak of N_i, and read s there.",
        margin=0.03,
        fraction=True,
        traps={"That is the fraction no longer susceptible.": lambda: herd_immunity_threshold(0.25 * 16)},
    ),
    Function(
        "threshold",
        lambda k_i, tau_i: herd_immunity_threshold(k_i * tau_i),
        [(0.12, 16.0), (0.5, 8.0), (1.5, 10.0)],
        "Find R_0 first, then the susceptible fraction at the peak. Everyone else is immune.",
        traps={
            "That is the fraction still susceptible; the threshold counts the others.": lambda k, tau: 1 / (k * tau),
            "To divide by a product, put the product in brackets.": lambda k, tau: 1 - 1 / k * tau,
            "That is in per cent. Return a fraction between 0 and 1.": lambda k, tau: (
                100 * herd_immunity_threshold(k * tau)
            ),
        },
    ),
    Prediction("predict_after", "abc"),
    Number(
        "overshoot",
        infected_after_peak,
        "Compare the number susceptible on the day of the peak with the number on day 350.",
        tolerance=0.06,
        traps={
            "That is everyone ever infected; count only those infected after the peak.": lambda: N - town().N_s[-1],
            A_FRACTION: lambda: infected_after_peak() / N,
        },
    ),
    Choice(
        "log_shape",
        "c",
        {
            "a": "That is its shape on a linear axis. Tick the box for the logarithmic one.",
            "b": "Follow the curve past its peak. Does it stay level?",
        },
        "Straight lines on a logarithmic axis: exponential growth, then exponential decay.",
    ),
)
