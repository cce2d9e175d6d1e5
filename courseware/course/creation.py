"""Making a course that nbgrader can use as it stands."""

from collections.abc import Sequence
from pathlib import Path

import nbformat

from courseware.course.folder import COURSE_FORMAT, MANIFEST, Course, write_manifest
from courseware.course.handouts.files import companion_files, page_file
from courseware.course.handouts.installer import Installer
from courseware.course.handouts.notebooks import source_notebook, with_install_cell
from courseware.course.handouts.release import CONFIG, CONFIG_FILE, release
from courseware.course.settings import write_template
from courseware.course.storage import write_whole
from courseware.errors import CoursewareError
from courseware.lessons.lesson import Edition
from courseware.page.writing import page_bytes, why_no_pages
from courseware.sheets.history import FORMAT_VERSION

__all__: list[str] = []


def init_course(
    root: Path,
    editions: Sequence[Edition],
    *,
    workbook_only: bool = False,
    folders: Sequence[Path] = (),
    installer: Installer | None = None,
) -> list[str]:
    """Make a course, or add lessons to one, and return the ids that are new. Nothing there is changed."""
    course = Course(root.resolve())
    # An older course keeps its format until grading migrates it.
    course_format, lessons = (
        (course.format, dict(course.lessons)) if (root / MANIFEST).exists() else (COURSE_FORMAT, {})
    )
    if not (root / MANIFEST).exists() and ((root / CONFIG_FILE).exists() or (root / "source").exists()):
        raise CoursewareError(f"{root} already holds another nbgrader course; choose a new folder.")
    wanted = {each.lesson.id: {"edition": each.digest, "workbook_only": workbook_only} for each in editions}
    if clashes := [name for name, entry in wanted.items() if not entry.items() <= lessons.get(name, entry).items()]:
        raise CoursewareError(f"{root} already has {clashes[0]} with other data or settings; choose a new folder.")
    # Everything is made before anything is written, so that a refusal leaves no half-built course.
    sources = {
        each.lesson.id: _source_files(each, workbook_only, folders, installer)
        for each in editions
        if each.lesson.id not in lessons
    }
    write_manifest(root, lessons, course_format)
    if not (root / CONFIG_FILE).exists():
        write_whole(root / CONFIG_FILE, CONFIG)
    write_template(course.root)
    (root / "submitted").mkdir(exist_ok=True)
    if sources:
        from courseware.course.record.database import open_gradebook

        open_gradebook(course).close()
    for lesson_id, files in sources.items():
        for name, content in files.items():
            write_whole(course.source(lesson_id) / name, content)
        release(course, lesson_id)
        lessons[lesson_id] = wanted[lesson_id] | {"format": FORMAT_VERSION}
        write_manifest(root, lessons, course_format)
    return list(sources)


def _source_files(
    edition: Edition, workbook_only: bool, folders: Sequence[Path], installer: Installer | None
) -> dict[str, bytes]:
    """nbgrader copies all but the notebook straight to students, so no other file may hold a solution."""
    notebook, files = source_notebook(edition, workbook_only=workbook_only), companion_files(edition, folders)
    lesson_id = edition.lesson.id
    if not why_no_pages():
        files[page_file(lesson_id)] = page_bytes(edition.content.book, files[f"{lesson_id}.xlsx"])
    if installer:
        notebook, files = with_install_cell(notebook, installer.code), files | installer.files
    return {f"{lesson_id}.ipynb": nbformat.writes(notebook).encode("utf-8")} | files
