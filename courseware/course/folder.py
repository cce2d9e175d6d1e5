"""A course folder: an ordinary nbgrader course, with a file that lists its lessons."""

from dataclasses import dataclass
from functools import cached_property
from importlib.metadata import version
from pathlib import Path
from typing import Any

from courseware.course.storage import fingerprint, read_json
from courseware.errors import CoursewareError
from courseware.lessons.lesson import Edition
from courseware.lessons.opening import frozen_edition
from courseware.lessons.registry import find_lesson, is_built_in, lesson_modules
from courseware.sheets.stamp import FORMAT_VERSION

__all__: list[str] = []

MANIFEST = "courseware.json"
COURSE_ID = "epidemics"


@dataclass(frozen=True)
class Course:
    root: Path

    @cached_property
    def lessons(self) -> dict[str, dict[str, Any]]:
        """The settings of each lesson, by its id."""
        try:
            manifest = read_json(self.root / MANIFEST)
            is_newer, lessons = manifest["format"] > FORMAT_VERSION, manifest["lessons"]
        except (OSError, ValueError, KeyError, TypeError):
            raise CoursewareError(f"{self.root} is not a course; make one with 'courseware init'.") from None
        if is_newer:
            raise CoursewareError(f"{self.root} was made by a newer epidemic-courseware; upgrade to use it.")
        return lessons

    @property
    def lesson_folders(self) -> list[Path]:
        return [self.source(lesson_id) for lesson_id in self.lessons]

    @cached_property
    def editions(self) -> dict[str, Edition]:
        """Each lesson on the data frozen when the course was made."""
        found = {}
        for lesson_id, settings in self.lessons.items():
            found[lesson_id] = frozen_edition(find_lesson(lesson_id, self.lesson_folders), self.source(lesson_id))
            if found[lesson_id].digest != settings["edition"]:
                raise CoursewareError(
                    f"The data in {self.source(lesson_id)} were changed or lost; copy them from release."
                )
        return found

    @cached_property
    def marking_version(self) -> str:
        """Changes whenever stored marks should be worked out again."""
        modules = lesson_modules(self.lesson_folders)
        own = [modules[lesson_id].read_bytes() for lesson_id in self.lessons if not is_built_in(modules[lesson_id])]
        editions = [f"{lesson_id} {edition.digest}" for lesson_id, edition in self.editions.items()]
        return fingerprint(version("epidemic-courseware"), *editions, *own)

    @property
    def database(self) -> str:
        return f"sqlite:///{self.root.resolve() / 'gradebook.db'}"

    @property
    def results(self) -> Path:
        return self.root / "results"

    @property
    def store(self) -> Path:
        """Where grading keeps its records, and the work that it need not do twice."""
        return self.root / ".courseware"

    def source(self, lesson_id: str) -> Path:
        return self.root / "source" / lesson_id

    def release_notebook(self, lesson_id: str) -> Path:
        return self.root / "release" / lesson_id / f"{lesson_id}.ipynb"
