"""Arguments that several commands share."""

import inspect
import math
import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, fields, replace
from datetime import date, datetime, timedelta
from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from courseware.errors import CoursewareError

if TYPE_CHECKING:
    from courseware.data.series import Series
    from courseware.lessons.outbreak import Outbreak

__all__: list[str] = []

LessonNames = Annotated[
    list[str] | None, Argument(metavar="[LESSON]...", help="Ids such as 03_sir, or numbers. All if none is named.")
]
LessonFolders = Annotated[
    list[Path] | None,
    Option("--lessons", metavar="FOLDER", exists=True, file_okay=False, help="A folder with lessons of your own."),
]
Settings = Annotated[list[str] | None, Option("--set", metavar="NAME=VALUE", help="Fix a parameter. May be repeated.")]
PrintRules = Annotated[bool, Option("--print-rules", help="Print every rule, where students would derive it.")]
AsJson = Annotated[bool, Option("--json", help="Print JSON.")]
Jobs = Annotated[int | None, Option(min=1, help="How many files at once. By default, one for each core.")]


def settings_from(pairs: list[str] | None) -> dict[str, float]:
    """
    >>> settings_from(["k_i=0.3", "N = 1e6"])
    {'k_i': 0.3, 'N': 1000000.0}
    """
    settings = {}
    for pair in pairs or []:
        name, _, text = pair.partition("=")
        try:
            value = float(text)
        except ValueError:
            value = math.nan
        if not math.isfinite(value):
            raise CoursewareError(f"--set needs a name and a number, as in --set k_i=0.3, but got '{pair}'.")
        settings[name.strip()] = value
    return settings


@dataclass(frozen=True)
class Reading:
    """The flags that say which counts to read, and how. `reads_data` gives them to a command."""

    source: Annotated[str, Option("--data", metavar="SOURCE", help="bundled, a download such as jhu, or a file.")] = (
        "bundled"
    )
    place: Annotated[str | None, Option(help="A country, state or town. Not needed if the source has only one.")] = None
    kind: Annotated[
        str | None, Option("--series", metavar="cases|deaths|vaccinations|ill", help="What is counted.")
    ] = None
    date_order: Annotated[str | None, Option(metavar="dmy|mdy|ymd", help="For dates that could be either.")] = None
    counts: Annotated[str | None, Option(metavar="daily|cumulative", help="For counts that could be either.")] = None
    column: Annotated[
        list[str] | None, Option(metavar="HEADING", help="The counts; repeat it for a sum. In a line list, the dates.")
    ] = None
    date_column: Annotated[str | None, Option(metavar="HEADING", help="The dates, weeks or day numbers.")] = None
    weeks: Annotated[str | None, Option(metavar="mmwr|iso", help="For rows labelled by year and week.")] = None
    year: Annotated[int | None, Option(help="The first year, if the table gives none or two digits.")] = None
    where: Annotated[list[str] | None, Option(metavar="HEADING=VALUE", help="Keep these rows. May be repeated.")] = None
    add_rows: Annotated[bool, Option("--add-rows", help="Add up rows that share a date.")] = False
    sheet: Annotated[str | None, Option(metavar="NAME", help="The sheet of a workbook that holds the counts.")] = None

    def series(self, usual_kind: str | None = None, usual_place: str | None = None) -> "Series":
        """The counts asked for. The usual kind and place serve where the flags name none."""
        from courseware.data.sources import load_series, of_kind

        series = load_series(self.source, self.place, self.kind or usual_kind, usual_place=usual_place, **self._hints)
        return of_kind(series, self.kind)

    def all_places(self, usual_kind: str | None = None) -> "dict[str, Series]":
        from courseware.data.sources import load_all_places

        return load_all_places(self.source, self.kind or usual_kind, **self._hints)

    @property
    def _hints(self) -> dict[str, Any]:
        names = {each.name for each in fields(Reading)} - {"source", "place", "kind"}
        return {name: getattr(self, name) for name in names}


@dataclass(frozen=True)
class LessonData(Reading):
    """With the flags that say how lessons are to use the counts."""

    start: Annotated[str | None, Option(metavar="YYYY-MM-DD", help="Day 0; a number, if the rows have no dates.")] = (
        None
    )
    end: Annotated[str | None, Option(metavar="YYYY-MM-DD", help="The last day, or its number.")] = None
    population: Annotated[float | None, Option(min=2, max=1e11, metavar="PEOPLE", help="How many were at risk.")] = None
    infectious_days: Annotated[
        float | None, Option(min=2, max=365, metavar="DAYS", help="The disease's mean infectious time.")
    ] = None

    def outbreak(self, settings: dict[str, float]) -> "Outbreak | None":
        """What to build lessons on, or None for their own data. The settings N and tau_i stand in for their flags."""
        from courseware.lessons.outbreak import Outbreak

        if self == LessonData():
            return None
        cases = self.series(usual_place="United States")
        cases = replace(cases, population=self.population or settings.get("N") or cases.population)
        days = day_in(cases, "--start", self.start), day_in(cases, "--end", self.end)
        return Outbreak(cases, *days, self.infectious_days or settings.get("tau_i"))


def reads_data(command: Callable[..., None]) -> Callable[..., None]:
    """Show a command's keyword argument ``reading`` to Typer as the flags of its class, a `Reading`."""
    kind = command.__annotations__["reading"]
    flags = inspect.signature(kind).parameters
    own = [each for each in inspect.signature(command).parameters.values() if each.name != "reading"]
    parameters = [each.replace(kind=each.KEYWORD_ONLY) for each in (*own, *flags.values())]

    @wraps(command)
    def with_flags(**given: Any) -> None:
        reading = kind(**{name: given.pop(name) for name in flags})
        command(**given, reading=reading)

    vars(with_flags)["__signature__"] = inspect.Signature(parameters)
    with_flags.__annotations__ = {each.name: each.annotation for each in parameters}
    return with_flags


def day_in(series: "Series", flag: str, text: str | None) -> date | None:
    """A date, or the stand-in date for one of an undated series' own numbers."""
    from courseware.data.series import ROW_ZERO

    if text is None:
        return None
    try:
        if series.dated:
            return datetime.strptime(text, "%Y-%m-%d").date()
        return ROW_ZERO + timedelta(days=int(text) * series.step)
    except (ValueError, OverflowError):
        wanted = "a date" if series.dated else f"the number of a {series.period}, as the rows have no dates,"
        raise CoursewareError(f"{flag} needs {wanted} such as {series.labels[0]}, but got '{text}'.") from None


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def progress_bar(description: str, size: int) -> Iterator[Callable[[Any], None]]:
    """Gives the function to call with each finished piece of work."""
    from rich.console import Console
    from rich.progress import Progress

    with Progress(console=Console(stderr=True)) as bar:
        task = bar.add_task(description, total=size)
        yield lambda _: bar.advance(task)


def progress(work: Iterable[Any], description: str, size: int) -> Iterator[Any]:
    with progress_bar(description, size) as advance:
        for piece in work:
            yield piece
            advance(piece)
