"""Moving a student's answers into a clean release notebook, whatever became of the cells around them."""

from collections import Counter
from copy import deepcopy
from dataclasses import dataclass

from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell

from courseware.course.handouts.notebooks import role
from courseware.course.intake.answers import CALL, anchor, answer_cells, is_changed, is_own_addition, slot_of
from courseware.course.intake.code_names import names_in
from courseware.course.intake.notebook_file import HandedCell, HandedNotebook

__all__: list[str] = []


@dataclass(frozen=True)
class Repaired:
    """The release notebook with the answers in place; ``answered`` has the ids of the cells that hold one."""

    notebook: NotebookNode
    repairs: list[str]
    answered: set[str]


def repair(handed: HandedNotebook, release: NotebookNode) -> Repaired:
    slots = {cell.id: cell for cell in release.cells}
    places = [slot_of(cell, slots) for cell in handed.cells]
    answers = answer_cells(handed.cells, places, slots)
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


def _own_text(cell: HandedCell, slot: NotebookNode) -> str:
    return CALL.sub("", cell.source).rstrip() if slot.cell_type == "code" else cell.source


def _added_cells(
    cells: list[HandedCell], places: list[str | None], answers: dict[str, list[int]], slots: dict[str, NotebookNode]
) -> dict[str, list[int]]:
    """The student's other cells, which answers may rely on, by the release cell that they are to follow."""
    order = ["", *slots]
    # Code that answers from outside its cell also stays where it was, in case something else relies on it.
    moved = {
        n for slot_id, numbers in answers.items() for n in numbers if places[n] == slot_id or cells[n].kind != "code"
    }
    added: dict[str, list[int]] = {}
    for number, (cell, place) in enumerate(zip(cells, places, strict=True)):
        # A copy of a cell keeps its metadata, even once it holds something else altogether.
        is_reused_copy = place and is_changed(cell, slots[place]) and not CALL.search(cell.source)
        if number in moved or not (is_own_addition(cell, place, slots) or is_reused_copy):
            continue
        position = order.index(anchor(places, number + 1))
        if place and role(slots[place]) == "answer":
            position -= 1
        elif cell.kind == "code":
            # It goes up to the first answer that needs a name which no other cell sets.
            others = (
                names_in(other.source).sets for other in cells if other.source != cell.source and other.kind == "code"
            )
            only_here = names_in(cell.source).sets.difference(*others)
            needy = [
                slot_id for slot_id, found in answers.items() if only_here & names_in(cells[found[0]].source).needs
            ]
            position = min([position, *(order.index(slot_id) - 1 for slot_id in needy)])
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
            if place and role(slots[place]) in ("check", "given") and is_changed(cell, slots[place])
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
