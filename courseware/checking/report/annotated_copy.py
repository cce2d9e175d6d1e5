"""Writing a report into a copy of the student's workbook."""

import io
import warnings
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from openpyxl import load_workbook
from openpyxl.comments import Comment
from openpyxl.workbook import Workbook

from courseware.checking.marks import pieces, where
from courseware.checking.report.summary import Report
from courseware.errors import CoursewareError
from courseware.new_files import write_new
from courseware.sheets.reading.container import xlsx_content
from courseware.sheets.writing import style
from courseware.sheets.writing.cached_values import with_cached_values

__all__: list[str] = []


Rows = Sequence[tuple[str, str]]


def annotated(path: Path, report: Report, title: str = "", before: Rows = (), after: Rows = ()) -> bytes:
    """A copy with the faulty cells coloured and commented, and the marks on a new first sheet, between other rows."""
    buffer = io.BytesIO()
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about extensions that the copy will lack
            workbook = load_workbook(io.BytesIO(xlsx_content(path)), keep_links=False)
            _mark_cells(workbook, report)
            add_summary(workbook, title or f"{report.lesson}: {report.summary}", [*before, *_rows(report), *after])
            workbook.save(buffer)
    except Exception as error:  # openpyxl has no one error for a part that it cannot read
        raise CoursewareError(f"No annotated copy of {path.name} could be made ({error}).") from error
    with suppress(CoursewareError):  # a sheet with a circular reference has no values to cache
        return with_cached_values(buffer.getvalue())
    return buffer.getvalue()


def write_annotated(path: Path, report: Report, folder: Path) -> str:
    """Write the copy under a name that is free, and say where, or why not."""
    try:
        content = annotated(path, report)
    except CoursewareError as error:
        return str(error)
    folder.mkdir(parents=True, exist_ok=True)
    return f"Wrote {write_new(folder / f'{path.stem}-marked.xlsx', content)}"


def _mark_cells(workbook: Workbook, report: Report) -> None:
    for finding in report.findings:
        if finding.cell and finding.sheet in workbook:
            cell = workbook[finding.sheet][finding.cell]
            cell.fill = style.fill("FFB380")
            earlier = f"{cell.comment.text}\n\n" if cell.comment else ""
            suspects = [text for text, is_suspect in pieces(finding) if is_suspect]
            pointer = f"\nLook at: {'  '.join(suspects)}" if suspects else ""
            cell.comment = Comment(earlier + finding.message + pointer, "courseware", height=150, width=340)


def add_summary(workbook: Workbook, title: str, rows: Rows) -> None:
    for other in workbook:
        other.sheet_view.tabSelected = False
    page = workbook.create_sheet("Feedback")
    # Moving the sheet to the front renumbers the others, which openpyxl allows for when it saves.
    workbook.move_sheet(page, -workbook.index(page))
    workbook.active = 0
    page.column_dimensions["A"].width, page.column_dimensions["B"].width = 30, 100
    style.put_text(page, 1, 1, title, style.TITLE)
    for row, (label, text) in enumerate(rows, start=3):
        style.put_text(page, row, 1, label, style.LABEL)
        style.put_text(page, row, 2, text, style.PROSE)
        page.row_dimensions[row].height = 15 * max(style.lines_needed(text, 100), style.lines_needed(label, 30))


def _rows(report: Report) -> Rows:
    rows = [("", note) for note in report.notes]
    rows += [(where(each), f"{each.message} {each.formula}".strip()) for each in report.findings] + [("", "")]
    for mark in report.marks:
        reason = "See above." if report.findings_on(mark) and not mark.score else mark.reason
        score = "Pending" if mark.pending else f"{mark.score:g} of {mark.max_score:g}"
        rows.append((f"{score} for {mark.sheet}: {mark.item}", reason))
    return rows
