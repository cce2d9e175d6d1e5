"""Carrying a page's requests to its desk, through anywidget. No state holds the sheet or the grid's script."""

import gzip
import json
import weakref
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import anywidget
import traitlets

from courseware.errors import CoursewareError
from courseware.notebook.live_sheet.desk import Desk, Message
from courseware.notebook.live_sheet.unsaved import storage_key
from courseware.notebook.workbook_copies import original_of

__all__: list[str] = []

_widgets: "weakref.WeakSet[SheetWidget]" = weakref.WeakSet()


class SheetWidget(anywidget.AnyWidget):
    key = traitlets.Unicode().tag(sync=True)
    title = traitlets.Unicode().tag(sync=True)
    build = traitlets.Unicode().tag(sync=True)

    def __init__(self, desk: Desk, static: Path) -> None:
        self._esm = (static / "widget.js").read_text(encoding="utf-8")
        super().__init__(
            key=storage_key(desk.path, desk.sheet),
            title=f"The sheet {desk.sheet} of {desk.path.name}",
            build=str((static / "sheet.js").stat().st_mtime_ns),
        )
        self.desk, self._static = desk, static
        desk.on_saved = self._tell_views
        self.on_msg(self._answer)
        _widgets.add(self)

    def _tell_views(self, saved: Message) -> None:
        for widget in list(_widgets):
            if original_of(widget.desk.path) == original_of(self.desk.path):
                widget.send({"saved": saved})

    def _answer(self, _: Any, request: Message, __: Any) -> None:
        def reply(buffer: bytes | None = None, **fields: Any) -> None:
            self.send({"id": request["id"], **fields}, [buffer] if buffer else None)

        desk = self.desk
        answers: dict[str, Callable[..., Any]] = {
            "bundle": lambda: _bundle(self._static),
            "load": lambda known: _compressed(desk.load(known)),
            "save": desk.save,
            "unsaved": desk.unsaved,
            "check": desk.check,
            "fit": lambda symbols: desk.fit(symbols, lambda progress: reply(progress=progress)),
        }
        try:
            answer = answers[request["kind"]](**request["details"])
            reply(answer) if isinstance(answer, bytes) else reply(result=answer)
        except CoursewareError as error:
            reply(error=str(error) if request["kind"] == "fit" else f"{desk.path.name}: {error}")
        except Exception as error:  # a notebook shows nothing that is raised here, and the page would wait for ever
            reply(error=f"{desk.path.name} cannot be used here ({error!r}); open it in a spreadsheet program.")


def _compressed(message: Message | None) -> bytes:
    return gzip.compress(json.dumps(message, separators=(",", ":"), allow_nan=False).encode(), 1)


@cache
def _bundle(static: Path) -> bytes:
    script, style = ((static / name).read_text(encoding="utf-8") for name in ("sheet.js", "sheet.css"))
    return _compressed({"script": script, "style": style})
