"""Finding a student's answers, whatever became of the cells around them."""

import re
from functools import cached_property
from itertools import takewhile

from nbformat import NotebookNode

from courseware.course.handouts.notebooks import TEXT_STUB, check_id, is_task, role
from courseware.course.intake.code_names import gives_answer, names_in
from courseware.course.intake.notebook_file import LABEL, HandedCell, HandedNotebook
from courseware.course.intake.wording import has_prose, is_lessons_text, likeness, words_of
from courseware.notebook.session import STUDENT_ID

__all__: list[str] = []

CALL = re.compile(r'^lesson\.(check|show|sheet)\(["\']([\w ]+)["\']\)[ \t]*(?:#.*)?$', re.MULTILINE)
GONE = "(gone)"
"""The place of a cell whose question has been deleted from the release."""

_SENTENCE = 12
_WRITTEN_LABEL = re.compile(r"\*\*Written answer: \w+\*\*( \(.*?\))?")


class Layout:
    """A student's cells, by number, laid against the cells of the release, which are its ``slots``.

    ``places`` has the slot that each cell stands for: None for one that the student added.
    """

    def __init__(self, handed: HandedNotebook, release: NotebookNode) -> None:
        self.cells, self.release = handed.cells, release
        self.slots = {cell.id: cell for cell in release.cells}
        self.roles = {cell.id: role(cell) for cell in release.cells}
        self._by_text = {cell.source.strip(): cell.id for cell in reversed(release.cells)}
        self.places = [self._place(cell) for cell in self.cells]

    def _place(self, cell: HandedCell) -> str | None:
        """What a cell says counts before its metadata, which copies inherit."""
        labels, text = LABEL.findall(cell.source)[:1], cell.source.strip()
        is_unmoved = cell.marked_as in self.slots and self.slots[cell.marked_as].source.strip() == text
        calls = [check_id(name) if verb == "check" else f"show_{name}" for verb, name in CALL.findall(cell.source)]
        named = [cell.marked_as] * is_unmoved + labels
        candidates = [*named, self._by_text.get(text, "") if text else "", *calls, cell.marked_as]
        if place := next((slot_id for slot_id in candidates if slot_id in self.slots), None):
            return place
        is_generated = cell.is_graded or re.fullmatch(r"cell_\d+", cell.marked_as) or _WRITTEN_LABEL.match(text)
        if is_generated or any(label in names_in(cell.source).sets for label in labels):
            return GONE
        return self._reworded(cell) if cell.kind == "markdown" else None

    def _reworded(self, cell: HandedCell) -> str | None:
        words = words_of(cell.source)
        alike = {
            slot_id: likeness(words, words_of(self.slots[slot_id].source))
            for slot_id, kind in self.roles.items()
            if kind == "text"
        }
        return max(alike, key=alike.__getitem__) if any(alike.values()) else None

    def is_changed(self, number: int) -> bool:
        """Whether the student wrote in this cell."""
        cell, slot = self.cells[number], self.slots.get(self.places[number] or "")
        if cell.is_as_released or not cell.source.strip() or (slot and cell.source.split() == slot.source.split()):
            return False
        is_text = cell.kind != "code" and (slot is None or self.roles[slot.id] in ("text", "given"))
        return not (is_text and is_lessons_text(cell.source, self.release))

    def anchor(self, number: int) -> str:
        """The place of this cell, or else of the last one above it that has a place."""
        return next(filter(None, reversed(self.places[: number + 1])), "")

    @cached_property
    def changed(self) -> list[int]:
        return [number for number in range(len(self.cells)) if self.is_changed(number)]

    @cached_property
    def answers(self) -> dict[str, list[int]]:
        """The numbers of the cells that make up each answer that was given."""
        finders = {"answer": self._code_answer, "written": self._written_answer}
        found = {slot_id: finders[kind](slot_id) for slot_id, kind in self.roles.items() if kind in finders}
        return {slot_id: numbers for slot_id, numbers in found.items() if numbers}

    def _giving(self, name: str) -> list[int]:
        return [n for n in self.changed if self.cells[n].kind == "code" and gives_answer(self.cells[n].source, name)]

    def _code_answer(self, name: str) -> list[int]:
        own = [n for n in self.changed if self.places[n] == name]
        giving = [n for n in own if gives_answer(self.cells[n].source, name)] or self._giving(name) or own
        # Of two versions, the one that was run last is the one that the student saw checked.
        return sorted(giving, key=lambda n: (self.cells[n].ran, n))[-1:]

    def _written_answer(self, name: str) -> list[int]:
        """Its own cell, and whatever the student wrote between the prompt and the lesson's next cell."""
        if is_task(self.slots[name]):
            return self._work_below(name)
        near = self._neighbourhood(name)
        own = [n for n in self.changed if self.places[n] == name and _says_something(self.cells[n].source)]
        strays = [n for n in self.changed if self.anchor(n) in near and self._is_stray_text(n)]
        named = [n for n in self._giving(name) if not own and has_prose(self.cells[n])]
        found = {*own, *strays, *named} or self._elsewhere(name)
        return list({self.cells[n].source: n for n in sorted(found)}.values())

    def _elsewhere(self, name: str) -> set[int]:
        """Added text that names the question; or else any of some length that lies beside no question."""
        written = [slot_id for slot_id, kind in self.roles.items() if kind == "written"]
        added = {n: self.cells[n].source for n in self.changed if self.places[n] is None and self._is_stray_text(n)}
        naming = {
            n: {each for each in written if re.search(rf"\b{re.escape(each)}\W{{0,2}}:", text)}
            for n, text in added.items()
        }
        claimed = {slot_id for each in written for slot_id in self._neighbourhood(each)}
        unclaimed = (
            n for n in added if not naming[n] and self.anchor(n) not in claimed and self.cells[n].kind != "code"
        )
        return {n for n in added if name in naming[n]} or {n for n in unclaimed if len(added[n].split()) >= _SENTENCE}

    def _neighbourhood(self, name: str) -> list[str]:
        """The answer's slot, and those above it up to the first that the student's notebook has."""
        order, near = list(self.slots), [name]
        for above in takewhile(lambda each: self.roles[each] != "written", reversed(order[: order.index(name)])):
            near.append(above)
            if above in self.places:
                break
        return near

    def _work_below(self, name: str) -> list[int]:
        """A task has no cell for its answer."""
        order = list(self.slots)
        below = takewhile(lambda each: self.roles[each] in ("text", "free"), order[order.index(name) + 1 :])
        region = {name, *below}
        return [n for n in self.changed if self.anchor(n) in region]

    def _is_stray_text(self, number: int) -> bool:
        cell, place = self.cells[number], self.places[number]
        if cell.kind == "code":
            return place is None and has_prose(cell)
        return place is None or self.roles.get(place) == "text"


def _says_something(source: str) -> bool:
    return bool(_WRITTEN_LABEL.sub("", source).replace(TEXT_STUB, "").strip())


def typed_id(source: str) -> str:
    """The student id that a cell of code gives."""
    typed = re.findall(rf"""^{STUDENT_ID}\s*=\s*(?:"(.*?)"|'(.*?)'|(\d+))""", source, re.MULTILINE)
    return "".join(typed[-1]).strip(" .") if typed else ""


def summary(handed: HandedNotebook, release: NotebookNode) -> tuple[int, str]:
    """How many answers a notebook gives (none, if it is untouched), and the id that is typed in it."""
    answers = Layout(handed, release).answers
    return len(answers), typed_id("".join(handed.cells[number].source for number in answers.get(STUDENT_ID, [])))
