"""Moving a student's answers into a clean release notebook, whatever became of the cells around them."""

import json
import re
from collections import Counter
from copy import deepcopy
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell

from courseware.course.notebooks import TEXT_STUB, check_id, role, written_label
from courseware.errors import CoursewareError
from courseware.notebook.session import STUDENT_ID

__all__: list[str] = []

MAX_NOTEBOOK_BYTES = 50 * 2**20
MAX_CELLS = 2_000

_LABEL = re.compile(r"^\W*(?:Answer|Written answer): (\w+)", re.MULTILINE)
_CALL = re.compile(r'^lesson\.(check|show)\(["\'](\w+)["\']\)\s*$', re.MULTILINE)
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


@dataclass(frozen=True)
class Repaired:
    """The release notebook with the answers in place; ``answered`` has the ids of the cells that hold one."""

    notebook: NotebookNode
    repairs: list[str]
    answered: set[str]

    @property
    def student_id(self) -> str:
        source = next((cell.source for cell in self.notebook.cells if cell.id == STUDENT_ID), "")
        typed = re.findall(rf"""^{STUDENT_ID}\s*=\s*(?:"(.*?)"|'(.*?)'|(\d+))""", source, re.MULTILINE)
        return "".join(typed[-1]).strip(" .") if typed else ""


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
    labels = {name for cell in handed.cells for name in _LABEL.findall(cell.source)} | {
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


def repair(handed: HandedNotebook, release: NotebookNode) -> Repaired:
    slots = {cell.id: cell for cell in release.cells}
    places = [_slot_of(cell, slots) for cell in handed.cells]
    answers = _answers(handed.cells, places, slots)
    notebook = deepcopy(release)
    notebook.cells = []
    added = _added_cells(handed.cells, places, answers, slots)
    for slot_id in ["", *slots]:
        if slot_id:
            notebook.cells.append(deepcopy(slots[slot_id]))
        if slot_id in answers:
            notebook.cells[-1].source = "\n\n".join(
                _own_text(handed.cells[n], slots[slot_id]) for n in answers[slot_id]
            )
        for number in added.get(slot_id, []):
            cell = handed.cells[number]
            make = new_code_cell if cell.kind == "code" else new_markdown_cell
            notebook.cells.append(make(cell.source, id=f"added_{number}"))
    return Repaired(notebook, _repairs(handed.cells, places, answers, slots), set(answers))


def _slot_of(cell: HandedCell, slots: dict[str, NotebookNode]) -> str | None:
    """The release cell that this one stands for. What it says counts before its metadata, which copies inherit."""
    candidates = _LABEL.findall(cell.source)[:1]
    candidates += [slot_id for slot_id, slot in slots.items() if slot.source.strip() == cell.source.strip()]
    candidates += [check_id(name) if verb == "check" else f"show_{name}" for verb, name in _CALL.findall(cell.source)]
    return next((slot_id for slot_id in [*candidates, cell.marked_as] if slot_id in slots), None)


def _gives(source: str, name: str) -> bool:
    """Whether code sets a name to anything but the stub's three dots."""
    code = re.sub(r"#.*", "", source)
    if re.search(rf"^\s*def {name}\b", code, re.MULTILINE):
        return any(result.strip() != "..." for result in re.findall(r"\breturn\b(.*)", code) or [""])
    values = re.findall(rf"^[\w, \t]*\b{name}\b[\w, \t]*(?::[^=\n]+)?=(?!=)(.*)", code, re.MULTILINE)
    return any(value.strip(" \"'") != "..." for value in values)


def _is_changed(cell: HandedCell, slot: NotebookNode) -> bool:
    return cell.source.split() != slot.source.split()


def _says_something(source: str, name: str) -> bool:
    bare = re.sub(rf"{re.escape(written_label(name))}( \(.*?\))?", "", source).replace(TEXT_STUB, "")
    return bool(bare.strip())


def _answers(cells: list[HandedCell], places: list[str | None], slots: dict[str, NotebookNode]) -> dict[str, list[int]]:
    """The numbers of the student's cells that make up each answer."""
    order, answers = list(slots), {}
    for slot_id, slot in slots.items():
        own = [n for n, place in enumerate(places) if place == slot_id and _is_changed(cells[n], slot)]
        if role(slot) == "answer":
            elsewhere = [n for n, cell in enumerate(cells) if cell.kind == "code" and _gives(cell.source, slot_id)]
            giving = [n for n in own if _gives(cells[n].source, slot_id)] or elsewhere or own
            # Of two versions, the one that was run last is the one that the student saw checked.
            answers[slot_id] = sorted(giving, key=lambda n: (cells[n].ran, n))[-1:]
        elif role(slot) == "written":
            near = order[order.index(slot_id) - 1 : order.index(slot_id) + 1]
            strays = [
                n
                for n, cell in enumerate(cells)
                if cell.kind != "code" and _anchor(places, n + 1) in near and _is_own_addition(cell, places[n], slots)
            ]
            texts = {cells[n].source: n for n in own if _says_something(cells[n].source, slot_id)}
            answers[slot_id] = list(texts.values()) or strays
    return {slot_id: numbers for slot_id, numbers in answers.items() if numbers}


def _anchor(places: list[str | None], number: int) -> str:
    """The last release cell that comes before a cell."""
    return next(filter(None, reversed(places[:number])), "")


def _is_own_addition(cell: HandedCell, place: str | None, slots: dict[str, NotebookNode]) -> bool:
    if not cell.source.strip():
        return False
    return place is None or (role(slots[place]) in ("text", "free") and _is_changed(cell, slots[place]))


def _own_text(cell: HandedCell, slot: NotebookNode) -> str:
    return _CALL.sub("", cell.source).rstrip() if slot.cell_type == "code" else cell.source


def _added_cells(
    cells: list[HandedCell], places: list[str | None], answers: dict[str, list[int]], slots: dict[str, NotebookNode]
) -> dict[str, list[int]]:
    """The student's other cells, which answers may rely on, by the release cell that they are to follow."""
    order, used = ["", *slots], {number for numbers in answers.values() for number in numbers}
    added: dict[str, list[int]] = {}
    for number, (cell, place) in enumerate(zip(cells, places, strict=True)):
        # A copy of a cell keeps its metadata, even once it holds something else altogether.
        is_reused_copy = place and _is_changed(cell, slots[place]) and not _CALL.search(cell.source)
        if number in used or not (_is_own_addition(cell, place, slots) or is_reused_copy):
            continue
        position = order.index(_anchor(places, number + 1))
        if place and role(slots[place]) == "answer":
            position -= 1
        elif cell.kind == "code":
            defined = {
                "".join(found) for found in re.findall(r"^(\w+)\s*=|^def (\w+)|import .*?(\w+)$", cell.source, re.M)
            }
            # It goes up to the first answer that needs it, if nothing before that answer will serve.
            for slot_id, numbers in answers.items():
                before = "\n".join(cells[n].source for n in range(number))
                needed = defined & set(re.findall(r"\w+", cells[numbers[0]].source)) - slots.keys()
                if any(not _gives(before + "\n" + cells[numbers[0]].source, name) for name in needed):
                    position = min(position, order.index(slot_id) - 1)
        added.setdefault(order[position], []).append(number)
    return added


def _repairs(
    cells: list[HandedCell], places: list[str | None], answers: dict[str, list[int]], slots: dict[str, NotebookNode]
) -> list[str]:
    graded = [slot_id for slot_id, slot in slots.items() if role(slot) not in ("text", "free")]
    copies = Counter(places)
    placed = [(cell, place) for cell, place in zip(cells, places, strict=True) if place in graded]
    lists = {
        "Restored deleted cells": [slot_id for slot_id in graded if not copies[slot_id]],
        "Kept one version of duplicated cells": [slot_id for slot_id in graded if copies[slot_id] > 1],
        "Restored edited checks and given cells": [
            place
            for cell, place in placed
            if place and role(slots[place]) in ("check", "given") and _is_changed(cell, slots[place])
        ],
        "Restored the type of cells": [
            place for cell, place in placed if place and cell.kind != slots[place].cell_type
        ],
        "Found answers outside their cells": [
            slot_id for slot_id, found in answers.items() if places[found[0]] != slot_id
        ],
    }
    repairs = [f"{what}: {', '.join(dict.fromkeys(map(str, ids)))}." for what, ids in lists.items() if ids]
    if lost := sum(cell.marked_as != place for cell, place in placed):
        repairs.append(f"Recognised {lost} cells by their content, since their metadata was lost.")
    sequence = [graded.index(place) for place in dict.fromkeys(place for _, place in placed) if place]
    if sequence != sorted(sequence):
        repairs.append("Put the cells back in order.")
    if extra := sum(place is None and bool(cell.source.strip()) for cell, place in zip(cells, places, strict=True)):
        repairs.append(f"Carried over {extra} added cell{'s' * (extra > 1)}.")
    return repairs
