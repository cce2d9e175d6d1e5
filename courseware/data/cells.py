"""The text and the numbers in a table's cells, however they are spelt."""

import re
import unicodedata
from collections.abc import Iterable

from courseware.errors import CoursewareError

__all__: list[str] = []

BLANKS = frozenset({"", "-", "–", "—", ".", "..", "x", "na", "n/a", "#n/a", "nan", "null", "none", "\\n"})
_SHAPE = str.maketrans("23456789", "11111111")
_INVISIBLE = dict.fromkeys(map(ord, "\0\ufeff\u200b\u200e\u200f"))
_FOOTNOTE = re.compile(r"(?<=\d) ?([*†‡§¹²³⁴-⁹]+|\[\w\])\s*$")


def _number_pattern(point: str, group: str) -> re.Pattern[str]:
    # Groups of two allow for lakhs and crores: 1,23,456.
    grouped = rf"[1-9]\d{{0,2}}(?:[{group} '’]\d{{2,3}})*[{group} '’]\d{{3}}"
    decimals = rf"(?:[{point}]\d*)?"
    return re.compile(rf"[-+−]?(?:\d+{decimals}(?:[eE][-+]?\d{{1,2}})?|{grouped}{decimals})")


_NUMBER = {".": _number_pattern(".", ","), ",": _number_pattern(",", ".")}


def tidy(cell: str) -> str:
    """``cell`` trimmed, with wide letters and no-break spaces made plain, and no invisible marks or figure's footnote.

    >>> tidy("701*"), tidy("701²")
    ('701', '701')
    """
    if not cell.isascii() or "\0" in cell or "*" in cell or "[" in cell:
        cell = unicodedata.normalize("NFKC", _FOOTNOTE.sub("", cell)).translate(_INVISIBLE)
    return " ".join(cell.split())


def is_number(text: str) -> bool:
    return any(pattern.fullmatch(text) for pattern in _NUMBER.values())


def decimal_mark(texts: Iterable[str], separator: str, name: str) -> str:
    """The decimal mark of a column of numbers, in a file whose fields ``separator`` divides.

    >>> decimal_mark(["12", "1.234"], ";", "cases.csv")
    ','
    """
    shapes = {text.translate(_SHAPE): text for text in texts if "." in text or "," in text}
    possible = {text: [mark for mark in ".," if _NUMBER[mark].fullmatch(text)] for text in shapes.values()}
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


def to_number(text: str, mark: str) -> float:
    """The value of ``text``: NaN for a blank, infinity for what is no number.

    >>> to_number("1 234,5", ",")
    1234.5
    """
    if text.removesuffix(".0").isdecimal() and len(text) < 16:
        return float(text)
    if text.lower() in BLANKS:
        return float("nan")
    if len(text) > 40 or not _NUMBER[mark].fullmatch(text):
        return float("inf")
    digits = re.sub(rf"[^\deE+\-{mark}]", "", text.replace("−", "-"))
    return float(digits.replace(mark, "."))
