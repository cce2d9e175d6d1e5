"""Lesson 9's simulations and figures."""

from functools import cache, lru_cache
from typing import Any

import numpy as np

from courseware.lessons.lesson_06_damped_oscillators.figures import NOTE, SIX_BOXES, TIME
from courseware.lessons.lesson_06_damped_oscillators.workbook import LAST_FITTED, all_days, forecast, state_fit
from courseware.models.lattice import INFECTIOUS, STATES, SUSCEPTIBLE, Census, LatticeRun, lattice, lattice_ensemble
from courseware.models.noisy_forecasts import Forecasts, noisy_forecasts
from courseware.models.six_compartments import Community, Compartments, six_compartments
from courseware.notebook import Band, Curve, Diagram, Explorer, HeatMap, Menu, Picture, Plot, Slider

__all__: list[str] = []

FORECASTS, RUNS = 1000, 20
SIDE, REACH, FIRST_CASES = 300, 3, 10
FIZZLE = 100
LAST_FRAME = 100
DAILY, KEPT = "a fresh draw every day", "one draw, kept"
CONTACTS: dict[str, dict[str, Any]] = {
    "48 neighbours": {"reach": REACH},
    "8 neighbours": {"reach": 1},
    "440 neighbours": {"reach": 10},
    "anyone in the county": {"random_contacts": True},
}


def michigan() -> Community:
    return Community.from_parameters(state_fit("Michigan", 2).parameters)


@lru_cache(maxsize=8)
def futures(A: float = 0.1, noise: str = DAILY) -> Forecasts:
    """Michigan's noisy forecasts, from the last fitted day on."""
    runs = noisy_forecasts(forecast().R_t, michigan(), t_noise=LAST_FITTED, A=A, runs=FORECASTS, daily=noise == DAILY)
    return Forecasts(runs.t[LAST_FITTED:], runs.D[LAST_FITTED:])


def band_width(A: float = 0.1, noise: str = DAILY) -> float:
    return float(np.ptp(futures(A, noise).percentiles([5, 95])[:, -1]))


def county(first_cases: int = FIRST_CASES) -> Community:
    return michigan().resized(N=SIDE**2, I_0=first_cases)


@cache
def well_mixed(first_cases: int = FIRST_CASES) -> Compartments:
    return six_compartments(forecast().R_t, county(first_cases))


@cache
def one_run() -> LatticeRun:
    return lattice(forecast().R_t, county(), reach=REACH, snapshot_every=2)


@cache
def ensemble(contacts: str = "48 neighbours", first_cases: int = FIRST_CASES) -> Census:
    return lattice_ensemble(forecast().R_t, county(first_cases), runs=RUNS, **CONTACTS[contacts])


def susceptible_nearby(grid: np.ndarray) -> float:
    """The susceptible share of the infectious people's neighbours; NaN if nobody is infectious."""
    rows, columns = np.nonzero(grid == INFECTIOUS)
    steps = np.arange(-REACH, REACH + 1)
    blocks = grid[(rows[:, None, None] + steps[:, None]) % SIDE, (columns[:, None, None] + steps) % SIDE]
    return float((blocks == SUSCEPTIBLE).sum() / (blocks.size - rows.size)) if rows.size else np.nan


def _fan(runs: Forecasts) -> list[Curve | Band]:
    """The deaths since the fit ended, as a band and its median."""
    low, middle, high = runs.percentiles() - runs.D[0, 0]
    return [Band("middle 90% of runs", runs.t, low, high), Curve("median", runs.t, middle, look=0)]


def draw_noise(A: float, noise: str) -> Picture:
    runs = futures(A, noise)
    apart = Forecasts(runs.t, runs.D - forecast().D[LAST_FITTED:, None])
    low, high = apart.percentiles([5, 95])
    close_up: list[Curve | Band] = [Band("middle 90% of runs", runs.t, low, high)]
    close_up += [Curve("" if run else "ten of the runs", runs.t, apart.D[:, run], "thin", look=6) for run in range(10)]
    panels = [
        Plot(TIME, "deaths since 14 February 2021", _fan(runs), "The forecast", y_covers=(2000,)),
        Plot(TIME, "extra deaths", close_up, "Close-up: difference from no noise", y_covers=(-30, 30)),
    ]
    readout = "All deaths by 1 June: 5th percentile {:,.0f}, median {:,.0f}, 95th {:,.0f}."
    return Picture(panels, readout.format(*runs.percentiles()[:, -1]), NOTE)


def draw_outcome() -> Picture:
    runs, reported = futures(0.1, KEPT), all_days().values.cumsum()[LAST_FITTED:]
    curves = [*_fan(runs), Curve("reported", runs.t[: len(reported)], reported - reported[0], "dots", look=1)]
    readout = (
        f"Highest of {FORECASTS:,} runs on 1 June: {runs.D[-1].max():,.0f} deaths in all.  "
        f"Reported by the end of May: {reported[-1]:,.0f}."
    )
    return Picture([Plot(TIME, "deaths since 14 February 2021", curves)], readout, NOTE)


def _snapshot(day: int) -> np.ndarray:
    return one_run().snapshots[one_run().snapshot_days.searchsorted(day)]


def _map(day: int, title: str = "") -> HeatMap:
    return HeatMap("", "sites", _snapshot(day), (0, SIDE, 0, SIDE), title=title, categories=STATES, square=True)


def draw_snapshots() -> Picture:
    census, days = one_run().census, (20, 40, 364)
    readout = "Infected so far: " + ", ".join(f"{census.ever_infected[day]:,} by day {day}" for day in days)
    readout += f".  In the well-mixed model: {well_mixed().ever_infected[days[-1]]:,.0f} by day {days[-1]}."
    return Picture([_map(day, f"day {day}") for day in days], readout)


def draw_animation(day: int) -> Picture:
    census, nearby = one_run().census, susceptible_nearby(_snapshot(day))
    t = census.t[: LAST_FRAME + 1]
    curves = [Curve("infectious", t, census.I[t], look=1), Curve("chosen day", [day], [census.I[day]], "dots", look=6)]
    readout = f"Day {day}: {census.I[day]:,} infectious.  Susceptible: {census.S[day] / SIDE**2:.1%} of the county"
    readout += "." if np.isnan(nearby) else f", and {nearby:.0%} of the neighbours of infectious people."
    return Picture([_map(day), Plot("time (days)", "people", curves)], readout)


def draw_ensemble(contacts: str, first_cases: int) -> Picture:
    runs, mixed = ensemble(contacts, first_cases), well_mixed(first_cases)
    curves = [Curve("" if run else "one run", runs.t, runs.D[:, run], "thin", look=5) for run in range(RUNS)]
    curves += [
        Curve(f"mean of {RUNS} runs", runs.t, runs.D.mean(axis=1), look=0),
        Curve("well-mixed model", mixed.t, mixed.D, look=1),
    ]
    toll = runs.D[-1]
    readout = (
        f"Final deaths: mean {toll.mean():.1f}, from {toll.min()} to {toll.max()}.  Well mixed: {mixed.D[-1]:.0f}.  "
        f"Runs with fewer than {FIZZLE} infections: {np.sum(runs.ever_infected[-1] < FIZZLE)} of {RUNS}."
    )
    return Picture([Plot("time (days)", "deaths so far", curves, y_covers=(700,))], readout)


FIGURES: dict[str, Explorer | Diagram] = {
    "diagram": SIX_BOXES,
    "noise": Explorer(
        draw_noise,
        "The band of a thousand forecasts of Michigan's deaths, and a close-up of how ten of them differ.",
        [Slider("A", "full width of the noise", "", 0.1, 0, 0.5, 0.05), Menu("noise", "noise", (DAILY, KEPT))],
        log=None,
    ),
    "outcome": Explorer(draw_outcome, "The band of forecasts beside the deaths reported later.", log=None),
    "snapshots": Explorer(draw_snapshots, "Maps of the county on three days, coloured by box.", log=None),
    "animation": Explorer(
        draw_animation,
        "A map of the county, two days at a time, beside the number infectious.",
        [Slider("day", "day", "", 10, 0, LAST_FRAME, 2, play=True)],
        log=None,
    ),
    "ensemble": Explorer(
        draw_ensemble,
        "Deaths in twenty runs on the lattice, with their mean and the well-mixed model.",
        [Menu("contacts", "contacts", tuple(CONTACTS)), Menu("first_cases", "first cases", (FIRST_CASES, 1, 20))],
        log=None,
    ),
}
