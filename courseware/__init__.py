"""Epidemic models the spreadsheet way: guided-inquiry notebooks, live workbooks, and their checker."""

import importlib
from typing import TYPE_CHECKING, Any

from courseware.errors import CoursewareError

if TYPE_CHECKING:
    from courseware.lessons.opening import open_lesson
    from courseware.lessons.recognising import check_workbook

__all__ = ["CoursewareError", "check_workbook", "open_lesson"]

# Imported on first use, so that the command line starts without NumPy.
_HOMES = {"check_workbook": "courseware.lessons.recognising", "open_lesson": "courseware.lessons.opening"}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'courseware' has no attribute '{name}'")
    return getattr(importlib.import_module(_HOMES[name]), name)
