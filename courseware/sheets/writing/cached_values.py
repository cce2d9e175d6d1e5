"""Storing each formula's value with it, so that previews and Protected View show numbers."""

import formualizer as fz

from courseware.errors import CoursewareError

__all__: list[str] = []


def with_cached_values(content: bytes) -> bytes:
    """An .xlsx file with the value of every formula stored, and nothing else touched."""
    try:
        return fz.recalculate_xlsx_bytes(content)["bytes"]
    except OSError as error:
        raise CoursewareError(f"The workbook's formulas cannot be computed ({error}).") from error
