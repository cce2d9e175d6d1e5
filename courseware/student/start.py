"""Giving a student the lessons. The package's own are copied ready-made, with no scientific library imported."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from courseware.errors import CoursewareError

__all__: list[str] = []

_HERE = Path(__file__).parent
# A wheel carries the built files inside the package; a checkout keeps them at its top.
_BUILT = _HERE / "built" if (_HERE / "built").is_dir() else _HERE.parent.parent


def give_out(folder: Path, lesson_folders: Sequence[Path] = ()) -> list[Path]:
    """Put each lesson's notebook and workbook in a folder, leaving alone any file that is there."""
    own = _own_lessons(lesson_folders)
    folder.mkdir(parents=True, exist_ok=True)
    written: list[Path] = []
    for lesson_id in dict.fromkeys([*built_lessons(), *own]):
        if not all((folder / f"{lesson_id}{suffix}").exists() for suffix in (".ipynb", ".xlsx")):
            written += _write_missing(folder, _files_of(lesson_id, folder, lesson_folders))
    return written


def built_lessons() -> list[str]:
    return sorted(path.stem for path in _BUILT.glob("notebooks/*.ipynb"))


def built_files(lesson_id: str) -> dict[str, bytes]:
    """What ``scripts/rebuild.py`` made of a lesson; nothing, if it is an instructor's own."""
    paths = [path for kind in ("notebooks", "templates_xlsx") for path in _BUILT.glob(f"{kind}/*")]
    return {path.name: path.read_bytes() for path in paths if path.name.startswith(f"{lesson_id}.")}


def _own_lessons(lesson_folders: Sequence[Path]) -> list[str]:
    if not lesson_folders:
        return []
    from courseware.lessons import all_lessons

    return [lesson.id for lesson in all_lessons(lesson_folders)]


def _files_of(lesson_id: str, folder: Path, lesson_folders: Sequence[Path]) -> dict[str, bytes]:
    built, data = built_files(lesson_id), folder / f"{lesson_id}.data.json"
    is_on_other_data = data.is_file() and data.read_bytes() != built.get(data.name)
    notebook = folder / f"{lesson_id}.ipynb"
    earlier = _earlier_format(notebook) if notebook.exists() else None
    return (
        built if built and not (is_on_other_data or earlier) else _generated(lesson_id, folder, lesson_folders, earlier)
    )


def _earlier_format(notebook: Path) -> int | None:
    """A notebook that an earlier release gave out needs that release's workbook."""
    from courseware.course.intake.notebook_file import read_notebook
    from courseware.sheets.history import FORMAT_VERSION

    with suppress(CoursewareError):
        return found if (found := read_notebook(notebook).format) and found < FORMAT_VERSION else None
    return None


def _generated(lesson_id: str, folder: Path, lesson_folders: Sequence[Path], earlier: int | None) -> dict[str, bytes]:
    import nbformat

    from courseware.course.handouts.files import companion_files
    from courseware.course.handouts.notebooks import source_notebook, student_notebook
    from courseware.lessons import find_lesson
    from courseware.lessons.opening import frozen_edition

    edition = frozen_edition(find_lesson(lesson_id, lesson_folders), folder)
    if earlier:
        return companion_files(edition.as_of(earlier), lesson_folders)
    notebook = nbformat.writes(student_notebook(source_notebook(edition))).encode("utf-8")
    return {f"{lesson_id}.ipynb": notebook} | companion_files(edition, lesson_folders)


def _write_missing(folder: Path, files: dict[str, bytes]) -> Iterator[Path]:
    for name, content in files.items():
        if not (folder / name).exists():
            (folder / name).write_bytes(content)
            yield folder / name
