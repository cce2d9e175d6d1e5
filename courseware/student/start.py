"""Giving a student the lessons, and opening them."""

from collections.abc import Sequence
from pathlib import Path

from courseware.course.handouts.files import companion_files
from courseware.lessons.lesson import Lesson
from courseware.lessons.opening import frozen_edition

__all__: list[str] = []


def give_out(folder: Path, lessons: Sequence[Lesson], folders: Sequence[Path] = ()) -> list[Path]:
    """Put each lesson's notebook and workbook in a folder, leaving alone any file that is there."""
    import nbformat

    from courseware.course.handouts.notebooks import source_notebook, student_notebook

    folder.mkdir(parents=True, exist_ok=True)
    written = []
    for lesson in lessons:
        if all((folder / f"{lesson.id}{suffix}").exists() for suffix in (".ipynb", ".xlsx")):
            continue
        edition = frozen_edition(lesson, folder)
        notebook = nbformat.writes(student_notebook(source_notebook(edition))).encode("utf-8")
        for name, content in ({f"{lesson.id}.ipynb": notebook} | companion_files(edition, folders)).items():
            if not (folder / name).exists():
                (folder / name).write_bytes(content)
                written.append(folder / name)
    return written
