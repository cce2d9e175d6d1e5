"""Storing the values of formulas and charts with them, so that previews and Protected View show them."""

import html
import re
from collections.abc import Mapping

import formualizer as fz

from courseware.errors import CoursewareError

__all__: list[str] = []

_NUMBER_CELL = re.compile(rb'<c r="(\w+)"(?: s="\d+"| t="n")*>(?:<f>[^<]*</f>)?<v ?>([^<]+)</v>')
_DRAWN_RANGE = re.compile(rb"<numRef><f>'?([^<]*?)'?!\$([A-Z]+)\$(\d+)(?::\$[A-Z]+\$(\d+))?</f>")
CHART_VALUES = re.compile(rb"<((?:\w+:)?numCache)>.*?</\1>", re.DOTALL)


def with_cached_values(content: bytes) -> bytes:
    """An .xlsx file with the value of every formula stored, and nothing else touched."""
    try:
        return fz.recalculate_xlsx_bytes(content)["bytes"]
    except OSError as error:
        raise CoursewareError(f"The workbook's formulas cannot be computed ({error}).") from error


def numbers_on(page: bytes) -> dict[bytes, bytes]:
    """By address, in a worksheet as openpyxl writes it."""
    return dict(_NUMBER_CELL.findall(page))


def with_chart_values(chart: bytes, numbers: Mapping[str, Mapping[bytes, bytes]]) -> bytes:
    """A chart as openpyxl writes it, with a copy of the numbers that it draws."""

    def with_copy(drawn: re.Match[bytes]) -> bytes:
        page = numbers[html.unescape(drawn[1].decode()).replace("''", "'")]
        values = [page.get(b"%s%d" % (drawn[2], row)) for row in range(int(drawn[3]), int(drawn[4] or drawn[3]) + 1)]
        points = b"".join(b'<pt idx="%d"><v>%s</v></pt>' % each for each in enumerate(values) if each[1])
        head = b'<formatCode>General</formatCode><ptCount val="%d"/>' % len(values)
        return b"%s<numCache>%s%s</numCache>" % (drawn[0], head, points)

    return _DRAWN_RANGE.sub(with_copy, chart)
