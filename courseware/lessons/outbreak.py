"""An outbreak that an instructor brings, and what a lesson needs in order to follow it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from courseware.data.series import Series
from courseware.errors import CoursewareError
from courseware.fitting.scale import comes_in_lumps, first_wave, in_weeks
from courseware.notebook.session import Content
from courseware.sheets.description import Values

__all__: list[str] = []


@dataclass(frozen=True)
class Outbreak:
    """The counts, with the first and last day and the mean infectious time if the instructor gave them."""

    cases: Series
    start: date | None = None
    end: date | None = None
    infectious_days: float | None = None

    @property
    def allowed(self) -> Series:
        cases, start, end = self.cases, self.start, self.end
        return cases.between(start or min(cases.start, end or date.max), end or max(cases.end, start or date.min))

    def evened(self) -> "Outbreak":
        """By the week, if its days come in lumps; otherwise itself."""
        if not comes_in_lumps(self.allowed):
            return self
        weeks = in_weeks(self.allowed)
        return replace(self, cases=weeks, start=self.start and weeks.start, end=self.end and weeks.end)

    @property
    def later_rise(self) -> str:
        """A sentence on counts after the first wave that an instructor may have expected the lessons to take."""
        cases = self.allowed
        if self.end or not (cases.values > 0).any():
            return ""
        wave = first_wave(cases)
        later = cases.values * (np.array(cases.dates) > wave.end)
        return (
            f"After the first wave, which ends on {cases.when(wave.end)}, the counts rise again, to {later.max():,.0f} "
            f"on {cases.when(cases.dates[later.argmax()])}; --start and --end choose other {cases.period}s."
        ) * bool(later.max() > wave.values.max() / 3)

    def window(self, suited: Callable[[Series], Series]) -> Series:
        """The days given; an end that was left open is where ``suited`` puts it."""
        self._require_enough_people()
        if self.start and self.end:
            return self.allowed
        part = suited(self.allowed)
        return self.allowed.between(self.start or part.start, self.end or part.end)

    def _require_enough_people(self) -> None:
        cases = self.allowed
        if cases.population and cases.kind != "ill" and (wave := first_wave(cases)).values.sum() > cases.population:
            raise CoursewareError(
                f"The {cases.kind} up to {cases.when(wave.end)} exceed the population; give --series ill if they are "
                "those ill at a time, an earlier --end if people caught it twice, or else a larger --population."
            )


@dataclass(frozen=True)
class Adaptation:
    """How a lesson follows any outbreak.

    Attributes
    ----------
    choose
        Picks the days, and the numbers that the lesson holds or starts from; or raises a `CoursewareError` that
        says why the outbreak does not suit. Its choices are frozen in the handout, so marks never hang on it.
    content
        The lesson on those days and numbers. Keep it quick.
    remarks
        What the instructor should know about the choices.
    """

    choose: Callable[[Outbreak], tuple[Series, Values]]
    content: Callable[[Series, Values], Content]
    remarks: Callable[[Outbreak, Values], list[str]] = lambda *_: []
