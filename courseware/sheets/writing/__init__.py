"""From a description to an .xlsx file."""

from courseware.sheets.writing.book import workbook_bytes

__all__ = ["workbook_bytes"]
