"""Finding lessons: the package's own, and an instructor's in folders of their choice."""

import importlib
import importlib.util
import sys
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path

from courseware.errors import CoursewareError
from courseware.lessons.lesson import Lesson

__all__ = ["all_lessons", "find_lesson"]

_PREFIX = "lesson_"
_HERE = Path(__file__).parent
# A wheel carries the sources inside the package; a checkout keeps them at its top.
_SOURCES = _HERE / "sources" if (_HERE / "sources").is_dir() else _HERE.parent.parent / "solutions"


def all_lessons(folders: Sequence[Path] = ()) -> list[Lesson]:
    """Every lesson, in order, with any that stand in ``folders`` as ``lesson_<id>.py``."""
    return [_load(path) for path in lesson_modules(folders).values()]


def find_lesson(name: str, folders: Sequence[Path] = ()) -> Lesson:
    """A lesson by its id or its number.

    >>> find_lesson("3").id
    '03_sir'
    """
    modules = lesson_modules(folders)
    for lesson_id, path in modules.items():
        if name.lower() == lesson_id.lower() or name.lstrip("0") == lesson_id.partition("_")[0].lstrip("0"):
            return _load(path)
    raise CoursewareError(f"There is no lesson '{name}'; choose from {', '.join(modules)}, or add --lessons FOLDER.")


def lesson_modules(folders: Sequence[Path] = ()) -> dict[str, Path]:
    """The file or folder of each lesson by its id. The package's own cannot be replaced."""
    paths = [path for folder in folders for path in Path(folder).glob(f"{_PREFIX}*.py")]
    paths += [path.parent for path in _HERE.glob(f"{_PREFIX}*/__init__.py")]
    return dict(sorted({path.stem.removeprefix(_PREFIX): path for path in paths}.items()))


def is_built_in(path: Path) -> bool:
    return path.parent == _HERE


@cache
def _load(path: Path) -> Lesson:
    lesson = importlib.import_module(f"{__package__}.{path.stem}").LESSON if is_built_in(path) else _run(path)
    folder = _SOURCES if is_built_in(path) else path.parent
    return replace(lesson, source=lesson.source or folder / f"{lesson.id}.py")


def _run(path: Path) -> Lesson:
    spec = importlib.util.spec_from_file_location(path.stem, path)
    assert spec and spec.loader
    module = sys.modules[path.stem] = importlib.util.module_from_spec(spec)
    try:
        spec.loader.exec_module(module)
    except Exception as error:
        raise CoursewareError(f"{path} stopped with {type(error).__name__}: {error}") from error
    lesson = getattr(module, "LESSON", None)
    if not isinstance(lesson, Lesson) or _PREFIX + lesson.id != path.stem:
        raise CoursewareError(f"{path} must define LESSON, a Lesson whose id is '{path.stem.removeprefix(_PREFIX)}'.")
    return lesson
