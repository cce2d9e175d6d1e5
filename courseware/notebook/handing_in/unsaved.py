"""Finding this kernel's notebook on the disk, and whatever the files there still lack."""

import json
import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path

from courseware.errors import CoursewareError
from courseware.notebook.handing_in.button import Press
from courseware.notebook.live_sheet import unsaved_sheets

__all__: list[str] = []

SAVE_SECONDS = 15.0
_SAVE = "Save it (Ctrl+S, or ⌘S on a Mac), and press Hand in again."


def saved_notebook(folder: Path, names: list[str]) -> Path:
    """The first of these that is there."""
    paths = (folder / Path(name).name for name in names if name.endswith(".ipynb"))
    if path := next(filter(Path.is_file, paths), None):
        return path
    raise CoursewareError(f"This notebook is not in {folder}; restart its kernel, and run all its cells.")


def require_saved_sheets(unsaved_in_page: Sequence[str], again: str) -> None:
    if sheets := sorted({*unsaved_sheets(), *unsaved_in_page}):
        raise CoursewareError(
            f"Your edits to the sheet {' and '.join(sheets)} are not in the workbook yet. "
            f"Go to the sheet, run its cell if it is not shown, and {again} once it says that it is saved."
        )


def require_saved(notebook: Path, press: Press, cells_run: Mapping[str, str]) -> bool:
    """Whether the page saved it just now. If it cannot, the code that last gave each answer must be in the file."""
    if press.save and _is_rewritten(notebook, press.save):
        return True
    if press.save and not press.looks_saved:
        raise CoursewareError(f"This notebook has changes that could not be saved. {_SAVE}")
    saved = _sources(notebook)
    if lacking := [name for name, code in cells_run.items() if code.strip() not in saved]:
        raise CoursewareError(
            f"The saved notebook differs from what you last ran for {', '.join(lacking)}. "
            f"If you have changed a cell since, run it. {_SAVE}"
        )
    return False


def _is_rewritten(notebook: Path, save: Callable[[], None]) -> bool:
    """The file is the proof: JupyterLab calls a notebook saved even if it was typed in during the save."""
    before, deadline = notebook.stat().st_mtime_ns, time.monotonic() + SAVE_SECONDS
    save()
    while time.monotonic() < deadline:
        with suppress(OSError, CoursewareError):  # it is half written
            if notebook.stat().st_mtime_ns != before and _sources(notebook):
                return True
        time.sleep(0.1)
    return False


def _sources(notebook: Path) -> set[str]:
    try:
        return {"".join(cell["source"]).strip() for cell in json.loads(notebook.read_bytes())["cells"]}
    except (OSError, ValueError, LookupError, TypeError):
        raise CoursewareError(f"{notebook.name} cannot be read. {_SAVE}") from None
