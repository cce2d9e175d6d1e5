"""Arguments that several commands share."""

import inspect
import math
import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from courseware.errors import CoursewareError

if TYPE_CHECKING:
    from courseware.data.series import Series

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
    kind: Annotated[str | None, Option("--series", metavar="cases|deaths|vaccinations", help="What is counted.")] = None
    date_order: Annotated[str | None, Option(metavar="dmy|mdy", help="For dates that could be either.")] = None
    counts: Annotated[str | None, Option(metavar="daily|cumulative", help="For counts that could be either.")] = None
    column: Annotated[
        list[str] | None, Option(metavar="HEADING", help="The counts; repeat it for a sum. In a line list, the dates.")
    ] = None

    def series(self, usual_kind: str | None = None, usual_place: str | None = None) -> "Series":
        """The counts asked for. The usual kind and place serve where the flags name none."""
        from courseware.data.sources import load_series

        return load_series(self.source, self.place, self.kind or usual_kind, usual_place=usual_place, **self._hints)

    def all_places(self, usual_kind: str | None = None) -> "dict[str, Series]":
        from courseware.data.sources import load_all_places

        return load_all_places(self.source, self.kind or usual_kind, **self._hints)

    @property
    def _hints(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name not in ("source", "place", "kind")}


def reads_data(command: Callable[..., None]) -> Callable[..., None]:
    """Show a command's keyword argument ``reading`` to Typer as the flags of `Reading`."""
    flags = inspect.signature(Reading).parameters
    own = [each for each in inspect.signature(command).parameters.values() if each.name != "reading"]
    parameters = [each.replace(kind=each.KEYWORD_ONLY) for each in (*own, *flags.values())]

    @wraps(command)
    def with_flags(**given: Any) -> None:
        reading = Reading(**{name: given.pop(name) for name in flags})
        command(**given, reading=reading)

    vars(with_flags)["__signature__"] = inspect.Signature(parameters)
    with_flags.__annotations__ = {each.name: each.annotation for each in parameters}
    return with_flags


def cases_from(reading: Reading) -> "Series | None":
    """The cases on which to build lessons, or None for the bundled ones."""
    if reading == Reading():
        return None
    if reading.place or reading.kind:
        raise CoursewareError("The lessons are written for the United States' cases; leave out --place and --series.")
    return reading.series("cases", "United States")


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
