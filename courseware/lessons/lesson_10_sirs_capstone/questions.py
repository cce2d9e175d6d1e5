"""The autograded questions of lesson 10."""

from courseware.lessons.lesson_10_sirs_capstone.figures import (
    GUESS,
    REPORT_I_0,
    SPRING,
    TOWN,
    deaths_in,
    hand_fit,
    infections_per_100,
    report_run,
    reported_deaths,
    state_fit,
)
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


ITEMS = (
    Prediction("predict_waning", "abc"),
    Number(
        "lasting_share",
        lambda: fractions(TOWN, [1000], i_0=0.001).i[0],
        "Press Reset, and read the infectious fraction under the picture.",
        tolerance=0.02,
        fraction=True,
        traps={"That is the susceptible fraction.": lambda: TOWN.threshold},
    ),
    Prediction("predict_campaign", "abc"),
    Choice(
        "lasting_cure",
        "d",
        {
            "a": "In the second explorer, cure 99%. Where does the path end?",
            "b": "The town returned to its equilibrium after one campaign. What would differ after the second?",
            "c": "Lower alpha in the first explorer, but not to zero. Does i settle at zero?",
        },
        "With R_0 below 1, the equilibrium with nobody infectious becomes the stable one.",
    ),
    Prediction("predict_sum", "abc"),
    Number(
        "fraction_sum",
        fraction_sum,
        "Press Reset, and read the sum under the picture.",
        fraction=True,
        traps={"That is what true fractions add up to. What do the report's give?": lambda: 1},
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
    Prediction("predict_deaths", "abc"),
    Number(
        "death_ratio",
        death_ratio,
        "Press Reset, and divide the model's deaths by those reported.",
        tolerance=0.03,
        traps={"That is the reported number divided by the model's; turn it over.": lambda: 1 / death_ratio()},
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
    Prediction("predict_new_york", "abc"),
    Number(
        "new_york_infections",
        new_york_infections,
        "Choose New York and March to June 2020, show the least-squares fit, and read its line under the picture.",
        tolerance=0.04,
        traps={"That is from the line 'Yours'. Show the least-squares fit.": lambda: new_york_infections(fitted=False)},
    ),
)
