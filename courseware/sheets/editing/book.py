"""An .xlsx file with some cells changed. Its names, styles and Solver's set-up are not even read."""

import re
from collections.abc import Mapping
from contextlib import suppress

from courseware.errors import CoursewareError
from courseware.sheets.addresses import Address
from courseware.sheets.editing.contents import Content
from courseware.sheets.editing.page import put_contents
from courseware.sheets.editing.parts import (
    WORKBOOK,
    Parts,
    children,
    drop_calculation_chain,
    packed,
    sheet_parts,
    tree_of,
    unpacked,
    xml_of,
)
from courseware.sheets.writing.cached_values import CHART_VALUES, with_cached_values

__all__: list[str] = []

_SAVED_VALUE = re.compile(rb"(</(?:\w+:)?f>|<(?:\w+:)?f\b[^<>]*/>)\s*<((?:\w+:)?v)\b[^<>/]*>[^<]*</\2>")


def with_edits(content: bytes, edits: Mapping[Address, Content]) -> bytes:
    parts = unpacked(content)
    for sheet, name in sheet_parts(parts).items():
        if own := {(row, column): new for (page, row, column), new in edits.items() if page == sheet}:
            tree = tree_of(parts[name])
            put_contents(tree, own)
            parts[name] = xml_of(tree)
        parts[name] = _SAVED_VALUE.sub(rb"\1", parts[name])
    # A chart's own copy of its numbers would now be stale. Spreadsheet programs make it anew.
    parts |= {name: CHART_VALUES.sub(b"", part) for name, part in parts.items() if name.startswith("xl/charts/")}
    drop_calculation_chain(parts)
    _ask_for_recalculation(parts)
    edited = packed(parts)
    # Where the values cannot be computed here, none is better than a stale one.
    with suppress(CoursewareError):
        return with_cached_values(edited)
    return edited


def _ask_for_recalculation(parts: Parts) -> None:
    tree = tree_of(parts[WORKBOOK])
    for settings in children(tree, "calcPr"):
        if settings.get("fullCalcOnLoad") != "1":
            settings.set("fullCalcOnLoad", "1")
            parts[WORKBOOK] = xml_of(tree)
