"""The figures of lesson 4."""

from collections.abc import Mapping
from functools import partial

import numpy as np

from courseware.data.series import Series
from courseware.lessons.common.basics import level
from courseware.lessons.common.daily_rates import count_dots, day_by_day, rounded, time_label
from courseware.lessons.common.transitions import fit_until
from courseware.lessons.lesson_04_gaussian_transitions.workbook import GUESS, HELD, LABOR_DAY, MEMORIAL_DAY, STEP, Plan
from courseware.models.transitions import (
    ChangingEpidemic,
    gaussian_k,
    gaussian_transitions,
    step_change,
    transition_density,
)
from courseware.notebook import Arrow, Box, Curve, Diagram, Explorer, Menu, Picture, Plot, Slider

__all__: list[str] = []


MAY = slice(65, MEMORIAL_DAY + 1)
STEP_DAYS = range(28, 38)
DAYS, CASES, K_I = "days since 26 February 2020", "cases per day", "$k_i$ (per day)"


def spring_fit(cases: Series, N_0: float = HELD["N_0"]) -> Mapping[str, float]:
    return fit_until(cases, MEMORIAL_DAY, 1, **HELD | {"N_0": N_0}).parameters


def summer_fit(cases: Series) -> Mapping[str, float]:
    return fit_until(cases, LABOR_DAY, 3, **HELD).parameters


def stepped(t_12: float, k_2: float = STEP["k_2"]) -> np.ndarray:
    return step_change(**HELD, k_1=STEP["k_1"], k_2=k_2, t_12=t_12, steps=MEMORIAL_DAY).R_i


def sooner(cases: Series, days: float, N_0: float = HELD["N_0"]) -> np.ndarray:
    """The fitted spring's daily cases, had the same change come ``days`` earlier."""
    fitted = dict(spring_fit(cases, N_0))
    fitted["t_12"] -= days
    return gaussian_transitions(**fitted, steps=MEMORIAL_DAY).R_i


def share_changed(day: float | np.ndarray, t_12: float, sigma_12: float) -> np.ndarray:
    return gaussian_k(day, k_1=0, k_2=1, t_12=t_12, sigma_12=sigma_12)


def beside_data(cases: Series, R_i: np.ndarray, *more: Curve, label: str = "model", top: float = 6e4) -> Plot:
    t = np.arange(len(R_i))
    curves = [*count_dots(cases, slice(len(t))), Curve(label, t, R_i, look=0), *more]
    return Plot(DAYS, CASES, curves, y_covers=(top,))


def late_k(table: ChangingEpidemic, top: float) -> Plot:
    """The infection rate constant after the spring, whose high values would dwarf the later changes."""
    return Plot(DAYS, K_I, [Curve("$k_i$ from day 60 on", table.t[60:], table.k_i[60:], look=2)], y_covers=(top,))


def squares(cases: Series, R_i: np.ndarray) -> str:
    return f"Sum of squares: {np.nansum((cases.values[: len(R_i)] - R_i) ** 2) / 1e6:,.0f} million."


def draw_step(cases: Series, t_12: float, k_2: float) -> Picture:
    R_i = stepped(t_12, k_2)
    readout = (
        f"Mean daily cases in May (days 65 to 89): model {R_i[MAY].mean():,.0f}, "
        f"reported {cases.values[MAY].mean():,.0f}.  Highest day: model {np.nanmax(R_i):,.0f}, "
        f"reported {cases.values[: MEMORIAL_DAY + 1].max():,.0f}."
    )
    return Picture([beside_data(cases, R_i)], readout, cases.attribution)


def draw_transition(day: int, t_12: float, sigma_12: float) -> Picture:
    t = np.arange(MEMORIAL_DAY + 1.0)
    density, share = transition_density(t, mean=t_12, sigma=sigma_12), share_changed(t, t_12, sigma_12)
    k_i = gaussian_k(t, k_1=0.6, k_2=0.12, t_12=t_12, sigma_12=sigma_12)
    panels = [
        Plot("time (days)", label, [Curve("", t, y), Curve("", [day], [y[day]], "dots", look=6)], title, (top,))
        for title, label, y, top in [
            ("Changing that day", "$p$ (share per day)", density, 0.06),
            ("Changed so far", "$F$ (share)", share, 1),
            ("Infection rate constant", K_I, k_i, 0.6),
        ]
    ]
    return Picture(
        panels, f"Day {day}: p = {density[day]:.4f} per day, F = {share[day]:.3f}, k_i = {k_i[day]:.3f} per day."
    )


def draw_by_hand(cases: Series, **guess: float) -> Picture:
    table = gaussian_transitions(**HELD, **guess, steps=MEMORIAL_DAY)
    residuals = Curve("reported less model", table.t, cases.values[: MEMORIAL_DAY + 1] - table.R_i, "dots", look=1)
    misses = Plot(DAYS, "residual (cases per day)", [level("", [0, MEMORIAL_DAY], 0), residuals], y_covers=(-2e4, 2e4))
    return Picture([beside_data(cases, table.R_i), misses], squares(cases, table.R_i), cases.attribution)


def draw_refit(cases: Series, N_0: float) -> Picture:
    fitted = spring_fit(cases, N_0)
    table = gaussian_transitions(**fitted, steps=MEMORIAL_DAY)
    k_i = Plot(DAYS, K_I, [Curve("fitted $k_i$", table.t, table.k_i, look=2)], y_covers=(1,))
    # Students copy these into the workbook, where fewer digits would miss the fit's mark.
    readout = "k_1 = {k_1:.5f} and k_2 = {k_2:.5f} per day, t_12 = {t_12:.3f} and sigma_12 = {sigma_12:.3f} days.  "
    readout = readout.format(**fitted) + squares(cases, table.R_i)
    return Picture([beside_data(cases, table.R_i, label="best fit"), k_i], readout, cases.attribution)


def draw_sooner(cases: Series, days: float, N_0: float) -> Picture:
    fitted, shifted = sooner(cases, 0, N_0), sooner(cases, days, N_0)
    what_if = Curve("earlier change", np.arange(len(shifted)), shifted, look=1)
    readout = (
        f"Cases on days 1 to 89: {np.nansum(fitted):,.0f} in the best fit, "
        f"and {np.nansum(shifted):,.0f} with the earlier change."
    )
    return Picture([beside_data(cases, fitted, what_if, label="best fit", top=4e4)], readout, cases.attribution)


def draw_summer(cases: Series, k_3: float) -> Picture:
    fitted = {**summer_fit(cases), "k_3": k_3}
    table = gaussian_transitions(**fitted, steps=LABOR_DAY)
    readout = f"Before the summer, k_2 = {fitted['k_2']:.3f} per day.  {squares(cases, table.R_i)}"
    return Picture([beside_data(cases, table.R_i, top=1e5), late_k(table, 0.2)], readout, cases.attribution)


DIAGRAM = Diagram(
    [Box("$N_s$", "susceptible", 0), Box("$N_i$", "infectious", 1), Box("$N_r$", "recovered", 2)],
    [Arrow("$N_s$", "$N_i$", r"$R_i = k_i(t)\, N_i s$"), Arrow("$N_i$", "$N_r$", r"$R_r = N_i / \tau_i$")],
    "The three boxes of the SIR model, with an infection rate constant that depends on time.",
)


def figures_for(cases: Series) -> dict[str, Explorer | Diagram]:
    first_cases = Menu("N_0", "number infectious on day 0", (5, 2, 20, 100))
    return {
        "diagram": DIAGRAM,
        "step": Explorer(
            partial(draw_step, cases),
            "Reported daily cases in the spring of 2020, and a model whose infection rate constant changes in one day.",
            [
                Slider("t_12", "day of the change", "", STEP["t_12"], STEP_DAYS[0], STEP_DAYS[-1], 1),
                Slider("k_2", "k_i after the change", "per day", STEP["k_2"], 0.09, 0.15, 0.002),
            ],
        ),
        "transition": Explorer(
            draw_transition,
            "The share of people changing each day, the share changed so far, and the infection rate constant.",
            [
                Slider("day", "chosen day", "", 20, 0, MEMORIAL_DAY, 1),
                Slider("t_12", "middle of the change", "days", 30, 15, 60, 1),
                Slider("sigma_12", "width of the change", "days", 10, 2, 20, 1),
            ],
            log=None,
        ),
        "by_hand": Explorer(
            partial(draw_by_hand, cases),
            "Reported daily cases with a model whose change is gradual, beside the residuals.",
            [
                Slider("k_1", "k_i before the change", "per day", GUESS["k_1"], 0.5, 0.8, 0.002),
                Slider("k_2", "k_i after the change", "per day", GUESS["k_2"], 0.1, 0.14, 0.001),
                Slider("t_12", "middle of the change", "days", GUESS["t_12"], 18, 32, 0.1),
                Slider("sigma_12", "width of the change", "days", GUESS["sigma_12"], 6, 18, 0.1),
            ],
            log=None,
        ),
        "refit": Explorer(
            partial(draw_refit, cases),
            "The best fit for a chosen number of first cases, beside its infection rate constant.",
            [first_cases],
            log=None,
        ),
        "sooner": Explorer(
            partial(draw_sooner, cases),
            "The best fit to the spring, and the same model with its change moved earlier.",
            [Slider("days", "earlier by", "days", 0, 0, 7, 0.5), first_cases],
        ),
        "summer": Explorer(
            partial(draw_summer, cases),
            "Reported daily cases up to September 2020 with a model of four periods, and its infection rate constant.",
            [Slider("k_3", "k_i in early summer", "per day", 0.12, 0.1, 0.2, 0.002)],
            log=None,
        ),
    }


def fitted_wave(cases: Series, plan: Plan, N_0: float) -> dict[str, float]:
    return dict(fit_until(day_by_day(cases), plan.last_day, 1, **{**plan.held, "N_0": N_0}).parameters)


def sooner_wave(cases: Series, plan: Plan, days: float, N_0: float) -> np.ndarray:
    fitted = fitted_wave(cases, plan, N_0)
    return gaussian_transitions(**fitted | {"t_12": fitted["t_12"] - days}, steps=plan.last_day).R_i


def _plot(cases: Series, *curves: Curve) -> Plot:
    return Plot(time_label(cases), CASES, [*count_dots(cases, slice(None), centred=True), *curves])


def draw_own_refit(cases: Series, plan: Plan, N_0: float) -> Picture:
    fitted = fitted_wave(cases, plan, N_0)
    table = gaussian_transitions(**fitted, steps=plan.last_day)
    k_i = Plot(time_label(cases), K_I, [Curve("fitted $k_i$", table.t, table.k_i, look=2)], y_covers=(0,))
    squares = np.nansum((day_by_day(cases).values - table.R_i) ** 2)
    readout = ", ".join(f"{name} = {fitted[name]:.6g}" for name in GUESS) + f".  Sum of squares: {squares:,.1f}."
    return Picture([_plot(cases, Curve("best fit", table.t, table.R_i, look=0)), k_i], readout, cases.attribution)


def draw_own_sooner(cases: Series, plan: Plan, days: float, N_0: float) -> Picture:
    fitted, shifted = (sooner_wave(cases, plan, shift, N_0) for shift in (0, days))
    t = np.arange(plan.last_day + 1)
    readout = (
        f"Cases on days 1 to {plan.last_day}: {np.nansum(fitted):,.0f} in the best fit, "
        f"and {np.nansum(shifted):,.0f} with the earlier change."
    )
    curves = Curve("best fit", t, fitted, look=0), Curve("earlier change", t, shifted, look=1)
    return Picture([_plot(cases, *curves)], readout, cases.attribution)


def own_figures(cases: Series, plan: Plan, days: float) -> dict[str, Explorer | Diagram]:
    first_cases = Menu("N_0", "number infectious on day 0", [rounded(plan.held["N_0"] * by) for by in (1, 0.5, 2, 4)])
    return {
        "diagram": DIAGRAM,
        "refit": Explorer(
            partial(draw_own_refit, cases, plan),
            "The best fit for a chosen number of first cases, beside its infection rate constant.",
            [first_cases],
            log=None,
        ),
        "sooner": Explorer(
            partial(draw_own_sooner, cases, plan),
            "The best fit to the wave, and the same model with its change moved earlier.",
            [Slider("days", "earlier by", "days", 0, 0, 2 * days, 0.5), first_cases],
        ),
    }
