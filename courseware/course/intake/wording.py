"""Telling what a student wrote from the lesson's own text, which may have been reworded since they got it."""

import re
from collections.abc import Iterable
from difflib import SequenceMatcher
from functools import cache

from nbformat import NotebookNode

from courseware.course.handouts.notebooks import role, source_notebook
from courseware.course.intake.code_names import compiles
from courseware.course.intake.notebook_file import HandedCell
from courseware.errors import CoursewareError
from courseware.lessons.registry import find_lesson

__all__: list[str] = []

_ALIKE = 0.6
_SHORTEST_SENTENCE = 3  # words
_SHORTEST_PHRASE = 12  # letters
_QUOTED = re.compile(r"#.*|\"{3}(?s:.*?)\"{3}|'{3}(?s:.*?)'{3}|\"[^\"\n]*\"|'[^'\n]*'")


def words_of(text: str) -> tuple[str, ...]:
    return tuple(re.findall(r"\w+", text)[:3000])


def likeness(one: tuple[str, ...], other: tuple[str, ...]) -> float:
    """From 0 to 1; and 0 for texts that are not recognisably the same."""
    matcher = SequenceMatcher(None, one, other, autojunk=False)
    is_hopeless = matcher.real_quick_ratio() < _ALIKE or matcher.quick_ratio() < _ALIKE
    return 0 if is_hopeless or (ratio := matcher.ratio()) < _ALIKE else ratio


def is_lessons_text(text: str, release: NotebookNode) -> bool:
    """Whether it is some version of one of the lesson's text cells, with nothing added. Doubt favours the student."""
    words = words_of(text)
    known = [*_wordings(release.cells), *_first_wordings(release.metadata.get("courseware", {}).get("lesson", ""))]
    closest = max(known, key=lambda each: likeness(words, each), default=())
    if not likeness(words, closest):
        return False
    changes = SequenceMatcher(None, closest, words, autojunk=False).get_opcodes()
    if {kind for kind, *_ in changes} == {"equal", "insert"}:
        return False
    return all(
        (end - start) - (old_end - old_start) <= _SHORTEST_SENTENCE for _, old_start, old_end, start, end in changes
    )


def _wordings(cells: Iterable[NotebookNode]) -> list[tuple[str, ...]]:
    return [words_of(cell.source) for cell in cells if cell.cell_type != "code" and role(cell) != "written"]


@cache
def _first_wordings(lesson_id: str) -> list[tuple[str, ...]]:
    """The text as the package has it, before any instructor's changes."""
    try:
        return _wordings(source_notebook(find_lesson(lesson_id).edition()).cells)
    except CoursewareError:
        return []


def has_prose(cell: HandedCell) -> bool:
    """Whether a cell of code holds words or a picture: as a comment, as a string, or just typed in."""
    if is_all_prose(cell.source) or cell.saved.pictures or re.search(r"\bplt\.|\.plot\(", cell.source):
        return True
    return sum(map(str.isalpha, "".join(_QUOTED.findall(cell.source)))) >= _SHORTEST_PHRASE


def is_all_prose(source: str) -> bool:
    """Whether a cell of code says something, and does nothing.

    >>> [is_all_prose(code) for code in ("# No.", "No", "It peaks later.", "print('No')", "x = 3  # No", "%reset -f")]
    [True, True, True, True, False, False]
    """
    if source.lstrip().startswith(("%%markdown", "%%latex", "%%html")):
        return True
    rest = re.sub(r"print|[\s()]", "", _QUOTED.sub("", source))
    return any(map(str.isalpha, source)) and (not compiles(source) or not rest or (rest.istitle() and rest.isalpha()))
