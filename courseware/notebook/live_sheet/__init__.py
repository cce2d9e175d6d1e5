"""A sheet of the student's own workbook, live in the notebook. The page's half is in ``frontend/sheet``."""

from courseware.notebook.live_sheet.unsaved import unsaved_sheets

__all__ = ["unsaved_sheets"]
