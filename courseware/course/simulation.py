"""Simulated students, who hand in real notebooks and workbooks."""

import io
import re
from collections.abc import Callable
from pathlib import Path

import nbformat
import numpy as np
from nbformat import NotebookNode
from openpyxl import Workbook, load_workbook

from courseware.course.folder import Course
from courseware.course.handouts.notebooks import TEXT_STUB, role, solved_notebook, student_notebook
from courseware.course.storage import write_whole
from courseware.sheets.description import Book
from courseware.sheets.placement import as_written
from courseware.sheets.rules import formula, symbols_in
from courseware.sheets.stamp import ANSWER_LABEL, ID_LABEL, NAME_LABEL, START_SHEET
from courseware.sheets.writing import workbook_bytes
from courseware.sheets.writing.start_page import SAMPLE_ID

__all__: list[str] = []

CLASS = {"student01": "right", "student02": "partly right", "student03": "pasted numbers", "student04": "untouched"}


def simulate_class(course: Course, folder: Path) -> None:
    """Write a folder for each simulated student, with every lesson of the course."""
    for lesson_id, edition in course.editions.items():
        source = nbformat.read(course.source(lesson_id) / f"{lesson_id}.ipynb", as_version=4)
        book = edition.content.book
        solved = workbook_bytes(book, solved=True)
        for student, manner in CLASS.items():
            share = {"right": 1, "partly right": 0.75, "pasted numbers": 0.5, "untouched": 0}[manner]
            notebook = answered_notebook(source, student, share)
            slip = {"partly right": type_a_constant, "pasted numbers": paste_values}.get(manner)
            workbook = filled_workbook(book, solved, student, slip) if share else workbook_bytes(book)
            write_whole(folder / student / f"{lesson_id}.ipynb", nbformat.writes(notebook))
            write_whole(folder / student / f"{lesson_id}.xlsx", workbook)


def answered_notebook(source: NotebookNode, student: str, share: float = 1) -> NotebookNode:
    """The release notebook, with this share of its answers given, from the top."""
    notebook, solved = student_notebook(source), solved_notebook(source)
    pairs = [pair for pair in zip(notebook.cells, solved.cells, strict=True) if role(pair[0]) in ("answer", "written")]
    for cell, solution in pairs[: round(share * len(pairs))]:
        if role(cell) == "answer":
            cell.source = solution.source.replace(SAMPLE_ID, student)
        else:
            cell.source = cell.source.replace(TEXT_STUB, f"A simulated answer by {student}.")
    return notebook


def filled_workbook(
    book: Book, solved: bytes, student: str, slip: Callable[[Book, Workbook], None] | None = None
) -> bytes:
    """The solved workbook as this student's own, after a ``slip`` if one is given."""
    workbook, buffer = load_workbook(io.BytesIO(solved)), io.BytesIO()
    typed: dict[str, object] = {NAME_LABEL: f"{student} (simulated)", ID_LABEL: student}
    if book.challenge:
        typed[ANSWER_LABEL] = float(book.challenge.answer(book.challenge.numbers_for(student)))
    for label, answer in workbook[START_SHEET].iter_rows(max_col=2):
        if label.value in typed:
            answer.value = typed[label.value]
        elif any(answer.value == question.answer for question in book.questions):
            answer.value = "A simulated answer."
    if slip:
        slip(book, workbook)
    workbook.save(buffer)
    return buffer.getvalue()


def type_a_constant(book: Book, workbook: Workbook) -> None:
    """In the first column that uses an input, type its number."""
    for sheet in book.sheets:
        for column in sheet.columns:
            if column.points and (inputs := sorted(symbols_in(column.rule) & set(sheet.values) - {"dt"})):
                place, value = as_written(sheet), sheet.solved_values()[inputs[0]]
                rule = re.sub(rf"\b{inputs[0]}\b", f"{value:g}", column.rule)
                for entry in place.entries(sheet, column):
                    if not entry.is_first:
                        workbook[sheet.name].cell(entry.row, entry.column, formula(rule, sheet, place, entry))
                return


def paste_values(book: Book, workbook: Workbook) -> None:
    """Replace every column to be filled by its right numbers."""
    for sheet in book.sheets:
        solution = sheet.solve(sheet.solved_values())
        for column in (column for column in sheet.columns if column.points):
            table = np.asarray(solution[column.symbol], dtype=float).reshape(-1, column.width)
            for entry in as_written(sheet).entries(sheet, column):
                if not entry.is_first:
                    workbook[sheet.name].cell(entry.row, entry.column, float(table[entry.step, entry.across]))
