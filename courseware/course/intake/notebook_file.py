"""Reading a notebook that was handed in, and telling which lesson it is."""

import json
import re
from pathlib import Path
from typing import Any, NamedTuple

from nbformat import NotebookNode

from courseware.course.handouts.notebooks import role
from courseware.errors import CoursewareError
from courseware.notebook.session import STUDENT_ID

__all__: list[str] = []

MAX_NOTEBOOK_BYTES = 50 * 2**20
MAX_CELLS = 2_000

LABEL = re.compile(r"^\W*(?:Answer|Written answer): (\w+)", re.MULTILINE)
_OPENING = re.compile(r"""open_lesson\(\s*["'](\w+)["']""")


class HandedCell(NamedTuple):
    kind: str
    source: str
    marked_as: str
    ran: int


class HandedNotebook(NamedTuple):
    cells: list[HandedCell]
    claims: list[str]
    """The lessons that its first cell and its metadata name."""


def read_notebook(path: Path) -> HandedNotebook:
    """Read no more of the format than is needed, so that a notebook that does not validate still counts."""
    try:
        if path.stat().st_size > MAX_NOTEBOOK_BYTES:
            raise CoursewareError(
                f"The notebook is over the limit of {MAX_NOTEBOOK_BYTES >> 20} MB; clear its outputs."
            )
        stored = json.loads(_decoded(path.read_bytes()), strict=False)
        cells = [_cell(cell) for cell in stored["cells"]]
    except CoursewareError:
        raise
    except (OSError, ValueError, LookupError, TypeError, AttributeError, RecursionError):
        raise CoursewareError(
            "The notebook is empty, cut off or not a notebook; save it and hand it in again."
        ) from None
    if len(cells) > MAX_CELLS:
        raise CoursewareError(f"The notebook is over the limit of {MAX_CELLS:,} cells; remove what was added.")
    claims = [name for cell in cells for name in _OPENING.findall(cell.source)]
    stamped = _dig(stored, "metadata", "courseware", "lesson")
    return HandedNotebook(cells, claims + [str(stamped)] * bool(stamped))


def _decoded(content: bytes) -> str:
    try:
        return content.decode(json.detect_encoding(content))
    except UnicodeDecodeError:
        return content.decode("cp1252", "replace")


def _dig(value: Any, *keys: str) -> Any:
    for key in keys:
        value = value.get(key) if isinstance(value, dict) else None
    return value


def _cell(stored: dict[str, Any]) -> HandedCell:
    source = "".join(stored.get("source") or "").encode("utf-8", "replace").decode().replace("\r\n", "\n")
    marked_as = _dig(stored, "metadata", "nbgrader", "grade_id") or stored.get("id")
    ran = stored.get("execution_count")
    return HandedCell(str(stored.get("cell_type")), source, str(marked_as), ran if isinstance(ran, int) else 0)


def lesson_of(handed: HandedNotebook, releases: dict[str, NotebookNode]) -> str:
    """The lesson whose cells a notebook has most of, or else the one that it names."""
    labels = {name for cell in handed.cells for name in LABEL.findall(cell.source)} | {
        c.marked_as for c in handed.cells
    }
    names = {
        lesson_id: {c.id for c in each.cells if role(c) in ("answer", "written")}
        for lesson_id, each in releases.items()
    }
    shared = {lesson_id: len(labels & own - {STUDENT_ID, "challenge"}) for lesson_id, own in names.items()}
    claimed = next(iter(handed.claims), None)
    if claimed in releases:
        return claimed
    if claimed is None and max(shared.values()) >= 2:
        return max(shared, key=shared.__getitem__)
    raise CoursewareError(
        f"The notebook is {f'for {claimed}, which is ' if claimed else ''}not a lesson of this course."
    )
