"""The marks so far, the button, and what came of pressing it."""

import json
import os
import subprocess
import sys
from collections.abc import Callable, Mapping, Sequence
from datetime import datetime
from html import escape
from pathlib import Path
from typing import Any

import ipywidgets as widgets

from courseware.errors import CoursewareError
from courseware.notebook.handing_in.button import Press, hand_in_button
from courseware.notebook.handing_in.unsaved import require_saved, require_saved_sheets, saved_notebook
from courseware.notebook.verdicts import Verdicts
from courseware.notebook.workbook_panel import download_link

__all__: list[str] = []

_GREEN, _ORANGE, _GREY, _BLUE = "#1b7f4b", "#b34700", "#777777", "#1f5fa8"
_LOOKS = {"right": ("✓", _GREEN), "wrong": ("✗", _ORANGE), "unanswered": ("○", _GREY), "pending": ("?", _BLUE)}


class PackingPanel:
    """The marks, and what came of packing the work. ``again`` is how a student packs it once more."""

    def __init__(self, verdicts: Verdicts, again: str) -> None:
        self._verdicts, self._again = verdicts, again
        self.marks, self.outcome = widgets.HTML(), widgets.HTML()
        self.widget = widgets.VBox([self.marks, self.outcome])
        verdicts.check_all()
        verdicts.listeners.append(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        """An earlier zip lacks the new answer, so its link goes."""
        scores = {name: vars(score) for name, score in self._verdicts.scores.items()}
        self.marks.value, self.outcome.value = _marks_html("Your marks so far", scores), ""

    def pack(self, save: Callable[[], tuple[Path, bool]], unsaved_sheets: Sequence[str] = ()) -> None:
        """``save`` gives the notebook's file, and whether that is known to hold all that was typed."""
        self._verdicts.check_again("workbook")  # or a later look at the sheet would withdraw this zip
        self.outcome.value = _note("Saving your notebook and running it from the top, as the grader will…", _GREY)
        try:
            require_saved_sheets(unsaved_sheets, self._again)
            notebook, is_fresh = save()
            packed = _pack(notebook)
            self.marks.value = _marks_html("The marks to expect", packed["scores"])
            self.outcome.value = _packed_html(packed, self._again) + ("" if is_fresh else _as_saved_html(notebook))
        except CoursewareError as error:
            self.outcome.value = _note(f"<b>No zip was made.</b> {escape(str(error))}", _ORANGE)
        except KeyboardInterrupt:
            self.outcome.value = _note(f"<b>Interrupted.</b> To go on, {self._again}.", _ORANGE)


class HandInPanel(PackingPanel):
    """With the button. ``names`` are those that the notebook's file may have, the likeliest first."""

    def __init__(self, verdicts: Verdicts, folder: Path, names: list[str], sheet_keys: Mapping[str, str]) -> None:
        super().__init__(verdicts, "press Hand in again")
        self._folder, self._names = folder, names
        self.button = hand_in_button(self.hand_in, sheet_keys)
        self.widget.children = [self.marks, self.button, self.outcome]

    def hand_in(self, press: Press) -> None:
        def save() -> tuple[Path, bool]:
            notebook = saved_notebook(self._folder, [press.file, *self._names])
            return notebook, require_saved(notebook, press, self._verdicts.cells_run)

        self.button.disabled = True
        try:
            self.pack(save, press.unsaved_sheets)
        finally:
            self.button.disabled = False


def _pack(notebook: Path) -> dict[str, Any]:
    """In a process of its own, so that this kernel imports none of the grader."""
    command = [sys.executable, "-P", "-m", "courseware", "hand-in", str(notebook), "--json"]
    done = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, text=True, errors="replace")
    if done.returncode:
        raise CoursewareError((done.stderr.strip().splitlines() or ["Python stopped; try again."])[-1])
    return json.loads(done.stdout)


def _marks_html(title: str, scores: Mapping[str, Mapping[str, Any]]) -> str:
    earned, most = (sum(score[key] for score in scores.values()) for key in ("points", "max_points"))
    marks = "".join(_mark_html(name, score) for name, score in scores.items())
    return (
        f'<div style="line-height:1.7"><b style="font-size:1.2em">{title}: {earned:g} of {most:g}</b> '
        f'(written answers are marked by hand, and come on top)<div style="columns:15em">{marks}</div></div>'
    )


def _mark_html(name: str, score: Mapping[str, Any]) -> str:
    sign, colour = _LOOKS[score["state"]]
    return (
        f'<div title="{escape(score["message"])}"><b style="color:{colour}">{sign}</b> {escape(name)} '
        f'<span style="opacity:0.7">{score["points"]:g} of {score["max_points"]:g}</span></div>'
    )


def _packed_html(packed: Mapping[str, Any], again: str) -> str:
    archive = Path(packed["zip"])
    ready = (
        f"<b>{download_link(archive)}</b> and upload it where your instructor asks: nothing has been sent yet."
        f"<br>It holds {escape(' and '.join(packed['files']))}, and is also kept in {escape(str(archive.parent))}."
        f"<br>If you change anything, {again}."
    )
    if "JUPYTERHUB_USER" in os.environ:
        ready += (
            "<br>If you fetched this lesson from Nbgrader > Assignment List, you need no zip: your work is now saved, "
            "so press <b>Submit</b> there. Always press Hand in first, since Submit does not save."
        )
    faults = [
        f"{name}: {s['message']}" for name, s in packed["scores"].items() if s["state"] == "wrong" and s["message"]
    ]
    if blank := [name for name, is_given in packed["written"].items() if not is_given]:
        faults.append(f"Written answers still blank: {', '.join(blank)}.")
    return _note(ready, _GREEN) + (_note("<br>".join(map(escape, faults)), _ORANGE) if faults else "")


def _as_saved_html(notebook: Path) -> str:
    saved = datetime.fromtimestamp(notebook.stat().st_mtime)
    return _note(f"The notebook was saved at {saved:%H:%M}. If you have typed since, save and hand in again.", _GREY)


def _note(content: str, colour: str) -> str:
    style = f"border-left:4px solid {colour};padding:4px 10px;margin:6px 0;line-height:1.5"
    return f'<div style="{style}">{content}</div>'
