"""Arguments that several commands share."""

import math
import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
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
Source = Annotated[str, Option("--data", metavar="SOURCE", help="bundled, a download such as jhu, or a file.")]
Settings = Annotated[list[str] | None, Option("--set", metavar="NAME=VALUE", help="Fix a parameter. May be repeated.")]
PrintRules = Annotated[bool, Option("--print-rules", help="Print every rule, where students would derive it.")]
AsJson = Annotated[bool, Option("--json", help="Print JSON.")]
Jobs = Annotated[int | None, Option(min=1, help="How many files at once. By default, one for each core.")]
DateOrder = Annotated[str | None, Option(metavar="dmy|mdy", help="For a file whose dates could be either.")]
Counts = Annotated[str | None, Option(metavar="daily|cumulative", help="For a file whose counts could be either.")]
DataColumn = Annotated[str | None, Option("--column", help="The heading of the counts, if the file has several.")]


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


def cases_from(source: str, date_order: str | None, counts: str | None, column: str | None) -> "Series | None":
    """The US cases on which to build lessons, or None for the bundled ones."""
    from courseware.data.sources import load_series

    if source == "bundled":
        return None
    return load_series(source, "United States", "cases", date_order=date_order, counts=counts, column=column)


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
