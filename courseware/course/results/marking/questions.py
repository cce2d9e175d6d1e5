"""The questions that a person marks, as the course's source notebook and its workbook ask them."""

import re
from collections.abc import Collection
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

from nbformat import NotebookNode

from courseware.course.folder import Course
from courseware.course.handouts.folded import as_markdown
from courseware.course.handouts.notebooks import role
from courseware.course.record.questions import GUIDED
from courseware.course.results.marking.access import source_cells
from courseware.course.results.marking.rubric import Point, scaled, split_rubric
from courseware.course.results.prompts import LABEL, wording

__all__: list[str] = []

_REGION = re.compile(r"^.*BEGIN (SOLUTION|MARK SCHEME).*\n((?s:.*?))^.*END \1.*$", re.MULTILINE)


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


def questions_among(course: Course, lesson: str, names: Collection[str]) -> dict[str, Question]:
    """Those of the gradebook's cells that a person marks: the notebook's written answers, then the workbook's."""
    guided = _guided(course.root, lesson) if any(name.startswith(GUIDED) for name in names) else []
    return {each.name: each for each in [*written_questions(course, lesson).values(), *guided] if each.name in names}


@lru_cache
def _guided(root: Path, lesson: str) -> list[Question]:
    """Their first rubric is one point for the whole, unless the model answer states another."""
    found = []
    for number, asked in enumerate(Course(root).editions[lesson].content.book.questions, 1):
        model, points, advice = split_rubric(asked.answer)
        whole = "Makes a prediction" if asked.prompt.startswith("Predict") else "Answers the question correctly"
        rubric = tuple(points or [Point("p1", whole, 1)])
        total = sum(point.worth for point in rubric if point.worth > 0)
        found.append(
            Question(f"{GUIDED}{number}", "", as_markdown(asked.prompt), as_markdown(model), advice, rubric, total)
        )
    return found


def _question(cell: NotebookNode, before: list[NotebookNode]) -> Question:
    regions = _REGION.findall(cell.source)
    is_task, is_code = cell.metadata.nbgrader.get("task"), cell.cell_type == "code"
    # Without a marked region, nbgrader takes the whole cell for the solution.
    own, solution = (_REGION.sub("", cell.source), "") if regions or is_task else ("", cell.source)
    for kind, text in regions:
        solution += f"\nRubric:\n{text}" if kind != "SOLUTION" and "rubric" not in text.lower() else text
    model, points, advice = (_code_rubric if is_code else split_rubric)(solution)
    label = LABEL.search(own)
    context, prompt = wording(before, "" if is_code else LABEL.sub("", own).strip())
    labelled = float(label[1]) if label and label[1] else None
    return Question(cell.metadata.nbgrader.grade_id, context, prompt, model, advice, tuple(points), labelled)


def _code_rubric(solution: str) -> tuple[str, list[Point], str]:
    code = split_rubric(solution)[0]
    comments = re.sub(r"(?m)^\s*# ?", "", solution.strip().removeprefix(code))
    return (f"````\n{code}\n````" if code else "", *split_rubric(comments)[1:])
