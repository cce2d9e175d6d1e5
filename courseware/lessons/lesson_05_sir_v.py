"""Lesson 5: five periods, vaccination, and a forecast tested on days that the fit never saw."""

from functools import partial

import numpy as np

from courseware.data.series import Series
from courseware.fitting.forecast import centred_mean, mean_absolute_percentage_error, trailing_mean
from courseware.fitting.result import FitResult
from courseware.lessons.book_05_sir_v import (
    EARLY_CUT_OFF,
    FIRST_VACCINATED,
    HELD,
    ID,
    LAST_DAY,
    LAST_SCORED,
    THANKSGIVING,
    TITLE,
    UNSEEN,
    VACCINATION,
    book,
)
from courseware.lessons.lesson import Lesson
from courseware.lessons.lesson_04_gaussian_transitions import CASES, DAYS, late_k
from courseware.lessons.sheet_transitions import fit_until
from courseware.models.transitions import ChangingEpidemic, gaussian_transitions
from courseware.notebook import (
    Arrow,
    Box,
    Choice,
    Content,
    Curve,
    Diagram,
    Explorer,
    Function,
    Menu,
    Number,
    Picture,
    Plot,
    Prediction,
    Slider,
)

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


def lag(cases: Series, window: int) -> int:
    return summer_peak(trailing_mean(cases.values, window)) - summer_peak(centred_mean(cases.values, window))


def fitted_days(cases: Series, cut_off: int = THANKSGIVING) -> Curve:
    return Curve("reported: used in the fit", np.arange(cut_off + 1), cases.values[: cut_off + 1], "dots", look=5)


def draw_populations(cases: Series, percent: float) -> Picture:
    table = forecast(cases, percent, R_v=0)
    daily = Plot(DAYS, CASES, [fitted_days(cases), Curve("model", table.t, table.R_i, look=0)], y_covers=(4e5,))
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


def figures(cases: Series) -> dict[str, Explorer | Diagram]:
    percent = Menu("percent", "N as a percentage of the US", (PERCENT, 10, 40))
    R_v = Slider("R_v", "effective vaccinations", "per day", R_V, 0, 1e6, 2.5e4)
    return {
        "diagram": Diagram(
            [Box("$N_s$", "susceptible", 0), Box("$N_i$", "infectious", 1), Box("$N_r$", "removed", 2)],
            [
                Arrow("$N_s$", "$N_i$", r"$R_i = k_i(t)\, N_i s$"),
                Arrow("$N_i$", "$N_r$", r"$R_r = N_i / \tau_i$"),
                Arrow("$N_s$", "$N_r$", "$R_v$", bend=-0.35),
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


def items(cases: Series) -> tuple[Prediction | Choice | Number | Function, ...]:
    def cases_left() -> float:
        return forecast(cases).R_i[-1] / forecast(cases, R_v=0).R_i[-1]

    return (
        Prediction("predict_populations", "abc"),
        Number(
            "peak_ratio",
            lambda: peak(cases, 40) / peak(cases, 10),
            "Read the forecast peak, in cases per day, for 40% and for 10%, and divide.",
            tolerance=0.025,
            traps={"Turn it over: the 40% peak goes on top.": lambda: peak(cases, 10) / peak(cases, 40)},
        ),
        Prediction("predict_vaccine", "abc"),
        Number(
            "fraction_prevented",
            lambda: 1 - cases_left(),
            "Press Reset, choose day 360, and divide the difference in cases by the number without vaccination.",
            margin=0.01,
            fraction=True,
            traps={"That is the fraction of the cases that remain.": cases_left},
        ),
        Function(
            "vaccinated",
            lambda R_v, N_s, R_i, dt: min(R_v, N_s / dt - R_i),
            [(100.0, 5000.0, 20.0, 1.0), (100.0, 60.0, 5.0, 1.0), (400.0, 90.0, 30.0, 0.5), (100.0, 80.0, 4.0, 0.25)],
            "Which rate would just empty the box in one step? Infection takes part of it; compare the rest with R_v.",
            traps={
                "That can vaccinate more people than are left.": lambda R_v, N_s, R_i, dt: R_v,
                "Those infected during the step have left the box too.": lambda R_v, N_s, R_i, dt: min(R_v, N_s / dt),
                "N_s is a number of people, not a rate: the time step is missing.": (
                    lambda R_v, N_s, R_i, dt: min(R_v, N_s - R_i)
                ),
                "That compares a rate with a number of people. Turn the people into people per day.": (
                    lambda R_v, N_s, R_i, dt: min(R_v, N_s - R_i * dt)
                ),
                "That is the number vaccinated in one step; the question asks for people per day.": (
                    lambda R_v, N_s, R_i, dt: min(R_v * dt, N_s - R_i * dt)
                ),
            },
        ),
        Prediction("predict_means", "abc"),
        Number(
            "lag",
            lambda: lag(cases, 15),
            "Set the window to 15 days, and take the earlier peak's day from the later one's.",
            traps={"That is for a window of 7 days.": lambda: lag(cases, 7)},
        ),
        Prediction("predict_test", "abc"),
        Number(
            "model_miss",
            lambda: model_miss(cases),
            "Press Reset, and give the model's mean miss in per cent: 12.5 for 12.5%.",
            margin=0.5,
            traps={
                "That is the naive forecast's miss.": lambda: naive_miss(cases),
                "That is the miss without vaccination: press Reset.": lambda: model_miss(cases, R_v=0),
            },
        ),
        Prediction("predict_cut_off", "abc"),
        Number(
            "early_miss",
            lambda: model_miss(cases, cut_off=EARLY_CUT_OFF),
            "Make 260 the last day fitted, and give the model's mean miss to the nearest per cent.",
            traps={"That is the naive forecast's miss.": lambda: naive_miss(cases, EARLY_CUT_OFF)},
        ),
        Choice(
            "why_fragile",
            "d",
            {
                "a": "Look at the days before the cut-off. Does the model still follow the dots?",
                "b": "Every fit follows the same cases up to day 260. Could the number left differ much?",
                "c": "Watch days 110 to 150 in the right-hand panel as you move the cut-off. Do they change?",
            },
            "A fit cannot see where an unfinished change will end, and the forecast hangs on just that.",
        ),
    )


def content(cases: Series) -> Content:
    return Content(book(cases), items(cases), figures(cases))


LESSON = Lesson(ID, TITLE, content, last_day=LAST_DAY)
