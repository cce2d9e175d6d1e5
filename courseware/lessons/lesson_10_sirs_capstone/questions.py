"""The autograded questions of lesson 10."""

from courseware.lessons.lesson_10_sirs_capstone.figures import (
    GUESS,
    REPORT_I_0,
    SPRING,
    deaths_in,
    hand_fit,
    infections_per_100,
    report_run,
    reported_deaths,
    state_fit,
)
from courseware.lessons.lesson_10_sirs_capstone.workbook import TOWN
from courseware.models.sirs import REPORT_RATES, Rates, fractions, report_fractions
from courseware.notebook import Choice, Function, Number, Prediction

__all__: list[str] = []


def fraction_sum() -> float:
    run = report_fractions(REPORT_RATES, [600], i_0=REPORT_I_0)
    return (run.s + run.i + run.r)[0]


def death_ratio() -> float:
    return report_run().N_d[300] / reported_deaths()[-1]


def new_york_infections(fitted: bool = True) -> float:
    deaths = deaths_in("New York", SPRING)
    return infections_per_100(deaths, state_fit("New York", SPRING) if fitted else hand_fit(deaths, **GUESS))


ON_THE_REPORT = (
    Prediction(
        "predict_waning",
        {
            "a": "It dies out, as it does in SIR.",
            "b": "It returns for ever, in waves as large as the first.",
            "c": "It settles at a steady level.",
        },
    ),
    Function(
        "endemic_share",
        lambda beta, gamma, alpha: (1 - gamma / beta) * alpha / (alpha + gamma),
        [(0.3, 0.1, 0.01), (0.5, 0.2, 0.05), (0.2, 0.15, 0.3)],
        "Balance the infectious box to find s, and the recovered box to find r in terms of i. Then s + i + r = 1.",
        traps={
            "That is the susceptible fraction.": lambda beta, gamma, alpha: gamma / beta,
            "That is i and r together. How is it shared between them?": lambda beta, gamma, alpha: 1 - gamma / beta,
            "That is the recovered fraction.": lambda beta, gamma, alpha: (1 - gamma / beta) * gamma / (alpha + gamma),
            "That takes everyone who is not susceptible to be recovered, but some are infectious.": (
                lambda beta, gamma, alpha: (1 - gamma / beta) * alpha / gamma
            ),
        },
        points=3,
        added=3,
    ),
    Prediction(
        "predict_campaign",
        {
            "a": "It climbs past its old level, then swings back to it.",
            "b": "It creeps back up to its old level, never passing it.",
            "c": "It stays low for good.",
        },
    ),
    Choice(
        "lasting_cure",
        "d",
        {
            "a": "In the explorer, cure 99%. Where does the path end?",
            "b": "The town returned to its equilibrium after one campaign. What would differ after the second?",
            "c": "Halve alpha in your formula for the lasting share. Is the result zero?",
        },
        "With R_0 below 1, the equilibrium with nobody infectious becomes the stable one.",
    ),
    Prediction(
        "predict_sum",
        {"a": "Exactly 1.", "b": "Well below 1.", "c": "A little above 1, because births outnumber other deaths."},
    ),
    Number(
        "sum_slope",
        lambda: REPORT_RATES.b - REPORT_RATES.d - REPORT_RATES.d_1 * 0.2,
        "Add the three right-hand sides. A flow from one box to another appears twice, and cancels.",
        tolerance=0.02,
        traps={
            "That is what true fractions would give. Add up the report's equations.": lambda: 0,
            "Is the sum rising or falling? Mind the sign.": lambda: REPORT_RATES.d_1 * 0.2,
            "Only the infectious die of the disease.": lambda: -REPORT_RATES.d_1,
        },
        points=2,
        added=3,
    ),
    Choice(
        "sum_fault",
        "b",
        {
            "a": "The dead have left N too. Shares of the living must still add up to 1.",
            "c": "A numerical error would not follow the population. Compare the two panels as you move d_1.",
        },
        "A fraction changes when its denominator does, and the report's equations leave that out.",
    ),
    Prediction(
        "predict_deaths",
        {
            "a": "About the same, since it was tuned to the cases.",
            "b": "Two or three times as many.",
            "c": "More than ten times as many.",
        },
    ),
    Number(
        "mended_d_1",
        lambda: 0.03 / 0.97 * (REPORT_RATES.gamma + REPORT_RATES.d),
        "Set your formula for fatality equal to 0.03, and solve for d_1. Give three significant figures.",
        traps={
            "That is the report's own value. What fatality does your sheet give with it?": lambda: REPORT_RATES.d_1,
            "The illness lasts ten days only with the report's d_1. With fewer deaths, it lasts longer.": (
                lambda: 0.03 * (REPORT_RATES.gamma + REPORT_RATES.d + REPORT_RATES.d_1)
            ),
            "That makes deaths 3% of recoveries, and not of everyone who leaves the box.": (
                lambda: 0.03 * REPORT_RATES.gamma
            ),
        },
        points=2,
        added=3,
    ),
    Function(
        "turning_point",
        lambda beta, gamma, d, d_1: Rates(alpha=0, beta=beta, gamma=gamma, d=d, d_1=d_1).threshold,
        [(0.148, 0.071, 0.002, 0.03), (0.5, 0.1, 0.01, 0.05), (0.3, 0.2, 0.02, 0.0)],
        "Set the arrow into the infectious box equal to the sum of the arrows out, and solve for s. Mind the brackets.",
        traps={
            "That is the report's formula. Do deaths fill the infectious box, or empty it?": (
                lambda beta, gamma, d, d_1: (gamma - d - d_1) / beta
            ),
            "Recovery is not the only way out of the infectious box.": lambda beta, gamma, d, d_1: gamma / beta,
            "The infectious die of other causes too.": lambda beta, gamma, d, d_1: (gamma + d_1) / beta,
            "That is R_0; the question asks for a susceptible fraction.": (
                lambda beta, gamma, d, d_1: beta / (gamma + d + d_1)
            ),
        },
    ),
)

ON_NEW_YORK = (
    Prediction(
        "predict_new_york", {"a": "About 2.", "b": "About 20, since most infections were missed.", "c": "100 or so."}
    ),
    Number(
        "new_york_infections",
        new_york_infections,
        "Choose New York and March to June 2020, show the least-squares fit, and read its line under the picture.",
        tolerance=0.04,
        traps={"That is from the line 'Yours'. Show the least-squares fit.": lambda: new_york_infections(fitted=False)},
    ),
)

ITEMS = (*ON_THE_REPORT, *ON_NEW_YORK)

ON_AN_OUTBREAK = (
    Prediction(
        "predict_turn",
        {
            "a": "The disease grows less infectious as it spreads.",
            "b": "Time alone: every wave has a natural length.",
            "c": "Too few people are left to infect.",
        },
    ),
    Function(
        "rival_R_0",
        lambda beta, gamma, days: 1 + (beta - gamma) * days,
        [(0.3, 0.1, 4), (0.9, 0.5, 6), (0.25, 0.2, 14)],
        "While s is near 1, N_i grows at a rate set by both constants. Keep that rate, and find the rival's beta.",
        traps={
            "That keeps beta, so the rival's wave would rise at another rate.": lambda beta, gamma, days: beta * days,
            "That is your own model's R_0. The rival has another gamma.": lambda beta, gamma, days: beta / gamma,
            "That is the rival's beta. What is its R_0?": lambda beta, gamma, days: beta - gamma + 1 / days,
            "The rival's beta must also make up for its recoveries.": lambda beta, gamma, days: (beta - gamma) * days,
        },
    ),
)

RETIRED = (
    Number(
        "lasting_share",
        lambda: fractions(TOWN, [1000], i_0=0.001).i[0],
        "Press Reset, and read the infectious fraction under the picture.",
        tolerance=0.02,
        fraction=True,
        traps={"That is the susceptible fraction.": lambda: TOWN.threshold},
        retired=3,
    ),
    Number(
        "fraction_sum",
        fraction_sum,
        "Press Reset, and read the sum under the picture.",
        fraction=True,
        traps={"That is what true fractions add up to. What do the report's give?": lambda: 1},
        retired=3,
    ),
    Number(
        "death_ratio",
        death_ratio,
        "Press Reset, and divide the model's deaths by those reported.",
        tolerance=0.03,
        traps={"That is the reported number divided by the model's; turn it over.": lambda: 1 / death_ratio()},
        retired=3,
    ),
    Number(
        "fatality",
        lambda: REPORT_RATES.fatality,
        "Compare the rate constant for dying of the disease with the sum of those for all the ways out.",
        tolerance=0.02,
        fraction=True,
        traps={
            "That is the fraction who die on each day of the illness, which lasts many days.": lambda: REPORT_RATES.d_1,
            "That compares deaths with recoveries; compare them with everyone who leaves the box.": (
                lambda: REPORT_RATES.d_1 / REPORT_RATES.gamma
            ),
        },
        praise="A d_1 of 0.03 looks like 3% of cases, but it strikes on each day of an illness of about ten days.",
        retired=3,
    ),
)
