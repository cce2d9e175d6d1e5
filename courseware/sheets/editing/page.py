"""Putting contents into the XML of one worksheet."""

import math
import re
from bisect import bisect
from collections.abc import Mapping
from xml.etree.ElementTree import Element

from openpyxl.formula.translate import Translator
from openpyxl.worksheet.cell_range import CellRange

from courseware.errors import CoursewareError
from courseware.sheets.addresses import Position, a1, position
from courseware.sheets.editing.contents import Content, array_elements, as_stored
from courseware.sheets.editing.parts import children, new_child
from courseware.sheets.reading.tokens import tokens

__all__: list[str] = []

_LAST_ROW, _LAST_COLUMN, _LONGEST_TEXT, _LONGEST_FORMULA = 1_048_576, 16_384, 32_767, 8_192
_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def put_contents(tree: Element, edits: Mapping[Position, Content]) -> None:
    page = _Page(tree)
    page.unshare_formulas()
    for at, content in {**page.arrays_touched_by(edits), **edits}.items():
        _fill(page.cell(at), content)
    for extent in children(tree, "dimension"):
        rows, columns = zip((1, 1), *page.cells, strict=True)
        extent.set("ref", f"A1:{a1(max(rows), max(columns))}")


class _Page:
    def __init__(self, tree: Element) -> None:
        (self.data,) = children(tree, "sheetData")
        self.rows: dict[int, Element] = {}
        self.cells: dict[Position, Element] = {}
        number = 0
        for row in self.data:
            number, column = int(row.get("r") or number + 1), 0
            self.rows[number] = row
            row.set("r", str(number))
            for cell in children(row, "c"):
                column = position(cell.attrib["r"])[1] if "r" in cell.attrib else column + 1
                cell.set("r", a1(number, column))
                self.cells[number, column] = cell
        self.formulas = {at: found[0] for at, cell in self.cells.items() if (found := children(cell, "f"))}

    def cell(self, at: Position) -> Element:
        number, column = at
        if not (0 < number <= _LAST_ROW and 0 < column <= _LAST_COLUMN):
            raise CoursewareError("That reaches past the edge of the sheet; undo it.")
        if number not in self.rows:
            self.rows[number] = new_child(self.data, "row", {"r": str(number)}, bisect(sorted(self.rows), number))
        if at not in self.cells:
            row = self.rows[number]
            row.attrib.pop("spans", None)
            before = sum(position(cell.attrib["r"]) < at for cell in children(row, "c"))
            self.cells[at] = new_child(row, "c", {"r": a1(*at)}, before)
        return self.cells[at]

    def unshare_formulas(self) -> None:
        """Excel stores a filled formula once, in its first cell; editing that cell would change them all."""
        shared = {at: formula for at, formula in self.formulas.items() if formula.get("t") == "shared"}
        firsts = {each.get("si"): Translator(f"={each.text}", a1(*at)) for at, each in shared.items() if each.text}
        for at, formula in shared.items():
            formula.text = formula.text or firsts[formula.get("si")].translate_formula(a1(*at))[1:]
            formula.attrib.clear()

    def arrays_touched_by(self, edits: Mapping[Position, Content]) -> dict[Position, Content]:
        elements: dict[Position, Content] = {}
        for formula in self.formulas.values():
            if formula.get("t") == "array" and any(at in edits for at in CellRange(formula.get("ref")).cells):
                elements.update(array_elements(f"={formula.text}", formula.attrib["ref"]))
        return elements


def _fill(cell: Element, content: Content) -> None:
    cell.attrib = {key: value for key, value in cell.items() if key in ("r", "s")}
    del cell[:]
    if isinstance(content, str):
        _fill_with_words(cell, _NOT_IN_XML.sub("", content))
    elif isinstance(content, bool):
        cell.set("t", "b")
        new_child(cell, "v").text = str(int(content))
    elif content is not None and math.isfinite(content):
        new_child(cell, "v").text = repr(content)


def _fill_with_words(cell: Element, content: str) -> None:
    """A formula that cannot be read is kept as text, since Excel would refuse the whole file for it."""
    is_array = content.startswith("{")
    typed = content[1:-1] if is_array else content
    if typed.startswith("=") and len(typed) < _LONGEST_FORMULA and tokens(typed):
        new_child(cell, "f", {"t": "array", "ref": cell.attrib["r"]} if is_array else {}).text = as_stored(typed)
    else:
        cell.set("t", "inlineStr")
        text = new_child(new_child(cell, "is"), "t", {"xml:space": "preserve"})
        text.text = typed.removeprefix("'")[:_LONGEST_TEXT]
