"""The kernel's half of the ``Host`` in ``frontend/sheet/host.ts``: one method for each thing that a page asks."""

import threading
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from courseware.checking.report import Report
from courseware.notebook.live_sheet.snapshot import snapshot_of
from courseware.notebook.live_sheet.unsaved import note_unsaved
from courseware.notebook.workbook_copies import announce_save, latest_copy
from courseware.sheets.addresses import position
from courseware.sheets.description import Book
from courseware.sheets.editing.book import with_edits
from courseware.sheets.editing.saving import holder_of, replace_if_unchanged, version_of
from courseware.sheets.reading.cells import read_workbook
from courseware.sheets.reading.container import xlsx_content

__all__: list[str] = []

Message = dict[str, Any]

# A kernel may answer each widget on a thread of its own.
_saving = threading.Lock()


@dataclass
class Desk:
    """One sheet of a workbook. ``sheet`` is its name in the lesson, and ``saved_name`` in the file.

    ``path`` moves on to a copy that is handed back, which the page takes for a new version of the file.
    """

    path: Path
    book: Book
    sheet: str
    check_file: Callable[[Path], Report] | None = None
    on_saved: Callable[[Message], None] = lambda _: None
    saved_name: str = field(init=False, default="")

    def load(self, known: str | None = None) -> Message | None:
        with _saving:
            before, self.path = self.path, latest_copy(self.path)
            if self.path == before and known == version_of(xlsx_content(self.path)):
                return None
            snapshot = snapshot_of(self.path, self.book, self.sheet)
        self.saved_name = snapshot["sheet"]
        return snapshot

    def save(self, version: str, edits: list[Message], insist: bool = False) -> Message:
        """Make edits to the file, if it is still at the ``version`` that they were made on."""
        if latest_copy(self.path) != self.path:
            return {"stale": True}
        if (holder := holder_of(self.path)) and not insist:
            return {"refused": f"{self.path.name} is open in {holder}; close it there.", "canInsist": True}
        cells = {(self.saved_name, edit["row"], edit["column"]): edit["content"] for edit in edits}
        try:
            with _saving:
                old = self.path.read_bytes()
                if version_of(old) != version or not replace_if_unchanged(
                    self.path, old, new := with_edits(old, cells)
                ):
                    return {"stale": True}
        except OSError as error:
            advice = "put it back, or run this cell again" if not self.path.exists() else "is it open elsewhere?"
            return {"refused": f"{self.path.name} cannot be saved ({error.strerror}): {advice}", "canInsist": False}
        announce_save(self.path)
        self.on_saved({"from": version, "to": version_of(new), "sheet": self.saved_name, "edits": edits})
        return {"version": version_of(new)}

    def unsaved(self, count: int) -> None:
        note_unsaved(self.path, self.sheet, count)

    def check(self) -> Message | None:
        if not self.check_file:
            return None
        version, report = version_of(self.path.read_bytes()), self.check_file(self.path)
        marks = [mark for mark in report.marks if mark.sheet == self.saved_name]
        findings = [
            dict(zip(("row", "column"), position(each.cell) if each.cell else (0, 0), strict=True))
            | {"kind": each.kind, "message": each.message}
            for each in report.findings
            if each.sheet in ("", self.saved_name)
        ]
        score, out_of = sum(mark.score for mark in marks), sum(mark.max_score for mark in marks)
        return {"version": version, "score": score, "outOf": out_of, "findings": findings}

    def fit(self, symbols: list[str], on_progress: Callable[[Message], None] = lambda _: None) -> Message:
        """The file is left alone: the page makes the edit, so that it can be undone."""
        from courseware.solving.sheet import Solution, solve_sheet

        def tell(so_far: Solution) -> None:
            on_progress({"round": so_far.rounds, "objective": so_far.least, "values": so_far.values})

        solution = solve_sheet(read_workbook(self.path), self.book, self.sheet, symbols, tell)
        return {"values": solution.values, "message": solution.remarks}
