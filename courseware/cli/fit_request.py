"""What ``courseware fit`` was asked for: the family of models, the days, and the choices that go with it."""

import importlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from datetime import date, timedelta
from typing import Any

from courseware.cli.options import day_in
from courseware.data.places import UNITED_STATES
from courseware.data.series import Series
from courseware.errors import CoursewareError
from courseware.fitting import scale
from courseware.fitting.oscillators import FIRST_DAY, LAST_DAY, PlaceFits, fit_places
from courseware.fitting.result import FitResult
from courseware.lessons.common.fitted import sheet_of
from courseware.lessons.lesson import DAY_ZERO
from courseware.sheets import Sheet

__all__: list[str] = []

_CHOICES = {
    "exponential": set(),
    "transitions": {"count"},
    "oscillators": {"count", "objective"},
    "waves": {"count", "multiplicative", "smooth"},
    "sir": set(),
}
# The days that Nelson fits: the first growth, and then by the number of transitions.
_GROWTH_DAYS = 19
_TRANSITION_DAYS = {1: 89, 2: 129, 3: 194}
_LONGEST_TRANSITION_DAYS = 274
_OUTBREAK_WEEK_CASES = 10
_SUITED = {"exponential": scale.early_growth, "transitions": scale.outbreak, "sir": scale.first_wave}
_BY_WEEK = f"{scale.BY_WEEK}; give both --start and --end to fit the days as they stand."
_NO_OUTBREAK = "These counts rise and fall no more than chance could make them, so the fit may describe only noise."


@dataclass(frozen=True)
class Request:
    model: str
    start: str | None
    end: str | None
    held: Mapping[str, float]
    choices: Mapping[str, Any]

    def __post_init__(self) -> None:
        if foreign := sorted(self.choices.keys() - _CHOICES[self.model]):
            raise CoursewareError(f"--{foreign[0]} does not apply to 'fit {self.model}'; leave it out.")

    @property
    def usual_kind(self) -> str | None:
        return "deaths" if self.model == "oscillators" else None

    def window(self, series: Series) -> Series:
        """The days asked for. Left open, they are the papers' for COVID-19, and otherwise suit the counts."""
        if self.model == "oscillators":
            series.require_daily("'fit oscillators'")
        start, end = day_in(series, "--start", self.start), day_in(series, "--end", self.end)
        if self._takes_papers_days(series):
            start = start or self._usual_start(series)
            return series.between(start, end or max(start, min(self._usual_end(start), series.end)))
        allowed = series.between(start or min(series.start, end or date.max), end or max(series.end, start or date.min))
        if start and end:
            return allowed
        suited = _SUITED[self.model](allowed)
        return allowed.between(start or suited.start, end or suited.end)

    def fit(self, whole: Series, *, for_workbook: bool = False) -> tuple[Series, FitResult]:
        """The days that were fitted, and the fit."""
        by_week = self._needs_weeks(whole)
        whole = scale.in_weeks(whole) if by_week else whole
        series = self.window(whole)
        module = importlib.import_module(f"courseware.fitting.{self.model}")
        fit = getattr(module, f"fit_{self.model}")(series, held=self.held, **self.choices)
        notes = [_BY_WEEK * by_week, self._left_out(whole, series)]
        if for_workbook and self.model == "sir":
            from courseware.lessons.common.sir import agreement

            notes.append(agreement(series, fit))
        # Some stretch of mere noise will always look like a rise, so it is the whole series that is judged.
        doubts = () if scale.shows_outbreak(whole) else (_NO_OUTBREAK,)
        notes = [*filter(None, notes), *fit.notes, *doubts]
        return series, replace(fit, notes=tuple(notes), warnings=(*fit.warnings, *doubts))

    def sheet(self, series: Series, fit: FitResult) -> Sheet:
        return sheet_of(self.model, series, fit)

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

    def _needs_weeks(self, series: Series) -> bool:
        as_given = (self.start and self.end) or "smooth" in self.choices or self.model == "oscillators"
        return not as_given and scale.comes_in_lumps(series)

    def _left_out(self, whole: Series, fitted: Series) -> str:
        """The note that later counts were not fitted, unless that was asked for or is the papers' choice."""
        later = whole.values[whole.dates.index(fitted.end) + 1 :]
        part = "early growth" if self.model == "exponential" else "first wave"
        return (
            f"The counts go on to {whole.when(whole.end)}, but only the {part} is fitted; "
            f"--start and --end choose other {whole.period}s."
        ) * bool(later.any() and not self.end and not self._takes_papers_days(whole))

    def _takes_papers_days(self, series: Series) -> bool:
        """Waves and oscillators start at the first count of any series, so theirs suit any outbreak."""
        return self.model not in _SUITED or (self.model != "sir" and scale.follows_papers(series))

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
