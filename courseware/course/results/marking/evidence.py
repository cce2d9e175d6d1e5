"""What is set beside a flag: the student's own formulas or code, and what was expected."""

from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import Any

from courseware.checking.judge.inputs import own_trial
from courseware.checking.locate.homes import PARKING_COLUMN, Located, beside, candidates
from courseware.checking.locate.items import Item
from courseware.checking.locate.work import Work
from courseware.checking.marks import DOUBTS, Finding, Mark
from courseware.course.cache import Cache
from courseware.course.folder import Course
from courseware.course.handouts.notebooks import BEGIN, END, check_id
from courseware.course.record.assessment import WORKBOOK_CELL, subject_of
from courseware.course.record.history import stored_copy
from courseware.course.results.docket import Case
from courseware.course.results.marking.access import source_cells
from courseware.course.results.marking.answers import answer_of
from courseware.errors import CoursewareError
from courseware.sheets.addresses import Address, Fault, Value, a1, position
from courseware.sheets.description import Book, Column
from courseware.sheets.reading.cells import SavedBook, read_workbook
from courseware.sheets.rules import in_words
from courseware.sheets.stamp import ANSWER_LABEL

__all__: list[str] = []

_MOST_FORMULAS, _MOST_CELLS_READ = 5, 6
Evidence = dict[str, Any]


def evidence_for(course: Course, case: Case) -> Evidence:
    """``title``; ``rule`` and ``code``, in Markdown; and rows of ``cells`` and of the cells that they ``read``."""
    flag = case.flag
    if flag.kind == "pending" and flag.cells != (WORKBOOK_CELL,):
        return _in_notebook(course, case, flag.about.removeprefix(check_id("")))
    if flag.cells == (WORKBOOK_CELL,) and flag.file.content and case.result and flag.kind != "unreadable":
        with suppress(CoursewareError, OSError):  # the file can still be downloaded
            return _in_workbook(course.root, case.lesson, flag.file.content, case.result, flag.about)
    return {}


def _in_notebook(course: Course, case: Case, name: str) -> Evidence:
    cells = source_cells(course, case.lesson)
    source = next((each.source for each in cells if each.metadata.get("nbgrader", {}).get("grade_id") == name), "")
    solution = (source.partition(BEGIN)[2].partition(END)[0] or source).strip("\n")
    code = answer_of(course, case.lesson, case.entry, name).text
    return {"title": name, "rule": solution and f"````\n{solution}\n````", "code": code}


@lru_cache(maxsize=1)
def _book(root: Path, lesson: str) -> Book:
    return Course(root).editions[lesson].content.book


@lru_cache(maxsize=2000)
def _in_workbook(root: Path, lesson: str, content: str, result: str, about: str) -> Evidence:
    report = Cache(Course(root)).report(result)
    parts: list[Mark | Finding] = [*report.marks, *report.findings]
    subject = next((each for each in parts if subject_of(each) == about), None)
    if subject is None or not subject.sheet:
        return {}
    book, saved = _book(root, lesson), read_workbook(stored_copy(Course(root), content))
    homes = [each for copies in candidates(book, saved).values() for each in copies if each.saved.name == subject.sheet]
    doubts = [each for each in report.findings if each.kind in DOUBTS and each.cell and each.sheet == subject.sheet]
    suspects = [(each.sheet, *position(each.cell)) for each in doubts if each.item == subject.item]
    replaced = [(each.sheet, *position(each.cell)) for each in doubts if each.kind == "input_replaced"]
    found = _in_sheet(Work(saved, homes[:1]), subject.item, suspects, replaced) if homes else {}
    if not found and book.challenge and subject.item == "challenge" and (place := beside(ANSWER_LABEL, saved)):
        found = {"rule": book.challenge.task, "cells": [_row(saved, (place[0].name, *place[1]))]}
    return {"title": " on ".join(dict.fromkeys(filter(None, [subject.item, subject.sheet])))} | found


def _in_sheet(work: Work, symbol: str, suspects: list[Address], replaced: list[Address]) -> Evidence:
    home = work.homes[0]
    item = next((each for each in work.items if each.part.symbol == symbol), None)
    if item is None:
        inputs = [address for address in work.parameters if address[2] < PARKING_COLUMN]
        return {"read": [_row(work.saved, address, work.described[address]) for address in inputs]}
    rule = in_words(item.part, home.sheet) if isinstance(item.part, Column) else f"{symbol} = {item.part.rule}"
    described = {"rule": f"{item.part.meaning}\n\n````\n{rule}\n````"}
    if symbol in home.lost:
        return described
    shown, due = _telling_cells(item, suspects), _due(home, item)
    cells = [
        _row(work.saved, item.addresses[n])
        | {"model": item.key(n).text(*item.addresses[n][1:]) * (not home.lost), "due": due[n] if due else ""}
        for n in shown
    ]
    sources = [each for n in shown[:2] for each in _sources(work, item, n)]
    read = list(dict.fromkeys([*replaced, *sources]))[:_MOST_CELLS_READ]
    return described | {"cells": cells, "read": [_row(work.saved, at, work.described.get(at, "")) for at in read]}


def _telling_cells(item: Item, suspects: list[Address]) -> list[int]:
    """The first cell of each different formula, those that the checker named, and some from further down."""
    own = [n for n in range(len(item.entries)) if not item.entries[n].is_first] or [0]
    firsts = [n for cells in item.fills.values() for n in cells[:1] if n in own][:_MOST_FORMULAS]
    named = [n for n, address in enumerate(item.addresses) if address in suspects]
    return sorted({*own[:2], *firsts, *named, own[len(own) // 2], own[-1]})


def _sources(work: Work, item: Item, index: int) -> list[Address]:
    """The student's own working that a cell reads, and then the inputs."""
    address, pattern = item.addresses[index], item.patterns[index]
    if pattern is None:
        return []
    inputs = [each for each in work.parameters if work.reads_any([(address, pattern)], [each])]
    return [*work.helpers([(address, pattern)]), *inputs]


def _due(home: Located, item: Item) -> list[str]:
    """The model's numbers at the inputs that were saved, if they are valid."""
    values: dict[str, Any] = {symbol: home.saved.values.get(home.place.cells[symbol]) for symbol in home.sheet.values}
    trial = own_trial(home, values) if all(isinstance(each, float) for each in values.values()) else None
    return [_shown(float(each)) for each in item.expected(trial.solution)] if trial else []


def _row(saved: SavedBook, address: Address, symbol: str = "") -> dict[str, str]:
    page, cell = saved.sheets[address[0]], address[1:]
    formula = page.formulas[cell].text(*page.corners.get(cell, cell)) if cell in page.formulas else ""
    return {"cell": a1(*cell), "symbol": symbol, "formula": formula, "value": _shown(page.values.get(cell))}


def _shown(value: Value) -> str:
    if isinstance(value, float):
        return f"{value:.6g}"
    return value.code if isinstance(value, Fault) else "" if value is None else str(value)
