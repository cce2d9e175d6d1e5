"""The figures of lesson 7."""

from datetime import date, timedelta
from functools import cache, lru_cache

import numpy as np
from numpy.typing import NDArray

from courseware.data import bundled
from courseware.data.series import Series
from courseware.fitting.forecast import mean_absolute_percentage_error
from courseware.fitting.waves import fit_wave
from courseware.lessons.lesson_07_pandemic_equation.workbook import (
    END_OF_SPRING,
    END_OF_SUMMER,
    FIRST_DAY,
    WEEK,
    cases_until,
    r_squared,
    us_fit,
)
from courseware.models.sampling import window_mean
from courseware.models.stretch import Outbreak, outbreak
from courseware.models.waves import combined_waves, event, footprint, wave
from courseware.notebook import Arrow, Box, Curve, Diagram, Explorer, HeatMap, Menu, Picture, Plot, Slider

__all__: list[str] = []

Array = NDArray[np.float64]

K_I, TOWN, AHEAD = 0.25, 1000, 60
WANING = {"for ever": 0.0, "30 days on average": 1 / 30}
CUT_OFFS = (END_OF_SUMMER, date(2020, 6, 1), date(2021, 3, 1), date(2021, 6, 15))
NEW_YORK_SHAPE = {"height": 940, "t_c": 42, "width": 8}
TOWNS = {"A": (10, 0), "B": (40, 0), "C": (0, 40)}
NEW_CASES, DEATHS = "new cases", "deaths"
FATAL = 0.01
MEAN = "reported, 7-day mean"


@cache
def new_york() -> tuple[Series, Array, Array]:
    deaths = bundled.state_deaths()["New York"].between(FIRST_DAY, END_OF_SPRING)
    return deaths, np.arange(len(deaths.counts), dtype=float), window_mean(deaths.values, WEEK)


def draw_wave(height: float, t_c: float, width: float, skew: float) -> Picture:
    deaths, t, observed = new_york()
    model = wave(t, height=height, t_c=t_c, width=width, skew=skew)
    curves = [Curve(MEAN, t, observed, "dots", look=5), Curve("wave", t, model, look=1)]
    plot = Plot("days after 1 March 2020", "deaths per day", curves, "New York State", (1400,))
    readout = f"R² = {r_squared(observed, model):.4f}.  The wave is highest on day {model.argmax()}."
    return Picture([plot], readout, deaths.attribution)


def town(days: int, tau_i: float = 20, **changes: float) -> Outbreak:
    """Lesson 3's town, with any of the ``changes`` that `outbreak` allows."""
    return outbreak(range(days + 1), beta=1 / (K_I * tau_i), tau_0=1 / K_I, f_0=1 / TOWN, **changes)


def daily(run: Outbreak, counted: str) -> Array:
    """The town's new cases, or its deaths: a fixed share of those who stop being infectious."""
    return TOWN * (run.incidence if counted == NEW_CASES else FATAL * np.gradient(run.r))


@lru_cache(maxsize=64)
def sir_and_wave(tau_i: float, alpha: float = 0.0, counted: str = NEW_CASES) -> tuple[Outbreak, dict[str, float]]:
    run = town(300, tau_i, alpha=alpha)
    return run, fit_wave(run.t, daily(run, counted))


def draw_sir(tau_i: float, alpha: float, counted: str) -> Picture:
    run, shape = sir_and_wave(tau_i, alpha, counted)
    counts, model = daily(run, counted), wave(run.t, **shape)
    curves = [
        Curve("SIR, every second day", run.t[:151:2], counts[:151:2], "dots", look=5),
        Curve("best wave", run.t[:151], model[:151], look=1),
    ]
    readout = (
        f"Best wave: skew = {shape['skew']:.4f}, R² = {r_squared(counts, model):.4f}.  "
        f"SIR: {counted} peak on day {counts.argmax()}, and {TOWN * (1 - run.s[-1]):.0f} are infected in the end."
    )
    title, top = ("", 60) if counted == NEW_CASES else (f"If {FATAL:.0%} of illnesses end in death", 0.3)
    return Picture([Plot("time (days)", f"{counted} per day", curves, title, (top,))], readout)


def town_with_jump(jump: float, immunity: str) -> Array:
    return TOWN * town(200, jump=jump, t_jump=100, waning=WANING[immunity]).incidence


def draw_jump(jump: float, immunity: str) -> Picture:
    t, cases = np.arange(201), town_with_jump(jump, immunity)
    curves = [Curve("with the jump", t, cases), Curve("without it", t, town_with_jump(0, immunity), "guide", look=1)]
    readout = f"From day 90 on, the highest count is {cases[90:].max():.2f} a day, on day {90 + cases[90:].argmax()}."
    return Picture([Plot("time (days)", "new cases per day", curves, y_covers=(50,))], readout)


def draw_event(beta: float, t_beta: float, tau_beta: float) -> Picture:
    t = np.arange(161)
    alone = wave(t, height=100, t_c=40, width=9, skew=0.2)
    factor = event(t, beta=beta, t_beta=t_beta, tau_beta=tau_beta)
    counts = [Curve("wave × event", t, alone * factor), Curve("wave alone", t, alone, "guide", look=1)]
    panels = [
        Plot("time (days)", "factor", [Curve("event", t, factor, look=2)], y_covers=(0, 2)),
        Plot("time (days)", "new cases per day", counts, y_covers=(120,)),
    ]
    return Picture(panels, f"The factor goes from {factor[0]:.2f} on day 0 to {factor[-1]:.2f} on day 160.")


def draw_forms(extra: int) -> Picture:
    fits = {"Waves added": us_fit(1 + extra), "One wave × events": us_fit(extra, True)}
    panels = [
        Plot(
            "date",
            "US cases per day",
            [Curve(MEAN, fit.dates, fit.observed, "dots", look=5), Curve("fitted", fit.dates, fit.fitted, look=1)],
            title,
        )
        for title, fit in fits.items()
    ]
    readout = "  ".join(
        f"{title}: {len(fit.parameters)} parameters, R² = {fit.r_squared:.3f}." for title, fit in fits.items()
    )
    return Picture(panels, readout, cases_until(END_OF_SUMMER).attribution)


@cache
def forecast(last: date) -> tuple[Array, Array]:
    """The 7-day mean, and three waves fitted up to ``last``, both carried on for `AHEAD` more days."""
    observed = window_mean(cases_until(last + timedelta(AHEAD + WEEK)).values, WEEK)[:-WEEK]
    return observed, combined_waves(np.arange(observed.size), us_fit(3, last=last).parameters)


def mean_misses(last: date, ahead: int) -> tuple[float, float]:
    """The mean miss in per cent over the days ``ahead``: of the three waves, and of guessing no change."""
    (observed, model), seen = forecast(last), us_fit(3, last=last).observed
    days = slice(seen.size, seen.size + ahead)
    return (
        mean_absolute_percentage_error(observed=observed[days], forecast=model[days]),
        mean_absolute_percentage_error(observed=observed[days], forecast=seen[-1]),
    )


def draw_forecast(last: date, ahead: int) -> Picture:
    cases, fit = cases_until(last + timedelta(ahead)), us_fit(3, last=last)
    observed, model = (counts[: len(cases.dates)] for counts in forecast(last))
    curves = [
        Curve("used in the fit", fit.dates, fit.observed, "dots", look=5),
        Curve("reported later", cases.dates[-ahead:], observed[-ahead:], "dots", look=6),
        Curve("three waves", cases.dates, model, look=1),
        Curve("no change", [last, cases.end], [fit.observed[-1]] * 2, "guide", look=0),
    ]
    waves_miss, level_miss = mean_misses(last, ahead)
    readout = (
        f"R² = {fit.r_squared:.3f}.  Mean miss over {ahead} days: three waves {waves_miss:.1f}%, "
        f"no change {level_miss:.1f}%.\nCases per day at the end: reported {observed[-1]:,.0f}, "
        f"three waves {model[-1]:,.0f}, no change {fit.observed[-1]:,.0f}."
    )
    return Picture([Plot("date", "US cases per day, 7-day mean", curves)], readout, cases.attribution)


def draw_map(day: int, sigma_x: float, sigma_y: float, theta: float) -> Picture:
    t, km = np.arange(101), np.linspace(-60, 60, 81)
    centre = wave(t, height=100, t_c=40, width=7, skew=0.1)
    ellipse = {"sigma_x": sigma_x, "sigma_y": sigma_y, "theta": theta}
    grid = centre[day] * footprint(km, km[:, None], **ellipse)
    towns = {name: centre * footprint(*place, **ellipse) for name, place in TOWNS.items()}
    curves = [Curve(f"{name} at {TOWNS[name]}", t, counts) for name, counts in towns.items()]
    curves.append(Curve("", [day, day], [0, 100], "guide", look=3))
    unit = "daily cases per 100,000"
    panels: list[Plot | HeatMap] = [
        HeatMap("km east", "km north", grid, (-60, 60, -60, 60), (0, 100), unit, square=True),
        Plot("time (days)", unit, curves, "Three towns (km east, km north)"),
    ]
    return Picture(panels, f"Day {day}: " + ", ".join(f"{name} has {y[day]:.1f}" for name, y in towns.items()) + ".")


FIGURES: dict[str, Explorer | Diagram] = {
    "wave": Explorer(
        draw_wave,
        "New York's daily deaths in the spring of 2020, with one adjustable wave.",
        [
            Slider("height", "height", "deaths per day", NEW_YORK_SHAPE["height"], 600, 1200, 10),
            Slider("t_c", "central day", "", NEW_YORK_SHAPE["t_c"], 30, 60, 1),
            Slider("width", "width", "days", float(NEW_YORK_SHAPE["width"]), 4, 14, 0.5),
            Slider("skew", "skew", "", 0.0, -0.2, 0.4, 0.01),
        ],
        log=None,
    ),
    "diagram": Diagram(
        [Box("$w$", "one wave", 0), Box("$w F$", "daily count", 1), Box("$w F G$", "at one place", 2)],
        [Arrow("$w$", "$w F$", "× event $F(t)$"), Arrow("$w F$", "$w F G$", "× map $G(x, y)$")],
        "A wave is multiplied by an event to give the daily count, and that by a map to give the count at one place.",
    ),
    "sir": Explorer(
        draw_sir,
        "New cases or deaths in an SIR town, with the wave that fits them best.",
        [
            Slider("tau_i", "mean infectious time", "days", 20, 10, 200, 5),
            Slider("alpha", "slowing of the clock", "", 0.0, 0, 0.03, 0.005),
            Menu("counted", "what is counted", (NEW_CASES, DEATHS)),
        ],
        log=None,
    ),
    "jump": Explorer(
        draw_jump,
        "New cases in an SIR town, with and without a jump in the infection rate constant around day 100.",
        [
            Slider("jump", "jump: fractional rise in k_i", "", 0.5, 0, 2, 0.1),
            Menu("immunity", "immunity lasts", list(WANING)),
        ],
    ),
    "event": Explorer(
        draw_event,
        "An event's factor over time, beside a wave before and after it is multiplied by that factor.",
        [
            Slider("beta", "strength", "", 0.6, -10, 1, 0.1),
            Slider("t_beta", "middle day", "", 35, 20, 120, 1),
            Slider("tau_beta", "time constant", "days", 3.0, 1, 10, 0.5),
        ],
        log=None,
    ),
    "forms": Explorer(
        draw_forms,
        "US cases from March to August 2020, fitted by added waves and by one wave multiplied by events.",
        [Slider("extra", "waves or events after the first wave", "", 0, 0, 3, 1)],
        log=None,
    ),
    "forecast": Explorer(
        draw_forecast,
        "Three waves fitted to US cases up to a chosen day, and carried on beside the later reports.",
        [Menu("last", "last day used in the fit", CUT_OFFS), Slider("ahead", "look ahead", "days", AHEAD, 7, AHEAD, 1)],
        log=None,
    ),
    "map": Explorer(
        draw_map,
        "A map of daily cases around a centre on one day, beside the curves of three towns.",
        [
            Slider("day", "chosen day", "", 35, 0, 100, 1, play=True),
            Slider("sigma_x", "reach along the axis", "km", 35, 15, 60, 1),
            Slider("sigma_y", "reach across it", "km", 20, 15, 60, 1),
            Slider("theta", "angle of the axis", "degrees", 20, 0, 90, 5),
        ],
        log=None,
    ),
}
