"""The notebook that nbgrader's formgrader shows."""

import re
from collections.abc import Mapping

from nbformat import NotebookNode

from courseware.notebook.score import METADATA_KEY, Score

__all__: list[str] = []

_TAG = re.compile(r"<(?=[A-Za-z/!?])")
_VERBATIM = re.compile(r"(```.*?```|`[^`]*`|\$\$.*?\$\$|\$[^$]*\$)", re.DOTALL)
# A link to anything but the web or a picture of the cell's own, such as "javascript:".
_ODD_LINK = re.compile(r"\](?=\((?!https?://|attachment:\w{12}\.\w+\))|:(?!\s*https?://))")


def for_formgrader(notebook: NotebookNode, scores: Mapping[str, Score], answered: set[str]) -> NotebookNode:
    """Show each score under its check, and keep any markup in the student's own text from acting as HTML."""
    for cell in notebook.cells:
        if score := scores.get(cell.id):
            data = {"text/plain": repr(score), "text/html": score._repr_html_()}
            shown = NotebookNode(output_type="execute_result", data=data, metadata={}, execution_count=None)
            cell.outputs = [*(each for each in cell.get("outputs", []) if each.output_type != "execute_result"), shown]
        elif cell.cell_type == "markdown" and (cell.id in answered or cell.id.startswith("added_")):
            cell.metadata[METADATA_KEY] = {"as_typed": cell.source}
            cell.source = _as_text(cell.source)
    return notebook


def _as_text(markdown: str) -> str:
    """In maths and code an entity would show as it is spelt, so a space does its work there.

    >>> _as_text("<b>$s<s_p$ [here](javascript:run)")
    '&lt;b>$s< s_p$ [here] (javascript:run)'
    """
    parts = _VERBATIM.split(_ODD_LINK.sub("] ", markdown))
    return "".join(_TAG.sub("< " if number % 2 else "&lt;", part) for number, part in enumerate(parts))
