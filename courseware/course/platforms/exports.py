"""Filling the grades into the instructor's own export from Canvas, Moodle or Blackboard."""

import codecs
import csv
import io
import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from courseware.checking.typed_numbers import readings
from courseware.course.storage import csv_text
from courseware.errors import CoursewareError
from courseware.lessons.lesson import Lesson

__all__: list[str] = []

_ID_HEADINGS = {"id", "sis user id", "sis login id", "username", "student id"}
_CANVAS_COLUMN = re.compile(r".* \(\d+\)")
_BLACKBOARD_COLUMN = re.compile(r".*\[[^\]]*?: *(?:up to )?([\d.,]+)[^\]]*\] *\|\d+")


@dataclass
class Export:
    """A gradebook export, with all that is needed to write it back as it came."""

    rows: list[list[str]]
    encoding: str
    delimiter: str

    @classmethod
    def read(cls, path: Path) -> "Export":
        try:
            content = path.read_bytes()
            encoding = _encoding(content)
            text = content.decode(encoding)
            delimiter = max(",;\t", key=lambda each: len(next(csv.reader(text.splitlines(), delimiter=each), [])))
            rows = [
                row
                for row in csv.reader(io.StringIO(text, newline=""), delimiter=delimiter)
                if any(map(str.strip, row))
            ]
        except OSError as error:
            raise CoursewareError(f"{path} cannot be read ({error.strerror}).") from None
        except (UnicodeError, csv.Error):
            rows, encoding, delimiter = [], "", ""
        export = cls([row + [""] * (len(rows[0]) - len(row)) for row in rows], encoding, delimiter)
        if len(rows) < 2 or not (export.is_moodle or export.id_columns):
            raise CoursewareError(
                f"{path.name} is not a Canvas or Blackboard gradebook, or a Moodle grading worksheet; "
                "download that as CSV and give it unchanged."
            )
        return export

    @property
    def headings(self) -> list[str]:
        return [heading.strip() for heading in self.rows[0]]

    @property
    def is_moodle(self) -> bool:
        """Its headings are translated, but each row starts with a word for "participant" and a number."""
        firsts = [re.fullmatch(r"(\D+?) ?\d+", row[0].strip()) for row in self.rows[1:]]

        words = {first and first[1] for first in firsts}
        is_another_platform = self._assignments() or "SIS Login ID" in self.headings or "Student ID" in self.headings
        return len(words) == 1 and None not in words and not is_another_platform

    @property
    def id_columns(self) -> list[int]:
        named = [number for number, heading in enumerate(self.headings) if heading.lower() in _ID_HEADINGS]
        is_blackboard = any(map(_BLACKBOARD_COLUMN.fullmatch, self.headings))
        return named or [2] * is_blackboard  # the username, under a translated heading

    def fill(self, lesson: Lesson, scores: Mapping[str, float], most: float, heading: str | None) -> list[str]:
        """Enter each student's score, and say what was done. Other cells are left as they are."""
        column = self.column_named(heading) if heading else self._column_for(lesson, most)
        stated = self._out_of(column)
        out_of = stated or most
        rows = self._rows_by_id()
        uses_commas = self.delimiter == ";" or any(re.fullmatch(r"\d+,\d\d", cell) for row in self.rows for cell in row)
        found = {student: rows[student.lower()] for student in scores if student.lower() in rows}
        for student, row in found.items():
            row[column] = f"{round(scores[student] * out_of / most, 2):g}".replace(".", "," if uses_commas else ".")
        scaled = f", scaled from {most:g} to {out_of:g} points" if out_of != most else ""
        if not stated:
            scaled = f", out of {most:g} points, since the export gives that column no maximum"
        said = [f"Entered {len(found)} grades for {lesson.id} under '{self.headings[column]}'{scaled}."]
        if absent := sorted(scores.keys() - found.keys()):
            said.append(f"The export has no row for: {', '.join(absent)}.")
        return said

    def content(self) -> bytes:
        return csv_text(self.rows, delimiter=self.delimiter).encode(self.encoding, "replace")

    def column_named(self, heading: str) -> int:
        exact = [number for number, each in enumerate(self.headings) if heading.lower() == each.lower()]
        found = exact or [number for number, each in enumerate(self.headings) if heading.lower() in each.lower()]
        if len(found) != 1:
            raise CoursewareError(
                f"--column '{heading}' fits {len(found)} of the headings: {', '.join(self.headings)}."
            )
        return found[0]

    def _rows_by_id(self) -> dict[str, list[str]]:
        if self.is_moodle:
            return {re.sub(r"\D", "", row[0]): row for row in self.rows[1:]}
        # The first id column is the one that names the files, so it has the last word.
        return {
            row[n].strip().lower(): row for n in reversed(self.id_columns) for row in self.rows[1:] if row[n].strip()
        }

    def _column_for(self, lesson: Lesson, most: float) -> int:
        if self.is_moodle:
            return self._moodle_grade_column()
        number = lesson.id.partition("_")[0].lstrip("0")
        words = [
            re.escape(lesson.id).replace("_", "[_ ]"),
            re.escape(lesson.title),
            rf"\blesson 0?{re.escape(number)}\b",
        ]
        assignments = self._assignments()
        named = [n for n in assignments if re.search("|".join(words), self.headings[n], re.IGNORECASE)]
        is_unused = len(assignments) == 1 and not any(readings(row[assignments[0]]) for row in self._student_rows())
        if len(named) == 1 or is_unused:
            return (named or assignments)[0]
        points = self._points_row()
        for row in self.rows:
            row.append(lesson.id if row is self.rows[0] else f"{most:g}" if row is points else "")
        return len(self.headings) - 1

    def _assignments(self) -> list[int]:
        patterns = (_CANVAS_COLUMN, _BLACKBOARD_COLUMN)
        return [n for n, heading in enumerate(self.headings) if any(each.fullmatch(heading) for each in patterns)]

    def _moodle_grade_column(self) -> int:
        if "Grade" in self.headings:
            return self.headings.index("Grade")
        # It stands just before the maximum grade, which is the same number in every row.
        for number in range(len(self.headings) - 1, 1, -1):
            values = {row[number] for row in self.rows[1:]}
            if len(values) == 1 and re.fullmatch(r"\d+[.,]?\d*", values.pop()):
                return number - 1
        raise CoursewareError("The worksheet's grade column cannot be told; name it with --column.")

    def _student_rows(self) -> list[list[str]]:
        return list(self._rows_by_id().values())

    def _points_row(self) -> list[str] | None:
        """Canvas's "Points Possible" may be translated, so it is known as the row with numbers and no id."""
        ids, assignments = self.id_columns, self._assignments()
        nobodys = [row for row in self.rows[1:4] if ids and not any(row[n].strip() for n in ids)]
        numbered = [row for row in nobodys if any(readings(row[n]) for n in assignments)]
        return next(iter(numbered or nobodys[-1:]), None)

    def _out_of(self, column: int) -> float | None:
        if total := _BLACKBOARD_COLUMN.fullmatch(self.headings[column]):
            text = total[1]
        elif self.is_moodle:
            text = "".join(self.rows[1][column + 1 : column + 2])
        else:
            text = points[column] if (points := self._points_row()) else ""
        return next(iter(readings(text)), None)


def _encoding(content: bytes) -> str:
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    try:
        content.decode("utf-8")
    except UnicodeDecodeError:
        return "latin-1"  # whatever the code page, this writes every byte back as it was
    return "utf-8-sig" if content.startswith(codecs.BOM_UTF8) else "utf-8"
