"""The figures of lesson 8."""

from collections.abc import Callable
from functools import cache

import numpy as np
from numpy.typing import NDArray

from courseware.models.escape import mean_escape_time
from courseware.models.fokker_planck import History, boltzmann, gaussian_start, make_grid, step_through
from courseware.models.horizon import free_spread
from courseware.models.langevin import Ensemble, langevin
from courseware.models.potentials import (
    Potential,
    double_well,
    final_size,
    infection_noise,
    recovery_noise,
    roll,
    sir_potential,
    sis_potential,
    sis_susceptible,
)
from courseware.models.sampling import window_mean
from courseware.models.waves import wave
from courseware.notebook import Arrow, Box, Curve, Diagram, Explorer, HeatMap, Menu, Picture, Plot, Slider

__all__: list[str] = []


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
    "diagram": Diagram(
        [Box("above", "smaller $s$", 0), Box("$p$", "this row", 1), Box("below", "larger $s$", 2)],
        [
            Arrow("above", "$p$", "its hop_down", bend=-0.35),
            Arrow("$p$", "below", "hop_down", bend=-0.35),
            Arrow("below", "$p$", "its hop_up", bend=-0.35),
            Arrow("$p$", "above", "hop_up", bend=-0.35),
        ],
        "Three cells: the row above, this row and the row below. In one step, each sends the share hop_down of its "
        "own probability to the next row, and the share hop_up to the row before.",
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
