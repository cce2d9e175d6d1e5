"""The autograded questions of lesson 3."""

from dataclasses import replace
from functools import partial

import numpy as np

from courseware.lessons.lesson_03_sir.workbook import GUESS, OUTBREAK, N, best_fit, town
from courseware.models.sir import herd_immunity_threshold, sir
from courseware.notebook import Choice, Function, Number, Prediction

__all__: list[str] = []


def infected_after_peak() -> float:
    table = town()
    return table.N_s[table.N_i.argmax()] - table.N_s[-1]


def school_threshold() -> float:
    return herd_immunity_threshold(best_fit()["k_i"] * best_fit()["tau_i"])


def with_slip(slip: str, N: float, N_0: float, k_i: float, tau_i: float, dt: float, steps: int) -> float:
    """What the algorithm gives with one likely mistake in it."""
    N_i, N_r, N_s = N_0, 0.0, N - N_0
    for _ in range(1 if slip == "one row" else steps):
        R_i = k_i * N_i * N_s / N
        R_r = {"no recovery": 0, "late rate": (N_i + R_i * dt) / tau_i}.get(slip, N_i / tau_i)
        old_N_r = N_r
        N_i += R_i - R_r * dt if slip == "brackets" else (R_i - R_r) * dt
        N_r += R_r * dt
        N_s = N - N_i - {"no immunity": 0, "early N_s": old_N_r}.get(slip, N_r)
    return N_i


A_FRACTION = "That is a fraction of the town. How many people is it?"

LEFT_SUSCEPTIBLE = Number(
    "never_infected",
    lambda: town().N_s[-1],
    "With the inputs as they were at first, read N_s on day 350.",
    tolerance=0.02,
    traps={
        "That is how many have recovered, and all of those were infected.": lambda: town().N_r[-1],
        A_FRACTION: lambda: town().N_s[-1] / N,
    },
)
INFECTED_LATER = Number(
    "overshoot",
    infected_after_peak,
    "Compare the number susceptible on the day of the peak with the number on day 350.",
    tolerance=0.06,
    traps={
        "That is everyone ever infected; count only those infected after the peak.": lambda: N - town().N_s[-1],
        A_FRACTION: lambda: infected_after_peak() / N,
    },
)

ITEMS = (
    Prediction(
        "predict_year",
        {
            "a": "Everyone: recovery only slows things down.",
            "b": "Most people, but a good many never catch it.",
            "c": "Only a handful: people recover before it can spread.",
        },
        added=3,
    ),
    Function(
        "sir_algorithm",
        lambda N, N_0, k_i, tau_i, dt, steps: sir(N=N, N_0=N_0, k_i=k_i, tau_i=tau_i, dt=dt, steps=steps).N_i[-1],
        [(1000, 80, 0.5, 4, 1, 3), (1000, 1, 0.12, 16, 1, 150), (200, 50, 0.9, 2, 0.5, 12)],
        "Go through the diagram: a line for each arrow, then a line for each box. Do the boxes still add up to N?",
        traps={
            "That is still lesson 2's model: nobody leaves the infectious box.": partial(with_slip, "no recovery"),
            "Your recovered people can catch it again. Who is susceptible?": partial(with_slip, "no immunity"),
            "Work out both rates before you change any box.": partial(with_slip, "late rate"),
            "Work out N_s last, from the new numbers in the other two boxes.": partial(with_slip, "early N_s"),
            "Both rates are per day, and a step lasts dt days: check your brackets.": partial(with_slip, "brackets"),
            "That stops after one row. Line up 'return' with 'for'.": partial(with_slip, "one row"),
        },
        praise="That is the whole model. Now for the spreadsheet.",
        points=3,
        added=3,
    ),
    replace(LEFT_SUSCEPTIBLE, name="susceptible_at_end", added=3),
    Prediction("predict_peak", {"a": "also at its highest;", "b": "still rising;", "c": "already falling."}),
    Number(
        "peak_day",
        lambda: town().N_i.argmax(),
        "With the inputs as they were at first, find the day on which N_i stops growing.",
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
            "a": "Find the day on which R_i is largest. Has N_i stopped growing by then?",
            "c": "Read N_s on the day of the peak. Is it near zero?",
            "d": "Read R_i on the day of the peak. Is it near zero?",
        },
        "A box is fullest when its outflow has just caught up with its inflow.",
    ),
    Prediction(
        "predict_turning",
        {"a": "about half again;", "b": "more than half, because the peak comes sooner;", "c": "less than half."},
    ),
    Function(
        "turning_point",
        lambda k_i, tau_i: 1 - herd_immunity_threshold(k_i * tau_i),
        [(0.12, 16.0), (0.5, 8.0), (1.5, 10.0)],
        "Write out both rates, set them equal, and get s by itself.",
        traps={
            "That is upside down: a fraction of the town cannot be above 1.": lambda k, tau: k * tau,
            "To divide by a product, put the product in brackets.": lambda k, tau: 1 / k * tau,
            "That is the fraction no longer susceptible.": lambda k, tau: herd_immunity_threshold(k * tau),
        },
        praise="Compare it with what you read from your sheet.",
        added=3,
    ),
    Function(
        "threshold",
        lambda k_i, tau_i: herd_immunity_threshold(k_i * tau_i),
        [(0.12, 16.0), (0.5, 8.0), (1.5, 10.0)],
        "At what susceptible fraction does growth stop? Everyone else must be immune.",
        traps={
            "That is the fraction still susceptible; the threshold counts the others.": lambda k, tau: 1 / (k * tau),
            "To divide by a product, put the product in brackets.": lambda k, tau: 1 - 1 / k * tau,
            "That is in per cent. Return a fraction between 0 and 1.": lambda k, tau: (
                100 * herd_immunity_threshold(k * tau)
            ),
        },
    ),
    Prediction("predict_after", {"a": "None: the town has herd immunity.", "b": "A few dozen.", "c": "A few hundred."}),
    replace(INFECTED_LATER, name="after_the_peak", added=3),
    Choice(
        "log_shape",
        "c",
        {
            "a": "That is its shape on a linear axis. Tick the box for the logarithmic one.",
            "b": "Follow the curve past its peak. Does it stay level?",
        },
        "Straight lines on a logarithmic axis: exponential growth, then exponential decay.",
    ),
    Prediction(
        "predict_school",
        {"a": "About 300.", "b": "About 450.", "c": "Over 700, but not all.", "d": "All 763."},
        added=3,
    ),
    Number(
        "boys_to_protect",
        lambda: OUTBREAK.population * school_threshold(),
        "Fit the sheet School first. Which of your functions turns its k_i and tau_i into the share that you need?",
        traps={
            "That is a fraction of the school. How many boys is it?": school_threshold,
            "That is how many may stay susceptible.": lambda: OUTBREAK.population * (1 - school_threshold()),
            "That comes from the first guess. Press Fit, and use the values that it finds.": (
                lambda: OUTBREAK.population * herd_immunity_threshold(GUESS["k_i"] * GUESS["tau_i"])
            ),
        },
        points=2,
        added=3,
    ),
)

RETIRED = (
    Prediction("predict_spared", "abc", retired=3),
    replace(LEFT_SUSCEPTIBLE, retired=3),
    replace(INFECTED_LATER, retired=3),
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
        retired=3,
    ),
    Number(
        "s_at_peak",
        lambda: (table := town(k_i=0.25)).N_s[table.N_i.argmax()] / N,
        "Set k_i to 0.25 and tau_i to 16, find the peak of N_i, and read s there.",
        margin=0.03,
        fraction=True,
        traps={"That is the fraction no longer susceptible.": lambda: herd_immunity_threshold(0.25 * 16)},
        retired=3,
    ),
)
