"""The autograded questions of lesson 9."""

from courseware.lessons.lesson_09_chance_and_space.figures import KEPT, band_width, ensemble, futures, well_mixed
from courseware.notebook import Choice, Function, Number, Prediction

__all__: list[str] = []

PUBLISHED_MEAN = 88

# The runs are seeded, but another SciPy may end the fit behind them a little elsewhere, and another NumPy may draw
# other numbers. So a simulated value gets as much room as the other numbers on its page allow.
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
    Prediction("predict_spread", "abc"),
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
    ),
    Prediction("predict_kept", "abc"),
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
    ),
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
    Prediction("predict_lattice", "abc"),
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
    Prediction("predict_one_case", "abc"),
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
    ),
    Choice(
        "closest",
        "d",
        dict.fromkeys("abc", "With 10 first cases, try all four. Which mean is nearest the dashed line?"),
        "So it is local contact, and not chance or whole people, that held the epidemic back.",
    ),
)
