"""The whole panel: a file goes in at the top, and a fitted workbook comes out at the foot."""

from collections.abc import Callable
from pathlib import Path

import ipywidgets as widgets

from courseware.data.series import Series
from courseware.fitting.result import FitResult
from courseware.notebook import colab
from courseware.notebook.own_table import files
from courseware.notebook.own_table.controls import GREY, Watcher, explaining, labelled, note, row, show_if
from courseware.notebook.own_table.fitting import Fitted, FittingForm
from courseware.notebook.own_table.reading import ReadingForm
from courseware.notebook.workbook_panel import download_link, on_upload
from courseware.sheets.description import Book

__all__: list[str] = []

_EARLIER_SHOWN = 4
_INVITATION = (
    "Upload a CSV file or a spreadsheet, or choose one from your lesson's folder. It needs a row for each day or week, "
    "with a count; or a row for each person, with a date."
)


class TablePanel:
    """``book_of`` describes the workbook of a model's fit to a series."""

    def __init__(self, folder: Path, lesson_id: str, book_of: Callable[[str, Series, FitResult], Book]) -> None:
        self._folder, self._lesson_id, self._book_of = folder, lesson_id, book_of
        self._fitted: Fitted | None = None
        self.upload = widgets.FileUpload(description="Upload a table", layout={"width": "170px"})
        self.table, self.message = labelled(widgets.Dropdown, "data"), widgets.HTML(note(_INVITATION, GREY))
        self.save = widgets.Button(description="Save as a workbook", layout={"width": "170px"})
        self.saved, self.earlier, self._summaries = widgets.HTML(), widgets.HTML(), list[str]()
        self.fitting = FittingForm(self._take_fit)
        self.reading = ReadingForm(self.fitting.offer)
        self._watcher = Watcher(self._open, self.table)
        on_upload(self.upload, self._receive)
        self.save.on_click(lambda _: self._save())
        self._list_tables()
        self._take_fit(None)
        parts = [self.message, self.reading.widget, self.fitting.widget, self.save, self.saved, self.earlier]
        self.widget = widgets.VBox([row(self.upload, self.table), *parts])

    def _list_tables(self, chosen: Path | None = None) -> None:
        # Colab's Files pane puts an upload in the working folder, and not on Drive.
        tables = files.tables_in([Path.cwd()] * colab.is_colab() + [self._folder])
        tables.pop(f"{self._lesson_id}.xlsx", None)
        with self._watcher.paused():
            self.table.options = [("none chosen", ""), *((name, str(path)) for name, path in tables.items())]
            self.table.value = str(chosen or "")

    def _receive(self, name: str, content: bytes) -> None:
        with explaining(self.message):
            self._list_tables(files.keep(self._folder, name, content))
            self._open()

    def _open(self) -> None:
        self.message.value = "" if self.table.value else note(_INVITATION, GREY)
        self.fitting.inputs["tau_i"].value = ""
        self.reading.open(Path(self.table.value) if self.table.value else None)

    def _take_fit(self, fitted: Fitted | None) -> None:
        self._fitted, self.saved.value = fitted, ""
        show_if(self.save, fitted)
        # The lesson asks for two fits side by side.
        earlier = [each for each in dict.fromkeys(self._summaries) if not fitted or each != fitted.summary]
        self.earlier.value = "".join(note(f"Earlier: {each}", GREY) for each in earlier[-_EARLIER_SHOWN:])
        if fitted:
            self._summaries.append(fitted.summary)
            with explaining(self.saved):
                files.record_fit(files.last_fit_file(self._folder, self._lesson_id), fitted.fit)
                self.saved.value = note("Hand in sends the counts and curve of your last fit, not your table.", GREY)

    def _save(self) -> None:
        from courseware.sheets.writing import workbook_bytes

        with explaining(self.saved):
            assert self._fitted
            content = workbook_bytes(self._book_of(*self._fitted), solved=True)
            path = files.keep(self._folder, f"{Path(self.table.value).stem} {self._fitted.model} fit.xlsx", content)
            self.saved.value = note(f"Saved as {files.FOLDER}/{path.name}.", GREY) + download_link(path)
