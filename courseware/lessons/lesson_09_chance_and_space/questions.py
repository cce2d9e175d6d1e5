"""The autograded questions of lesson 9."""

import math
from functools import cache

from courseware.lessons.lesson_09_chance_and_space.figures import KEPT, band_width, ensemble, futures, well_mixed
from courseware.lessons.lesson_09_chance_and_space.workbook import MODEL, solve
from courseware.notebook import Choice, Function, Number, Prediction

__all__: list[str] = []

PUBLISHED_MEAN = 88


@cache
def matching_noise() -> float:
    """The A at which fresh draws spread the runs as widely as kept draws do at the A handed out."""
    from scipy.optimize import brentq

    def band(A: float) -> float:
        runs = solve(MODEL.values | {"A": A})
        return float(runs["high"] - runs["low"])

    kept = solve(MODEL.values)["width_kept"]
    return float(brentq(lambda A: band(A) - kept, 0, 1, xtol=1e-4))


ITEMS = (
    Function(
        "noisy_R",
        lambda R, A, draw: R + A * (draw - 0.5),
        [(1.2, 0.1, 0.5), (1.2, 0.1, 1.0), (0.9, 0.4, 0.25), (2.0, 0.2, 0.0)],
        "A draw of 0.5 changes nothing, and the draws 0 and 1 give values that are A apart.",
        traps={
            "That can only raise R. A draw below 0.5 should lower it.": lambda R, A, draw: R + A * draw,
            "That is the noise alone; add it to R.": lambda R, A, draw: A * (draw - 0.5),
            "Your values span twice A. The full width should be A.": lambda R, A, draw: R + A * (2 * draw - 1),
        },
    ),
    Function(
        "infectious_after",
        lambda days, I_start, R, s, g: I_start * (1 + g * (R * s - 1)) ** days,
        [(20, 8800.0, 1.2, 0.74, 0.25), (1, 100.0, 3.0, 0.9, 0.2), (7, 50.0, 2.0, 0.8, 0.1)],
        "Find the factor by which one day multiplies I. Every day does the same. In Python a power is written **.",
        traps={
            "People also stop being infectious.": lambda days, I, R, s, g: I * (1 + g * R * s) ** days,
            "Each day's change acts on that day's number, not on the first day's.": (
                lambda days, I, R, s, g: I * (1 + days * g * (R * s - 1))
            ),
            "That is for time that flows smoothly. This model moves in whole days.": (
                lambda days, I, R, s, g: I * math.exp(days * g * (R * s - 1))
            ),
        },
        added=3,
    ),
    Prediction(
        "predict_fresh",
        {
            "a": "Wider, because there is twenty times as much randomness.",
            "b": "About the same, because the nudges are the same size.",
            "c": "Narrower.",
        },
        added=3,
    ),
    Number(
        "matching_noise",
        matching_noise,
        "Note width_kept with A at 0.1. Then change A until high minus low equals the number that you noted.",
        tolerance=0.04,
        traps={
            "That is how many times larger A must be. What is A itself?": lambda: matching_noise() / MODEL.values["A"]
        },
        points=2,
        added=3,
    ),
    Prediction("predict_spread", {"a": "A few dozen deaths.", "b": "A few hundred.", "c": "A few thousand."}),
    Choice(
        "band_means",
        "c",
        {
            "a": "Is the real count anywhere near the band, or even near the highest run?",
            "b": "More runs locate the percentiles more exactly. Would they move them by thousands?",
            "d": "The band is about deaths in different runs, not about shares of the people.",
        },
        "A band covers only the uncertainty that was put into it.",
    ),
    Function(
        "neighbours",
        lambda reach: (2 * reach + 1) ** 2 - 1,
        [(3,), (1,), (10,), (2,)],
        "How many sites wide is the block, counting both sides and the middle? A reach of 3 should give 48.",
        traps={
            "Nobody is their own neighbour.": lambda reach: (2 * reach + 1) ** 2,
            # On whole numbers ^ raises no error: it is exclusive or.
            "In Python a power is written **, not ^.": lambda reach: (2 * reach + 1) ^ 2 - 1,
        },
    ),
    Prediction(
        "predict_lattice",
        {
            "a": "More than the well-mixed model, because neighbours meet so often.",
            "b": "Far fewer.",
            "c": "About as many, because each case makes as many contacts.",
        },
    ),
    Choice(
        "why_slower",
        "a",
        {
            "b": "Read the susceptible share of the whole county. Has it fallen far?",
            "c": "Both models use the same R and the same g, so the number of contacts is the same.",
            "d": "Vaccination starts on day 319, in both models. Do they differ before that?",
        },
        "What counts is the susceptible fraction where the infectious people are.",
    ),
    Prediction(
        "predict_one_case",
        {
            "a": "Every run takes off, since $R$ is well above 1.",
            "b": "No run takes off, since one case is too few.",
            "c": "Some runs take off and others die out.",
        },
    ),
)

# The runs are seeded, but another SciPy may end the fit behind them a little elsewhere, and another NumPy may draw
# other numbers. So a simulated value gets as much room as the other numbers on its page allow.
RETIRED = (
    Number(
        "width",
        band_width,
        "Press Reset, and subtract the 5th percentile from the 95th.",
        tolerance=0.2,
        traps={
            "That is a number of deaths in one forecast. The width is the gap between two percentiles.": lambda: (
                futures().percentiles(50)[-1]
            ),
            "That is only one side of the band. Measure from its bottom to its top.": lambda: band_width() / 2,
            "That is the width with a kept draw. Press Reset.": lambda: band_width(0.1, KEPT),
        },
        retired=3,
    ),
    Prediction("predict_kept", "abc", retired=3),
    Number(
        "widening",
        lambda: band_width(0.1, KEPT) / band_width(),
        "With A at 0.1, find the width for each kind of noise, and divide.",
        tolerance=0.2,
        traps={
            "That is the new width. Divide it by the width with fresh draws.": lambda: band_width(0.1, KEPT),
            "That is upside down: divide the larger width by the smaller.": lambda: (
                band_width() / band_width(0.1, KEPT)
            ),
        },
        retired=3,
    ),
    Number(
        "mean_deaths",
        lambda: ensemble().D[-1].mean(),
        "Press Reset, and read the mean under the picture.",
        tolerance=0.1,
        traps={
            "That is the paper's mean. Press Reset, and read your own.": lambda: PUBLISHED_MEAN,
            "That is the well-mixed model; the question asks about the lattice.": lambda: well_mixed().D[-1],
            "That is for one first case. Press Reset.": lambda: ensemble("48 neighbours", 1).D[-1].mean(),
        },
        retired=3,
    ),
    Choice(
        "closest",
        "d",
        dict.fromkeys("abc", "With 10 first cases, try all four. Which mean is nearest the dashed line?"),
        "So it is local contact, and not chance or whole people, that held the epidemic back.",
        retired=3,
    ),
)
