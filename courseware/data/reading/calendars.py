"""Dates, weeks and row numbers, as the ordinals of days. pandas 2 has no dates before 1677, so none are its own."""

import re
from collections.abc import Callable, Collection, Iterable
from contextlib import suppress
from datetime import date, datetime, timedelta
from functools import cache, lru_cache
from itertools import groupby

import numpy as np
from babel import Locale
from epiweeks import Week

from courseware.data.headings import says, unit_of, words
from courseware.data.hints import Hints
from courseware.data.series import ROW_ZERO
from courseware.errors import CoursewareError

__all__: list[str] = []

Stamp = tuple[int | None, int, int]
"""A year as written, which may have two digits or be absent; a month; a day."""
Days = tuple[dict[str, int], str, str]
"""The ordinal of each text that could be read; what was assumed; and what comes first, if the order matters."""

_LANGUAGES = "en en_GB fr de de_AT es pt it nl ca pl cs sv da nb fi ro hu el ru uk tr"
_TIME = re.compile(r"([T ,]+\d{1,2}:\d\d[\d:.+\- a-zA-Z]*|\.0)$")
_IN_FIGURES = re.compile(r"\d{1,4}([-/.年月] ?\d{1,4}){2}[.日]?|\d\d?/\d\d?|\d\d?\.\d\d?\.")
_DASH = re.compile(r" (?:to|au|bis|al?|-) |–|(?<=\d)-(?=[^\W\d]+\.? \d)|(?<=[^\W\d])-(?=\d\d? [^\W\d])")
_SERIAL = re.compile(r"([2-5]\d{4})([.,]\d+(e0)?)?")
# A month that was spelt out has become M3.
_FORMATS = ["%Y %m %d", "%d M%m %Y", "M%m %d %Y", "%Y M%m %d", "%d M%m", "M%m %d"]
_ORDERS = {
    "dmy": ["%d %m %Y", "%d %m %y", "%d %m", "%d M%m %y", "M%m %d %y"],
    "mdy": ["%m %d %Y", "%m %d %y", "%m %d", "%d M%m %y", "M%m %d %y"],
    "ymd": ["%y %m %d", "%y M%m %d"],
}
_WEEK = r"(?:k?w|wk|week|ew|s|se|sem|semaine|semana|woche|settimana)"
_YEAR_AND_WEEK = re.compile(rf"(?P<year>[12]\d{{3}}) ?{_WEEK}? ?(?P<week>\d\d?)")
_WEEK_AND_YEAR = re.compile(rf"{_WEEK}? ?(?P<week>\d\d?) (?P<year>[12]\d{{3}})")
_NUMBERED = re.compile(rf"(?:(?:{_WEEK}|d|day|j|jour|tag|d[ií]a|giorno)\.? ?)?(-?\d{{1,4}})(?:\.0)?", re.IGNORECASE)


@cache
def _names() -> dict[str, str]:
    """The words that a date may hold: months, and others that say nothing."""
    names = dict.fromkeys(["st", "nd", "rd", "th", "er", "o", "of", "de", "del", "den", "r", "week", "ending"], "")
    for locale in map(Locale.parse, reversed(_LANGUAGES.split())):
        for calendar, spelling in [(locale.days, ""), (locale.months, "M{}")]:
            for form in (calendar[use][size] for use in ("format", "stand-alone") for size in ("wide", "abbreviated")):
                for n, name in form.items():
                    word = (words(name).removeprefix("de ").split() or [""])[0]
                    names[word] = spelling.format(n) or names.get(word, "")
    return names | {"sept": "M9", "feira": "", "mrz": "M3"}


def _spelt(text: str) -> list[str]:
    """The parts of a date that names its month. The names take 25 MB, so they are not loaded for a mere heading."""
    numbers = [int(part) for part in re.findall(r"\d+", text)]
    if len(numbers) not in (1, 2) or min(numbers) > 31 or "_" in text or not re.search(r"[^\W\d]{3}", text):
        return []
    parts = [_names().get(part, part) for part in re.findall(r"\d+|[^\d ]+", words(text))]
    months = [n for n, part in enumerate(parts) if part.startswith("M")]
    return [part for n, part in enumerate(parts) if part and months and n not in months[:-1]]  # "mar" is Tuesday too.


@lru_cache(maxsize=20_000)
def _stamp(text: str, order: str) -> Stamp | None:
    """
    >>> {_stamp(text, "dmy") for text in ["2020-03-01", "1.3.2020", "Sun, March 1st, 2020", "1 de março de 2020"]}
    {(2020, 3, 1)}
    >>> _stamp("Feb 24 - Mar 1", "dmy")
    (None, 3, 1)
    """
    if len(text) > 60:
        return None
    for dash in _DASH.finditer(text):
        if _stamp(text[: dash.start()], order) and (last := _stamp(text[dash.end() :], order)):
            return last
    text = re.sub(r"^([12]\d{3})(\d\d)(\d\d)$", r"\1-\2-\3", _TIME.sub("", text))
    if serial := _SERIAL.fullmatch(text):
        return (date(1899, 12, 30) + timedelta(days=int(serial[1]))).timetuple()[:3]
    parts = re.findall(r"\d+", text) if _IN_FIGURES.fullmatch(text) else _spelt(text)
    for form in _FORMATS + _ORDERS[order] if parts else ():
        with suppress(ValueError):
            lacks_year = "y" not in form.lower()
            day = datetime.strptime(" ".join(parts) + "|2000" * lacks_year, form + "|%Y" * lacks_year)
            return None if lacks_year else day.year % 100 if "%y" in form else day.year, day.month, day.day
    return None


def is_date(text: str) -> bool:
    """Whether ``text`` can be read as a day. A spreadsheet's serial number is a number too."""
    return any(_stamp(text, order) for order in ("dmy", "mdy"))


def year_and_week(text: str) -> tuple[int, int] | None:
    """
    >>> {year_and_week(text) for text in ["2020-W05", "202005", "KW 5/2020"]}
    {(2020, 5)}
    """
    match = _YEAR_AND_WEEK.fullmatch(plain := words(text.removesuffix(".0"))) or _WEEK_AND_YEAR.fullmatch(plain)
    return (int(match["year"]), int(match["week"])) if match else None


def is_week(text: str) -> bool:
    """Whether ``text`` is a year's week, and could be no month or number."""
    return bool(re.search("[a-zA-Z]", text) and year_and_week(text))


def row_number(text: str) -> int | None:
    return int(match[1]) if (match := _NUMBERED.fullmatch(text)) else None


def years_of_weeks(years: Iterable[str], weeks: Iterable[str]) -> tuple[list[str], str]:
    """The year of each row's week, and a note. Some tables give the year of a date in that week instead.

    >>> years_of_weeks(["1994", "1995", "1995"], ["51", "52", "1"])[0]
    ['1994', '1994', '1995']
    """
    runs = [(*pair, len(list(rows))) for pair, rows in groupby(zip(years, weeks, strict=True))]
    at = [(0, 0), *((row_number(year) or 0, row_number(week) or 0) for year, week, _ in runs), (0, 0)]
    found, note = [], ""
    for (text, _, size), before, (year, week), after in zip(runs, at, at[1:], at[2:], strict=False):
        is_early = week >= 52 and (year - 1, 51) <= before < (year - 1, week) and after == (year, 1)
        is_late = week == 1 and before in ((year, 52), (year, 53)) and after in ((year + 1, 1), (year + 1, 2))
        if is_early or is_late:
            text = str(year + is_late - is_early)
            note = note or f"Week {week} of {year} stands at the turn of the year, so it is taken as {text}'s."
        found += [text] * size
    return found, note


def _opening(positions: list[int], cycle: int) -> int:
    """Where a run of positions on a cycle begins: after its widest gap, or else with the first listed."""
    ordered = sorted(set(positions))
    gaps = dict(zip(ordered, np.diff(ordered, prepend=ordered[-1] - cycle), strict=True))
    return max(positions, key=gaps.__getitem__)


def _order(texts: Collection[str], name: str) -> str:
    readings = [(text, _stamp(text, "dmy"), _stamp(text, "mdy")) for text in texts]
    day_first = [text for text, dmy, mdy in readings if dmy and not mdy]
    month_first = [text for text, dmy, mdy in readings if mdy and not dmy]
    if day_first and month_first:
        raise CoursewareError(
            f"{name} has both {day_first[0]} (day first) and {month_first[0]} (month first); "
            "write all its dates one way."
        )
    if not day_first and not month_first and (doubtful := [text for text, dmy, mdy in readings if dmy != mdy]):
        raise CoursewareError(
            f"The date {doubtful[0]} in {name} could have the day or the month first; "
            "add --date-order dmy or --date-order mdy."
        )
    return "mdy" if month_first else "dmy"


def _full_years(years: dict[str, int], hints: Hints) -> tuple[dict[str, int], str]:
    short, full = [year for year in years.values() if year < 100], [year for year in years.values() if year >= 100]
    if not short:
        return years, ""
    first, near = _opening(short, 100), hints.year or (full[0] if full else date.today().year - 48)
    start = near - 50 + (first - near + 50) % 100
    note = f"The year {first:02} is taken as {start}; for another century add, say, --year {start - 100}."
    years = {text: year if year >= 100 else start + (year - first) % 100 for text, year in years.items()}
    return years, "" if hints.year or full else note


def _dates(texts: Collection[str], heading: str, hints: Hints, name: str) -> Days:
    order = hints.date_order or _order(texts, name)
    stamps = {text: stamp for text in texts if (stamp := _stamp(text, order))}
    if wrong := [text for text in texts if text not in stamps and is_date(text)]:
        raise CoursewareError(f"{wrong[0]} in {name} is no date with --date-order {order}; drop that flag.")
    years, note = _full_years({text: year for text, (year, _, _) in stamps.items() if year is not None}, hints)
    if bare := {text: 31 * month + day for text, (year, month, day) in stamps.items() if year is None}:
        if not hints.year or years:
            cure = "write it as the others are" if years else "add --year with the year in which the table begins"
            raise CoursewareError(f"The date {next(iter(bare))} in {name} has no year; {cure}.")
        first = _opening(list(bare.values()), 372)
        years = {text: hints.year + (position < first) for text, position in bare.items()}
    days = {}
    for text, (_, month, day) in stamps.items():
        with suppress(ValueError):  # 29 February, in a year without one.
            days[text] = date(years[text], month, day).toordinal()
    matters = any(_stamp(text, "dmy") != _stamp(text, "mdy") for text in stamps)
    return days, note, {"dmy": "day", "mdy": "month", "ymd": "year"}[order] * matters


def _last_days(weeks: dict[str, tuple[int, int]], heading: str, hints: Hints) -> Days:
    readings: dict[str, dict[str, int]] = {"mmwr": {}, "iso": {}}
    for system, days in readings.items():
        for text, week in weeks.items():
            with suppress(ValueError):
                days[text] = Week(*week, "iso" if system == "iso" else "cdc").enddate().toordinal()
    # The two systems give a week 53 to different years: the wrong one lacks a week, or leaves a hole.
    merit = {system: (len(days), -np.ptp([*days.values()] or [0])) for system, days in readings.items()}
    said = [system for system in readings if says(system, heading)] or ["iso"] * any("-W" in text for text in weeks)
    system = hints.weeks or max(readings, key=lambda each: (merit[each][0], each in said, merit[each][1]))
    other, last = ("mmwr", "Sunday") if system == "iso" else ("iso", "Saturday")
    doubt = "" if hints.weeks else f"; --weeks {other} gives the other kind"
    note = f"Weeks are taken as {system.upper()} weeks, each dated by its last day, a {last}{doubt}."
    return readings[system], note, ""


def _weeks(texts: Collection[str], heading: str, hints: Hints, name: str) -> Days:
    return _last_days({text: week for text in texts if (week := year_and_week(text))}, heading, hints)


def _week_numbers(texts: Collection[str], heading: str, hints: Hints, name: str) -> Days:
    numbers = {text: n for text in texts if (n := row_number(text)) is not None}
    if not hints.year or not numbers:
        return {text: ROW_ZERO.toordinal() + 7 * n for text, n in numbers.items()}, "", ""
    first = _opening(list(numbers.values()), max(52, *numbers.values()))
    return _last_days({text: (hints.year + (n < first), n) for text, n in numbers.items()}, heading, hints)


def _day_numbers(texts: Collection[str], heading: str, hints: Hints, name: str) -> Days:
    days = {text: ROW_ZERO.toordinal() + n for text in texts if (n := row_number(text)) is not None}
    unsaid = not unit_of(heading)
    if unsaid and min(days.values(), default=0) > ROW_ZERO.toordinal() + 1000:
        raise CoursewareError(f"'{heading}' in {name} seems to hold years; use daily or weekly counts.")
    return days, f"'{heading}' is taken to count days; if it counts weeks, add --weeks mmwr." * unsaid, ""


CALENDARS: dict[str, Callable[[Collection[str], str, Hints, str], Days]] = {
    "dates": _dates,
    "weeks": _weeks,
    "week numbers": _week_numbers,
    "day numbers": _day_numbers,
}
"""For each way of telling time, what reads a column's texts, given its heading, the hints and the file's name."""
