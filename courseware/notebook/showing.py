"""Putting a figure into a notebook: live where widgets run, and as the same picture everywhere else."""

import base64
import os
from typing import Any

from courseware.notebook.figures import Diagram, Explorer
from courseware.notebook.symbols import readout_html

__all__: list[str] = []

WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"


def is_being_graded() -> bool:
    return "NBGRADER_EXECUTION" in os.environ


def view_of(widget: Any) -> dict[str, Any]:
    """Written out, since ipywidgets 7 has no method that gives it."""
    return {"version_major": 2, "version_minor": 0, "model_id": widget.model_id}


def still(figure: Explorer | Diagram) -> tuple[bytes, str]:
    """A figure at its first settings, as a PNG file, and its readout."""
    from courseware.notebook.canvas import Canvas
    from courseware.notebook.diagrams import diagram_png

    if isinstance(figure, Diagram):
        return diagram_png(figure), ""
    picture = figure.draw(**figure.defaults)
    return Canvas().png(picture, bool(figure.log)), picture.readout


def show(figure: Explorer | Diagram) -> None:
    from IPython.display import display

    bundle: dict[str, Any] = {"text/plain": figure.alt}
    if isinstance(figure, Explorer) and figure.controls and not is_being_graded():
        from courseware.notebook.explorer import LiveExplorer

        live = LiveExplorer(figure)
        png, readout = bytes(live.image.value), ""
        bundle[WIDGET_VIEW] = view_of(live.widget)
    else:
        png, readout = still(figure)
    bundle["image/png"] = base64.b64encode(png).decode("ascii")
    display(bundle, metadata={"image/png": {"alt": figure.alt}}, raw=True)
    if readout:
        display({"text/plain": readout, "text/html": readout_html(readout, "")}, raw=True)
