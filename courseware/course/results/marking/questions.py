"""The questions that a person marks, as the course's source notebook asks them."""

import re
from dataclasses import dataclass

from nbformat import NotebookNode

from courseware.course.folder import Course
from courseware.course.handouts.notebooks import role
from courseware.course.results.marking.access import source_cells
from courseware.course.results.marking.rubric import Point, scaled, split_rubric

__all__: list[str] = []

_REGION = re.compile(r"^.*BEGIN (SOLUTION|MARK SCHEME).*\n((?s:.*?))^.*END \1.*$", re.MULTILINE)
LABEL = re.compile(r"\*\*Written answer: [^*\n]*\*\*(?: \(([\d.]+) points?, marked by hand\))?")


@dataclass(frozen=True)
class Question:
    """Its texts are Markdown. ``context`` is what leads up to the ``prompt``; ``advice`` is for the marker."""

    name: str
    context: str
    prompt: str
    model: str
    advice: str
    points: tuple[Point, ...]
    labelled_worth: float | None

    def rubric(self, worth: float) -> list[Point]:
        """The source's rubric, scaled if it adds up to points that the question no longer has."""
        total = sum(point.worth for point in self.points if point.worth > 0)
        return scaled(self.points, total, worth) if total == self.labelled_worth else list(self.points)


def written_questions(course: Course, lesson: str) -> dict[str, Question]:
    cells = source_cells(course, lesson)
    found = [_question(cell, cells[:number]) for number, cell in enumerate(cells) if role(cell) == "written"]
    return {question.name: question for question in found}


def prompt_of(course: Course, lesson: str, name: str) -> str:
    """What the answer cell of this name asks, in Markdown: written or not. Empty if the source has no such cell."""
    cells = source_cells(course, lesson)
    names = [cell.metadata.get("nbgrader", {}).get("grade_id") for cell in cells]
    return _question(cells[names.index(name)], cells[: names.index(name)]).prompt if name in names else ""


def _question(cell: NotebookNode, before: list[NotebookNode]) -> Question:
    regions = _REGION.findall(cell.source)
    is_task, is_code = cell.metadata.nbgrader.get("task"), cell.cell_type == "code"
    # Without a marked region, nbgrader takes the whole cell for the solution.
    own, solution = (_REGION.sub("", cell.source), "") if regions or is_task else ("", cell.source)
    for kind, text in regions:
        solution += f"\nRubric:\n{text}" if kind != "SOLUTION" and "rubric" not in text.lower() else text
    model, points, advice = (_code_rubric if is_code else split_rubric)(solution)
    label = LABEL.search(own)
    context, prompt = _wording(before, "" if is_code else LABEL.sub("", own).strip())
    labelled = float(label[1]) if label and label[1] else None
    return Question(cell.metadata.nbgrader.grade_id, context, prompt, model, advice, tuple(points), labelled)


def _code_rubric(solution: str) -> tuple[str, list[Point], str]:
    code = split_rubric(solution)[0]
    comments = re.sub(r"(?m)^\s*# ?", "", solution.strip().removeprefix(code))
    return (f"````\n{code}\n````" if code else "", *split_rubric(comments)[1:])


def _wording(before: list[NotebookNode], own: str) -> tuple[str, str]:
    """The context and the prompt: the cell's own words, or else the nearest text above it."""
    lead = ""
    for cell in reversed(before):
        if role(cell) in ("text", "written"):
            lead = cell.source if role(cell) == "text" else ""
            break
    if len(own.split()) > 3 or not lead:
        return lead, own
    if "**Apply.**" in lead:
        context, _, prompt = lead.rpartition("**Apply.**")
    else:
        context, prompt = "", re.split(r"(?m)^#+ .*\n", lead)[-1]
    return context.strip(), f"{prompt.strip()}\n\n{own}".strip()
