"""The line on every sheet that says what it is.

It is a visible cell because names, properties and hidden sheets may not survive other spreadsheet programs.
"""

import re
from typing import NamedTuple

from courseware.sheets.history import FORMAT_VERSION

__all__: list[str] = []

FITTED_ID = "fit"  # stands for the lesson in a workbook that has nothing to mark
START_SHEET, HINTS_SHEET, HANDOUT_SHEET = "Start", "Hints", "Handout"
NAME_LABEL, ID_LABEL, ANSWER_LABEL = "Your name", "Student id", "Challenge answer"
HANDOUT_LABEL = "What this workbook was made from. The checker reads it; please leave it as it is."

_STAMP = re.compile(r"epidemic-courseware \| (\S+) \| (.+?) \| format (\d+)(?: \| edition (\w+))?")


class Stamp(NamedTuple):
    book: str
    sheet: str
    format: int = FORMAT_VERSION
    edition: str = ""

    def __str__(self) -> str:
        edition = f" | edition {self.edition}" if self.edition else ""
        return f"epidemic-courseware | {self.book} | {self.sheet} | format {self.format}{edition}"


def read_stamp(text: str) -> Stamp | None:
    """
    >>> read_stamp(str(Stamp("03_sir", "Model")))
    Stamp(book='03_sir', sheet='Model', format=3, edition='')
    """
    found = _STAMP.fullmatch(text.strip())
    return Stamp(found[1], found[2], int(found[3]), found[4] or "") if found else None
