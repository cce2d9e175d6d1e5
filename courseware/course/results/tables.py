"""The grades as tables: grades.csv and term.csv for programs, and term.xlsx for people."""

import io
from collections.abc import Sequence
from typing import Any

from courseware.course.results.standings import Row
from courseware.course.results.term import Term
from courseware.course.storage import csv_text, fingerprint, write_whole

__all__: list[str] = []

Table = list[Sequence[Any]]


def write_tables(term: Term) -> None:
    results = term.course.results
    tables: dict[str, Table] = {
        "term": _term_table(term),
        "grades": [Row._fields, *(each.row for each in term.standings)],
    }
    for name, table in tables.items():
        write_whole(results / f"{name}.csv", as_csv(table))
    version = fingerprint(repr(tables))
    if term.course.recall("workbook", "") != version or not (results / "term.xlsx").exists():
        term.course.remember("workbook", "")
        write_whole(results / "term.xlsx", _workbook(tables))
        term.course.remember("workbook", version)


def as_csv(table: Table) -> str:
    return csv_text([f"{cell:g}" if isinstance(cell, float) else cell for cell in row] for row in table)


def _term_table(term: Term) -> Table:
    """A lesson counts towards the maximum once anyone has handed it in, unless the student is excused from it."""
    lessons = list(term.course.lessons)
    standings = {(each.person, each.lesson): each for each in term.standings}
    begun, excused = {lesson for _, lesson in standings}, {lesson: term.excused(lesson) for lesson in lessons}
    table: Table = [["student", "name", *lessons, "total", "max_total", "pending", "missing"]]
    for person in sorted(term.roster.people, key=lambda each: each.id):
        own = {lesson: standings[person, lesson].row for lesson in lessons if (person, lesson) in standings}
        owed = [lesson for lesson in lessons if lesson in begun and person not in excused[lesson]]
        cells = ["EX" if person in excused[each] else own[each].score if each in own else None for each in lessons]
        totals = [[row.score or 0 for row in own.values()], map(term.most, owed), [row.pending for row in own.values()]]
        missing = " ".join(lesson for lesson in owed if lesson not in own)
        table.append([person.id, person.name, *cells, *(round(sum(each), 4) for each in totals), missing])
    return table


def _workbook(tables: dict[str, Table]) -> bytes:
    from openpyxl import Workbook
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
    from openpyxl.styles import Font

    book, buffer = Workbook(), io.BytesIO()
    book.remove(book.worksheets[0])
    for name, table in tables.items():
        sheet = book.create_sheet(name.capitalize())
        for row, values in enumerate(table, 1):
            for column, value in enumerate(values, 1):
                if isinstance(value, str) and value:
                    sheet.cell(row, column, ILLEGAL_CHARACTERS_RE.sub("", value)).data_type = "s"  # never a formula
                elif value != "":
                    sheet.cell(row, column, value)
        for heading, values in zip(sheet[1], zip(*table, strict=True), strict=True):
            heading.font = Font(bold=True)
            sheet.column_dimensions[heading.column_letter].width = min(max(len(str(each)) for each in values) + 3, 60)
        sheet.freeze_panes = "B2"
    book.save(buffer)
    return buffer.getvalue()
