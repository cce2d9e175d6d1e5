"""Fitting every sheet of a workbook that has a fit, into a copy."""

from collections.abc import Sequence
from pathlib import Path

from courseware.errors import CoursewareError
from courseware.sheets.description import Book
from courseware.sheets.editing.book import with_edits
from courseware.sheets.reading.cells import SavedBook
from courseware.sheets.reading.container import xlsx_content
from courseware.solving.sheet import Solution, solve_sheet

__all__: list[str] = []


def solve_workbook(
    saved: SavedBook, book: Book, only: str | None = None, symbols: Sequence[str] = ()
) -> dict[str, Solution | CoursewareError]:
    """Each sheet's solution, or why it has none. At least one has."""
    names = [only] if only else [sheet.name for sheet in book.sheets if sheet.fit]
    outcomes: dict[str, Solution | CoursewareError] = {}
    for name in names:
        try:
            outcomes[name] = solve_sheet(saved, book, name, symbols)
        except CoursewareError as error:
            outcomes[name] = error
    if not any(isinstance(each, Solution) for each in outcomes.values()):
        reasons = " ".join(f"{name}: {error}" for name, error in outcomes.items())
        raise CoursewareError(reasons or f"The workbook of {book.id} has nothing to fit.")
    return outcomes


def write_solved_copy(path: Path, solutions: Sequence[Solution], copy: Path) -> None:
    content = with_edits(xlsx_content(path), {cell: value for each in solutions for cell, value in each.cells.items()})
    if copy.exists() and copy.read_bytes() != content:
        raise CoursewareError(f"{copy} is there already and may hold work; name a new file.")
    copy.parent.mkdir(parents=True, exist_ok=True)
    copy.write_bytes(content)
