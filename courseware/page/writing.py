"""A lesson's page as one file, and the index of a folder of them. The same lesson always gives the same bytes."""

import base64
import gzip
import html
import json
import re
from functools import cache
from pathlib import Path
from typing import Any

from courseware.errors import CoursewareError
from courseware.frontend import built_files
from courseware.page.lesson import lesson_of
from courseware.sheets.description import Book
from courseware.sheets.reading.container import PAGE_MARK, is_lesson_page

__all__: list[str] = []

INDEX = "index.html"
_INDEX_MARK = "epidemic-courseware index"


def page_bytes(book: Book, template: bytes) -> bytes:
    """``template`` is the book's workbook, as students get it."""
    return _filled(
        "lesson.html",
        mark=PAGE_MARK,
        title=book.title,
        lesson=_packed(lesson_of(book, template)),
        **_front_end(_static()),
    )


def why_no_pages() -> str:
    """A sentence if the front end was not built, and otherwise nothing."""
    try:
        _static()
    except CoursewareError as error:
        return str(error)
    return ""


def _static() -> Path:
    return built_files("page", "The lessons' web page", "hand out the other files, which were written without it")


def index_bytes(folder: Path) -> bytes:
    """It lists every lesson's page in the folder, whenever that was written."""
    starts = {path: _start_of(path) for path in sorted(folder.glob("*.html"))}
    pages = [{"file": path.name, "title": _title_in(start)} for path, start in starts.items() if is_lesson_page(start)]
    return _filled("index.html", mark=_INDEX_MARK, pages=pages)


def require_no_other_page_at(path: Path) -> None:
    if path.exists() and not (is_lesson_page(start := _start_of(path)) or _INDEX_MARK.encode() in start):
        raise CoursewareError(f"{path} is not a page that this command wrote; move it, or write somewhere else.")


def _start_of(path: Path) -> bytes:
    if not path.is_file():
        return b""
    with path.open("rb") as file:
        return file.read(4096)


def _title_in(start: bytes) -> str:
    found = re.search("<title>([^<]*)", start.decode("utf-8", "replace"))
    return html.unescape(found[1]) if found else ""


@cache
def _front_end(static: Path) -> dict[str, str]:
    def text(name: str) -> str:
        return (static / name).read_text(encoding="utf-8")

    sheet = {"script": text("sheet.js"), "style": text("sheet.css"), "licences": text("LICENSES.txt")}
    return {"script": text("page.js"), "style": text("page.css"), "bundle": _packed(sheet)}


def _packed(data: dict[str, Any]) -> str:
    """Smaller, and no text in it can end the element that holds it."""
    return base64.b64encode(gzip.compress(json.dumps(data).encode(), 6, mtime=0)).decode()


def _filled(template: str, **values: Any) -> bytes:
    from jinja2 import Environment, PackageLoader, StrictUndefined

    environment = Environment(loader=PackageLoader("courseware.page"), autoescape=True, undefined=StrictUndefined)
    return environment.get_template(template).render(values).encode("utf-8")
