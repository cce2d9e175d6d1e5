"""The autograded questions of lesson 8."""

import math

from courseware.lessons.lesson_08_drift_diffusion.figures import (
    NOISE,
    RELEASE,
    S_0,
    WINDOWS,
    cloud,
    escape_days,
    landscape,
    window_error,
)
from courseware.lessons.lesson_08_drift_diffusion.workbook import GRID, grid_table
from courseware.models.horizon import prediction_horizon
from courseware.models.potentials import final_size, final_size_power_law
from courseware.models.sampling import samples_needed, sampling_margin
from courseware.notebook import Choice, Function, Number, Prediction

__all__: list[str] = []


def most_noise() -> float:
    """The D at which the workbook's time step is its stability limit."""
    from scipy.optimize import brentq

    return float(brentq(lambda D: GRID.solve(GRID.values | {"D": D})["margin"], NOISE, 2 * NOISE))


ITEMS = (
    Prediction(
        "predict_rest", {"a": "Zero for both.", "b": "The same for both, but above zero.", "c": "Larger for SIS."}
    ),
    Choice(
        "lowest_points",
        "b",
        {
            "a": "Try beta = 0.3 and 0.7. Is well_SIR equal to beta?",
            "c": "Try beta = 0.3 and 0.7, not only a value near one half.",
            "d": "Compare well_SIR with well_SIS. Which is nearer to s = 0?",
        },
        added=3,
    ),
    Function(
        "R_0_from",
        lambda spared: -math.log(spared) / (1 - spared),
        [(0.2,), (0.05,), (0.6,)],
        "Take the logarithm of both sides, and remember that R_0 is one over beta.",
        traps={
            "That is beta. The question asks for R_0.": lambda spared: -(1 - spared) / math.log(spared),
            "That would be so in SIS. In SIR the epidemic overshoots.": lambda spared: 1 / spared,
            "The logarithm of a fraction is negative. Check your signs.": lambda spared: (
                math.log(spared) / (1 - spared)
            ),
        },
        added=3,
    ),
    Function(
        "next_p",
        lambda p, leave, from_left, from_right: p * (1 - leave) + from_left + from_right,
        [(0.1, 0.6, 0.02, 0.03), (0.04, 0.25, 0.01, 0.0), (0.3, 0.9, 0.05, 0.11)],
        "Keep the part of p that does not leave, and add what arrives from both sides.",
        traps={
            "leave is a share of p, not an amount.": lambda p, leave, a, b: p - leave + a + b,
            "leave already counts both directions.": lambda p, leave, a, b: p * (1 - 2 * leave) + a + b,
            "That keeps the part that leaves, and not the part that stays.": lambda p, leave, a, b: p * leave + a + b,
        },
    ),
    Number(
        "most_noise",
        most_noise,
        "What is the largest share that a cell can give away? Raise D until the column leave first reaches it.",
        tolerance=0.02,
        traps={"That is the limit on dt. Keep dt at 1, and change D.": lambda: grid_table(**GRID.values).dt_max},
        points=2,
        added=3,
    ),
    Function(
        "horizon",
        lambda epsilon, sigma_0, D: prediction_horizon(epsilon=epsilon, sigma_0=sigma_0, D=D),
        [(0.2, 0.05, 0.0002), (0.3, 0.1, 0.001), (0.1, 0.08, 0.00005)],
        "Put epsilon in place of sigma, and rearrange the equation for t.",
        traps={
            "Divide by the whole of 2 * D: it needs brackets.": lambda e, sigma, D: (e**2 - sigma**2) / 2 * D,
            "The square of the spread grows by twice D each day.": lambda e, sigma, D: (e**2 - sigma**2) / D,
            "Square each spread before you subtract.": lambda e, sigma, D: (e - sigma) ** 2 / (2 * D),
            "It is the square of the spread that grows steadily.": lambda e, sigma, D: (e - sigma) / (2 * D),
        },
    ),
    Prediction(
        "predict_spread",
        {
            "a": "It keeps growing.",
            "b": "It grows, then shrinks somewhat and levels off.",
            "c": "It shrinks to zero, as every ball reaches the bottom.",
        },
    ),
    Prediction(
        "predict_memory",
        {
            "a": "Practically identical.",
            "b": "Alike in shape, but still apart.",
            "c": "Spread evenly over all the cells.",
        },
    ),
)

RETIRED = (
    Number(
        "spared",
        lambda: final_size(0.4, RELEASE),
        "Choose SIR, set beta to 0.4, and read where the landscape is lowest.",
        tolerance=0.04,
        fraction=True,
        traps={
            "That is the fraction who were infected; the question asks about the others.": (
                lambda: 1 - final_size(0.4, RELEASE)
            ),
            "That is where the SIS ball rests. Choose SIR.": lambda: landscape("SIS", 0.4)[1],
        },
        retired=3,
    ),
    Number(
        "rule_error",
        lambda: final_size_power_law(0.2) / final_size(0.2, RELEASE),
        "Work out 0.2 ** 2.5, and divide it by the lowest point of the SIR landscape at beta = 0.2.",
        tolerance=0.02,
        traps={
            "That is the rule's value; now divide it by the true one.": lambda: final_size_power_law(0.2),
            "That is upside down: divide the rule's value by the explorer's.": (
                lambda: final_size(0.2, RELEASE) / final_size_power_law(0.2)
            ),
            "That compares the rule with the SIS well. Choose SIR.": lambda: final_size_power_law(0.2) / 0.2,
        },
        praise="A rule of thumb has a range: this one is within 20% only for beta above about 0.3.",
        retired=3,
    ),
    Choice(
        "noisiest",
        "c",
        {
            "a": "Read the left panel near s = 1. How many are infectious then?",
            "b": "Read the left panel near s = 0. Who is left to infect?",
            "d": "Are the curves in the left panel level?",
        },
        "A change in a rate matters most while many people are flowing along its arrow.",
        retired=3,
    ),
    Number(
        "settled",
        lambda: cloud(S_0, NOISE).spread[-1],
        "Press Reset, move the chosen day to 300, and read the spread.",
        tolerance=0.04,
        traps={"That is the mean; the question asks for the spread.": lambda: cloud(S_0, NOISE).mean[-1]},
        retired=3,
    ),
    Prediction("predict_escape", "abc", retired=3),
    Number(
        "longer_wait",
        lambda: escape_days(0.06) / escape_days(0.03),
        "Read the mean wait at both heights, and divide the longer by the shorter.",
        tolerance=0.06,
        traps={"That is the wait itself; divide it by the wait at 0.03.": lambda: escape_days(0.06)},
        retired=3,
    ),
    Prediction("predict_window", "abc", retired=3),
    Number(
        "best_window",
        lambda: min(WINDOWS, key=window_error),
        "Move the slider one notch at a time, and find where the miss is smallest.",
        margin=2,
        retired=3,
    ),
    Number(
        "days_needed",
        lambda: samples_needed(epsilon=0.05),
        "Halving the margin takes four times the values. By what factor must it shrink here? You start from five.",
        tolerance=0.04,
        traps={
            "The margin falls with the square root of the days, not in proportion to them.": (
                lambda: 5 * sampling_margin(N_s=5) / 0.05
            )
        },
        praise="About two years, and the wave is over in two months. The guarantee is safe, but very cautious.",
        retired=3,
    ),
)
