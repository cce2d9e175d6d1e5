"""How a workbook is described, written, read back and recalculated. Nothing here knows about epidemics."""

from courseware.sheets.description import Book, Chart, Column, Fit, Parameter, Question, Result, Sheet
from courseware.sheets.personal import Challenge, PersonalNumber

__all__ = [
    "Book",
    "Challenge",
    "Chart",
    "Column",
    "Fit",
    "Parameter",
    "PersonalNumber",
    "Question",
    "Result",
    "Sheet",
]
