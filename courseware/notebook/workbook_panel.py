"""Getting the workbook out of a notebook that runs on a server, and handing it back."""

import base64
import html
from itertools import count
from pathlib import Path
from typing import Any

import ipywidgets as widgets

__all__: list[str] = []


def workbook_panel(path: Path) -> Any:
    content = base64.b64encode(path.read_bytes()).decode("ascii")
    name = html.escape(path.name)
    link = widgets.HTML(
        f'<a download="{name}" href="data:application/octet-stream;base64,{content}" '
        f'style="color:#0072b2;text-decoration:underline">Download {name}</a>'
    )
    upload = widgets.FileUpload(description="Hand it back", layout={"width": "170px"})
    status = widgets.HTML()

    def store(_: Any) -> None:
        for file in upload.value:
            saved = keep_beside(path, bytes(file.content), Path(file.name).suffix)
            status.value = f"Saved as {html.escape(saved.name)}. Now run the check below."
        upload.value = ()

    upload.observe(store, "value")
    return widgets.HBox([link, upload, status], layout={"grid_gap": "20px"})


def keep_beside(path: Path, content: bytes, suffix: str) -> Path:
    """Save under the first free name of the form ``name (2).xlsx``: earlier work is never overwritten."""
    names = (path.with_name(f"{path.stem} ({number}){suffix}") for number in count(2))
    target = next(name for name in names if not name.exists())
    with target.open("xb") as file:
        file.write(content)
    return target
