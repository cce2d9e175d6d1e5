"""A student's answers to the guided questions on a workbook's first sheet, wherever the rows have gone."""

import io
import re
import zipfile
from collections import Counter
from collections.abc import Sequence
from difflib import SequenceMatcher
from pathlib import Path

from courseware.course.cache import Cache
from courseware.course.folder import Course
from courseware.course.storage import fingerprint, read_json, write_json
from courseware.errors import CoursewareError
from courseware.sheets.addresses import Fault, Position
from courseware.sheets.description import Book
from courseware.sheets.diagram import SHAPE_NAME
from courseware.sheets.reading.cells import SavedSheet, read_workbook
from courseware.sheets.reading.container import xlsx_content
from courseware.sheets.stamp import ANSWER_LABEL, START_SHEET

__all__: list[str] = []

Answers = list[str | None]
"""One for each question: empty if it was left blank, and None if only a person can tell."""

_LABEL = re.compile(r"Question \d+")
_ENDINGS = ("Your own challenge", "These numbers follow from your student id", ANSWER_LABEL)
_LEAST_LIKENESS = 0.75
_FEWEST_WORKINGS = 10
_NOT_IN_A_CELL = re.compile(r"xl/(media/|comments|threadedComments/|ink/)")
_TEXT_BOX = re.compile(rb"<(\w+:)?txBody\b")
_OWN_SHAPE = re.compile(rb'name="%s \d+".*?</(\w+:)?(sp|cxnSp)>' % SHAPE_NAME.encode(), re.DOTALL)


def guided_answers(course: Course, lesson: str, path: Path) -> Answers:
    """Those in a stored workbook, which is read once."""
    stored = Cache(course).path(fingerprint(path.name, lesson, course.marking_version), ".answers")
    if not stored.exists():
        write_json(stored, answers_in(path, course.editions[lesson].content.book))
    return read_json(stored)


def answers_in(path: Path, book: Book) -> Answers:
    """Of several copies of the first sheet, the fullest counts."""
    try:
        pages, has_more = read_workbook(path).sheets.values(), _has_more_than_cells(path)
    except CoursewareError:
        return [None] * len(book.questions)
    prompts = [question.prompt for question in book.questions]
    found = [_on_page(page, prompts) for page in sorted(pages, key=lambda page: page.name != START_SHEET)]
    best = max(found, key=lambda own: (sum(map(bool, own)), own.count(""), sum(len(each or "") for each in own)))
    return [None if has_more and not each else each for each in best]


def _has_more_than_cells(path: Path) -> bool:
    """Whether an answer may be in a picture, a note or a text box."""
    with zipfile.ZipFile(io.BytesIO(xlsx_content(path))) as archive:
        drawings = (archive.read(name) for name in archive.namelist() if re.match(r"xl/drawings/[^/]+\.xml", name))
        has_text_box = any(_TEXT_BOX.search(_OWN_SHAPE.sub(b"", drawing)) for drawing in drawings)
        return has_text_box or any(map(_NOT_IN_A_CELL.match, archive.namelist()))


def _on_page(page: SavedSheet, prompts: Sequence[str]) -> Answers:
    """An answer is all that was typed from its question's row down to the next question, or the challenge."""
    places = _places(page, prompts)
    if not any(places):
        return [None] * len(prompts)
    ends = [row for text, cells in page.labels.items() if _is_an_end(text) for row, _ in cells]
    ends += [place[0] for place in places if place]
    cells = _typed_cells(page, min(place[0] for place in places if place))

    def answer(prompt: str, place: Position) -> str:
        end = min((row for row in ends if row > place[0]), default=float("inf"))
        own = [_beyond(prompt, _text(page, cell)) for cell in cells if place[0] <= cell[0] < end]
        return "\n".join(text for text in own if text and not _LABEL.fullmatch(text))

    return [place and answer(prompt, place) for prompt, place in zip(prompts, places, strict=True)]


def _is_an_end(text: str) -> bool:
    return bool(_LABEL.fullmatch(text)) or text.startswith(_ENDINGS)


def _places(page: SavedSheet, prompts: Sequence[str]) -> list[Position | None]:
    """Each question by its words; or by its number, if those were typed over and no other question stands there."""
    worded = [_by_wording(page, prompt) for prompt in prompts]
    taken = {place[0] for place in worded if place}
    numbered = [page.labels.get(f"Question {number}", []) for number in range(1, len(prompts) + 1)]
    return [
        place or next((cell for cell in cells if cell[0] not in taken), None)
        for place, cells in zip(worded, numbered, strict=True)
    ]


def _by_wording(page: SavedSheet, prompt: str) -> Position | None:
    exact = [cells[0] for text, cells in page.labels.items() if _plain(text).startswith(_plain(prompt))]
    alike = (cells[0] for text, cells in page.labels.items() if _is_alike(text, prompt))
    return min(exact or alike, default=None)


def _is_alike(text: str, prompt: str) -> bool:
    matcher = SequenceMatcher(None, _plain(text).split(), _plain(prompt).split(), autojunk=False)
    return matcher.quick_ratio() >= _LEAST_LIKENESS and matcher.ratio() >= _LEAST_LIKENESS


def _plain(text: str) -> str:
    return " ".join(text.split())


def _beyond(prompt: str, text: str) -> str:
    """What a cell holds besides the question. A question that was altered may have the answer in it, and stays."""
    asked = re.match(r"\s*" + r"\s+".join(map(re.escape, prompt.split())), text)
    return (text[asked.end() :] if asked else text).strip()


def _typed_cells(page: SavedSheet, first_row: int) -> list[Position]:
    """In reading order, without the hidden column of numbers from which the challenge is made."""
    cells = sorted(page.values.keys() | page.formulas.keys())
    numeric = {cell for cell in cells if cell in page.formulas or not isinstance(page.values[cell], str)}
    above = Counter(column for row, column in numeric if row < first_row)
    return [cell for cell in cells if cell not in numeric or above[cell[1]] < _FEWEST_WORKINGS]


def _text(page: SavedSheet, cell: Position) -> str:
    value = page.values.get(cell, "")
    shown = f"{value:.10g}" if isinstance(value, float) else value.code if isinstance(value, Fault) else str(value)
    if cell not in page.formulas:
        return shown
    formula = page.formulas[cell].text(*page.corners.get(cell, cell))
    return f"{shown} ({formula})" if shown else formula
