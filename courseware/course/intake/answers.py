"""Finding a student's answers, whatever became of the cells around them."""

import re

from nbformat import NotebookNode

from courseware.course.handouts.notebooks import TEXT_STUB, check_id, role, written_label
from courseware.course.intake.code_names import gives_answer
from courseware.course.intake.notebook_file import LABEL, HandedCell, HandedNotebook
from courseware.notebook.session import STUDENT_ID

__all__: list[str] = []


CALL = re.compile(r'^lesson\.(check|show)\(["\'](\w+)["\']\)\s*$', re.MULTILINE)


def slot_of(cell: HandedCell, slots: dict[str, NotebookNode]) -> str | None:
    """The release cell that this one stands for. What it says counts before its metadata, which copies inherit."""
    candidates = LABEL.findall(cell.source)[:1]
    candidates += [slot_id for slot_id, slot in slots.items() if slot.source.strip() == cell.source.strip()]
    candidates += [check_id(name) if verb == "check" else f"show_{name}" for verb, name in CALL.findall(cell.source)]
    return next((slot_id for slot_id in [*candidates, cell.marked_as] if slot_id in slots), None)


def is_changed(cell: HandedCell, slot: NotebookNode) -> bool:
    return cell.source.split() != slot.source.split()


def _says_something(source: str, name: str) -> bool:
    bare = re.sub(rf"{re.escape(written_label(name))}( \(.*?\))?", "", source).replace(TEXT_STUB, "")
    return bool(bare.strip())


def answer_cells(
    cells: list[HandedCell], places: list[str | None], slots: dict[str, NotebookNode]
) -> dict[str, list[int]]:
    """The numbers of the student's cells that make up each answer."""
    order, answers = list(slots), {}
    for slot_id, slot in slots.items():
        own = [n for n, place in enumerate(places) if place == slot_id and is_changed(cells[n], slot)]
        if role(slot) == "answer":
            elsewhere = [
                n for n, cell in enumerate(cells) if cell.kind == "code" and gives_answer(cell.source, slot_id)
            ]
            giving = [n for n in own if gives_answer(cells[n].source, slot_id)] or elsewhere or own
            # Of two versions, the one that was run last is the one that the student saw checked.
            answers[slot_id] = sorted(giving, key=lambda n: (cells[n].ran, n))[-1:]
        elif role(slot) == "written":
            near = order[order.index(slot_id) - 1 : order.index(slot_id) + 1]
            strays = [
                n
                for n, cell in enumerate(cells)
                if cell.kind != "code" and anchor(places, n + 1) in near and is_own_addition(cell, places[n], slots)
            ]
            texts = {cells[n].source: n for n in own if _says_something(cells[n].source, slot_id)}
            answers[slot_id] = list(texts.values()) or strays
    return {slot_id: numbers for slot_id, numbers in answers.items() if numbers}


def anchor(places: list[str | None], number: int) -> str:
    """The last release cell that comes before a cell."""
    return next(filter(None, reversed(places[:number])), "")


def is_own_addition(cell: HandedCell, place: str | None, slots: dict[str, NotebookNode]) -> bool:
    if not cell.source.strip():
        return False
    return place is None or (role(slots[place]) in ("text", "free") and is_changed(cell, slots[place]))


def typed_id(source: str) -> str:
    """The student id that a cell of code gives."""
    typed = re.findall(rf"""^{STUDENT_ID}\s*=\s*(?:"(.*?)"|'(.*?)'|(\d+))""", source, re.MULTILINE)
    return "".join(typed[-1]).strip(" .") if typed else ""


def summary(handed: HandedNotebook, release: NotebookNode) -> tuple[int, str]:
    """How many answers a notebook gives (none, if it is untouched), and the id that is typed in it."""
    slots = {cell.id: cell for cell in release.cells}
    answers = answer_cells(handed.cells, [slot_of(cell, slots) for cell in handed.cells], slots)
    return len(answers), typed_id("".join(handed.cells[number].source for number in answers.get(STUDENT_ID, [])))
