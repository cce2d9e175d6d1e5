"""Any outbreak's counts as new cases per day, for the lessons that compare them with an infection rate."""

import re
from dataclasses import replace

import numpy as np

from courseware.data.series import ROW_ZERO, Series
from courseware.fitting.quality import is_within_chance
from courseware.fitting.result import FitResult
from courseware.notebook import Curve
from courseware.sheets import Column, Sheet
from courseware.sheets.description import FIRST_DATE

__all__: list[str] = []

PER_DAY = "per_day"


def rounded(number: float, figures: int = 2) -> float:
    """
    >>> rounded(0.1234), rounded(1789, 1)
    (0.12, 2000.0)
    """
    return float(f"{number:.{figures}g}")


def negligible_squares(rates: np.ndarray) -> float:
    """A sum of squares that misses of 0.3% would give. Made-up counts may lie on a model's curve exactly."""
    return 1e-5 * float(np.sum(rates**2))


def follows(fit: FitResult, least_r_squared: float) -> bool:
    """Whether a fit is close; or, since small counts scatter by chance, about as close as chance allows."""
    return bool(fit.r_squared >= least_r_squared or (fit.r_squared > 0.3 and is_within_chance(fit)))


def day_by_day(cases: Series) -> Series:
    """Weekly counts spread over their days, which are then only numbered.

    >>> day_by_day(Series.numbered("Town", "cases", 1, (7, 21), step=7)).counts[5:9]
    (1.0, 1.0, 3.0, 3.0)
    """
    if cases.step == 1:
        return cases
    counts = tuple(np.repeat(cases.values / cases.step, cases.step).tolist())
    note = f"{cases.note} Each day is given a seventh of its week's total.".strip()
    return replace(cases, start=ROW_ZERO, counts=counts, step=1, dated=False, filled=((0, len(counts)),), note=note)


def spelt_day(cases: Series, position: int = 0) -> str:
    """One of the series' steps, as prose names it.

    >>> from datetime import date
    >>> spelt_day(Series("Town", "cases", date(1854, 8, 31), (1, 2), step=7), -1)
    'the week dated 7 September 1854'
    """
    day = cases.dates[position]
    if not cases.dated:
        return f"the table's {cases.when(day)}"
    return "the week dated " * (cases.step > 1) + f"{day.day} {_MONTHS[day.month - 1]} {day.year}"


_MONTHS = "January February March April May June July August September October November December".split()  # noqa: SIM905


def time_label(cases: Series) -> str:
    return f"days since {spelt_day(cases)}"


def count_dots(cases: Series, part: slice, *, centred: bool = False) -> list[Curve]:
    """Some of the counts, per day, with those that were filled in drawn apart.

    A week's stands on its first day, or in its middle if ``centred``.
    """
    t = cases.days[part] + centred * (cases.step // 2)
    rates, reported = cases.values[part] / cases.step, cases.reported[part]
    label = "reported" if cases.step == 1 else "reported, per day of the week"
    kinds = [(label, reported, 5), ("spread or filled in", ~reported, 3)]
    return [Curve(name, t[which], rates[which], "dots", look) for name, which, look in kinds if which.any()]


def about_the_column(cases: Series) -> str:
    """What a student must know if `labelled` has renamed the counts."""
    if cases.step > 1:
        return f"The counts are weekly, so the sheets compare the model with {PER_DAY}, a seventh of the week's total."
    return f"Some days had no report of their own, so the sheets call the counts {PER_DAY}." * bool(cases.filled)


def labelled(sheet: Sheet, cases: Series, rows: int = 1) -> Sheet:
    """The sheet with its ``date`` and ``reported`` called what they are, at so many ``rows`` to a count."""
    labels = [label for label in cases.labels for _ in range(rows)][: sheet.steps + 1]
    when = Column("date" if cases.dated and cases.step == 1 else cases.period, "in the table", "", data=labels)
    when = when if cases.dated else replace(when, number_format="0")
    columns = [when if column.symbol == "date" else column for column in sheet.columns]
    is_too_early = cases.dated and cases.start < FIRST_DATE  # The task gives the date of day 0 in words.
    sheet = replace(sheet, columns=tuple(column for column in columns if not (column is when and is_too_early)))
    if not about_the_column(cases):
        return sheet
    meaning = "a seventh of the week's total" if cases.step > 1 else "reported, or else filled in"
    rates = replace(sheet.column("reported"), symbol=PER_DAY, meaning=meaning, number_format="#,##0.0")
    return replace(
        sheet,
        columns=tuple(rates if c.symbol == "reported" else replace(c, rule=_renamed(c.rule)) for c in sheet.columns),
        results=tuple(replace(result, rule=_renamed(result.rule)) for result in sheet.results),
        charts=tuple(replace(chart, dots=tuple(map(_renamed, chart.dots))) for chart in sheet.charts),
    )


def _renamed(rule: str) -> str:
    return re.sub(r"\breported\b", PER_DAY, rule)
