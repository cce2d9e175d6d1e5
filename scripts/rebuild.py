"""Rebuild the generated files: notebooks/, templates_xlsx/ and the solved workbooks in solutions/.

A file is rewritten only if its lesson changed. With --check, nothing is written, and stale files are listed.
"""

import io
import re
import sys
import zipfile
from collections.abc import Iterator
from pathlib import Path

import nbformat

from courseware.course.handouts.notebooks import source_notebook, student_notebook
from courseware.lessons import all_lessons
from courseware.sheets.writing import workbook_bytes

ROOT = Path(__file__).resolve().parent.parent


def generated() -> Iterator[tuple[Path, bytes]]:
    for lesson in all_lessons():
        edition = lesson.edition()
        notebook = nbformat.writes(student_notebook(source_notebook(edition))) + "\n"
        yield ROOT / "notebooks" / f"{lesson.id}.ipynb", notebook.encode("utf-8")
        yield ROOT / "templates_xlsx" / f"{lesson.id}.xlsx", workbook_bytes(edition.content.book)
        yield ROOT / "solutions" / f"{lesson.id}.xlsx", workbook_bytes(edition.content.book, solved=True)


def essence(content: bytes) -> object:
    """A file without what differs between computers: line ends, compression, and the digits of computed numbers."""
    if not content.startswith(b"PK"):
        return content.splitlines()
    archive = zipfile.ZipFile(io.BytesIO(content))
    computed = re.compile(rb"(?<=</f>)<v>[^<]*</v>|\d*\.\d{5,}([eE][-+]?\d+)?|\d{6,}")
    return {name: computed.sub(b"#", archive.read(name)) for name in archive.namelist() if name != "docProps/app.xml"}


def main(check_only: bool) -> int:
    stale = [
        (path, new) for path, new in generated() if not path.exists() or essence(path.read_bytes()) != essence(new)
    ]
    for path, content in stale:
        print(path.relative_to(ROOT))
        if not check_only:
            path.parent.mkdir(exist_ok=True)
            path.write_bytes(content)
    return int(check_only and bool(stale))


if __name__ == "__main__":
    sys.exit(main("--check" in sys.argv))
