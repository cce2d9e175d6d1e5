"""A lesson, and an edition of it: the lesson with the data and parameter values that were handed out."""

import hashlib
import json
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from functools import cached_property
from itertools import product
from pathlib import Path
from typing import Any

from courseware.data import bundled
from courseware.data.series import Series
from courseware.errors import CoursewareError
from courseware.lessons.outbreak import Adaptation, Outbreak
from courseware.notebook.session import Content
from courseware.sheets.description import Book
from courseware.sheets.diagram import Diagram
from courseware.sheets.history import FORMAT_VERSION

__all__ = ["DAY_ZERO", "Lesson"]

DAY_ZERO = date(2020, 2, 26)
"""The day from which Nelson counts the United States' epidemic."""
# As in "; --counts overrides that", which is for the instructor and means nothing to a student.
_ADVICE_ON_A_FLAG = re.compile(r"; [^;.]*--[a-z][^;.]*")


@dataclass(frozen=True)
class Lesson:
    """What a module named ``lesson_<id>.py`` offers as ``LESSON``.

    Attributes
    ----------
    content
        The workbook, items and figures. If the lesson lets the instructor choose the source of its US
        cases, a function that makes them from the cases of days 0 to ``last_day``. Keep it quick: leave
        fits and simulations to the functions inside it, which run only when they are needed.
    source
        The notebook's text. By default ``<id>.py``, beside the module.
    adaptation
        How it follows another outbreak, if it can.
    """

    id: str
    title: str
    content: Content | Callable[[Series], Content]
    last_day: int = 0
    source: Path | None = None
    adaptation: Adaptation | None = None

    def edition(self, cases: Series | None = None, settings: Mapping[str, float] | None = None) -> "Edition":
        """The lesson on these cases (by default the bundled ones), with these parameters changed."""
        return self._made(cases, settings) if cases or settings else self._bundled

    def adapted(self, outbreak: Outbreak) -> "Edition":
        """The lesson on an instructor's own outbreak; refused, with the reason, if the two do not suit each other."""
        if not self.adaptation:
            subject = "the United States' daily cases of 2020" if callable(self.content) else "particular examples"
            raise CoursewareError(f"The text and the answers are built on {subject}.")
        cases, chosen = self.adaptation.choose(outbreak)
        cases = replace(cases, note=_ADVICE_ON_A_FLAG.sub("", cases.note))
        edition = Edition(self, cases, chosen={name: float(value) for name, value in chosen.items()})
        _require_markable(edition.content.book)
        return edition

    @cached_property
    def _bundled(self) -> "Edition":
        return self._made(None, None)

    def _made(self, cases: Series | None, settings: Mapping[str, float] | None) -> "Edition":
        if not callable(self.content):
            return Edition(self, None, dict(settings or {}))
        if cases:
            cases.require_daily(self.id)
        last = DAY_ZERO + timedelta(days=self.last_day)
        try:
            window = (cases or bundled.us_cases_until(last)).between(DAY_ZERO, last)
        except CoursewareError as error:
            raise CoursewareError(f"{self.id}: {error}") from None
        return Edition(self, window, dict(settings or {}))

    def stored_edition(self, handout: Mapping[str, Any]) -> "Edition | None":
        """The edition that wrote this handout, or None if it is spoilt or is another lesson's."""
        try:
            cases = Series.from_dict(handout["cases"]) if handout["cases"] else None
            settings = {name: float(value) for name, value in handout["settings"].items()}
            if handout["lesson"] != self.id:
                return None
            if "chosen" not in handout:
                return self.edition(cases, settings)
            chosen = {name: float(value) for name, value in handout["chosen"].items()}
            edition = Edition(self, cases, settings, chosen=chosen)
            return edition if cases and self.adaptation and edition.content else None
        except (LookupError, TypeError, ValueError, AttributeError):
            return None


def _require_markable(book: Book) -> None:
    """The solver must take all the values with which the workbook will be written and marked."""
    from courseware.checking.recompute.trials import all_trials

    try:
        all_trials(book)
        for sheet in book.sheets:
            sheet.solve(sheet.values)
        if challenge := book.challenge:
            ends = [[(n.symbol, n.low), (n.symbol, n.low + n.step * (n.count - 1))] for n in challenge.numbers]
            for numbers in product(*ends):
                challenge.answer(dict(numbers))
    except CoursewareError:
        raise CoursewareError("The outbreak is too sudden for the model's time step.") from None


@dataclass(frozen=True)
class Edition:
    """``chosen`` holds what the lesson's `Adaptation` chose, if the ``cases`` are an instructor's own outbreak."""

    lesson: Lesson
    cases: Series | None = None
    settings: Mapping[str, float] = field(default_factory=dict)
    format: int = FORMAT_VERSION
    prints_rules: bool = False
    chosen: Mapping[str, float] | None = None

    def as_of(self, format: int) -> "Edition":
        """As it was handed out in that format."""
        if format != self.format and format not in self._earlier:
            self._earlier[format] = replace(self, format=format)
        return self._earlier.get(format, self)

    @cached_property
    def _earlier(self) -> dict[int, "Edition"]:
        """Kept, since an edition remembers its fits."""
        return {}

    @property
    def handout(self) -> dict[str, Any]:
        """All that is needed to make this edition again, as plain values."""
        cases = self.cases and self.cases.to_dict()
        return {
            "format": self.format,
            "lesson": self.lesson.id,
            "settings": dict(self.settings),
            "cases": cases,
        } | ({} if self.chosen is None else {"chosen": dict(self.chosen)})

    @cached_property
    def digest(self) -> str:
        """A fingerprint of the data and settings; empty if there are none."""
        if not (self.cases or self.settings):
            return ""
        settings = sorted((name, float(value)) for name, value in self.settings.items())
        chosen = [] if self.chosen is None else [sorted(self.chosen.items())]
        text = json.dumps([self.cases and self.cases.digest, settings, *chosen])
        return hashlib.sha256(text.encode("ascii")).hexdigest()[:8]

    @cached_property
    def content(self) -> Content:
        content = self.lesson.content
        if self.chosen is not None:
            assert self.cases and self.lesson.adaptation
            content = self.lesson.adaptation.content(self.cases, self.chosen)
        elif callable(content):
            assert self.cases
            content = content(self.cases)
        content, drawn = content.as_of(self.format), content.figures.get("diagram")
        book = replace(
            content.book.with_values(self.settings),
            edition=self.digest,
            handout=self.handout if self.digest else {},
            diagram=content.book.diagram or (drawn if isinstance(drawn, Diagram) else None),
            prints_rules=content.book.prints_rules or self.prints_rules,
        )
        return replace(content, book=book)
