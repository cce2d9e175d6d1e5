"""Dates and numbers, however a table spells them."""

import re
from collections.abc import Collection, Iterable
from contextlib import suppress
from datetime import date, timedelta

from courseware.errors import CoursewareError

__all__: list[str] = []

BLANKS = frozenset({"", "-", "–", "—", "na", "n/a", "#n/a", "nan", "null", "none"})

_TIME = re.compile(r"[T ,]+\d{1,2}:\d\d[\d:.+\- a-zA-Z]*$")
_YEAR_FIRST = re.compile(r"(\d{4})[-/.年] ?(\d{1,2})[-/.月] ?(\d{1,2})[.日]?|(\d{4})(\d\d)(\d\d)")
_YEAR_LAST = re.compile(r"(\d{1,2})[-/.] ?(\d{1,2})[-/.] ?(\d{4}|\d\d)")
_SERIAL = re.compile(r"([2-5]\d{4})(?:[.,]\d+)?")
_SERIAL_ZERO = date(1899, 12, 30)
_MONTHS = "january february march april may june july august september october november december"
_MONTH_NUMBER = {name[:size]: n for n, name in enumerate(_MONTHS.split(), 1) for size in (3, 4, 9)}


def _number_pattern(point: str, group: str) -> re.Pattern[str]:
    # Groups of two allow for lakhs and crores: 1,23,456.
    grouped = rf"[1-9]\d{{0,2}}(?:[{group} '’]\d{{2,3}})*[{group} '’]\d{{3}}"
    decimals = rf"(?:[{point}]\d*)?"
    return re.compile(rf"[-+−]?(?:\d+{decimals}(?:[eE][-+]?\d{{1,2}})?|{grouped}{decimals})")


_NUMBER = {".": _number_pattern(".", ","), ",": _number_pattern(",", ".")}


def _year(digits: str) -> int:
    year = int(digits)
    return year if len(digits) == 4 else year + (2000 if year < 69 else 1900)


def _with_month_name(text: str) -> date | None:
    months = [_MONTH_NUMBER[word] for word in re.findall("[a-z]+", text.lower()) if word in _MONTH_NUMBER]
    numbers = re.findall(r"\d+", text)
    if len(months) != 1 or len(numbers) != 2:
        return None
    year, day = numbers if len(numbers[0]) == 4 else numbers[::-1]
    return date(_year(year), months[0], int(day)) if len(year) in (2, 4) else None


def to_date(text: str, order: str) -> date | None:
    """The day that ``text`` names, if any; ``order`` is ``"dmy"`` or ``"mdy"``.

    >>> {to_date(text, "dmy") for text in ["2020-03-01", "1.3.20", "Sun, March 1st, 2020", "43891"]}
    {datetime.date(2020, 3, 1)}
    """
    text = _TIME.sub("", text)
    with suppress(ValueError, OverflowError):
        if match := _YEAR_FIRST.fullmatch(text):
            return date(*(int(part) for part in match.groups() if part))
        if match := _YEAR_LAST.fullmatch(text):
            day, month = (match[1], match[2]) if order == "dmy" else (match[2], match[1])
            return date(_year(match[3]), int(month), int(day))
        if match := _SERIAL.fullmatch(text):
            return _SERIAL_ZERO + timedelta(days=int(match[1]))
        return _with_month_name(text)
    return None


def is_date(text: str) -> bool:
    """Whether ``text`` can be read as a day. A spreadsheet's serial number is a number too."""
    return bool(to_date(text, "dmy") or to_date(text, "mdy"))


def is_number(text: str) -> bool:
    return any(pattern.fullmatch(text) for pattern in _NUMBER.values())


def date_order_of(texts: Collection[str], name: str) -> str:
    """Whether the day or the month comes first in the file ``name``; refused if nothing shows which."""
    readings = [(text, to_date(text, "dmy"), to_date(text, "mdy")) for text in texts]
    day_first = [text for text, dmy, mdy in readings if dmy and not mdy]
    month_first = [text for text, dmy, mdy in readings if mdy and not dmy]
    if day_first and month_first:
        raise CoursewareError(
            f"{name} has both {day_first[0]} (day first) and {month_first[0]} (month first); "
            "write all its dates one way."
        )
    doubtful = [text for text, dmy, mdy in readings if dmy != mdy]
    if doubtful and not day_first and not month_first:
        raise CoursewareError(
            f"The date {doubtful[0]} in {name} could have the day or the month first; "
            "add --date-order dmy or --date-order mdy."
        )
    return "mdy" if month_first else "dmy"


def decimal_mark(texts: Iterable[str], separator: str, name: str) -> str:
    """The decimal mark of a column of numbers, in a file whose fields ``separator`` divides.

    >>> decimal_mark(["12", "1.234"], ";", "cases.csv")
    ','
    """
    marked = sorted({text for text in texts if "." in text or "," in text})
    possible = {text: [mark for mark in ".," if _NUMBER[mark].fullmatch(text)] for text in marked}
    proven = {marks[0]: text for text, marks in possible.items() if len(marks) == 1}
    if len(proven) == 2:
        raise CoursewareError(
            f"{name} has both {proven['.']} and {proven[',']}; write all its numbers with one decimal mark."
        )
    if proven:
        return next(iter(proven))
    # Counts are whole, so three digits after the region's usual thousands mark are thousands.
    usual = "," if separator == ";" else "."
    for text, marks in possible.items():
        if marks and usual in text:
            raise CoursewareError(
                f"The '{usual}' of {text} in {name} could mark decimals or thousands; "
                "save the counts as whole numbers without thousands separators."
            )
    return usual


def to_number(text: str, mark: str) -> float | None:
    """The value of ``text``: NaN for a blank, None for what is no number.

    >>> to_number("1 234,5", ",")
    1234.5
    """
    if text.isdecimal() and len(text) < 16:
        return float(text)
    if text.lower() in BLANKS:
        return float("nan")
    if len(text) > 40 or not _NUMBER[mark].fullmatch(text):
        return None
    digits = re.sub(rf"[^\deE+\-{mark}]", "", text.replace("−", "-"))
    return float(digits.replace(mark, "."))
