"""Getting the workbook out of a notebook that runs on a server, and handing it back."""

import base64
import html
from pathlib import Path
from typing import Any

import ipywidgets as widgets

from courseware.new_files import write_new
from courseware.notebook.workbook_copies import announce_save, follow_saves, latest_copy

__all__: list[str] = []


def download_link(path: Path) -> str:
    content = base64.b64encode(path.read_bytes()).decode("ascii")
    name = html.escape(path.name)
    return (
        f'<a download="{name}" href="data:application/octet-stream;base64,{content}" '
        f'style="color:#0072b2;text-decoration:underline">Download {name}</a>'
    )


def workbook_panel(path: Path) -> Any:
    link = widgets.HTML(download_link(latest_copy(path)))
    follow_saves(path, lambda copy: setattr(link, "value", download_link(copy)))
    upload = widgets.FileUpload(description="Hand it back", layout={"width": "170px"})
    status = widgets.HTML()

    def store(_: Any) -> None:
        for file in upload.value:
            saved = write_new(path.with_suffix(Path(file.name).suffix), bytes(file.content))
            status.value = f"Saved as {html.escape(saved.name)}. Now run the check below."
            announce_save(latest_copy(path))
        upload.value = ()

    upload.observe(store, "value")
    return widgets.HBox([link, upload, status], layout={"grid_gap": "20px"})
