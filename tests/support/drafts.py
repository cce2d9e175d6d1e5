"""A workbook as plain dictionaries, quick to edit and to save. It shares no code with the package's reader."""

import io
import re
import zipfile
from copy import copy
from dataclasses import dataclass, field
from datetime import datetime
from functools import cache
from xml.sax.saxutils import escape, quoteattr

from openpyxl import load_workbook
from openpyxl.formula.translate import Translator
from openpyxl.utils import column_index_from_string, get_column_letter
from openpyxl.utils.datetime import to_excel
from openpyxl.worksheet.cell_range import CellRange

from courseware.lessons import find_lesson
from courseware.sheets.placement import as_written
from courseware.sheets.writing import workbook_bytes
from tests.support.once import made_once

MAIN = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"'
OFFICE = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
PACKAGE = "http://schemas.openxmlformats.org/package/2006"
TYPES = "application/vnd.openxmlformats-officedocument.spreadsheetml"
CELL = re.compile(r"(?<![\w.])(\$?)([A-Z]{1,3})(\$?)(\d+)(?![\w(])")


def a1(row, column):
    return f"{get_column_letter(column)}{row}"


@cache
def book_of(lesson_id):
    return find_lesson(lesson_id).edition().content.book


@cache
def written(lesson_id, solved):
    def write(path):
        path.write_bytes(workbook_bytes(book_of(lesson_id), solved=solved))

    return made_once(f"{lesson_id}-{solved}.xlsx", write).read_bytes()


def unfitted(lesson_id):
    """The solved workbook, with its inputs as they were handed out."""
    draft = draft_of(lesson_id)
    for sheet in book_of(lesson_id).sheets:
        draft.sheets[sheet.name] |= {as_written(sheet).cells[symbol]: value for symbol, value in sheet.values.items()}
    return draft


@cache
def _loaded(lesson_id, solved):
    return Draft.load(written(lesson_id, solved))


def draft_of(lesson_id, solved=True):
    original = _loaded(lesson_id, solved)
    return Draft({name: copy(cells) for name, cells in original.sheets.items()}, copy(original.names))


@dataclass
class Draft:
    sheets: dict
    names: dict
    saved_values: dict = field(default_factory=dict)
    arrays: dict = field(default_factory=dict)
    tables: dict = field(default_factory=dict)
    shares_formulas: bool = False
    has_macros: bool = False
    error_type: str = "e"

    @classmethod
    def load(cls, content):
        workbook = load_workbook(io.BytesIO(content))
        sheets = {
            page.title: {
                place: to_excel(cell.value) if isinstance(cell.value, datetime) else cell.value
                for place, cell in page._cells.items()
                if cell.value is not None
            }
            for page in workbook
        }
        names = {(None, name): each.attr_text for name, each in workbook.defined_names.items()}
        names |= {(page.title, name): each.attr_text for page in workbook for name, each in page.defined_names.items()}
        return cls(sheets, names)

    def find(self, label):
        return next((name, at) for name, cells in self.sheets.items() for at, text in cells.items() if text == label)

    def answer(self, label, value):
        sheet, (row, column) = self.find(label)
        self.sheets[sheet][row, column + 1] = value

    def edit_formulas(self, sheet, change):
        cells = self.sheets[sheet]
        cells |= {at: change(text) for at, text in cells.items() if isinstance(text, str) and text.startswith("=")}

    def insert(self, sheet, row=10**9, column=10**9):
        """Insert a row or a column, and move the references as a spreadsheet program does."""

        def shift(text):
            def one(match):
                number = column_index_from_string(match[2])
                letter = get_column_letter(number + (number >= column))
                return f"{match[1]}{letter}{match[3]}{int(match[4]) + (int(match[4]) >= row)}"

            return CELL.sub(one, text)

        self.sheets[sheet] = {(r + (r >= row), c + (c >= column)): v for (r, c), v in self.sheets[sheet].items()}
        self.edit_formulas(sheet, shift)
        self.names |= {key: shift(text) for key, text in self.names.items() if text.startswith(f"'{sheet}'!")}

    def delete(self, sheet, row):
        """Delete a row as a spreadsheet program does: ranges shrink, and references to it become #REF!."""

        def shift(text):
            def one(match):
                number, is_start, is_end = int(match[4]), text[match.end() :][:1] == ":", text[match.start() - 1] == ":"
                if number == row and not (is_start or is_end):
                    return "#REF!"
                return f"{match[1]}{match[2]}{match[3]}{number - (number > row or (number == row and is_end))}"

            return CELL.sub(one, text)

        self.sheets[sheet] = {(r - (r > row), c): v for (r, c), v in self.sheets[sheet].items() if r != row}
        self.edit_formulas(sheet, shift)
        self.names |= {key: shift(text) for key, text in self.names.items() if text.startswith(f"'{sheet}'!")}

    def copy_sheet(self, sheet, name, with_names=True):
        """Excel gives a copy names of its own. Other programs leave them pointing at the original."""
        self.sheets[name] = dict(self.sheets[sheet])
        own = {key[1]: text for key, text in self.names.items() if text.startswith(f"'{sheet}'!")}
        self.names |= {(name, key): text.replace(sheet, name) if with_names else text for key, text in own.items()}

    def rename(self, old, new):
        self.sheets = {new if name == old else name: cells for name, cells in self.sheets.items()}
        quoted = new.replace("'", "''")
        self.names = {
            (new if scope == old else scope, name): text.replace(f"'{old}'!", f"'{quoted}'!")
            for (scope, name), text in self.names.items()
        }

    def save(self, path):
        order = list(self.sheets)
        sheets = "".join(f'<sheet name={quoteattr(s)} sheetId="{n}" r:id="s{n}"/>' for n, s in enumerate(order, 1))
        names = "".join(
            f'<definedName name="{name}"'
            + (f' localSheetId="{order.index(scope)}"' if scope else "")
            + f">{escape(text)}</definedName>"
            for (scope, name), text in self.names.items()
        )
        kind = "application/vnd.ms-excel.sheet.macroEnabled" if self.has_macros else f"{TYPES}.sheet"
        types = {"xl/workbook.xml": f"{kind}.main+xml"}
        parts = {
            "_rels/.rels": relations([("w", "officeDocument", "xl/workbook.xml")]),
            "xl/workbook.xml": f'<workbook {MAIN} xmlns:r="{OFFICE}"><sheets>{sheets}</sheets>'
            + (f"<definedNames>{names}</definedNames>" if names else "")
            + "</workbook>",
            "xl/_rels/workbook.xml.rels": relations(
                [(f"s{n}", "worksheet", f"worksheets/sheet{n}.xml") for n in range(1, len(order) + 1)]
            ),
        }
        for n, sheet in enumerate(order, 1):
            parts[f"xl/worksheets/sheet{n}.xml"] = self._sheet_xml(sheet)
            types[f"xl/worksheets/sheet{n}.xml"] = f"{TYPES}.worksheet+xml"
            if sheet in self.tables:
                parts[f"xl/worksheets/_rels/sheet{n}.xml.rels"] = relations([("t", "table", f"../tables/table{n}.xml")])
                parts[f"xl/tables/table{n}.xml"] = table_xml(n, *self.tables[sheet])
                types[f"xl/tables/table{n}.xml"] = f"{TYPES}.table+xml"
        if self.has_macros:
            parts["xl/vbaProject.bin"] = "not a real macro"
        parts["[Content_Types].xml"] = (
            f'<Types xmlns="{PACKAGE}/content-types">'
            '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
            + "".join(f'<Override PartName="/{part}" ContentType="{kind}"/>' for part, kind in types.items())
            + "</Types>"
        )
        with zipfile.ZipFile(path, "w") as archive:
            for name, text in parts.items():
                archive.writestr(name, text)
        return path

    def _sheet_xml(self, sheet):
        shared = self._shared(sheet) if self.shares_formulas else {}
        rows = {}
        for at, content in sorted(self.sheets[sheet].items()):
            if content is not None:
                rows.setdefault(at[0], []).append(self._cell_xml(sheet, at, content, shared.get(at)))
        data = "".join(f'<row r="{row}">{"".join(cells)}</row>' for row, cells in rows.items())
        table = '<tableParts count="1"><tablePart r:id="t"/></tableParts>' * (sheet in self.tables)
        return f'<worksheet {MAIN} xmlns:r="{OFFICE}"><sheetData>{data}</sheetData>{table}</worksheet>'

    def _cell_xml(self, sheet, at, content, shared):
        start = f'<c r="{a1(*at)}"'
        if not isinstance(content, str):
            return f"{start}><v>{float(content)!r}</v></c>"
        if not content.startswith("="):
            return f'{start} t="inlineStr"><is><t xml:space="preserve">{escape(content)}</t></is></c>'
        array = f' t="array" ref="{self.arrays[sheet, at]}"' if (sheet, at) in self.arrays else ""
        formula = shared or f"<f{array}>{escape(content[1:])}</f>"
        saved = self.saved_values.get((sheet, at))
        if isinstance(saved, str):
            return f'{start} t="{self.error_type}">{formula}<v>{saved}</v></c>'
        return f"{start}>{formula}" + ("" if saved is None else f"<v>{float(saved)!r}</v>") + "</c>"

    def _shared(self, sheet):
        """Each fill-down as Excel saves it: the formula once, and a pointer to it in the cells below."""
        cells, shared = self.sheets[sheet], {}
        for (top, column), text in sorted(cells.items()):
            if (top, column) not in shared and isinstance(text, str) and text.startswith("="):
                filled, bottom = Translator(text, a1(top, column)), top
                while cells.get((bottom + 1, column)) == filled.translate_formula(a1(bottom + 1, column)):
                    bottom += 1
                pointer = f'<f t="shared" si="{len(shared)}"'
                shared |= {(row, column): f"{pointer}/>" for row in range(top, bottom + 1)}
                shared[top, column] = f'{pointer} ref="{a1(top, column)}:{a1(bottom, column)}">{escape(text[1:])}</f>'
        return shared


def relations(links):
    items = "".join(f'<Relationship Id="{key}" Type="{OFFICE}/{kind}" Target="{path}"/>' for key, kind, path in links)
    return f'<Relationships xmlns="{PACKAGE}/relationships">{items}</Relationships>'


def table_xml(number, name, cells, headers):
    columns = "".join(f'<tableColumn id="{n}" name="{header}"/>' for n, header in enumerate(headers, 1))
    return (
        f'<table {MAIN} id="{number}" name="{name}" displayName="{name}" ref="{cells}">'
        f'<tableColumns count="{len(headers)}">{columns}</tableColumns></table>'
    )


def solver_cells(page, name="solver_adj"):
    """The labels of the cells that one of Solver's stored names lists."""
    stored = page.defined_names.get(name)
    areas = [CellRange(area) for area in stored.attr_text.split(",")] if stored else []
    return {page.cell(row, column - 1).value for area in areas for row, column in area.cells}
