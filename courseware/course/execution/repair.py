"""Moving a student's answers into a clean release notebook, whatever became of the cells around them."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from textwrap import indent

from nbformat import NotebookNode

from courseware.course.handouts.notebooks import is_task, role
from courseware.course.intake.answers import CALL, GONE, Layout
from courseware.course.intake.code_names import names_in
from courseware.course.intake.notebook_file import HandedCell, HandedNotebook
from courseware.course.intake.pictures import with_pictures
from courseware.course.intake.wording import is_all_prose

__all__: list[str] = []


@dataclass(frozen=True)
class Repaired:
    """The release notebook with the answers in place; ``answered`` has the ids of the cells that hold one."""

    notebook: NotebookNode
    repairs: list[str]
    answered: set[str]
    written: dict[str, str]
    origins: dict[str, HandedCell]
    """The student's own cell, for each cell that holds their work."""
    layout: Layout


def repair(handed: HandedNotebook, release: NotebookNode, files: Mapping[str, bytes] | None = None) -> Repaired:
    """``files`` may hold pictures that the student's text shows."""
    layout, files = Layout(handed, release), files or {}
    added, cells = _added_cells(layout), []
    origins: dict[str, HandedCell] = {}
    for slot_id in ["", *layout.slots]:
        parts = [(layout.slots[slot_id], _filling(layout, slot_id))] if slot_id else []
        parts += [(_blank(handed.cells[number], f"added_{number}"), [number]) for number in added.get(slot_id, [])]
        for slot, numbers in parts:
            cells.append(_filled(slot, [handed.cells[number] for number in numbers], files))
            origins |= {slot.id: handed.cells[numbers[-1]]} if numbers else {}
    written = {
        slot_id: _filled(layout.slots[slot_id], [handed.cells[number] for number in numbers], files).source
        for slot_id, numbers in layout.answers.items()
        if layout.roles[slot_id] == "written"
    }
    notebook = NotebookNode({**release, "cells": cells})
    return Repaired(notebook, _repairs(layout), set(layout.answers), written, origins, layout)


def _filling(layout: Layout, slot_id: str) -> list[int]:
    return [] if is_task(layout.slots[slot_id]) else layout.answers.get(slot_id, [])


def _blank(cell: HandedCell, cell_id: str) -> NotebookNode:
    kind = "code" if cell.kind == "code" else "markdown"
    unrun: dict = {"outputs": [], "execution_count": None} if kind == "code" else {}
    return NotebookNode(cell_type=kind, id=cell_id, metadata=NotebookNode(), **unrun)


def _filled(slot: NotebookNode, work: list[HandedCell], files: Mapping[str, bytes]) -> NotebookNode:
    cell = NotebookNode(slot)
    if work and slot.cell_type == "code":
        cell.source = "\n\n".join(
            own_code(each) if _is_meant_as_code(each, slot) else indent(each.source, "# ") for each in work
        )
    elif work:
        texts = [_as_text(each, files) for each in work]
        cell.source = "\n\n".join(text for text, _ in texts)
        if pictures := {name: bundle for _, attached in texts for name, bundle in attached.items()}:
            cell.attachments = {**slot.get("attachments", {}), **pictures}
    return cell


def _is_meant_as_code(cell: HandedCell, slot: NotebookNode) -> bool:
    return (
        role(slot) != "written" or cell.marked_as == slot.id or not (cell.kind != "code" or is_all_prose(cell.source))
    )


def own_code(cell: HandedCell) -> str:
    return CALL.sub("", cell.source).rstrip()


def _as_text(cell: HandedCell, files: Mapping[str, bytes]) -> tuple[str, dict]:
    if cell.kind != "code" or cell.source.startswith("**"):
        return with_pictures(cell.source, cell.attachments, files)
    drawn = "".join(f"\n\n![](data:image/png;base64,{''.join(each.split())})" for each in cell.saved.pictures)
    return with_pictures(f"```\n{cell.source.strip()}\n```{drawn}", {}, files)


def _added_cells(layout: Layout) -> dict[str, list[int]]:
    """The student's other cells, which answers may rely on, by the release cell that they are to follow."""
    order = ["", *layout.slots]
    moved = {n for slot_id in layout.answers for n in _filling(layout, slot_id) if _is_moved(layout, n, slot_id)}
    added: dict[str, list[int]] = {}
    for number in layout.changed:
        cell = layout.cells[number]
        is_withdrawn = layout.places[number] == GONE and cell.kind != "code"
        if number not in moved and not is_withdrawn and own_code(cell).strip():
            added.setdefault(order[_position(layout, number, order)], []).append(number)
    return added


def _is_moved(layout: Layout, number: int, slot_id: str) -> bool:
    """Code that answers from outside its cell also stays where it was, in case something else relies on it."""
    cell = layout.cells[number]
    return layout.places[number] == slot_id or cell.kind != "code" or is_all_prose(cell.source)


def _position(layout: Layout, number: int, order: list[str]) -> int:
    cell = layout.cells[number]
    position = order.index(next((place for place in layout.places[number::-1] if place and place != GONE), ""))
    if layout.roles.get(layout.places[number] or "") == "answer":
        return position - 1
    if cell.kind != "code":
        return position
    # It goes up to the first answer that needs a name which no other cell sets.
    others = (names_in(each.source).sets for each in layout.cells if each.source != cell.source and each.kind == "code")
    only_here = names_in(cell.source).sets.difference(*others)
    needy = [
        slot_id
        for slot_id, found in layout.answers.items()
        if layout.roles[slot_id] == "answer" and only_here & names_in(layout.cells[found[0]].source).needs
    ]
    return min([position, *(order.index(slot_id) - 1 for slot_id in needy)])


def _repairs(layout: Layout) -> list[str]:
    cells, places, roles = layout.cells, layout.places, layout.roles
    graded = [slot_id for slot_id, kind in roles.items() if kind not in ("text", "free")]
    copies = Counter(places)
    placed = {number: place for number, place in enumerate(places) if place and place in graded}
    lists = {
        "Restored deleted cells": [slot_id for slot_id in graded if not copies[slot_id]],
        "Kept one version of duplicated cells": [slot_id for slot_id in graded if copies[slot_id] > 1],
        "Restored edited checks and given cells": [
            place for n, place in placed.items() if roles[place] in ("check", "given") and n in layout.changed
        ],
        "Restored the type of cells": [
            place for n, place in placed.items() if cells[n].kind != layout.slots[place].cell_type
        ],
        "Found answers outside their cells": [
            slot_id
            for slot_id, found in layout.answers.items()
            if all(places[n] != slot_id for n in found) and _filling(layout, slot_id)
        ],
    }
    repairs = [f"{what}: {', '.join(dict.fromkeys(ids))}." for what, ids in lists.items() if ids]
    if lost := sum(cells[n].marked_as != place for n, place in placed.items()):
        repairs.append(f"Recognised {lost} cells by their content, since their metadata was lost.")
    sequence = [graded.index(place) for place in dict.fromkeys(placed.values())]
    if sequence != sorted(sequence):
        repairs.append("Put the cells back in order.")
    if extra := sum(places[n] is None for n in layout.changed):
        repairs.append(f"Carried over {extra} added cell{'s' * (extra > 1)}.")
    return repairs
