"""Workbooks of lesson 3 that need a person."""

import re

from courseware.sheets.placement import as_written
from tests.support.drafts import Draft, book_of
from tests.support.once import made_once
from tests.support.term import SIR, work

(SHEET, *_), COLUMN = book_of(SIR).sheets, "R_r"
PLACE = as_written(SHEET)
ENTRIES = [entry for entry in PLACE.entries(SHEET, SHEET.column(COLUMN)) if not entry.is_first]


def with_a_macro(draft):
    cells, solution = draft.sheets[SHEET.name], SHEET.solve(SHEET.values)[COLUMN]
    cells |= {entry[:2]: f"=RECOVERIES({cells[entry[:2]][1:]})" for entry in ENTRIES}
    draft.saved_values |= {(SHEET.name, entry[:2]): float(solution[entry.step]) for entry in ENTRIES}
    draft.has_macros = True


def with_an_input_replaced(draft):
    cells, at = draft.sheets[SHEET.name], PLACE.cells["tau_i"]
    cells[90, 2], cells[at] = 1 / cells[at], "=1/B90"
    cells |= {entry[:2]: re.sub(r"\btau_i\b", "(1/$B$90)", cells[entry[:2]]) for entry in ENTRIES}


def with_an_input_deleted(draft):
    draft.names = {key: text for key, text in draft.names.items() if key[1] != "tau_i"}
    cells = draft.sheets[SHEET.name]
    draft.sheets[SHEET.name] = {at: text for at, text in cells.items() if text != "tau_i"}
    draft.edit_formulas(SHEET.name, lambda text: re.sub(r"\btau_i\b", "$B${}".format(PLACE.cells["tau_i"][0]), text))


def edited(student, edit):
    """The files of a student whose right workbook was then edited."""

    def make(path):
        edit(draft := Draft.load(work(SIR, student)))
        draft.save(path)

    return {"work.xlsx": made_once(f"{edit.__name__} {student}.xlsx", make).read_bytes()}
