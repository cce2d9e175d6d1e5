"""Lesson 6's figures."""

from dataclasses import replace
from datetime import timedelta
from functools import cache

import numpy as np

from courseware.data.bundled import state_deaths, state_weekly_cases
from courseware.fitting.oscillators import FIRST_DAY, LAST_DAY, rms_error
from courseware.fitting.reproduction import Reproduction, reproduction_from_deaths
from courseware.lessons.common.basics import level
from courseware.lessons.common.oscillators import places_picture
from courseware.lessons.lesson_06_damped_oscillators.workbook import (
    JUNE_1,
    LAST_FITTED,
    PUBLISHED_FORECAST,
    all_days,
    fitted_year,
    forecast,
    state_fit,
)
from courseware.models.oscillators import reproduction_number
from courseware.notebook import Arrow, Box, Curve, Diagram, Explorer, Menu, Picture, Plot, Slider

__all__: list[str] = []

DAYS = np.arange(LAST_FITTED + 1)
TIME = "days since 15 February 2020"
REPRODUCTION = "reproduction number, $R$"
NOTE = fitted_year().attribution
STATE = Menu("state", "place", ("Michigan", "Arizona", "Louisiana", "Massachusetts", "Pennsylvania", "Texas", "Italy"))

SIX_BOXES = Diagram(
    [
        Box("$S$", "susceptible", 0, 1),
        Box("$I$", "infectious", 1, 1),
        Box("$SS$", "seriously sick", 2, 1),
        Box("$D$", "dead", 3, 1),
        Box("$V$", "vaccinated", 0, 0),
        Box("$Rec$", "recovered", 2, 0),
    ],
    [
        Arrow("$S$", "$I$", r"$R\,g\,I\,S/N$"),
        Arrow("$I$", "$SS$", r"$p_s\,I$"),
        Arrow("$SS$", "$D$", r"$p_d\,SS$"),
        Arrow("$S$", "$V$", "vaccination"),
        Arrow("$I$", "$Rec$", r"$p_{ir}\,I$"),
        Arrow("$SS$", "$Rec$", r"$p_r\,SS$"),
    ],
    "Six boxes. The susceptible are infected or vaccinated. The infectious recover or fall seriously sick. "
    "The seriously sick recover or die.",
)


@cache
def worked_back(state: str = "Michigan") -> Reproduction:
    return reproduction_from_deaths(fitted_year(state))


def michigan_weeks() -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The last day of each week of the fitted year, with that week's reported cases and deaths."""
    sundays, cases = state_weekly_cases()
    weeks = [n for n, sunday in enumerate(sundays) if FIRST_DAY + timedelta(days=7) <= sunday <= LAST_DAY]
    ends = np.array([(sundays[n] - FIRST_DAY).days for n in weeks])
    total = fitted_year().values.cumsum()
    return ends, np.array(cases["Michigan"])[weeks], total[ends] - total[ends - 7]


def draw_reports() -> Picture:
    t, cases, deaths = michigan_weeks()
    readout = "  ".join(
        f"The {name} wave peaked at {cases[wave].max():,.0f} cases and {deaths[wave].max():,.0f} deaths a week."
        for name, wave in [("first", t < 150), ("second", t >= 150)]
    )
    panels = [
        Plot(TIME, "cases per week", [Curve("", t, cases)], "Michigan: reported cases"),
        Plot(TIME, "deaths per week", [Curve("", t, deaths, look=1)], "Michigan: reported deaths"),
    ]
    return Picture(panels, readout, NOTE)


def draw_worked_back(state: str) -> Picture:
    found = worked_back(state)
    weekly, daily = np.diff(found.observed[1::7]) / 7, np.diff(found.fitted)
    deaths = [
        Curve("reported, weekly mean", DAYS[5::7], weekly, "dots", look=5),
        Curve("implied by this $R$", DAYS[1:], daily, look=1),
    ]
    R = [Curve("worked back from deaths", DAYS, found.R_t), level("$R$ = 1", [0, LAST_FITTED], 1)]
    readout = f"{state}: $R$ is lowest on day {found.R_t.argmin()}, at {found.R_t.min():.2f}."
    return Picture([Plot(TIME, "deaths per day", deaths), Plot(TIME, REPRODUCTION, R, y_covers=(3.1,))], readout, NOTE)


def draw_spring(R_star: float, gamma: float, omega: float) -> Picture:
    R_t = reproduction_number(DAYS, {"R_star": R_star, "gamma_1": gamma, "omega_1": omega})
    curves = [
        Curve("Michigan, from deaths", DAYS, worked_back().R_t),
        Curve("one oscillator", DAYS, R_t),
        level("$R^*$", [0, LAST_FITTED], R_star),
    ]
    readout = f"The oscillator is lowest on day {R_t.argmin()}, at {R_t.min():.2f}."
    return Picture([Plot(TIME, REPRODUCTION, curves, y_covers=(-1, 3.1))], readout, NOTE)


def draw_fit(state: str, count: int) -> Picture:
    fit = state_fit(state, count)
    deaths = [Curve("reported", DAYS, fit.observed, "dots", look=5), Curve("fitted", DAYS, fit.fitted, look=1)]
    R = [
        Curve("worked back from deaths", DAYS, worked_back(state).R_t),
        Curve("fitted", DAYS, reproduction_number(DAYS, fit.parameters)),
    ]
    readout = (
        f"{state}: RMS error {100 * rms_error(fit):.2f}% of the year's {fit.observed[-1]:,.0f} deaths.  "
        f"R* = {fit.parameters['R_star']:.3f}."
    )
    return Picture([Plot(TIME, "deaths so far", deaths), Plot(TIME, REPRODUCTION, R, y_covers=(3.1,))], readout, NOTE)


def draw_forecast() -> Picture:
    table, reported = forecast(), all_days().values.cumsum()
    t, seen = np.arange(len(reported)), LAST_FITTED + 1
    curves = [
        Curve("reported: used in the fit", t[:seen], reported[:seen], "dots", look=5),
        Curve("reported later", t[seen:], reported[seen:], "dots", look=2),
        Curve("two oscillators", table.t, table.D, look=1),
        Curve("paper's forecast", [JUNE_1], [PUBLISHED_FORECAST], "dots", look=6),
    ]
    readout = (
        f"By 14 February: {reported[LAST_FITTED]:,.0f} reported, {table.D[LAST_FITTED]:,.0f} in the model.\n"
        f"Forecast for 1 June: {table.D[-1]:,.0f} (the paper: {PUBLISHED_FORECAST:,}).  "
        f"Reported by the end of May: {reported[-1]:,.0f}."
    )
    return Picture([Plot(TIME, "deaths so far in Michigan", curves)], readout, NOTE)


def draw_states() -> Picture:
    fits = {state: state_fit(state, 2) for state in state_deaths() if state != "District of Columbia"}
    return replace(places_picture(fits), note=NOTE)


FIGURES: dict[str, Explorer | Diagram] = {
    "reports": Explorer(draw_reports, "Michigan's weekly reported cases beside its weekly deaths.", log=None),
    "diagram": SIX_BOXES,
    "worked_back": Explorer(
        draw_worked_back, "A place's daily deaths beside the R worked back from them.", [STATE], log=None
    ),
    "spring": Explorer(
        draw_spring,
        "One oscillator drawn over Michigan's reproduction number.",
        [
            Slider("R_star", "resting level", "", 1.5, 1, 2, 0.05),
            Slider("gamma", "damping", "per day", 0.005, 0.002, 0.05, 0.001),
            Slider("omega", "angular frequency", "radians/day", 0.08, 0.02, 0.12, 0.002),
        ],
        log=None,
    ),
    "fit": Explorer(
        draw_fit,
        "A place's reported and fitted deaths, beside the fitted and the worked-back R.",
        [STATE, Menu("count", "number of oscillators", (1, 2, 3))],
        log=None,
    ),
    "forecast": Explorer(draw_forecast, "Michigan's deaths to June 2021: forecast and reported.", log=None),
    "states": Explorer(draw_states, "The fitted R* and the death rate of each of the fifty states.", log=None),
}
