"""Cell addresses and the values that a cell can hold. Rows and columns count from 1."""

from dataclasses import dataclass
from datetime import date
from functools import cache

__all__: list[str] = []

Position = tuple[int, int]
Address = tuple[str, int, int]


@dataclass(frozen=True)
class Fault:
    """An error value, such as ``#DIV/0!``."""

    code: str


CIRCULAR = Fault("#CIRC!")
UNKNOWN_FUNCTION = Fault("#NAME?")

Value = float | str | bool | Fault | None


# openpyxl has the next two, but importing it would double the time that a check takes to start.
@cache
def letters(column: int) -> str:
    """
    >>> letters(28)
    'AB'
    """
    before, last = divmod(column - 1, 26)
    return (letters(before) if before else "") + chr(ord("A") + last)


@cache
def column_number(name: str) -> int:
    """
    >>> column_number("ab")
    28
    """
    return (column_number(name[:-1]) * 26 if name[:-1] else 0) + ord(name[-1].upper()) - ord("A") + 1


def a1(row: int, column: int) -> str:
    return f"{letters(column)}{row}"


def absolute(row: int, column: int) -> str:
    return f"${letters(column)}${row}"


def position(cell: str) -> Position:
    """
    >>> position("C12")
    (12, 3)
    """
    name = cell.rstrip("0123456789")
    return int(cell[len(name) :]), column_number(name)


def quoted(sheet: str) -> str:
    return "'" + sheet.replace("'", "''") + "'"


def serial(day: date) -> float:
    """A date as a spreadsheet stores it."""
    return float(day.toordinal() - date(1899, 12, 30).toordinal())
