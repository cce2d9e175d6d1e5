"""Render a lesson's workbooks and figures as pictures, to look at them. Needs LibreOffice and pdftoppm.

Usage: python scripts/preview.py LESSON FOLDER
"""

import io
import subprocess
import sys
import tempfile
from pathlib import Path

from openpyxl import load_workbook

from courseware.lessons import find_lesson
from courseware.notebook.showing import still
from courseware.sheets.writing import workbook_bytes

ROWS_SHOWN, COLUMNS_SHOWN = 70, "AB"


def render_workbook(content: bytes, stem: Path, rows: int = ROWS_SHOWN, dpi: int = 110) -> None:
    """Write the top of each visible sheet as ``<stem>-<number>.png``."""
    workbook = load_workbook(io.BytesIO(content))
    for page in (page for page in workbook if page.sheet_state == "visible"):
        last_column = min(page.cell(1, page.max_column).column_letter, COLUMNS_SHOWN, key=lambda c: (len(c), c))
        page.print_area = f"A1:{last_column}{rows}"
        page.sheet_properties.pageSetUpPr.fitToPage, page.page_setup.fitToHeight = True, 1
        page.page_margins.left = page.page_margins.right = page.page_margins.top = page.page_margins.bottom = 0.2
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        workbook.save(folder / "book.xlsx")
        profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
        convert = [
            "soffice",
            profile,
            "--headless",
            "--convert-to",
            "pdf",
            "--outdir",
            name,
            folder / "book.xlsx",
        ]
        subprocess.run(convert, check=True, capture_output=True)
        subprocess.run(["pdftoppm", "-png", "-r", str(dpi), folder / "book.pdf", stem], check=True)


def main(name: str, folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    content = find_lesson(name).edition().content
    for label, figure in content.figures.items():
        png, readout = still(figure)
        (folder / f"figure-{label}.png").write_bytes(png)
        print(label, readout)
    for label, solved in [("template", False), ("solved", True)]:
        render_workbook(workbook_bytes(content.book, solved=solved), folder / label, dpi=150)


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]))
