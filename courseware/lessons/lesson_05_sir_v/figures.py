"""The figures of lesson 5."""

from functools import partial

import numpy as np

from courseware.data.series import Series
from courseware.fitting.forecast import centred_mean, mean_absolute_percentage_error, trailing_mean
from courseware.fitting.result import FitResult
from courseware.lessons.common.transitions import fit_until
from courseware.lessons.lesson_04_gaussian_transitions.figures import CASES, DAYS, late_k
from courseware.lessons.lesson_05_sir_v.workbook import (
    FIRST_VACCINATED,
    HELD,
    LAST_SCORED,
    THANKSGIVING,
    UNSEEN,
    VACCINATION,
)
from courseware.models.transitions import ChangingEpidemic, gaussian_transitions
from courseware.notebook import Arrow, Box, Curve, Diagram, Explorer, Menu, Picture, Plot, Slider

__all__: list[str] = []


US_POPULATION = 3.3e8
PERCENT, R_V = 20, VACCINATION["R_v"]
SUMMER = np.arange(110, 191)


def autumn_fit(cases: Series, percent: float = PERCENT, cut_off: int = THANKSGIVING) -> FitResult:
    return fit_until(cases, cut_off, 4, **HELD | {"N": US_POPULATION * percent / 100})


def forecast(
    cases: Series, percent: float = PERCENT, R_v: float = R_V, cut_off: int = THANKSGIVING
) -> ChangingEpidemic:
    fitted = autumn_fit(cases, percent, cut_off).parameters
    return gaussian_transitions(**fitted, R_v=R_v, t_v=FIRST_VACCINATED, steps=LAST_SCORED)


def peak(cases: Series, percent: float) -> float:
    return float(np.nanmax(forecast(cases, percent, R_v=0).R_i))


def model_miss(cases: Series, percent: float = PERCENT, R_v: float = R_V, cut_off: int = THANKSGIVING) -> float:
    R_i = forecast(cases, percent, R_v, cut_off).R_i
    return mean_absolute_percentage_error(observed=centred_mean(cases.values)[UNSEEN], forecast=R_i[UNSEEN])


def naive_miss(cases: Series, cut_off: int = THANKSGIVING) -> float:
    last_week = trailing_mean(cases.values)[cut_off]
    return mean_absolute_percentage_error(observed=centred_mean(cases.values)[UNSEEN], forecast=last_week)


def summer_peak(means: np.ndarray) -> int:
    return int(SUMMER[means[SUMMER].argmax()])


def fitted_days(cases: Series, cut_off: int = THANKSGIVING) -> Curve:
    return Curve("used in the fit", np.arange(cut_off + 1), cases.values[: cut_off + 1], "dots", look=5)


def draw_populations(cases: Series, percent: float) -> Picture:
    table = forecast(cases, percent, R_v=0)
    curves = [fitted_days(cases), Curve("model, with no vaccination", table.t, table.R_i, look=0)]
    daily = Plot(DAYS, CASES, curves, y_covers=(4e5,))
    readout = (
        f"Fit up to day {THANKSGIVING}: R² = {autumn_fit(cases, percent).r_squared:.3f}.  "
        f"Forecast peak: {peak(cases, percent):,.0f} cases per day, on day {np.nanargmax(table.R_i)}."
    )
    return Picture([daily, late_k(table, 0.3)], readout, cases.attribution)


def draw_vaccination(cases: Series, day: int, R_v: float) -> Picture:
    without, vaccinated = forecast(cases, R_v=0), forecast(cases, R_v=R_v)
    t = np.arange(THANKSGIVING, LAST_SCORED + 1)

    def panel(label: str, before: np.ndarray, after: np.ndarray) -> Plot:
        curves = [Curve("no vaccination", t, before[t], look=1), Curve("with vaccination", t, after[t], look=0)]
        return Plot(DAYS, label, [*curves, Curve("chosen day", [day] * 2, [before[day], after[day]], "dots", look=6)])

    panels = [panel(CASES, without.R_i, vaccinated.R_i), panel("susceptible people", without.N_s, vaccinated.N_s)]
    readout = (
        f"Day {day}: {without.R_i[day]:,.0f} cases without vaccination and {vaccinated.R_i[day]:,.0f} with it.  "
        f"Vaccinated that day: {vaccinated.R_v[day]:,.0f}."
    )
    return Picture(panels, readout, cases.attribution)


def draw_means(cases: Series, window: int) -> Picture:
    centred, trailing = centred_mean(cases.values, window), trailing_mean(cases.values, window)
    curves = [
        Curve("reported", SUMMER, cases.values[SUMMER], "dots", look=5),
        Curve("centred mean", SUMMER, centred[SUMMER], look=0),
        Curve("trailing mean", SUMMER, trailing[SUMMER], look=1),
    ]
    readout = f"The centred mean peaks on day {summer_peak(centred)}, the trailing mean on day {summer_peak(trailing)}."
    return Picture([Plot(DAYS, CASES, curves)], readout, cases.attribution)


def scored(cases: Series, percent: float, R_v: float, cut_off: int) -> tuple[Plot, str]:
    """A forecast beside the naive one and what happened, with the two scores."""
    table, t = forecast(cases, percent, R_v, cut_off), np.arange(LAST_SCORED + 1)
    curves = [
        fitted_days(cases, cut_off),
        Curve("unseen: centred mean", t[UNSEEN], centred_mean(cases.values)[UNSEEN], "dots", look=6),
        Curve("model", t, table.R_i, look=0),
        Curve("naive forecast", [cut_off, LAST_SCORED], [trailing_mean(cases.values)[cut_off]] * 2, look=1),
    ]
    readout = (
        f"Mean miss on days 275 to 360: model {model_miss(cases, percent, R_v, cut_off):.1f}%, "
        f"naive forecast {naive_miss(cases, cut_off):.1f}%."
    )
    return Plot(DAYS, CASES, curves, y_covers=(4e5,)), readout


def draw_test(cases: Series, percent: float, R_v: float) -> Picture:
    plot, readout = scored(cases, percent, R_v, THANKSGIVING)
    return Picture([plot], readout, cases.attribution)


def draw_cut_off(cases: Series, cut_off: int) -> Picture:
    plot, readout = scored(cases, PERCENT, R_V, cut_off)
    readout += "  k_5 = {k_5:.3f} per day, t_45 = {t_45:.0f} and sigma_45 = {sigma_45:.0f} days.".format(
        **autumn_fit(cases, cut_off=cut_off).parameters
    )
    return Picture([plot, late_k(forecast(cases, cut_off=cut_off), 0.4)], readout, cases.attribution)


def figures_for(cases: Series) -> dict[str, Explorer | Diagram]:
    percent = Menu("percent", "$N$ as a percentage of the US", (PERCENT, 10, 40))
    R_v = Slider("R_v", "effective vaccinations", "per day", R_V, 0, 1e6, 2.5e4)
    return {
        "diagram": Diagram(
            [Box("$N_s$", "susceptible", 0), Box("$N_i$", "infectious", 1), Box("$N_r$", "removed", 2)],
            [
                Arrow("$N_s$", "$N_i$", r"$R_i = k_i(t)\, N_i s$"),
                Arrow("$N_i$", "$N_r$", r"$R_r = N_i / \tau_i$"),
                Arrow("$N_s$", "$N_r$", "$R_{vac}$, at most $R_v$", bend=-0.35),
            ],
            "The three boxes of the SIR model, with a third arrow, vaccination, from susceptible straight to removed.",
        ),
        "populations": Explorer(
            partial(draw_populations, cases),
            "A fit to daily cases up to day 274, continued to day 360, beside its infection rate constant.",
            [percent],
            log=None,
        ),
        "vaccination": Explorer(
            partial(draw_vaccination, cases),
            "The forecast daily cases and number susceptible, with and without vaccination.",
            [Slider("day", "chosen day", "", 300, THANKSGIVING, LAST_SCORED, 1), R_v],
            log=None,
        ),
        "means": Explorer(
            partial(draw_means, cases),
            "Daily cases in the summer of 2020, with their centred and trailing means.",
            [Slider("window", "length of the window", "days", 3, 1, 21, 2)],
            log=None,
        ),
        "test": Explorer(
            partial(draw_test, cases),
            "The model's forecast and a naive one, beside the cases reported on days 275 to 360.",
            [percent, R_v],
        ),
        "cut_off": Explorer(
            partial(draw_cut_off, cases),
            "The forecast from a fit that ends on a chosen day, beside its infection rate constant.",
            [Slider("cut_off", "last day fitted", "", THANKSGIVING, 254, THANKSGIVING, 2)],
            log=None,
        ),
    }
