"""The figures of lesson 3."""

from courseware.lessons.lesson_03_sir.workbook import DAYS, N, town
from courseware.notebook import Arrow, Box, Curve, Diagram, Explorer, Picture, Plot, Slider

__all__: list[str] = []


def draw_boxes(k_i: float, tau_i: float) -> Picture:
    table = town(k_i, tau_i)
    curves = [
        Curve("susceptible, $N_s$", table.t, table.N_s),
        Curve("infectious, $N_i$", table.t, table.N_i),
        Curve("recovered, $N_r$", table.t, table.N_r),
    ]
    readout = (
        f"Largest number infectious: {table.N_i.max():.2f} people.\n"
        f"On day {DAYS}: {table.N_s[-1]:.1f} susceptible, "
        f"{table.N_i[-1]:.1f} infectious, {table.N_r[-1]:.1f} recovered."
    )
    return Picture([Plot("time (days)", "people", curves, y_covers=(N,))], readout)


def draw_rates(day: int, k_i: float, tau_i: float) -> Picture:
    table = town(k_i, tau_i)
    t = table.t
    rates = [
        Curve("infection rate, $R_i$", t, table.R_i),
        Curve("recovery rate, $R_r$", t, table.R_r, look=2),
        Curve("chosen day", [day, day], [table.R_i[day], table.R_r[day]], "dots", look=6),
    ]
    infectious = [
        Curve("infectious, $N_i$", t, table.N_i, look=1),
        Curve("chosen day", [day], [table.N_i[day]], "dots", look=6),
    ]
    readout = (
        f"Day {day}: R_i = {table.R_i[day]:.2f} and R_r = {table.R_r[day]:.2f} people/day, "
        f"N_i = {table.N_i[day]:.1f} people, susceptible fraction s = {table.N_s[day] / N:.3f}."
    )
    return Picture([Plot("time (days)", "people per day", rates), Plot("time (days)", "people", infectious)], readout)


K_I = Slider("k_i", "infection rate constant", "per day", 0.12, 0.04, 0.4, 0.005)
TAU_I = Slider("tau_i", "mean infectious time", "days", 16.0, 6, 24, 0.5)

FIGURES: dict[str, Explorer | Diagram] = {
    "diagram": Diagram(
        [Box("$N_s$", "susceptible", 0), Box("$N_i$", "infectious", 1), Box("$N_r$", "recovered", 2)],
        [
            Arrow("$N_s$", "$N_i$", "$R_i = k_i N_i s$"),
            Arrow("$N_i$", "$N_r$", "$R_r$, after $\\tau_i$ days\non average"),
        ],
        "Three boxes in a row: infection moves people from susceptible to infectious, and recovery on to recovered.",
    ),
    "boxes": Explorer(draw_boxes, "The numbers susceptible, infectious and recovered over 350 days.", [K_I, TAU_I]),
    "rates": Explorer(
        draw_rates,
        "The infection and recovery rates beside the number infectious, with one day marked on each.",
        [Slider("day", "chosen day", "", 60, 1, DAYS, 1), K_I, TAU_I],
    ),
}
