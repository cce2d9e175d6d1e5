"""What a kernel says that a cell showed, as notebook outputs with nothing that could run in the marker's browser."""

import re
from itertools import groupby
from typing import Any

from nbformat import NotebookNode

from courseware.checking.answers import Failure

__all__: list[str] = []


def inert(shown: Any) -> list[NotebookNode]:
    """Only text and PNG pictures are kept."""
    parts = [part for part in shown if isinstance(part, dict)] if isinstance(shown, list) else []
    outputs = []
    for kind, run in groupby(parts, key=lambda part: part.get("kind")):
        if kind in ("stdout", "stderr"):
            text = "".join(str(part.get("text")) for part in run)
            outputs.append(NotebookNode(output_type="stream", name=kind, text=text))
        else:
            outputs += [_picture_or_value(part) for part in run]
    return outputs


def _picture_or_value(part: dict[str, Any]) -> NotebookNode:
    data = {"text/plain": str(part.get("text")) or " "}
    if re.fullmatch(r"[A-Za-z0-9+/=\s]+", picture := str(part.get("picture", ""))):
        data["image/png"] = picture
    if part.get("kind") == "result":
        return NotebookNode(output_type="execute_result", data=data, metadata={}, execution_count=None)
    return NotebookNode(output_type="display_data", data=data, metadata={})


def error_output(failure: Failure) -> NotebookNode:
    kind, message, _ = failure
    return NotebookNode(output_type="error", ename=kind, evalue=message, traceback=[f"{kind}: {message}"])
