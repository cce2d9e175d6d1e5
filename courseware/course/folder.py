"""A course folder: an ordinary nbgrader course, with a file that lists its lessons."""

import json
from dataclasses import dataclass
from functools import cache, cached_property
from importlib.metadata import version
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from courseware.course.storage import fingerprint, read_json, write_whole
from courseware.errors import CoursewareError
from courseware.lessons.lesson import Edition
from courseware.lessons.opening import frozen_edition
from courseware.lessons.registry import find_lesson, is_built_in, lesson_modules

__all__: list[str] = []

MANIFEST = "courseware.json"
COURSE_ID = "epidemics"
COURSE_FORMAT = 2
# All that has a say in what a file earns.
_MARKING_CODE = "models fitting sheets checking notebook lessons course/handouts course/intake course/execution"


@dataclass(frozen=True)
class Course:
    root: Path

    @cached_property
    def _manifest(self) -> tuple[int, dict[str, dict[str, Any]]]:
        try:
            manifest = read_json(self.root / MANIFEST)
            is_newer, lessons = manifest["format"] > COURSE_FORMAT, manifest["lessons"]
        except (OSError, ValueError, KeyError, TypeError):
            raise CoursewareError(f"{self.root} is not a course; make one with 'courseware init'.") from None
        if is_newer:
            raise CoursewareError(f"{self.root} was made by a newer epidemic-courseware; upgrade to use it.")
        return manifest["format"], lessons

    @property
    def format(self) -> int:
        return self._manifest[0]

    @property
    def lessons(self) -> dict[str, dict[str, Any]]:
        """How each lesson was handed out, by its id."""
        return self._manifest[1]

    def lesson_named(self, name: str) -> str:
        """The id of one of its lessons, given by id or by number."""
        for lesson_id in self.lessons:
            if name.lower() == lesson_id.lower() or name.lstrip("0") == lesson_id.partition("_")[0].lstrip("0"):
                return lesson_id
        raise CoursewareError(f"The course has no lesson '{name}'; choose from {', '.join(self.lessons)}.")

    @property
    def lesson_folders(self) -> list[Path]:
        return [self.source(lesson_id) for lesson_id in self.lessons]

    @cached_property
    def editions(self) -> dict[str, Edition]:
        """Each lesson in the format, and on the data, in which it was handed out."""
        found = {}
        for lesson_id, settings in self.lessons.items():
            edition = frozen_edition(find_lesson(lesson_id, self.lesson_folders), self.source(lesson_id))
            found[lesson_id] = edition.as_of(settings.get("format", 1))
            if found[lesson_id].digest != settings["edition"]:
                raise CoursewareError(
                    f"The data in {self.source(lesson_id)} were changed or lost; copy them from release."
                )
        return found

    @cached_property
    def marking_version(self) -> str:
        """Changes whenever stored marks should be worked out again. A lesson's edition never changes."""
        modules = lesson_modules(self.lesson_folders)
        own = [modules[lesson_id].read_bytes() for lesson_id in self.lessons if not is_built_in(modules[lesson_id])]
        return fingerprint(_marking_code(), *own)

    @property
    def gradebook_file(self) -> Path:
        return self.root / "gradebook.db"

    @property
    def database(self) -> str:
        from sqlalchemy import URL

        return str(URL.create("sqlite", database=str(self.gradebook_file.resolve())))

    @property
    def results(self) -> Path:
        return self.root / "results"

    @property
    def store(self) -> Path:
        """Where grading keeps its records, and the work that it need not do twice."""
        return self.root / ".courseware"

    def recall(self, name: str, otherwise: Any) -> Any:
        """What was kept in the store under this name."""
        path = self.store / f"{name}.json"
        try:
            return read_json(path)["value"] if path.exists() else otherwise
        except (ValueError, LookupError, TypeError):
            raise CoursewareError(f"{path} is damaged; restore it from a backup.") from None

    def remember(self, name: str, value: Any) -> None:
        write_whole(self.store / f"{name}.json", json.dumps({"format": COURSE_FORMAT, "value": value}))

    def source(self, lesson_id: str) -> Path:
        return self.root / "source" / lesson_id

    def autograded(self, student: str, lesson_id: str) -> Path:
        """The notebook that formgrader shows."""
        return self.root / "autograded" / student / lesson_id / f"{lesson_id}.ipynb"

    def release_notebook(self, lesson_id: str) -> Path:
        return self.root / "release" / lesson_id / f"{lesson_id}.ipynb"


def write_manifest(root: Path, lessons: dict[str, Any], course_format: int = COURSE_FORMAT) -> None:
    write_whole(root / MANIFEST, json.dumps({"format": course_format, "lessons": lessons}, indent=2, sort_keys=True))


def code_version(*folders: str) -> str:
    """A fingerprint of these folders of the package."""
    package = Path(__file__).parents[1]
    paths = [path for folder in folders for path in sorted((package / folder).rglob("*.*"))]
    return fingerprint(*(path.read_bytes() for path in paths if path.suffix in (".py", ".html")))


@cache
def _marking_code() -> str:
    engines = [version(name) for name in ("formualizer", "ironcalc") if find_spec(name)]
    return fingerprint(*engines, code_version(*_MARKING_CODE.split()))
