"""Rebuild the generated files: notebooks/, templates_xlsx/ and the solved workbooks in solutions/.

A file is rewritten only if its lesson changed. With --check, nothing is written, and stale files are listed.
"""

import io
import json
import math
import re
import sys
import zipfile
from collections.abc import Iterator
from pathlib import Path

import nbformat

from courseware.course.handouts.notebooks import source_notebook, student_notebook
from courseware.lessons import all_lessons
from courseware.lessons.lesson import Edition
from courseware.lessons.opening import data_file
from courseware.sheets.writing import workbook_bytes
from courseware.sheets.writing.cached_values import CHART_VALUES

ROOT = Path(__file__).resolve().parent.parent
LONG_NUMBER = re.compile(rb"(?<![\w.])((?=[\d.]{6})\d+\.?\d*(?:e[-+]\d+)?)(?![\w.])")


def notebook_bytes(edition: Edition) -> bytes:
    return (nbformat.writes(student_notebook(source_notebook(edition))) + "\n").encode("utf-8")


def generated() -> Iterator[tuple[Path, bytes]]:
    for lesson in all_lessons():
        edition = lesson.edition()
        yield ROOT / "notebooks" / f"{lesson.id}.ipynb", notebook_bytes(edition)
        if edition.digest:
            yield ROOT / "notebooks" / data_file(lesson.id), json.dumps(edition.handout).encode("ascii")
        yield ROOT / "templates_xlsx" / f"{lesson.id}.xlsx", workbook_bytes(edition.content.book)
        yield ROOT / "solutions" / f"{lesson.id}.xlsx", workbook_bytes(edition.content.book, solved=True)


def essence(content: bytes) -> bytes:
    """A file without what may differ between computers: line ends, compression and cached values."""
    if not content.startswith(b"PK"):
        return b"\n".join(content.splitlines())
    archive = zipfile.ZipFile(io.BytesIO(content))
    parts = b"".join(name.encode() + archive.read(name) for name in archive.namelist() if name != "docProps/app.xml")
    return re.sub(rb"(?<=</f>)<v ?>[^<]*</v>", b"", CHART_VALUES.sub(b"", parts))


def is_fresh(path: Path, new: bytes) -> bool:
    """Long numbers need only be close, since another version of SciPy may end a fit a little elsewhere."""
    if not path.exists():
        return False
    old_pieces, new_pieces = (LONG_NUMBER.split(essence(content)) for content in (path.read_bytes(), new))
    numbers = zip(old_pieces[1::2], new_pieces[1::2], strict=False)
    return old_pieces[::2] == new_pieces[::2] and all(
        math.isclose(float(a), float(b), rel_tol=1e-4) for a, b in numbers
    )


def main(check_only: bool) -> int:
    stale = [(path, new) for path, new in generated() if not is_fresh(path, new)]
    for path, content in stale:
        print(path.relative_to(ROOT))
        if not check_only:
            path.parent.mkdir(exist_ok=True)
            path.write_bytes(content)
    return int(check_only and bool(stale))


if __name__ == "__main__":
    sys.exit(main("--check" in sys.argv))
