"""The Hand in button. Only the page knows of text that is typed but not saved, so where it can, it saves first."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import ipywidgets as widgets

from courseware import frontend

__all__: list[str] = []


@dataclass(frozen=True)
class Press:
    """What the page said of its notebook. ``save`` asks it to save; a plain button cannot."""

    file: str = ""
    save: Callable[[], None] | None = None
    looks_saved: bool = False
    unsaved_sheets: Sequence[str] = ()


def hand_in_button(pressed: Callable[[Press], None], keys: Mapping[str, str]) -> Any:
    """A widget that has ``disabled``. ``keys`` tell the page where each sheet's unsaved edits would be."""
    script = frontend.STATIC / "hand_in.js"
    if not script.is_file():
        plain = widgets.Button(description="Hand in", button_style="primary")
        plain.on_click(lambda _: pressed(Press()))
        return plain
    from anywidget import AnyWidget
    from traitlets import Bool, Dict

    class SavingButton(AnyWidget):
        _esm = script.read_text(encoding="utf-8")
        disabled = Bool().tag(sync=True)
        sheet_keys = Dict(dict(keys)).tag(sync=True)

    def heard(button: Any, said: dict[str, Any], _: Any) -> None:
        save = (lambda: button.send("save")) if said["can_save"] else None
        pressed(Press(said["file"], save, said["looks_saved"], said["unsaved"]))

    button = SavingButton()
    button.on_msg(heard)
    return button
