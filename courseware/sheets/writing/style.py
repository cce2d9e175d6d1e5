"""The look of a workbook."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.worksheet.worksheet import Worksheet

from courseware.sheets.writing.rounding import settled

__all__: list[str] = []

Look = dict[str, Any]


def fill(colour: str) -> PatternFill:
    return PatternFill("solid", start_color=colour, end_color=colour)


def _font(size: int = 11, colour: str = "1A1A1A", **more: bool) -> Font:
    return Font(name="Calibri", size=size, color=colour, **more)


_NAVY = "1F3A5F"
_LINE = Side(style="thin", color="C9CED6")
_BOX = Border(left=_LINE, right=_LINE, top=_LINE, bottom=_LINE)
_WRAPPED = Alignment(wrap_text=True, vertical="top", horizontal="left")
_CENTRED = Alignment(wrap_text=True, vertical="center", horizontal="center")

TITLE: Look = {"font": _font(16, _NAVY, bold=True)}
SMALL: Look = {"font": _font(9, "666666")}
NOTE: Look = {"font": _font(9, "444444"), "alignment": _WRAPPED}
PLAIN: Look = {}
SYMBOL: Look = {"font": _font(bold=True), "alignment": Alignment(shrink_to_fit=True)}
FITTED: Look = {"font": _font(9), "alignment": Alignment(shrink_to_fit=True, indent=1, horizontal="left")}
PROSE: Look = {"alignment": _WRAPPED}
LABEL: Look = {"font": _font(bold=True), "alignment": _WRAPPED}
BAR: Look = {"font": _font(colour="FFFFFF", bold=True), "fill": fill(_NAVY)}
HEADER: Look = BAR | {"alignment": Alignment(horizontal="center")}
MEANING: Look = {"font": _font(9), "fill": fill("E8EDF4"), "alignment": _CENTRED}
COUNTER: Look = {"font": _font(10, "555555"), "fill": fill("E8EDF4"), "alignment": Alignment(horizontal="center")}
LAMP: Look = {"font": _font(9, "555555", bold=True), "alignment": Alignment(horizontal="center")}
# A number that grows when an input changes shrinks to fit its cell, rather than turn into ####.
NUMBER: Look = {"alignment": Alignment(shrink_to_fit=True)}
INPUT: Look = NUMBER | {"fill": fill("DDEBF7"), "border": _BOX}
TO_FILL: Look = NUMBER | {"fill": fill("FFF8D6"), "border": _BOX}
ANSWER: Look = TO_FILL | PROSE

# Okabe and Ito's colour-blind-safe palette, each colour backed by a dash.
LINES = [
    ("0072B2", "solid"),
    ("D55E00", "dash"),
    ("009E73", "sysDot"),
    ("CC79A7", "dashDot"),
    ("E69F00", "lgDash"),
]
DOTS = [("555555", "circle"), ("56B4E9", "diamond"), ("E69F00", "triangle")]


def put(page: Worksheet, row: int, column: int, value: Any, look: Look = PLAIN, number_format: str = "") -> None:
    """Write a number, a date or a formula."""
    cell = page.cell(row, column, value)
    for attribute, setting in look.items():
        setattr(cell, attribute, setting)
    if number_format:
        cell.number_format = number_format


def put_text(page: Worksheet, row: int, column: int, text: str, look: Look = PLAIN) -> None:
    """Write text that stays text, even if it starts with an equals sign."""
    put(page, row, column, ILLEGAL_CHARACTERS_RE.sub("", text) or None, look)
    if text:
        page.cell(row, column).data_type = "s"


def lines_needed(text: str, width: float) -> int:
    """Rows do not grow by themselves in a generated file, so their height is estimated."""
    return sum(max(1, math.ceil(len(line) / width)) for line in text.split("\n"))


def format_for(values: ArrayLike) -> str:
    """A number format that suits these values. It has no conditions, since those can hide a minus sign."""
    sizes = np.abs(settled(values))
    sizes = sizes[np.isfinite(sizes)]
    largest = sizes.max(initial=0)
    if largest < 1e3 and np.all(sizes == sizes.round()):
        return "General"
    if not 1e-3 <= largest < 1e10:
        return "0.00E+00"
    usual = np.median(sizes)
    return "#,##0" if usual >= 1e3 or largest >= 1e6 else "#,##0.00" if largest >= 20 else "0.0000"
