"""What a notebook is marked against: the release's cells and points, the lesson's items, the instructor's tests."""

import re
import sqlite3
from collections.abc import Mapping
from contextlib import closing, suppress
from dataclasses import dataclass, replace
from functools import cache
from typing import NamedTuple

from nbformat import NotebookNode

from courseware.checking.answers import Item, Number
from courseware.course.folder import Course
from courseware.course.handouts.notebooks import release_of, role
from courseware.course.intake.code_names import statements
from courseware.notebook.session import Content

__all__: list[str] = []

_CALL = re.compile(r"""^lesson\.check\(["'](\w+)["']\)[ \t]*(?:#.*)?$""", re.MULTILINE)
_HIDDEN = re.compile(r"^.*BEGIN HIDDEN TESTS(?s:.*?)END HIDDEN TESTS.*$", re.MULTILINE)


class Check(NamedTuple):
    """A cell that is marked automatically: by the lesson's ``item``, by the instructor's ``tests``, or by both."""

    points: float
    item: str
    tests: str


@dataclass(frozen=True)
class Scheme:
    release: NotebookNode
    content: Content
    checks: dict[str, Check]
    whole_texts: Mapping[str, str]


def scheme_of(release: NotebookNode, content: Content, tests: Mapping[str, str] | None = None) -> Scheme:
    """``tests`` has the whole text of any cell whose released text is only a part."""
    checks = {
        cell.id: _check(cell.metadata.nbgrader.points, (tests or {}).get(cell.id, cell.source), content)
        for cell in release.cells
        if role(cell) == "check"
    }
    return Scheme(release, replace(content, items=[_remembering(item) for item in content.items]), checks, tests or {})


def _check(points: float, code: str, content: Content) -> Check:
    call = _CALL.search(code)
    if not call or call[1] not in content.points:
        return Check(points, "", code)
    rest = code.replace(call[0], "", 1)
    return Check(points, call[1], rest if statements(rest) else "")


def _remembering(item: Item) -> Item:
    """A right answer may take a fit to find, and is the same for the whole class."""
    if not isinstance(item, Number):
        return item
    return replace(item, expected=cache(item.expected), traps={text: cache(trap) for text, trap in item.traps.items()})


def whole_tests(course: Course, lesson: str) -> dict[str, str]:
    """Each test with its hidden part: from the source, or else as nbgrader stored it when it made the release."""
    path = course.source(lesson) / f"{lesson}.ipynb"
    source = {cell.id: cell.source for cell in release_of(path).cells} if path.is_file() else {}
    released = {
        cell.id: cell.source for cell in release_of(course.release_notebook(lesson)).cells if role(cell) == "check"
    }
    # They differ where nbgrader writes the tests (AUTOTEST), and where an edit has not been released.
    agreed = {name: source[name] for name, text in released.items() if _visible(source.get(name, "?")) == text.split()}
    found = agreed if len(agreed) == len(released) else source | _stored_tests(course, lesson) | agreed
    return {name: found.get(name, text) for name, text in released.items()}


def _visible(code: str) -> list[str]:
    return _HIDDEN.sub("", code).split()


def _stored_tests(course: Course, lesson: str) -> dict[str, str]:
    query = "SELECT name, source FROM source_cell WHERE notebook_id IN (SELECT id FROM notebook WHERE name = ?)"
    address = f"{course.gradebook_file.resolve().as_uri()}?mode=ro"
    with suppress(sqlite3.Error), closing(sqlite3.connect(address, uri=True)) as database:
        return dict(database.execute(query, [lesson]))
    return {}
