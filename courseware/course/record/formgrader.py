"""The notebook that nbgrader's formgrader shows."""

import html
import re
from collections.abc import Mapping

from nbformat import NotebookNode
from nbformat.v4 import new_output

from courseware.notebook.score import Score

__all__: list[str] = []


def for_formgrader(notebook: NotebookNode, scores: Mapping[str, Score], answered: set[str]) -> NotebookNode:
    """Show each score under its check, and keep any markup in the student's own text from acting as HTML."""
    for cell in notebook.cells:
        if score := scores.get(cell.id):
            data = {"text/plain": repr(score), "text/html": score._repr_html_()}
            cell.outputs = [new_output("execute_result", data=data)]
        elif cell.cell_type == "markdown" and (cell.id in answered or cell.id.startswith("added_")):
            cell.source = re.sub(r"<(?=[A-Za-z/!?])", html.escape("<"), cell.source)
    return notebook
