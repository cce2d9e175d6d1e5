"""The pieces of the panel, in core ipywidgets that versions 7 and 8 share."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from html import escape
from typing import Any

import ipywidgets as widgets

from courseware.checking.typed_numbers import readings
from courseware.errors import CoursewareError
from courseware.notebook.canvas import Canvas
from courseware.notebook.figures import Picture
from courseware.notebook.own_table.wording import LABELS, for_students

__all__: list[str] = []

GREEN, ORANGE, GREY = "#1b7f4b", "#b34700", "#777777"


def labelled(kind: Any, label: str, **settings: Any) -> Any:
    """A control, named by its flag if it has one."""
    look = {"style": {"description_width": "110px"}, "layout": {"width": "320px"}}
    return kind(description=LABELS.get(label, label), **look, **settings)


def row(*controls: Any) -> Any:
    return widgets.HBox(controls, layout={"flex_flow": "row wrap"})


def show_if(widget: Any, is_shown: object) -> None:
    widget.layout.display = None if is_shown else "none"


def note(text: str, colour: str) -> str:
    style = f"border-left:4px solid {colour};padding:4px 10px;margin:4px 0;line-height:1.5;max-width:56em"
    return f'<div class="tex2jax_ignore mathjax_ignore" style="{style}">{escape(for_students(text))}</div>'


def number_in(box: Any) -> float | None:
    if not box.value.strip():
        return None
    if not (found := readings(box.value.replace(" ", ""))) or not 0 < found[0] < 1e12:
        raise CoursewareError(f"“{box.description}” needs a number above zero, but it has '{box.value}'.")
    return found[0]


@contextmanager
def explaining(message: Any) -> Iterator[None]:
    """Put what went wrong in ``message``: in a widget's callback, nobody would see an exception."""
    try:
        yield
    except CoursewareError as error:
        message.value = note(str(error), ORANGE)
    except OSError as error:
        message.value = note(f"A file could not be read or saved ({error.strerror}).", ORANGE)
    except Exception as error:
        message.value = note(f"That failed on this table ({type(error).__name__}); try other settings.", ORANGE)


class Watcher:
    """Calls ``react`` when the student changes a control, but not while the panel itself is setting them."""

    def __init__(self, react: Callable[[], None], *controls: Any) -> None:
        self._react, self._is_paused = react, False
        for control in controls:
            control.observe(self._changed, "value")

    def _changed(self, _: Any) -> None:
        if not self._is_paused:
            self._react()

    @contextmanager
    def paused(self) -> Iterator[None]:
        was_paused, self._is_paused = self._is_paused, True
        try:
            yield
        finally:
            self._is_paused = was_paused


def picture_box() -> Any:
    return widgets.Image(format="png", layout={"max_width": "100%", "object_fit": "contain", "display": "none"})


def draw(box: Any, picture: Picture) -> None:
    canvas = Canvas()
    box.value = canvas.png(picture)
    box.layout.width = f"{canvas.size[0]}px"
    show_if(box, True)
