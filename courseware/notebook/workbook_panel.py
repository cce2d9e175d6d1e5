"""Getting the workbook out of a notebook that runs on a server, and handing it back."""

import base64
import html
from collections.abc import Callable
from pathlib import Path
from typing import Any

import ipywidgets as widgets

from courseware.new_files import write_new
from courseware.notebook.workbook_copies import announce_save, follow_saves, latest_copy

__all__: list[str] = []

_links: dict[Path, Any] = {}


def download_link(path: Path) -> str:
    content = base64.b64encode(path.read_bytes()).decode("ascii")
    name = html.escape(path.name)
    return (
        f'<a download="{name}" href="data:application/octet-stream;base64,{content}" '
        f'style="color:#0072b2;text-decoration:underline">Download {name}</a>'
    )


def workbook_panel(path: Path) -> Any:
    upload = widgets.FileUpload(description="Hand it back", layout={"width": "170px"})
    status = widgets.HTML()

    def store(name: str, content: bytes) -> None:
        saved = write_new(path.with_suffix(Path(name).suffix), content)
        status.value = f"Saved as {html.escape(saved.name)}. Now run the check below, or a sheet's cell."
        announce_save(latest_copy(path))

    on_upload(upload, store)
    return widgets.HBox([_link_to(path), upload, status], layout={"grid_gap": "20px"})


def on_upload(button: Any, receive: Callable[[str, bytes], None]) -> None:
    """Pass on the name and content of each file, even of one that is chosen twice."""

    def in_version_7(_: Any) -> None:
        for about, content in zip(button.metadata, button.data, strict=True):
            receive(about["name"], bytes(content))

    def in_version_8(_: Any) -> None:
        for file in button.value:
            receive(file.name, bytes(file.content))
        button.value = ()

    if button.has_trait("_counter"):
        button.observe(in_version_7, "_counter")
    else:
        button.observe(in_version_8, "value")


def _link_to(path: Path) -> Any:
    """One for all the panels of a workbook, since it holds the whole file and changes with every edit."""
    if path not in _links:
        _links[path] = widgets.HTML()
        follow_saves(path, lambda copy: setattr(_links[path], "value", download_link(copy)))
    _links[path].value = download_link(latest_copy(path))
    return _links[path]
