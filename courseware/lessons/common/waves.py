"""Waves and events as a live sheet, for lesson 7 and for ``courseware fit waves``."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from courseware.data.series import Series
from courseware.fitting.least_squares import quantity_of
from courseware.fitting.result import FitResult
from courseware.lessons.common.basics import holding
from courseware.lessons.common.counts import as_counted
from courseware.models.waves import EVENT_NAMES, WAVE_NAMES, combined_waves, event, numbered, wave
from courseware.sheets import Chart, Column, Fit, Parameter, Result, Sheet
from courseware.sheets.description import Values

__all__: list[str] = []

Array = NDArray[np.float64]

# Where the time constant has run out, this floor makes the tail, and so the wave, exactly zero.
SHORTEST = 1e-6


def fitted_sheet(series: Series, fit: FitResult) -> Sheet:
    """A result of `fit_waves` with nothing to fill, and Solver set up for the parameters that were free."""
    sheet = comparison_sheet(series, fit.observed, fit.parameters)
    free = tuple(fit.standard_errors)
    reported = (
        Column("date", "date", "", data=fit.dates),
        Column("reported", "as reported", fit.quantity, data=series.counts),
    )
    # The dots are the counts themselves. What was fitted is drawn too, if it is something else.
    mean = ("observed",) * (not np.array_equal(fit.observed, np.maximum(series.values, 0)))
    columns = (replace(c, meaning="smoothed counts") if c.symbol in mean else c for c in sheet.columns)
    charts = (replace(sheet.charts[0], lines=("model", *mean), dots=("reported",)), *sheet.charts[1:])
    sheet = replace(
        sheet,
        columns=(*reported, *columns),
        charts=tuple(replace(chart, x="date") for chart in charts),
        fit=Fit("SS", free, lambda _: fit.parameters, points=0) if free else None,
    )
    return as_counted(sheet, series)


def comparison_sheet(series: Series, observed: Array, values: Values) -> Sheet:
    """The waves and events named in ``values``, beside the ``observed`` counts of a series, which may be smoothed."""
    t, unit = np.arange(observed.size) * series.step, quantity_of(series)
    waves, events = (_suffixes(values, names) for names in (WAVE_NAMES, EVENT_NAMES))
    each_wave, each_event = tuple(f"wave{n}" for n in waves), tuple(f"event{n}" for n in events)
    model = Column("model", "the model", unit, " * ".join([" + ".join(each_wave), *each_event]), start=0)
    spread = float(np.sum((observed - observed.mean()) ** 2))

    def solve(values: Values) -> dict[str, Any]:
        table: dict[str, Any] = {"model": combined_waves(t, values)}
        for n in waves:
            table |= solve_wave(t, values, n)
        for n, change in zip(events, numbered(values, EVENT_NAMES), strict=True):
            table[f"event{n}"] = event(t, **change)
        squares = (observed - table["model"]) ** 2
        return table | {"square": squares, "SS": squares.sum(), "R_squared": 1 - squares.sum() / (spread or np.nan)}

    results = (
        Result("SS", "sum of the squared misses", "", "SUM(square[all])", number_format="0.0000E+00"),
        Result(
            "R_squared", "R², which is 1 for a perfect fit", "", "1 - SS / DEVSQ(observed[all])", number_format="0.0000"
        ),
    )
    parts = (
        Chart("The events", "t", "factor", each_event, log=True) if events else Chart("The waves", "t", unit, each_wave)
    )
    return Sheet(
        name="Multiplied" if events else "Added",
        title="One wave, multiplied by events" if events else "Waves added together",
        steps=observed.size - 1,
        parameters=parameters(values, unit, observed.size * series.step),
        columns=(
            day_column(observed.size - 1, series.step),
            Column("observed", "the counts to fit", unit, data=observed.tolist()),
            *(column for n in waves for column in wave_columns(unit, n)),
            *map(_event_column, events),
            model,
            Column("square", "squared miss", "", "(observed - model)^2", start=0, number_format="0.00E+00"),
        ),
        results=results if spread else results[:1],
        charts=(
            Chart(
                f"{series.place}: {series.quantity if series.kind == 'ill' else series.kind}",
                "t",
                unit,
                ("model",),
                ("observed",),
            ),
            parts,
        ),
        solve=solve,
        note=f"{'Day 0' if series.dated else 't = 0'} is {series.when(series.start)}. {series.attribution}".strip(),
    )


def day_column(steps: int, days: int = 1) -> Column:
    return Column("t", "time", "days", data=range(0, steps * days + 1, days), number_format="0")


def wave_columns(unit: str, n: str = "") -> tuple[Column, ...]:
    """The three columns of the wave whose symbols end in ``n``. The exponent is never positive, so never overflows."""
    height = f"4 * height{n} * width{n} / tau{n} * tail{n} / (1 + tail{n})^2"
    tau = f"MAX(width{n} + skew{n} * (t - t_c{n}), {SHORTEST:f})"
    return (
        Column(f"tau{n}", "time constant", "days", tau, start=0, number_format="0.00"),
        Column(f"tail{n}", "exponential tail", "", f"EXP(-ABS(t - t_c{n}) / tau{n})", start=0, number_format="0.0000"),
        Column(f"wave{n}", f"wave {n[1:]}".strip(), unit, height, start=0, number_format="#,##0.00"),
    )


def solve_wave(t: NDArray[Any], values: Values, n: str = "") -> dict[str, Array]:
    """The reference for `wave_columns`."""
    shape = {name: values[name + n] for name in WAVE_NAMES}
    since = t - shape["t_c"]
    tau = np.maximum(shape["width"] + shape["skew"] * since, SHORTEST)
    return {f"tau{n}": tau, f"tail{n}": np.exp(-np.abs(since) / tau), f"wave{n}": wave(t, **shape)}


def parameters(values: Values, unit: str, days: int) -> tuple[Parameter, ...]:
    """An input for each value. Its range, which also bounds Solver, is widened if it would not hold the value."""
    kinds = {
        "height": ("height of wave {} on its central day", unit, 0, 1e12),
        "t_c": ("central day of wave {}", "days", -days, 2 * days),
        "width": ("time constant of wave {} on that day", "days", 0.5, days),
        "skew": ("days that it gains each day", "", -0.3, 0.5),
        "beta": ("fraction removed by event {}", "", -1e14, 1),
        "t_beta": ("middle day of event {}", "days", -days, 2 * days),
        "tau_beta": ("time constant of event {}", "days", 0.5, days),
    }

    def parameter(symbol: str, value: float) -> Parameter:
        stem = symbol.rstrip("_0123456789")
        meaning, own_unit, low, high = kinds[stem]
        meaning = " ".join(meaning.format(symbol[len(stem) + 1 :]).split())
        return holding(Parameter(symbol, meaning, own_unit, value, low, high), value)

    return tuple(parameter(symbol, value) for symbol, value in values.items())


def _event_column(n: str) -> Column:
    # EXP overflows above 709, by when the event has long had no effect.
    rule = f"1 - beta{n} / (1 + EXP(MIN((t_beta{n} - t) / tau_beta{n}, 700)))"
    return Column(f"event{n}", f"factor of event {n[1:]}", "", rule, start=0, number_format="[>=100000]0.00E+00;0.0000")


def _suffixes(values: Values, names: tuple[str, ...]) -> list[str]:
    return [f"_{n + 1}" for n in range(len(numbered(values, names)))]
