"""The figures of lesson 2."""

from dataclasses import replace

import numpy as np

from courseware.lessons.common.basics import level
from courseware.lessons.lesson_02_finite_population.workbook import USUAL, N, busiest_day, town
from courseware.models.sir import unlimited_growth
from courseware.notebook import Arrow, Box, Curve, Diagram, Explorer, Menu, Picture, Plot, Slider

__all__: list[str] = []

CLINIC = 50


def draw_town(day: int, k_i: float) -> Picture:
    table, unlimited = town(k_i, days=60), unlimited_growth(k_i=k_i, N_0=1, steps=60).N_i
    curves = [
        Curve("in the town", table.t, table.N_i),
        # Drawn in full, it would squash the town's curve flat.
        Curve("unlimited growth", table.t, np.where(unlimited <= 1.5 * N, unlimited, np.nan)),
        level("everyone", [0, 60], N),
        Curve("chosen day", [day], [table.N_i[day]], "dots", look=6),
    ]
    readout = (
        f"Day {day}: {table.N_i[day]:.1f} infectious in the town, and s = {table.N_s[day] / N:.3f}. "
        f"Unlimited growth would give {unlimited[day]:,.1f}."
    )
    return Picture([Plot("time (days)", "infectious (people)", curves, y_covers=(1.5 * N,))], readout)


def draw_rate(day: int, k_i: float) -> Picture:
    table = town(k_i, days=60)
    t, s = table.t, table.N_s / N
    rate = [
        Curve("infection rate, $R_i$", t, table.R_i),
        Curve("chosen day", [day], [table.R_i[day]], "dots", look=6),
    ]
    fractions = [
        Curve("susceptible, $s$", t, s),
        Curve("infectious, $N_i / N$", t, table.N_i / N),
        Curve("its old row", [day - 1, day - 1], [s[day - 1], 1 - s[day - 1]], "dots", look=6),
    ]
    readout = (
        f"Day {day}: R_i = {table.R_i[day]:.2f} people/day, "
        f"made from the old row's N_i = {table.N_i[day - 1]:.1f} people and s = {s[day - 1]:.3f}."
    )
    panels = [
        Plot("time (days)", "people per day", rate, y_covers=(125,)),
        Plot("time (days)", "fraction of the town", fractions),
    ]
    return Picture(panels, readout)


def draw_two_towns(k_B: float) -> Picture:
    towns = {"town A": town(days=160), "town B": town(k_B, days=160)}
    rates = [Curve(name, table.t, table.R_i) for name, table in towns.items()]
    totals = [Curve(name, table.t, table.N_i) for name, table in towns.items()]
    lines = [
        f"In {name}, new cases peak at {np.nanmax(table.R_i):.1f} a day on day {busiest_day(table)}, "
        f"and {table.N_i[-1]:,.0f} people are infected by day 160."
        for name, table in towns.items()
    ]
    panels = [
        Plot("time (days)", "new cases per day", [*rates, level("clinic's limit", [0, 160], CLINIC)]),
        Plot("time (days)", "infected so far (people)", totals),
    ]
    return Picture(panels, "\n".join(lines))


SIZES = {f"{size:,}": size for size in (1_000, 10_000, 100_000, 1_000_000)}


def draw_city(population: str) -> Picture:
    size = SIZES[population]
    first, city = town(days=80), town(N=size, days=80)
    day = busiest_day(city)
    curves = [
        Curve("chosen population", city.t, city.N_i / size),
        Curve("town of 1,000", first.t, first.N_i / N, "guide"),
        Curve("busiest day", [day], [city.N_i[day] / size], "dots", look=6),
    ]
    readout = f"Among {population} people, new cases peak on day {day}."
    return Picture([Plot("time (days)", "fraction infected so far", curves)], readout)


DAY = Slider("day", "chosen day", "", 10, 1, 60, 1)
K_I = Slider("k_i", "infection rate constant", "per day", USUAL, 0.2, 0.5, 0.01)

FIGURES: dict[str, Explorer | Diagram] = {
    "diagram": Diagram(
        [Box("$N_s$", "susceptible", 0), Box("$N_i$", "infectious", 1.3)],
        [Arrow("$N_s$", "$N_i$", "$R_i$: as in lesson 1, but only\na share $s$ can catch it")],
        "Two boxes: infection moves people from susceptible to infectious. No arrow leads out again.",
    ),
    "town": Explorer(draw_town, "The number infectious in the town over 60 days, beside unlimited growth.", [DAY, K_I]),
    "rate": Explorer(
        draw_rate,
        "The infection rate beside the susceptible and infectious fractions, with one day marked.",
        [DAY, K_I],
        log=None,
    ),
    "two_towns": Explorer(
        draw_two_towns,
        "New cases per day, and the number infected so far, in two towns over 160 days.",
        [replace(K_I, symbol="k_B", meaning="rate constant in town B", value=0.25, low=0.1, high=USUAL)],
        log=None,
    ),
    "city": Explorer(
        draw_city,
        "The fraction infected over 80 days in a population of the chosen size, beside the town of 1,000.",
        [Menu("population", "population, $N$ (people)", tuple(SIZES))],
    ),
}
