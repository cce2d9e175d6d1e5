"""Which rules a workbook prints, and the steps of help towards the others."""

from courseware.sheets.description import Book, Column, Result, Sheet
from courseware.sheets.rules import in_words

__all__: list[str] = []


def is_printed(column: Column, book: Book) -> bool:
    """A workbook with nothing to fill explains all its columns."""
    is_asked_for = column.points or not book.points
    return bool(column.rule and is_asked_for and (book.prints_rules or not column.hints or not book.points))


def steps_of_help(sheet: Sheet, book: Book) -> dict[str, tuple[str, ...]]:
    """By symbol, for each part that is left to derive. A column's last step is its rule."""
    parts: list[Column | Result] = [*sheet.columns, *sheet.results]
    return {
        part.symbol: (*part.hints, in_words(part, sheet)) if isinstance(part, Column) else part.hints
        for part in parts
        if part.points and part.hints and not (isinstance(part, Column) and is_printed(part, book))
    }
