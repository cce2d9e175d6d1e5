"""The figures of lesson 1."""

from functools import partial

import numpy as np

from courseware.data.series import Series
from courseware.lessons.common.daily_rates import count_dots, time_label
from courseware.lessons.common.exponential import best_fit
from courseware.lessons.lesson_01_unlimited_growth.workbook import (
    DAYS,
    GUESS,
    K_I,
    compare,
    least_squares,
    through_logarithms,
)
from courseware.models.sir import Growth, doubling_time, exponential, unlimited_growth
from courseware.notebook import Arrow, Box, Curve, Diagram, Explorer, Menu, Picture, Plot, Slider

__all__: list[str] = []


LAST_DAY = 19
FITTED = slice(1, None)


def month(k_i: float = K_I, dt: float = 1.0) -> Growth:
    return unlimited_growth(k_i=k_i, N_0=1, dt=dt, steps=round(DAYS / dt))


def draw_rows(day: int, k_i: float) -> Picture:
    table = month(k_i)
    t, N_i, R_i = table.t, table.N_i, table.R_i[day]
    curves = [
        Curve("one dot for each row", t, N_i, "dots"),
        Curve("old row and new row", t[day - 1 : day + 1], N_i[day - 1 : day + 1], "dots", look=1),
    ]
    readout = (
        f"Old row, day {day - 1}: N_i = {N_i[day - 1]:.2f} people.\n"
        f"New row, day {day}: R_i = {k_i:.2f} × {N_i[day - 1]:.2f} = {R_i:.2f} people/day, "
        f"so N_i = {N_i[day - 1]:.2f} + {R_i:.2f} × 1 = {N_i[day]:.2f} people."
    )
    return Picture([Plot("time (days)", "infectious (people)", curves, y_covers=(1000,))], readout)


def draw_steps(dt: float) -> Picture:
    table, t = month(dt=dt), np.linspace(0, DAYS, 121)
    exact = exponential(t, k_i=K_I, N_0=1)
    curves = [Curve("the table", table.t, table.N_i), Curve("with vanishingly short steps", t, exact)]
    readout = (
        f"Day {DAYS}, after {len(table.t) - 1} steps: the table has {table.N_i[-1]:.1f} people. "
        f"Vanishingly short steps give {exact[-1]:.1f}."
    )
    return Picture([Plot("time (days)", "infectious (people)", curves)], readout)


def draw_doubling(day: int, k_i: float, N_0: int) -> Picture:
    t, ends = np.linspace(0, DAYS, 121), np.array([day, day + doubling_time(k_i)])
    before, after = exponential(ends, k_i=k_i, N_0=N_0)
    curves = [
        Curve("your curve", t, exponential(t, k_i=k_i, N_0=N_0)),
        Curve(f"$k_i$ = {K_I}, $N_0$ = 1", t, exponential(t, k_i=K_I, N_0=1), "guide"),
        Curve("one doubling", ends, [before, after], "dots", look=1),
    ]
    readout = f"Day {day}: {before:.1f} people. Twice as many, {after:.1f}, are reached {ends[1] - day:.2f} days later."
    return Picture([Plot("time (days)", "infectious (people)", curves)], readout)


def rate_curve(cases: Series, label: str, look: int, *, k_i: float, N_0: float) -> Curve:
    t = np.linspace(cases.step, cases.days[-1], 73)
    return Curve(label, t, k_i * exponential(t, k_i=k_i, N_0=N_0), look=look)


def draw_fit(cases: Series, k_i: float, N_0: float) -> Picture:
    fit = compare(cases, k_i=k_i, N_0=N_0)
    # One curve draws every residual: a stroke from the report to the model, then a gap.
    strokes = np.column_stack([cases.values, fit["R_i"], np.full(LAST_DAY + 1, np.nan)])[1:].ravel()
    curves = [
        Curve("misses", np.repeat(np.arange(1, LAST_DAY + 1), 3), strokes, "guide"),
        *count_dots(cases, FITTED),
        rate_curve(cases, "your model", 1, k_i=k_i, N_0=N_0),
    ]
    score = fit["SS"] / best_fit(cases).sum_of_squares
    cheer = " Well done!" if score < 1.1 else ""
    readout = f"Sum of squared misses: {fit['SS']:,.0f}, which is {score:,.2f} times the least possible.{cheer}"
    return Picture([Plot(time_label(cases), "new cases per day", curves)], readout, cases.attribution)


def draw_best(cases: Series) -> Picture:
    fit = best_fit(cases)
    curves = [*count_dots(cases, FITTED), rate_curve(cases, "least squares", 1, **fit.parameters)]
    readout = (
        f"k_i = {fit.parameters['k_i']:.9g} per day and N_0 = {fit.parameters['N_0']:.9g} people. "
        f"Sum of squares: {fit.sum_of_squares:,.0f}."
    )
    return Picture([Plot(time_label(cases), "new cases per day", curves)], readout, cases.attribution)


def draw_trendline(cases: Series) -> Picture:
    fits = {"least squares": least_squares(cases), "trendline": through_logarithms(cases)}
    curves = count_dots(cases, FITTED)
    curves += [rate_curve(cases, name, look, **fits[name]) for look, name in enumerate(fits, start=1)]
    panels = [
        Plot(time_label(cases), f"new {cases.kind} per day", curves, "Ordinary axis", scale="linear"),
        Plot(time_label(cases), f"new {cases.kind} per day", curves, "Logarithmic axis", scale="log"),
    ]
    lines = [
        f"{name.capitalize()}: k_i = {values['k_i']:.4f} per day, N_0 = {values['N_0']:.4g} people, "
        f"sum of squares {compare(cases, **values)['SS']:,.1f}."
        for name, values in fits.items()
    ]
    return Picture(panels, "\n".join(lines), cases.attribution)


def figures_for(cases: Series) -> dict[str, Explorer | Diagram]:
    k_i = Slider("k_i", "infection rate constant", "per day", K_I, 0.1, 0.35, 0.01)
    return {
        "diagram": Diagram(
            [Box("$N_i$", "infectious", 1)],
            [Arrow((0.2, 0), "$N_i$", "$R_i$: each case\ninfects $k_i$ a day")],
            "One box, the infectious. One arrow, infection, leads into it, and none leads out.",
        ),
        "rows": Explorer(
            draw_rows,
            "The number infectious on each of 30 days, with one day and the day before it marked.",
            [Slider("day", "chosen day", "", 1, 1, DAYS, 1), k_i],
            log=None,
        ),
        "steps": Explorer(
            draw_steps,
            "The number infectious in the table over 30 days, beside the curve for vanishingly short steps.",
            [Menu("dt", "time step, dt (days)", (1, 0.5, 0.25, 0.1, 0.01))],
            log=None,
        ),
        "doubling": Explorer(
            draw_doubling,
            "Exponential growth over 30 days, with dots on a chosen day and where the number is twice as large.",
            [
                Slider("day", "chosen day", "", 20, 0, 23, 1),
                k_i,
                Slider("N_0", "infectious at the start", "people", 1, 1, 20, 1),
            ],
        ),
        "fit": Explorer(
            partial(draw_fit, cases),
            "Reported US cases on 19 days, the model's curve, and a stroke from each report to the curve.",
            [
                Slider("k_i", "infection rate constant", "per day", GUESS["k_i"], 0.18, 0.34, 0.001),
                Slider("N_0", "infectious at the start", "people", GUESS["N_0"], 1, 120, 0.5),
            ],
            log=None,
        ),
        "best": Explorer(partial(draw_best, cases), "The reported cases with the best-fitting curve.", log=None),
        "trendline": Explorer(
            partial(draw_trendline, cases),
            "The counts with the least-squares curve and the trendline, on ordinary and logarithmic axes.",
            log=None,
        ),
    }
