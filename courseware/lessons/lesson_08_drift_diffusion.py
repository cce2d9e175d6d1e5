"""Lesson 8: the epidemic as a ball in a landscape, and what noise does to a forecast."""

from collections.abc import Callable
from functools import cache

import numpy as np
from numpy.typing import NDArray

from courseware.lessons.book_08_drift_diffusion import BOOK, ID, TITLE
from courseware.lessons.lesson import Lesson
from courseware.models.escape import mean_escape_time
from courseware.models.fokker_planck import History, boltzmann, gaussian_start, make_grid, step_through
from courseware.models.horizon import free_spread, prediction_horizon
from courseware.models.langevin import Ensemble, langevin
from courseware.models.potentials import (
    Potential,
    double_well,
    final_size,
    final_size_power_law,
    infection_noise,
    recovery_noise,
    roll,
    sir_potential,
    sis_potential,
    sis_susceptible,
)
from courseware.models.sampling import samples_needed, sampling_margin, window_mean
from courseware.models.waves import wave
from courseware.notebook import (
    Arrow,
    Box,
    Choice,
    Content,
    Curve,
    Diagram,
    Explorer,
    Function,
    HeatMap,
    Menu,
    Number,
    Picture,
    Plot,
    Prediction,
    Slider,
)

Array = NDArray[np.float64]

TAU_0, BETA, NOISE = 10, 0.556, 2e-4
RELEASE, S_0, SIGMA_0 = 0.999, 0.8, 0.05
BALL_DAYS, DAYS, CELLS, PATHS_DRAWN = 400, 300, 50, 15
STRONG_NOISE = 1e-3
SIR = sir_potential(BETA)
S = np.linspace(0, 1, 201)
S_LABEL, TIME_LABEL = "susceptible fraction, $s$", "time (days)"


def landscape(model: str, beta: float) -> tuple[Potential, float]:
    """A potential, and the bottom of its well."""
    if model == "SIS":
        return sis_potential(beta), beta
    return sir_potential(beta, RELEASE), final_size(beta, RELEASE)


@cache
def descent(model: str, beta: float) -> Array:
    t = np.arange(BALL_DAYS + 1)
    if model == "SIS":
        return sis_susceptible(t, beta=beta, tau_0=TAU_0, f_0=1 - RELEASE)
    return roll(sir_potential(beta, RELEASE), t, tau_0=TAU_0, s_0=RELEASE)


def draw_ball(day: int, beta: float, model: str) -> Picture:
    (potential, well), s = landscape(model, beta), descent(model, beta)
    floor = potential.U(well)
    ground = [
        Curve("landscape", S, potential.U(S) - floor, "guide"),
        Curve("the ball", [s[day]], [potential.U(s[day]) - floor], "dots", look=0),
    ]
    course = [Curve("the epidemic", np.arange(s.size), s), Curve("chosen day", [day], [s[day]], "dots", look=1)]
    return Picture(
        [Plot(S_LABEL, "height above the lowest point", ground), Plot(TIME_LABEL, S_LABEL, course, y_covers=(0, 1))],
        f"Day {day}: s = {s[day]:.3f}.  The lowest point of the landscape is at s = {well:.4f}.",
    )


def shaken(D: float) -> Ensemble:
    return langevin(SIR, tau_0=TAU_0, D=D, s_0=S_0, sigma_0=SIGMA_0, dt=1, steps=DAYS, paths=500)


def draw_paths(D: float) -> Picture:
    runs = shaken(D)
    t, spread = runs.t, runs.spread
    paths = [
        Curve("" if n else f"{PATHS_DRAWN} of the 500 runs", t, runs.s[:, n], "thin", look=5)
        for n in range(PATHS_DRAWN)
    ]
    spreads = [
        Curve("the 500 runs", t, spread),
        Curve("on endless flat ground", t, free_spread(t, sigma_0=SIGMA_0, D=D)),
    ]
    return Picture(
        [
            Plot(TIME_LABEL, S_LABEL, [*paths, Curve("mean of all 500", t, runs.mean, look=0)], y_covers=(0, 1)),
            Plot(TIME_LABEL, "spread of $s$", spreads, y_covers=(0, 0.4)),
        ],
        f"Spread of the runs: {spread[0]:.3f} at the start, {spread.max():.3f} at its largest, "
        f"{spread[-1]:.3f} on day {DAYS}.",
    )


@cache
def cloud(s_0: float, D: float | Callable[[Array], Array]) -> History:
    """The probability of each cell on each day."""
    grid = make_grid(SIR, tau_0=TAU_0, D=D, cells=CELLS)
    per_day = int(1 / grid.dt_max) + 1
    table = step_through(grid, gaussian_start(grid, s_0=s_0, sigma_0=SIGMA_0), dt=1 / per_day, steps=DAYS * per_day)
    return History(table.t[::per_day], table.s, table.p[::per_day])


def draw_cloud(day: int, s_0: float, D: float) -> Picture:
    history = cloud(s_0, D)
    s = history.s
    shapes = [
        Curve("chosen day", s, history.p[day]),
        Curve("after a very long time", s, boltzmann(SIR.U(s), tau_0=TAU_0, D=D)),
    ]
    return Picture(
        [
            HeatMap(TIME_LABEL, S_LABEL, history.p.T, (0, DAYS, 0, 1), (0, 0.16), "probability"),
            Plot(S_LABEL, "probability of each cell", shapes, y_covers=(0.2,)),
        ],
        f"Day {day}: mean {history.mean[day]:.3f}, spread {history.spread[day]:.3f}, "
        f"total probability {history.p[day].sum():.3f}.",
    )


RATE_NOISES = {"noisy infection rate": infection_noise(0.1), "noisy recovery rate": recovery_noise(0.1)}


def draw_rates() -> Picture:
    strengths = [Curve(label, S, 1e4 * D(S)) for label, D in RATE_NOISES.items()]
    clouds = [Curve(label, cloud(S_0, D).s, cloud(S_0, D).p[-1]) for label, D in RATE_NOISES.items()]
    return Picture(
        [Plot(S_LABEL, "$D$ (0.0001 per day)", strengths), Plot(S_LABEL, f"probability on day {DAYS}", clouds)]
    )


def escape_days(barrier: float) -> float:
    return mean_escape_time(double_well(barrier), start=0.25, end=0.75, tau_0=TAU_0, D=STRONG_NOISE)


def draw_escape(barrier: float) -> Picture:
    wells, s = double_well(barrier), np.linspace(0.15, 0.85, 141)
    runs = langevin(wells, tau_0=TAU_0, D=STRONG_NOISE, s_0=0.25, dt=0.8, steps=1250, paths=2, every=2, seed=1)
    ground = [Curve("landscape", s, wells.U(s), "guide"), Curve("start", [0.25], [0], "dots", look=0)]
    paths = [Curve(f"run {n + 1}", runs.t, runs.s[:, n], "thin") for n in range(2)]
    return Picture(
        [Plot("$s$", "height", ground, y_covers=(0.08,)), Plot(TIME_LABEL, "$s$", paths, y_covers=(0, 1))],
        f"Mean wait to reach the other well: {escape_days(barrier):,.0f} days.",
    )


WINDOWS = range(1, 62, 2)


@cache
def positive_tests() -> tuple[Array, Array]:
    """An invented share of tests that are positive: the truth, and reports with independent errors."""
    truth = 0.2 + wave(np.arange(200), height=0.55, t_c=100, width=6)
    # RandomState draws the same numbers in every NumPy, so student and grader find the same best window.
    return truth, truth + np.random.RandomState(0).uniform(-0.2, 0.2, truth.size)


def window_error(window: int) -> float:
    truth, reported = positive_tests()
    return float(np.sqrt(np.mean((window_mean(reported, window) - truth) ** 2)))


def draw_window(window: int) -> Picture:
    truth, reported = positive_tests()
    t = np.arange(truth.size)
    curves = [
        Curve("daily reports", t, reported, "dots", look=5),
        Curve("the truth", t, truth, "guide", look=1),
        Curve("mean over the window", t, window_mean(reported, window), look=0),
    ]
    return Picture(
        [Plot(TIME_LABEL, "share of tests positive", curves, y_covers=(0, 1))],
        f"The {window}-day mean misses the truth by {window_error(window):.4f} on a typical day.",
        "Simulated reports, with independent errors.",
    )


D_SLIDER = Slider("D", "strength of the noise", "per day", NOISE, 0.00005, 0.0005, 0.00005)

FIGURES: dict[str, Explorer | Diagram] = {
    "ball": Explorer(
        draw_ball,
        "A ball on a landscape over the susceptible fraction, beside that fraction against time.",
        [
            Slider("day", "chosen day", "", 120, 0, BALL_DAYS, 5, play=True),
            Slider("beta", "one over R_0", "", 0.5, 0.2, 0.7, 0.05),
            Menu("model", "model", ("SIR", "SIS")),
        ],
        log=None,
    ),
    "boxes": Diagram(
        [
            Box("$s$", "susceptible", 0),
            Box("$f$", "infectious", 1),
            Box("$1-s-f$", "recovered", 2),
        ],
        [
            Arrow("$s$", "$f$", r"$s f / \tau_0$"),
            Arrow("$f$", "$1-s-f$", r"SIR: $\beta f / \tau_0$"),
            Arrow("$f$", "$s$", r"SIS: $\beta f / \tau_0$", bend=0.45),
        ],
        "Infection leads from susceptible to infectious. Recovery leads on to recovered in SIR, and back in SIS.",
    ),
    "paths": Explorer(
        draw_paths, "Noisy runs of the susceptible fraction, beside their spread against time.", [D_SLIDER], log=None
    ),
    "rates": Explorer(
        draw_rates,
        "The strength of the noise against s when either rate is noisy, beside the probabilities that result.",
        log=None,
    ),
    "cloud": Explorer(
        draw_cloud,
        "A heat map of probability against time and s, beside one day's slice through it.",
        [
            Slider("day", "chosen day", "", 20, 0, DAYS, 5, play=True),
            Slider("s_0", "start", "", S_0, 0.1, 0.8, 0.05),
            D_SLIDER,
        ],
        log=None,
    ),
    "hops": Diagram(
        [Box("left", "smaller $s$", 0), Box("$p$", "this cell", 1), Box("right", "larger $s$", 2)],
        [
            Arrow("left", "$p$", "from_left", bend=-0.35),
            Arrow("right", "$p$", "from_right", bend=0.35),
            Arrow("$p$", "left", "leaving", bend=-0.35),
            Arrow("$p$", "right", "leaving", bend=0.35),
        ],
        "Three cells in a row. The middle one receives probability from both neighbours, and loses some to both.",
    ),
    "escape": Explorer(
        draw_escape,
        "A landscape with two wells, beside two noisy runs that start in the left one.",
        [Slider("barrier", "height of the hill", "", 0.03, 0.01, 0.07, 0.005)],
        log=None,
    ),
    "window": Explorer(
        draw_window,
        "Scattered daily reports of one wave, with the true curve and a running mean.",
        [Slider("window", "length of the window", "days", 3, WINDOWS[0], WINDOWS[-1], WINDOWS.step)],
        log=None,
    ),
}

ITEMS = (
    Prediction("predict_rest", "abc"),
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
    ),
    Number(
        "rule_error",
        lambda: final_size_power_law(0.2) / final_size(0.2, RELEASE),
        "Work out 0.2 ** 2.5, and divide it by the lowest point of the SIR landscape at beta = 0.2.",
        tolerance=0.05,
        traps={
            "That is the rule's value; now divide it by the true one.": lambda: final_size_power_law(0.2),
            "That is upside down: divide the rule's value by the explorer's.": (
                lambda: final_size(0.2, RELEASE) / final_size_power_law(0.2)
            ),
            "That compares the rule with the SIS well. Choose SIR.": lambda: final_size_power_law(0.2) / 0.2,
        },
        praise="A rule of thumb has a range: this one is within 20% only for beta above about 0.3.",
    ),
    Prediction("predict_spread", "abc"),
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
    Choice(
        "noisiest",
        "c",
        {
            "a": "Read the left panel near s = 1. How many are infectious then?",
            "b": "Read the left panel near s = 0. Who is left to infect?",
            "d": "Are the curves in the left panel level?",
        },
        "A change in a rate matters most while many people are flowing along its arrow.",
    ),
    Prediction("predict_memory", "abc"),
    Number(
        "settled",
        lambda: cloud(S_0, NOISE).spread[-1],
        "Press Reset, move the chosen day to 300, and read the spread.",
        tolerance=0.04,
        traps={"That is the mean; the question asks for the spread.": lambda: cloud(S_0, NOISE).mean[-1]},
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
    Prediction("predict_escape", "abc"),
    Number(
        "longer_wait",
        lambda: escape_days(0.06) / escape_days(0.03),
        "Read the mean wait at both heights, and divide the longer by the shorter.",
        tolerance=0.06,
        traps={"That is the wait itself; divide it by the wait at 0.03.": lambda: escape_days(0.06)},
    ),
    Prediction("predict_window", "abc"),
    Number(
        "best_window",
        lambda: min(WINDOWS, key=window_error),
        "Move the slider one notch at a time, and find where the miss is smallest.",
        margin=2,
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
    ),
)

LESSON = Lesson(ID, TITLE, Content(BOOK, ITEMS, FIGURES))
