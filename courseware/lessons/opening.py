"""Opening a lesson in a student's notebook."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from courseware.checking.report import Report
from courseware.errors import CoursewareError
from courseware.lessons.common.fitted import book_of_fit
from courseware.lessons.lesson import Edition, Lesson
from courseware.lessons.registry import find_lesson
from courseware.notebook import colab
from courseware.notebook.session import Session
from courseware.sheets.history import FORMAT_VERSION

__all__ = ["open_lesson"]


def open_lesson(lesson_id: str, answers: Mapping[str, Any], edition: str = "", format: int = 1) -> Session:
    """The first cell of every notebook calls this, with ``globals()`` as the ``answers``.

    ``edition`` is the fingerprint of the data that the notebook was built on. Its ``format`` says which
    questions it has; notebooks of the first did not name theirs.

    >>> lesson = open_lesson("03_sir", {"predict_spared": "b"})
    >>> lesson.check("predict_spared"), lesson.check("peak_day")
    (1.0, 0.0)
    """
    if format > FORMAT_VERSION:
        raise CoursewareError("This notebook was made by a newer epidemic-courseware; upgrade to use it.")
    folder = colab.lesson_folder(lesson_id, edition) if colab.is_colab() else Path.cwd()
    lesson = find_lesson(lesson_id, [folder])
    found = frozen_edition(lesson, folder)
    if edition not in ("", found.digest) and (found := lesson.edition()).digest != edition:
        remedy = "upload it in the Files pane, and run this cell again" if colab.is_colab() else "put that beside it"
        raise CoursewareError(f"This notebook needs the {data_file(lesson_id)} that came with it; {remedy}.")
    found = found.as_of(format)

    def check_workbook() -> Report | None:
        from courseware.lessons.recognising import check_folder

        return check_folder(folder, found).report

    def check_file(path: Path) -> Report:
        from courseware.lessons import recognising

        return recognising.check_workbook(path, lessons=[folder], editions=[found])

    return Session(found.content, answers, folder, check_workbook, found.cases, check_file, found.chosen, book_of_fit)


def data_file(lesson_id: str) -> str:
    return f"{lesson_id}.data.json"


def frozen_edition(lesson: Lesson, folder: Path) -> Edition:
    """The edition whose data lie in a folder, or else the bundled one."""
    try:
        stored = json.loads((folder / data_file(lesson.id)).read_text(encoding="utf-8-sig"))
    except (OSError, ValueError):
        return lesson.edition()
    return lesson.stored_edition(stored) or lesson.edition()
