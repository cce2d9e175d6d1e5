"""What a workbook's first sheet says, as the ``Guide`` of ``frontend/page/lesson.ts``. It holds no answer."""

import base64
from typing import Any

from courseware.sheets.addresses import Position
from courseware.sheets.description import Book, Column, Result, Sheet
from courseware.sheets.diagram import Diagram
from courseware.sheets.hints import is_printed, steps_of_help
from courseware.sheets.personal import Challenge
from courseware.sheets.rules import in_words
from courseware.sheets.stamp import ANSWER_LABEL, ID_LABEL, NAME_LABEL
from courseware.sheets.writing import style

__all__: list[str] = []


def guide_of(book: Book, start: Any) -> dict[str, Any]:
    """``start`` is the first sheet as it was written, which says in what cell each answer goes."""
    boxes = _Boxes(start)
    return {
        "task": book.task,
        "diagram": book.diagram and _picture(book.diagram),
        "steps": book.instructions,
        "student": {"name": boxes.after(NAME_LABEL), "id": boxes.after(ID_LABEL)} if book.points else None,
        "parts": {sheet.name: _parts(sheet, book) for sheet in book.sheets},
        "notes": {sheet.name: sheet.note for sheet in book.sheets},
        "questions": [
            {"prompt": each.prompt, "hints": each.hints, "cell": boxes.after(f"Question {number}")}
            for number, each in enumerate(book.questions, start=1)
        ],
        "challenge": book.challenge and _challenge(book.challenge, boxes),
    }


class _Boxes:
    """Finds the first sheet's cells by their labels."""

    def __init__(self, page: Any) -> None:
        self._cells: dict[Position, Any] = dict(sorted(page._cells.items()))

    def after(self, label: str) -> dict[str, int]:
        """The next yellow cell."""
        labelled = self._place_of(label)
        row, column = next(
            at for at, cell in self._cells.items() if at > labelled and cell.fill == style.ANSWER["fill"]
        )
        return {"row": row, "column": column}

    def beside(self, label: str) -> dict[str, int]:
        row, column = self._place_of(label)
        return {"row": row, "column": column + 1}

    def _place_of(self, label: str) -> Position:
        return next(at for at, cell in self._cells.items() if cell.value == label)


def _picture(diagram: Diagram) -> dict[str, str]:
    from courseware.notebook.diagrams import diagram_png

    return {"source": "data:image/png;base64," + base64.b64encode(diagram_png(diagram)).decode(), "alt": diagram.alt}


def _parts(sheet: Sheet, book: Book) -> list[dict[str, Any]]:
    """What there is to fill, with its rule only if the workbook prints it."""
    hints = steps_of_help(sheet, book)
    rules = {column.symbol: in_words(column, sheet) for column in sheet.columns if is_printed(column, book)}
    parts: list[Column | Result] = [*sheet.columns, *sheet.results]
    return [
        {"symbol": part.symbol, "meaning": part.meaning, "unit": part.unit}
        | {"rule": rules.get(part.symbol, ""), "hints": hints.get(part.symbol, ())}
        for part in parts
        if part.points or part.symbol in rules
    ]


def _challenge(challenge: Challenge, boxes: _Boxes) -> dict[str, Any]:
    return {
        "task": challenge.task,
        "numbers": [{"label": each.label, "cell": boxes.beside(each.label)} for each in challenge.numbers],
        "unit": challenge.unit,
        "cell": boxes.after(ANSWER_LABEL),
    }
