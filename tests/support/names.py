"""Defined names that Excel reads as an address in one of its languages."""

import re

from openpyxl import load_workbook

# The letters for row and column: English, German, French, Spanish, Dutch, Polish, Hungarian and Finnish.
PAIRS = ("RC", "ZS", "LC", "FC", "RK", "WK", "SO", "RS")
ADDRESS = re.compile(
    "|".join([r"[A-Z]{1,3}\d+", *(rf"({row}\d*)?({column}\d*)?" for row, column in PAIRS)]), re.IGNORECASE
)


def reserved_names(file):
    workbook = load_workbook(file)
    return {name for owner in (workbook, *workbook) for name in owner.defined_names if ADDRESS.fullmatch(name)}
