"""nbgrader's settings for a course, and its release of a lesson to students."""

import logging

from courseware.course.folder import COURSE_FORMAT, COURSE_ID, Course
from courseware.course.handouts.notebooks import TEXT_STUB
from courseware.errors import CoursewareError

__all__: list[str] = []

CONFIG_FILE = "nbgrader_config.py"
CONFIG = f'''\
"""nbgrader's settings for this course (epidemic-courseware format {COURSE_FORMAT}). Add your own below."""

from pathlib import Path

from sqlalchemy import URL

c = get_config()  # noqa: F821
root = Path(__file__).resolve().parent

c.CourseDirectory.course_id = "{COURSE_ID}"
c.CourseDirectory.root = str(root)
# nbgrader's own address for the gradebook fails in a folder with a per cent sign in its name.
c.CourseDirectory.db_url = str(URL.create("sqlite", database=str(root / "gradebook.db")))

# Each answer cell has its own stub, so that an untouched notebook runs from top to bottom.
c.ClearSolutions.code_stub = {{"python": ""}}
c.ClearSolutions.text_stub = "{TEXT_STUB}"

# Otherwise autograde replaces each student's workbook with the empty template.
c.Autograde.exclude_overwriting = {{path.parent.name: [path.name] for path in root.glob("source/*/*.xlsx")}}
'''


def release(course: Course, lesson_id: str) -> None:
    from nbgrader.converters import GenerateAssignment, NbGraderException
    from nbgrader.coursedir import CourseDirectory
    from traitlets.config import PyFileConfigLoader

    config = PyFileConfigLoader(CONFIG_FILE, path=str(course.root)).load_config()
    config.CourseDirectory.db_url = course.database
    converter = GenerateAssignment(CourseDirectory(config=config, assignment_id=lesson_id), config=config, force=True)
    converter.log.setLevel(logging.CRITICAL)
    try:
        converter.start()
    except NbGraderException as error:
        raise CoursewareError(
            f"nbgrader could not release {lesson_id}; to see why, run "
            f"'nbgrader generate_assignment {lesson_id}' in {course.root}."
        ) from error
