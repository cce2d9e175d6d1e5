"""Daily counts from the bundled data, a publisher's download, or any file."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from courseware.data import bundled
from courseware.data.download import DOWNLOADS, fetch
from courseware.data.hints import Hints
from courseware.data.places import UNITED_STATES, bundled_population, find, matches, meanings
from courseware.data.series import Series
from courseware.errors import CoursewareError

if TYPE_CHECKING:
    from courseware.data.reading.files import DataFile

__all__ = ["SOURCES", "how_read", "load_all_places", "load_series", "population_of"]

SOURCES = ("bundled", *DOWNLOADS)
"""The names that a source can have. Anything else is a path."""


def _is_bundled(source: str | Path) -> bool:
    return isinstance(source, str) and source.lower() == "bundled"


def _bundled(kind: str | None) -> dict[str, Series]:
    if kind == "vaccinations":
        raise CoursewareError("The bundled data have no vaccinations; give --data owid-vaccinations or a file.")
    if kind == "ill":
        raise CoursewareError("The bundled data are new cases and deaths; for the number ill, give --data a file.")
    if kind != "deaths":
        return {UNITED_STATES: bundled.us_cases()}
    states = bundled.state_deaths()
    nation = replace(
        states["Michigan"],
        place=UNITED_STATES,
        counts=tuple(map(sum, zip(*(state.counts for state in states.values()), strict=True))),
        note="The sum of the 50 states and the District of Columbia.",
        population=bundled.populations()[UNITED_STATES],
    )
    return {UNITED_STATES: nation, **states}


def _bundled_series(place: str, kind: str | None) -> Series:
    series = _bundled(kind)
    names = [(name,) for name in series]
    if not matches(place, names):
        if kind != "deaths" and "state" in meanings(place):
            raise CoursewareError(
                f"The bundled cases for {place} are weekly, not daily; use --series deaths, or --data nyt."
            )
        if "country" in meanings(place):
            raise CoursewareError(f"The bundled data cover only the United States; for {place} use --data jhu.")
        names = [(name,) for name in _bundled("deaths")]
    return series[find(place, names, "the bundled data")[0]]


def _path(source: str | Path, kind: str | None) -> Path:
    if isinstance(source, str) and source.lower() in DOWNLOADS:
        return fetch(source.lower(), kind)
    path = Path(source)
    if not path.is_file():
        raise CoursewareError(f"There is no file {source}; give --data a file or one of {', '.join(SOURCES)}.")
    return path


def _read(source: str | Path, hints: Hints) -> "DataFile":
    from courseware.data.reading.files import DataFile
    from courseware.data.reading.reports import read_reports

    path = _path(source, hints.kind)
    return DataFile(path, read_reports(path, hints))


def load_series(
    source: str | Path = "bundled",
    place: str | None = None,
    kind: str | None = "cases",
    *,
    date_order: str | None = None,
    counts: str | None = None,
    column: str | Sequence[str] | None = None,
    date_column: str | None = None,
    weeks: str | None = None,
    year: int | None = None,
    where: str | Sequence[str] | None = None,
    add_rows: bool = False,
    sheet: str | None = None,
    usual_place: str | None = None,
) -> Series:
    """One place's counts, by day or by week. The series' note says what had to be assumed.

    Parameters
    ----------
    source
        One of `SOURCES`, or the path of a CSV file or a workbook. Only a download's name uses the network.
    place
        Any usual name or code. Optional if the source has one place; the bundled default is the nation.
    kind
        ``"cases"``, ``"deaths"``, ``"vaccinations"`` or ``"ill"``; None takes the first of these that the source has.
    date_order
        ``"dmy"``, ``"mdy"`` or ``"ymd"``, for a file whose dates leave a doubt.
    counts
        ``"daily"`` or ``"cumulative"``, for a file whose figures could be either.
    column
        The heading of the counts, or several to be summed. In a line list, that of the dates.
    date_column, sheet
        The heading of the dates, weeks or day numbers; the sheet of a workbook.
    weeks
        ``"mmwr"`` or ``"iso"``, for rows labelled by year and week.
    year
        The year in which the table begins, if it gives none or only two digits.
    where
        Rules such as ``"sex=f"``, which choose rows. Several values for one heading keep the rows of any.
    add_rows
        Whether to add up rows that share a date and a place.
    usual_place
        The place to take if ``place`` is not given and the source has several. It labels no other counts.

    Examples
    --------
    >>> deaths = load_series("bundled", "MI", "deaths")
    >>> deaths.place, sum(deaths.counts)
    ('Michigan', 20376.0)
    """
    hints = Hints(kind, place, date_order, counts, column, date_column, weeks, year, where, add_rows, sheet)
    if _is_bundled(source):
        return _bundled_series(place or UNITED_STATES, kind)
    file = _read(source, hints)
    if not place and usual_place and () not in file.places and sum(len(each) == 1 for each in file.places) > 1:
        place = usual_place
    return file.series(file.find(place), place)


def of_kind(series: Series, kind: str | None) -> Series:
    """`load_series` lets a named column overrule its default kind. One that a user chose must not be overruled."""
    if kind not in (None, series.kind):
        raise CoursewareError(f"That column holds {series.quantity}; drop --series, or change --column.")
    return series


def how_read(series: Series) -> str:
    """A few sentences on what a series holds, and on what was assumed in reading it.

    >>> how_read(Series.numbered("School", "ill", 1, (3, 8, 5)))
    'School, number ill: 3 days from day 1 to day 3, with a peak of 8 (day 2).'
    """
    values, size = series.values, len(series.counts)
    total = "" if series.kind == "ill" else f"{values.sum():,.0f} in all, "
    filled = size - series.reported.sum()
    return " ".join(
        f"{series.place}, {series.quantity}: {size:,} {series.period}{'s' * (size != 1)} from "
        f"{series.when(series.start)} to {series.when(series.end)}, {total}with a peak of {values.max():,.0f} "
        f"({series.when(series.dates[values.argmax()])}). {series.origin} {series.attribution} "
        f"{f'Of these {series.period}s, {filled:,} had no figure of their own.' if filled else ''}".split()
    )


def load_all_places(source: str | Path = "bundled", kind: str | None = "cases", **hints: Any) -> dict[str, Series]:
    """Every place that has usable counts, by name, from one reading of the source.

    Wholes come with their parts: ``Canada`` and ``Ontario, Canada``; the states and ``United States``.
    The arguments are those of `load_series`.

    >>> len(load_all_places("bundled", "deaths"))
    52
    """
    checked = Hints(kind, **hints)
    if _is_bundled(source):
        return _bundled(kind)
    return _read(source, checked).all_series()


def population_of(place: str, source: str | Path | None = None) -> float | None:
    """How many people live in a place, or None if that is not known.

    The figure comes from ``source`` (a file of counts, or the Johns Hopkins lookup table), else from a lookup
    table beside it, else from the bundled figures. With no source, Georgia and CA are US states.

    >>> population_of("Michigan")
    9986857.0
    """
    if source is not None and not _is_bundled(source):
        from courseware.data.reading.lookup import populations_in

        path = _path(source, None)
        if table := populations_in(path):
            if matches(place, table):
                return table[find(place, table, path.name)]
        else:
            file = _read(path, Hints())
            if () in file.places or matches(place, file.places):
                return file.population(file.find(place), place)
    return bundled_population(place, "state") or bundled_population(place, "country")
