"""Oscillators driving the six compartments, as a sheet and as a picture of many places.

Lesson 6 and ``courseware fit oscillators`` share both.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from courseware.data.series import Series
from courseware.errors import CoursewareError
from courseware.fitting.result import FitResult
from courseware.fitting.search.oscillators import BOUNDS, FEWEST_FIRST_CASES
from courseware.lessons.common.basics import holding
from courseware.lessons.common.counts import as_counted
from courseware.models.oscillators import oscillator, oscillator_epidemic
from courseware.models.six_compartments import Community
from courseware.notebook import Curve, Picture, Plot
from courseware.sheets import Chart, Column, Fit, Parameter, Result, Sheet
from courseware.sheets.description import Values

__all__: list[str] = []


PER = 100_000
_COMMUNITY = (
    Parameter("N", "population", "people", 0, 1),
    Parameter("p_s", "share of the infectious who fall sick", "per day", 0, 0, 1),
    Parameter("p_ir", "share of the infectious who recover", "per day", 0, 0, 1),
    Parameter("p_r", "share of the sick who recover", "per day", 0, 0, 1),
    Parameter("p_d", "share of the sick who die", "per day", 0, 0, 1),
    Parameter("v_0", "full rate of vaccination", "people/day", 0),
    Parameter("t_v", "day on which vaccination starts", "days", 0, -1e5, 1e5),
    Parameter("tau_v", "time that vaccination takes to build up", "days", 0, 0.001, 1e5),
    Parameter("f_v", "share at which vaccination stops", "", 0, 0, 1, trials=(0.02, 0.6, 0.05)),
)
_COMPARTMENTS = (
    Column("infections", "new infections", "people/day", "MIN(MAX(R_t[old], 0) * g * I[old] / N, 1) * S[old]"),
    Column("doses", "doses on offer", "people/day", "v_0 * (1 - EXP(-MAX(t[old] - t_v, 0) / tau_v))"),
    Column("shots", "new vaccinations", "people/day", "MIN(doses, f_v * N - V[old], S[old] - infections)"),
    Column("S", "susceptible", "people", "S[old] - infections - shots", first="N - I_0"),
    Column("I", "infectious", "people", "I[old] + infections - g * I[old]", first="I_0"),
    Column("SS", "seriously sick", "people", "SS[old] + p_s * I[old] - (p_r + p_d) * SS[old]", first="0"),
    Column("Rec", "recovered", "people", "Rec[old] + p_ir * I[old] + p_r * SS[old]", first="0"),
    Column("V", "vaccinated", "people", "V[old] + shots", first="0"),
    Column("D", "dead", "people", "D[old] + p_d * SS[old]", first="0"),
)


def fitted_sheet(series: Series, fit: FitResult) -> Sheet:
    """A live sheet at the values that `fit_oscillators` found, with Solver set up for those that were free."""
    days = series.between(fit.dates[0], fit.dates[-1])
    sheet = oscillator_sheet(days, fit.parameters, last_fitted=len(fit.dates) - 1)
    free = [symbol for symbol in sheet.values if symbol in fit.standard_errors]
    weights = [symbol for symbol in fit.standard_errors if symbol.startswith("w_")]
    if weights and weights[-1] in free:
        # The last weight takes up the slack in the sheet, so if it was held the others must not all move.
        free = [symbol for symbol in free if symbol not in weights]
    solver = Fit("sum_sq", tuple(free), lambda _: fit.parameters, points=0)
    return as_counted(replace(sheet, fit=solver if free else None), days)


def oscillator_sheet(series: Series, values: Values, *, last_fitted: int) -> Sheet:
    """A row for each day of deaths, all filled in. The days after ``last_fitted`` are a forecast."""
    groups = [l for l in (1, 2, 3) if f"gamma_{l}" in values]
    reported = series.values.cumsum()
    *others, last = (f"w_{l}" for l in groups)
    swings = " + ".join(f"w_{l} * x_{l}" for l in groups)
    return Sheet(
        name="Model",
        title="Damped oscillators in R",
        note=series.attribution,
        steps=len(reported) - 1,
        parameters=_parameters(values, groups),
        columns=(
            Column("date", "date", "", data=series.dates),
            Column("t", "time", "days", data=range(len(reported))),
            *(_swing(l, values[f"omega_{l}"]) for l in groups),
            Column("R_t", "reproduction number", "", f"R_star + (R_0 - R_star) * ({swings})", start=0),
            *_COMPARTMENTS,
            Column("reported", "deaths reported so far", "people", data=reported.tolist()),
            Column("miss_sq", "squared residual", "people²", "(reported - D)^2", start=0, stop=last_fitted),
        ),
        results=(
            Result(last, f"weight of group {groups[-1]}; keep it 0 or more", "", " - ".join(["1", *others])),
            Result("g", "share who stop being infectious", "per day", "p_s + p_ir"),
            Result("sum_sq", f"sum of squares, days 0 to {last_fitted}", "people²", "SUM(miss_sq[all])"),
            Result("rms", "root-mean-square error on those days", "people", "SQRT(AVERAGE(miss_sq[all]))"),
        ),
        charts=(
            Chart("Deaths so far", "t", "people", lines=("D",), dots=("reported",)),
            Chart("The reproduction number", "t", "people infected by one case", lines=("R_t",)),
        ),
        solve=partial(_solve, groups, reported[: last_fitted + 1], len(reported) - 1),
    )


def _parameters(values: Values, groups: Sequence[int]) -> tuple[Parameter, ...]:
    inputs = [Parameter("R_star", "level at which R settles", "", 0, *BOUNDS["R"])]
    inputs += [Parameter(f"w_{l}", f"weight of group {l}", "", 0, *BOUNDS["w"]) for l in groups[:-1]]
    for l in groups:
        inputs += [
            Parameter(f"gamma_{l}", f"damping of group {l}", "per day", 0, *BOUNDS["gamma"]),
            Parameter(f"omega_{l}", f"angular frequency of group {l}", "radians/day", 0, *BOUNDS["omega"]),
        ]
    inputs += [
        Parameter("I_0", "number infectious on day 0", "people", 0, FEWEST_FIRST_CASES, values["N"]),
        Parameter("R_0", "R on day 0", "", 0, 0, 20),
        *_COMMUNITY,
    ]
    return tuple(holding(each, values[each.symbol]) for each in inputs)


def _swing(l: int, omega: float) -> Column:
    sine = f"gamma_{l} / omega_{l} * SIN(omega_{l} * t)"
    if not omega:
        sine = f"IF(omega_{l} = 0, gamma_{l} * t, {sine})"
    rule = f"EXP(-gamma_{l} * t) * (COS(omega_{l} * t) + {sine})"
    return Column(f"x_{l}", f"swing of group {l}", "", rule, start=0, number_format="0.0000")


def _solve(groups: Sequence[int], fitted_days: np.ndarray, steps: int, values: Values) -> dict[str, Any]:
    table, community = oscillator_epidemic(values, steps=steps), Community.from_parameters(values)
    squares = (fitted_days - table.D[: len(fitted_days)]) ** 2
    return vars(table) | {
        **{f"x_{l}": oscillator(table.t, gamma=values[f"gamma_{l}"], omega=values[f"omega_{l}"]) for l in groups},
        "doses": np.append(np.nan, community.doses(table.t[:-1])),
        "shots": table.vaccinations,
        "miss_sq": np.append(squares, np.full(steps + 1 - len(squares), np.nan)),
        f"w_{groups[-1]}": 1 - sum(values[f"w_{l}"] for l in groups[:-1]),
        "g": community.g,
        "sum_sq": squares.sum(),
        "rms": np.sqrt(squares.mean()),
    }


def places_picture(fits: Mapping[str, FitResult]) -> Picture:
    """Each place's ``R_star`` and death rate, beside the R that would just keep infections level.

    Deaths fix the susceptible fraction s, and infections stay level when R is 1 / s. So places near that
    line owe their ``R_star`` largely to the model's own bookkeeping. The caller adds the data's credit.
    """
    if not fits:
        raise CoursewareError("No place could be fitted, so there is nothing to plot; check the data and the dates.")
    places = list(fits)
    R_star = np.array([fit.parameters["R_star"] for fit in fits.values()])
    rate = np.array([PER * fit.observed[-1] / fit.parameters["N"] for fit in fits.values()])
    ends = {"lowest": R_star.argmin(), "highest": R_star.argmax()}
    everyone = PER * Community.from_parameters(fits[places[0]].parameters).fatality_ratio
    level = np.linspace(1, max(R_star.max(), 1.1))
    curves = [
        Curve("each place", R_star, rate, "dots", look=0),
        *(
            Curve(places[n], [R_star[n]], [rate[n]], "dots", look=look)
            for look, n in enumerate(dict.fromkeys(ends.values()), start=1)
        ),
        Curve("infections stay level", level, everyone * (1 - 1 / level), "guide", look=1),
    ]
    readout = [
        f"The {end} R* is {R_star[n]:.2f}, in {places[n]} ({rate[n]:.0f} deaths per {PER:,})."
        for end, n in ends.items()
    ]
    if len(places) > 2 and R_star.std() and rate.std():
        readout.append(f"Correlation over {len(places)} places: {np.corrcoef(R_star, rate)[0, 1]:.2f}.")
    plot = Plot("fitted $R^*$, the level at which $R$ settles", f"deaths per {PER:,} people", curves)
    return Picture([plot], "  ".join(readout))
