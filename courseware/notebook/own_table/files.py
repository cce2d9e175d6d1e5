"""The tables within a student's reach, and where what they upload and save is kept."""

import re
from collections.abc import Sequence
from pathlib import Path

from courseware.errors import CoursewareError
from courseware.fitting.result import FitResult
from courseware.new_files import write_new
from courseware.notebook.workbook_copies import original_of

__all__: list[str] = []

SUFFIXES = (".csv", ".tsv", ".txt", ".dat", ".xlsx", ".xlsm", ".xls", ".ods")
# Beside the notebook, a spreadsheet could be taken for the lesson's workbook.
FOLDER = "own_tables"
_LAST_FIT = ".last_fit.csv"


def tables_in(folders: Sequence[Path]) -> dict[str, Path]:
    """By the name to show. The lessons' own files are left out."""
    return {
        path.relative_to(folder).as_posix(): path
        for folder in folders
        for path in [*sorted(folder.glob("*")), *sorted(folder.glob(f"{FOLDER}/*"))]
        if path.suffix.lower() in SUFFIXES and path.name[0] not in "~." and path.is_file() and not _is_a_lessons(path)
    }


def _is_a_lessons(path: Path) -> bool:
    is_workbook = path.suffix == ".xlsx" and original_of(path).with_suffix(".ipynb").exists()
    return is_workbook or path.name.endswith(_LAST_FIT)


def keep(folder: Path, name: str, content: bytes) -> Path:
    """Save under a name that every system allows, and never over another file."""
    plain = re.sub(r'[\x00-\x1f<>:"/\\|?*]', "_", name).lstrip("~. ")
    if Path(plain).suffix.lower() not in SUFFIXES:
        raise CoursewareError(f"{name} is not a table; save it as CSV or as an Excel workbook, and upload that.")
    (folder / FOLDER).mkdir(exist_ok=True)
    return write_new(folder / FOLDER / plain, content)


def last_fit_file(folder: Path, lesson_id: str) -> Path:
    return folder / f"{lesson_id}{_LAST_FIT}"


def record_fit(path: Path, fit: FitResult) -> None:
    """The counts and the curve, for the marker. The table itself may list people, so it is not handed in."""
    fit.to_frame().to_csv(path, float_format="%.10g")
