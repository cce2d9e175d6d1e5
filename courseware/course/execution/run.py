"""Marking one notebook, from the file that was handed in to its scores and the notebook that a marker reads."""

from contextlib import suppress
from dataclasses import dataclass, replace

from nbformat import NotebookNode

from courseware.checking.answers import explained
from courseware.course.cache import NotebookResult
from courseware.course.execution.marking import Marking
from courseware.course.execution.process import Conditions, OutOfTime
from courseware.course.execution.repair import Repaired, repair
from courseware.course.execution.rerun import STOPPED
from courseware.course.execution.scheme import Check, Scheme
from courseware.course.execution.scores import pending
from courseware.course.intake.notebook_file import LABEL, HandedNotebook
from courseware.notebook.score import Score
from courseware.notebook.session import WORKBOOK

__all__: list[str] = []


@dataclass(frozen=True)
class Run:
    """The repaired notebook with its outputs, and its marks. The workbook's is a placeholder for its own report."""

    notebook: NotebookNode
    result: NotebookResult


def run_notebook(handed: HandedNotebook, scheme: Scheme, conditions: Conditions) -> Run:
    repaired = repair(handed, scheme.release, conditions.files)
    marking, is_finished = Marking(repaired, scheme, conditions), False
    with suppress(OutOfTime):
        marking.in_page_order()
        marking.in_saved_order()
        is_finished = True
    scores = {cell_id: _score(cell_id, check, marking, is_finished) for cell_id, check in scheme.checks.items()}
    scores |= _never_asked(handed, scheme, scores)
    answers = {
        scheme.checks[name].item: each.answer for name, each in marking.verdicts.items() if each.answer is not None
    }
    result = NotebookResult(scores, repaired.written, _notes(repaired, marking), is_finished, answers)
    return Run(_with_outputs(repaired.notebook, marking, scheme), result)


def _score(cell_id: str, check: Check, marking: Marking, is_finished: bool) -> Score:
    if check.item == WORKBOOK:
        return Score(0, check.points, "unanswered", "The workbook is marked apart from the notebook.")
    verdict = marking.verdicts.get(cell_id)
    if verdict is None or (verdict.is_unfinished and not is_finished):
        return pending(check, "The notebook ran out of time before this could be marked.").score
    score = verdict.score
    if score.state in ("right", "pending"):
        return score
    if (ran := marking.ran.get(check.item)) and (failure := ran.failure):
        cause = failure.message if failure.kind == STOPPED else f"Your cell stopped with {explained(failure)}"
        score = replace(score, state="wrong", message=cause)
    if marking.has_passed(cell_id):
        return pending(
            check, f"It passed in the saved notebook, but not when that was run again. {score.message}"
        ).score
    return score


def _never_asked(handed: HandedNotebook, scheme: Scheme, scores: dict[str, Score]) -> dict[str, Score]:
    """A notebook from another release of the lesson lacks some questions, which is no fault of the student's."""
    if handed.format in (None, scheme.content.book.format):
        return {}
    asked = {name for cell in handed.cells for name in LABEL.findall(cell.source)} | {WORKBOOK, ""}
    message = "This notebook is of another release of the lesson, which did not ask this."
    return {
        cell_id: pending(check, message).score
        for cell_id, check in scheme.checks.items()
        if check.item not in asked and scores[cell_id].state == "unanswered"
    }


def _notes(repaired: Repaired, marking: Marking) -> list[str]:
    failures = {cell_id: ran.failure for cell_id, ran in marking.ran.items() if ran.failure}
    notes = [f"Cell {cell_id}: {each.message}" for cell_id, each in failures.items() if each.kind == STOPPED]
    if marking.needed_saved_order:
        notes.append(f"Ran the cells in their saved order for: {', '.join(marking.needed_saved_order)}.")
    return repaired.repairs + notes


def _with_outputs(notebook: NotebookNode, marking: Marking, scheme: Scheme) -> NotebookNode:
    shown = {cell_id: ran.outputs for cell_id, ran in marking.ran.items()}
    shown |= {cell_id: verdict.outputs or [] for cell_id, verdict in marking.verdicts.items()}
    for cell in notebook.cells:
        if cell.cell_type == "code":
            cell.outputs = shown.get(cell.id, [])
        if cell.id in scheme.checks:
            cell.source = scheme.whole_texts.get(cell.id, cell.source)
    return notebook
