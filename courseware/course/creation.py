"""Making a course that nbgrader can use as it stands."""

import json
import logging
from collections.abc import Sequence
from pathlib import Path

import nbformat

from courseware.course.folder import COURSE_ID, MANIFEST, Course
from courseware.course.handouts.files import companion_files
from courseware.course.handouts.notebooks import TEXT_STUB, source_notebook
from courseware.course.storage import write_whole
from courseware.errors import CoursewareError
from courseware.lessons.lesson import Edition
from courseware.sheets.stamp import FORMAT_VERSION

__all__: list[str] = []

_CONFIG_FILE = "nbgrader_config.py"
_CONFIG = f'''\
"""nbgrader's settings for this course (epidemic-courseware format {FORMAT_VERSION}). Add your own below."""

from pathlib import Path

c = get_config()  # noqa: F821
root = Path(__file__).resolve().parent

c.CourseDirectory.course_id = "{COURSE_ID}"
c.CourseDirectory.root = str(root)

# Each answer cell has its own stub, so that an untouched notebook runs from top to bottom.
c.ClearSolutions.code_stub = {{"python": ""}}
c.ClearSolutions.text_stub = "{TEXT_STUB}"

# Otherwise autograde replaces each student's workbook with the empty template.
c.Autograde.exclude_overwriting = {{path.parent.name: [path.name] for path in root.glob("source/*/*.xlsx")}}
'''


def init_course(
    root: Path, editions: Sequence[Edition], *, workbook_only: bool = False, folders: Sequence[Path] = ()
) -> list[str]:
    """Make a course, or add lessons to one, and return the ids that are new. Nothing there is changed."""
    course = Course(root.resolve())
    lessons = dict(course.lessons) if (root / MANIFEST).exists() else {}
    if not (root / MANIFEST).exists() and ((root / _CONFIG_FILE).exists() or (root / "source").exists()):
        raise CoursewareError(f"{root} already holds another nbgrader course; choose a new folder.")
    wanted = {each.lesson.id: {"edition": each.digest, "workbook_only": workbook_only} for each in editions}
    if clashes := [lesson_id for lesson_id in wanted if lessons.get(lesson_id, wanted[lesson_id]) != wanted[lesson_id]]:
        raise CoursewareError(f"{root} already has {clashes[0]} with other data or settings; choose a new folder.")
    # Everything is made before anything is written, so that a refusal leaves no half-built course.
    sources = {
        each.lesson.id: _source_files(each, workbook_only, folders)
        for each in editions
        if each.lesson.id not in lessons
    }
    _write_manifest(root, lessons)
    if not (root / _CONFIG_FILE).exists():
        write_whole(root / _CONFIG_FILE, _CONFIG)
    (root / "submitted").mkdir(exist_ok=True)
    if sources:
        from courseware.course.record.gradebook import open_gradebook

        open_gradebook(course).close()
    for lesson_id, files in sources.items():
        for name, content in files.items():
            write_whole(course.source(lesson_id) / name, content)
        _release(course, lesson_id)
        lessons[lesson_id] = wanted[lesson_id]
        _write_manifest(root, lessons)
    return list(sources)


def _source_files(edition: Edition, workbook_only: bool, folders: Sequence[Path]) -> dict[str, bytes]:
    """nbgrader copies all but the notebook straight to students, so no other file may hold a solution."""
    notebook = nbformat.writes(source_notebook(edition, workbook_only=workbook_only)).encode("utf-8")
    return {f"{edition.lesson.id}.ipynb": notebook} | companion_files(edition, folders)


def _write_manifest(root: Path, lessons: dict) -> None:
    write_whole(root / MANIFEST, json.dumps({"format": FORMAT_VERSION, "lessons": lessons}, indent=2, sort_keys=True))


def _release(course: Course, lesson_id: str) -> None:
    from nbgrader.converters import GenerateAssignment, NbGraderException
    from nbgrader.coursedir import CourseDirectory
    from traitlets.config import PyFileConfigLoader

    config = PyFileConfigLoader(_CONFIG_FILE, path=str(course.root)).load_config()
    converter = GenerateAssignment(CourseDirectory(config=config, assignment_id=lesson_id), config=config, force=True)
    converter.log.setLevel(logging.CRITICAL)
    try:
        converter.start()
    except NbGraderException as error:
        raise CoursewareError(
            f"nbgrader could not release {lesson_id}; to see why, run "
            f"'nbgrader generate_assignment {lesson_id}' in {course.root}."
        ) from error
