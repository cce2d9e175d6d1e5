"""A student's written answer, as the marker is to see it."""

from dataclasses import dataclass, field
from itertools import takewhile
from typing import Any

from nbformat import NotebookNode

from courseware.course.folder import Course
from courseware.course.handouts.notebooks import TEXT_STUB
from courseware.course.results.marking.access import as_typed, graded_cells
from courseware.course.results.prompts import LABEL
from courseware.course.storage import fingerprint

__all__: list[str] = []

_PICTURES = ("image/png", "image/jpeg", "image/gif", "image/webp", "image/svg+xml")


@dataclass(frozen=True)
class Answer:
    """``text`` is Markdown. ``pictures`` has each picture's media type and content, by the name that the text uses."""

    text: str
    pictures: dict[str, tuple[str, str]] = field(default_factory=dict)

    @property
    def is_empty(self) -> bool:
        return not self.text and not self.pictures

    @property
    def digest(self) -> str:
        """The same for answers that differ in nothing but the spacing of their prose."""
        text = self.text if "```" in self.text else " ".join(self.text.split())
        return fingerprint(text, *(name + content for name, (_, content) in sorted(self.pictures.items())))


def answer_of(course: Course, lesson: str, student: str, name: str) -> Answer:
    cells = graded_cells(course, lesson, student)
    for number, cell in enumerate(cells):
        if cell.metadata.get("nbgrader", {}).get("grade_id") == name:
            return _answer(_work(cell, cells[number + 1 :]))
    return Answer("")


def _work(cell: NotebookNode, following: list[NotebookNode]) -> list[NotebookNode]:
    """The answer's cell with those that the student added below it. A task has no such cell, only what follows."""
    if cell.metadata.nbgrader.get("task"):
        return list(takewhile(lambda each: "nbgrader" not in each.metadata, following))
    return [cell, *takewhile(lambda each: each.get("id", "").startswith("added_"), following)]


def _answer(cells: list[NotebookNode]) -> Answer:
    bundles = {name: bundle for cell in cells for name, bundle in cell.get("attachments", {}).items()}
    outputs = [output for cell in cells for output in cell.get("outputs", [])]
    bundles |= {f"output {number}": output.get("data", {}) for number, output in enumerate(outputs, 1)}
    pictures = {
        name: (kind, "".join(bundle[kind])) for name, bundle in bundles.items() for kind in _PICTURES if kind in bundle
    }
    return Answer("\n\n".join(filter(None, map(_text, cells))), pictures)


def _text(cell: NotebookNode) -> str:
    if cell.cell_type == "code":
        printed = "".join(map(_printed, cell.get("outputs", [])))
        return "\n\n".join(f"````\n{text.rstrip()}\n````" for text in (cell.source, printed) if text.strip())
    typed = cell.metadata.get("courseware", {}).get("as_typed") or as_typed(cell.source)
    return LABEL.sub("", typed).replace(TEXT_STUB, "").strip()


def _printed(output: dict[str, Any]) -> str:
    if "ename" in output:
        return f"{output['ename']}: {output['evalue']}\n"
    data = output.get("data", {})
    return "" if data.keys() & _PICTURES else "".join(output.get("text") or data.get("text/plain", ""))
