"""Reading a notebook that was handed in, and telling which lesson it is."""

import hashlib
import json
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

from nbformat import NotebookNode

from courseware.course.handouts.notebooks import role
from courseware.errors import CoursewareError
from courseware.notebook.score import METADATA_KEY
from courseware.notebook.session import STUDENT_ID

__all__: list[str] = []

MAX_NOTEBOOK_BYTES = 50 * 2**20
MAX_CELLS = 2_000

LABEL = re.compile(r"^\W*(?:Written answer: |# ?Answer: (?=\w+[ \t]*$))(\w+)", re.MULTILINE)
_OPENING = re.compile(r"""open_lesson\(\s*["'](\w+)["']""")
_FORMAT = re.compile(r"open_lesson\((?:.*\bformat=(\d+))?")


class Saved(NamedTuple):
    """What the student last saw below a cell. It tells how to run the notebook, and never earns a mark."""

    printed: str = ""
    errors: tuple[str, ...] = ()
    has_passed: bool = False
    pictures: tuple[str, ...] = ()


class HandedCell(NamedTuple):
    kind: str
    source: str
    marked_as: str
    ran: int
    """Its execution count, or 0."""
    saved: Saved = Saved()
    attachments: Mapping[str, Any] = {}
    is_as_released: bool = False
    """Whether nbgrader's checksum vouches that it is untouched, however the release has changed since."""
    is_graded: bool = False


class HandedNotebook(NamedTuple):
    cells: list[HandedCell]
    claims: list[str]
    """The lessons that its first cell and its metadata name."""

    @property
    def format(self) -> int | None:
        """As its first cell says, if it still has that."""
        calls = [found for cell in self.cells if (found := _FORMAT.search(cell.source))]
        return int(calls[0][1] or 1) if calls else None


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


def _text(stored: Any) -> str:
    text = "".join(map(str, stored)) if isinstance(stored, list) else str(stored or "")
    return text.encode("utf-8", "replace").decode().replace("\r\n", "\n")


def _cell(stored: dict[str, Any]) -> HandedCell:
    kind, source, ran = str(stored.get("cell_type")), _text(stored.get("source")), stored.get("execution_count")
    grade_id, attachments = _dig(stored, "metadata", "nbgrader", "grade_id"), stored.get("attachments")
    return HandedCell(
        kind,
        source,
        str(grade_id or stored.get("id") or _dig(stored, "metadata", "id")),
        ran if isinstance(ran, int) else 0,
        _saved(stored.get("outputs")),
        attachments if isinstance(attachments, dict) else {},
        bool(grade_id) and _has_its_checksum(source, kind, stored["metadata"]["nbgrader"]),
        bool(grade_id),
    )


def _has_its_checksum(source: str, kind: str, settings: dict[str, Any]) -> bool:
    """As ``nbgrader.utils.compute_checksum``, which takes a second to import."""
    is_grade, is_solution = bool(settings.get("grade")), bool(settings.get("solution"))
    is_locked = not is_solution and (is_grade or bool(settings.get("locked")))
    parts = [source, kind, is_grade, is_solution, is_locked, settings["grade_id"]]
    if is_grade and isinstance(settings.get("points"), int | float):
        parts.append(float(settings["points"]))
    return hashlib.md5(_text(parts).encode(), usedforsecurity=False).hexdigest() == settings.get("checksum")


def _saved(outputs: Any) -> Saved:
    outputs = [each for each in outputs if isinstance(each, dict)] if isinstance(outputs, list) else []
    return Saved(
        "".join(_text(each.get("text")) for each in outputs if each.get("name") == "stdout")[:10_000],
        tuple(str(each["ename"]) for each in outputs if "ename" in each),
        any(map(_is_a_pass, outputs)),
        tuple(_text(picture) for each in outputs if (picture := _dig(each, "data", "image/png"))),
    )


def _is_a_pass(output: dict[str, Any]) -> bool:
    """Some editors drop an output's metadata, and a check's plain text is its points."""
    if state := _dig(output, "metadata", METADATA_KEY, "state"):
        return state == "right"
    shown = _text(_dig(output, "data", "text/plain") or output.get("text")).strip()
    return bool(re.fullmatch(r"\d{1,4}\.\d+", shown)) and float(shown) > 0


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
