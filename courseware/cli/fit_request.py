"""What ``courseware fit`` was asked for: the family of models, the days, and the choices that go with it."""

import importlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any

from courseware.data.places import UNITED_STATES
from courseware.data.series import Series
from courseware.errors import CoursewareError
from courseware.fitting.oscillators import FIRST_DAY, LAST_DAY, PlaceFits, fit_places
from courseware.fitting.result import FitResult
from courseware.lessons.lesson import DAY_ZERO
from courseware.sheets import Sheet

__all__: list[str] = []

_CHOICES = {
    "exponential": set(),
    "transitions": {"count"},
    "oscillators": {"count", "objective"},
    "waves": {"count", "multiplicative", "smooth"},
}
# The days that Nelson fits: the first growth, and then by the number of transitions.
_GROWTH_DAYS = 19
_TRANSITION_DAYS = {1: 89, 2: 129, 3: 194}
_LONGEST_TRANSITION_DAYS = 274
_OUTBREAK_WEEK_CASES = 10


@dataclass(frozen=True)
class Request:
    model: str
    start: date | None
    end: date | None
    held: Mapping[str, float]
    choices: Mapping[str, Any]

    def __post_init__(self) -> None:
        if foreign := sorted(self.choices.keys() - _CHOICES[self.model]):
            raise CoursewareError(f"--{foreign[0]} does not apply to 'fit {self.model}'; leave it out.")

    @property
    def usual_kind(self) -> str | None:
        return "deaths" if self.model == "oscillators" else None

    def window(self, series: Series) -> Series:
        """The days asked for. Left open, they are the paper's where the series has those, or else its like."""
        series.require_daily(f"'fit {self.model}'")
        start = self.start or self._usual_start(series)
        return series.between(start, self.end or max(start, min(self._usual_end(start), series.end)))

    def fit(self, series: Series) -> FitResult:
        module = importlib.import_module(f"courseware.fitting.{self.model}")
        return getattr(module, f"fit_{self.model}")(series, held=self.held, **self.choices)

    def sheet(self, series: Series, fit: FitResult) -> Sheet:
        return importlib.import_module(f"courseware.lessons.common.{self.model}").fitted_sheet(series, fit)

    def fit_each(self, places: Mapping[str, Series], progress: Callable[[str], object]) -> PlaceFits:
        """Oscillators for every place. One that cannot be fitted does not stop the rest."""
        windows, too_short = {}, {}
        for name, series in places.items():
            try:
                windows[name] = self.window(series)
            except CoursewareError as error:
                too_short[name] = str(error)
                progress(name)
        result = fit_places(windows, held=self.held, progress=progress, **self.choices)
        result.failures.update(too_short)
        if not result.fits:
            raise CoursewareError(f"No place could be fitted. {next(iter(result.failures.values()), '')}")
        return result

    def _usual_start(self, series: Series) -> date:
        if self.model == "oscillators" and series.start <= FIRST_DAY <= series.end:
            return FIRST_DAY
        if self.model in ("oscillators", "waves"):
            return next(
                (day for day, count in zip(series.dates, series.counts, strict=True) if count > 0), series.start
            )
        if (series.place, series.kind) == (UNITED_STATES, "cases") and series.start <= DAY_ZERO <= series.end:
            return DAY_ZERO
        for day, number in zip(series.dates, range(len(series.counts)), strict=True):
            week = series.counts[number : number + 7]
            if sum(week) >= _OUTBREAK_WEEK_CASES and sum(count > 0 for count in week) > len(week) / 2 and week[0] > 0:
                return day
        return series.start

    def _usual_end(self, start: date) -> date:
        if self.model == "waves":
            return date.max
        if self.model == "oscillators":
            return start + (LAST_DAY - FIRST_DAY)
        transition_days = _TRANSITION_DAYS.get(self.choices.get("count", 1), _LONGEST_TRANSITION_DAYS)
        return start + timedelta(days=_GROWTH_DAYS if self.model == "exponential" else transition_days)
