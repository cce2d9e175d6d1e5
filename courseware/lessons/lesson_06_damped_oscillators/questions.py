"""The autograded questions of lesson 6."""

import math

from courseware.fitting.oscillators import rms_error
from courseware.fitting.reproduction import community_of
from courseware.lessons.lesson_06_damped_oscillators.figures import worked_back
from courseware.lessons.lesson_06_damped_oscillators.workbook import (
    LAST_FITTED,
    MICHIGAN,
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


def fatality_ratio() -> float:
    return Community.from_parameters(MICHIGAN).fatality_ratio


def italy_susceptible() -> float:
    italy = fitted_year("Italy")
    return 1 - italy.values.sum() / fatality_ratio() / community_of(italy, {}).N


ITEMS = (
    Prediction(
        "predict_deaths",
        {
            "a": "About as many deaths a week as the first.",
            "b": "About twice as many.",
            "c": "About five times as many.",
        },
    ),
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
    Function(
        "R_from_growth",
        lambda I_old, I_new, g, s: (I_new / I_old - 1 + g) / (g * s),
        [(1000.0, 1100.0, 0.25, 0.8), (500.0, 450.0, 0.25, 0.9), (80.0, 80.0, 0.1, 0.5)],
        "Write I_new as I_old, plus the arrow in, minus both arrows out. Then get R alone on one side.",
        traps={
            "Some of I_old left the box, so more were infected than the rise shows.": (
                lambda I_old, I_new, g, s: (I_new / I_old - 1) / (g * s)
            ),
            "That is R times s. Only a share s of the people whom a case meets can be infected.": (
                lambda I_old, I_new, g, s: (I_new / I_old - 1 + g) / g
            ),
        },
        added=3,
    ),
    Prediction(
        "predict_shape",
        {
            "a": "It fell below 1 and stayed there.",
            "b": "It fell below 1, then went back to 3 for the second wave.",
            "c": "It fell below 1, then wavered a little above 1.",
        },
    ),
    Prediction("predict_forecast", {"a": "About 50.", "b": "A few hundred.", "c": "A few thousand."}),
    Choice(
        "both_gammas",
        "d",
        {
            "a": "Watch the days on which R_t turns. Do they crowd together?",
            "b": "Look at the right-hand end of the chart. Which input moves that up and down?",
            "c": "Look at day 0. Has R_t changed there?",
        },
        "And the omegas set the pace: one full swing takes 2π / omega days.",
        added=3,
    ),
    Number(
        "faulty_share",
        lambda: MICHIGAN["p_s"] / (MICHIGAN["p_s"] + MICHIGAN["p_ir"]) * MICHIGAN["p_d"] / MICHIGAN["p_r"],
        "Find the arrow that her rule for SS lacks. For how many days does each sick person then stay in that box?",
        tolerance=0.005,
        fraction=True,
        traps={
            "That is what a right sheet gives. Compare her rule for SS with the diagram.": fatality_ratio,
            "That is for each person who falls sick. Most of the infectious never do.": (
                lambda: MICHIGAN["p_d"] / MICHIGAN["p_r"]
            ),
        },
        praise="Her dead never leave SS. The result is only 4% too high, so a chart would hardly show it.",
        points=2,
        added=3,
    ),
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
    Prediction(
        "predict_third",
        {
            "a": "It falls by a similar factor each time.",
            "b": "It falls a lot, then hardly at all.",
            "c": "It hardly changes.",
        },
    ),
    Prediction(
        "predict_states",
        {
            "a": "A higher $R^*$.",
            "b": "A lower $R^*$, because people there were more frightened.",
            "c": "Much the same $R^*$, because the virus is the same.",
        },
    ),
    Number(
        "italy_level",
        lambda: 1 / italy_susceptible(),
        "Turn the deaths into infections, and those into s. Then ask your R_from_growth about a day with no growth.",
        tolerance=0.005,
        traps={
            "That is the susceptible fraction. What R keeps infections level there?": italy_susceptible,
            "That would do if everyone were susceptible. Most infections do not end in death.": lambda: 1,
        },
        points=2,
        added=3,
    ),
)

RETIRED = (
    Number(
        "lowest_R",
        lambda: worked_back().R_t.min(),
        "Choose Michigan, and read the line under the picture.",
        margin=0.02,
        traps={"That is the day; the question asks for the value of R.": lambda: worked_back().R_t.argmin()},
        retired=3,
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
        retired=3,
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
        retired=3,
    ),
    Number(
        "error_ratio",
        error_ratio,
        "Choose Michigan, and divide the error with one oscillator by the error with two.",
        tolerance=0.06,
        traps={"That is upside down: divide the larger error by the smaller.": lambda: 1 / error_ratio()},
        retired=3,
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
        retired=3,
    ),
)
