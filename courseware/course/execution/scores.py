"""From a run notebook to a score for each check, read as nbgrader reads it."""

import re
from collections.abc import Mapping

from nbformat import NotebookNode
from nbgrader.utils import determine_grade

from courseware.course.execution.run import Run
from courseware.course.handouts.notebooks import check_id, role
from courseware.notebook.score import METADATA_KEY, Score

__all__: list[str] = []


def scores_of(run: Run) -> dict[str, Score]:
    """The score of each check cell, by its id. The workbook's is a placeholder for its own report."""
    cells = {cell.id: cell for cell in run.notebook.cells}
    return {cell_id: _score(cell, cells, run) for cell_id, cell in cells.items() if role(cell) == "check"}


def _score(cell: NotebookNode, cells: Mapping[str, NotebookNode], run: Run) -> Score:
    most, name = cell.metadata.nbgrader.points, cell.id.removeprefix(check_id(""))
    if "lesson.check(" not in cell.source:
        return _plain_score(cell, run)
    said = next((out.metadata[METADATA_KEY] for out in cell.outputs if out.output_type == "execute_result"), None)
    trouble = run.incidents.get(cell.id) or run.incidents.get(name) or _error_in(cells.get(name))
    # To nbgrader, a cell that says nothing has passed.
    if not (
        isinstance(said, dict) and re.fullmatch(r"\d+\.\d+", cell.outputs[-1].get("data", {}).get("text/plain", ""))
    ):
        return Score(0, most, "wrong", trouble or "Its check could not run.")
    points = _points(cell)
    if points < most and trouble:
        return Score(points, most, "wrong", trouble)
    state = "right" if points == most else "unanswered" if said.get("state") == "unanswered" else "wrong"
    return Score(points, most, state, str(said.get("message"))[:1000])


def _plain_score(cell: NotebookNode, run: Run) -> Score:
    """An ordinary nbgrader test, which an instructor added to the lesson."""
    most = cell.metadata.nbgrader.points
    points = _points(cell) if run.is_finished and cell.id not in run.incidents else 0
    return (
        Score(points, most, "right", "")
        if points == most
        else Score(points, most, "wrong", "Its tests did not all pass.")
    )


def _points(cell: NotebookNode) -> float:
    try:
        return determine_grade(cell)[0] or 0
    except ValueError:  # more than the cell is worth
        return 0


def _error_in(cell: NotebookNode | None) -> str:
    errors = [output for output in (cell.get("outputs", []) if cell else []) if output.output_type == "error"]
    if errors and errors[0].ename == "StdinNotImplementedError":
        return "Your cell waits for input(), which nobody can type during marking."
    return f"Your cell stopped with {errors[0].ename}: {errors[0].evalue}"[:300] if errors else ""
