"""The instructor's own export from a learning platform: finding its table, and the column for a lesson."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass

from courseware.course.platforms import moodle
from courseware.course.platforms.layout import Column, Layout, Rows, plain_number, squeezed
from courseware.course.platforms.registry import layout_of
from courseware.course.platforms.table import Table, tables_in
from courseware.data.cells import tidy
from courseware.errors import CoursewareError
from courseware.lessons.lesson import Lesson

__all__: list[str] = []

_MOST_TITLE_ROWS = 20
_FILLERS = {"lesson", "homework", "hw", "assignment", "workbook", "notebook", "lab", "the", "and"}
_OTHER_WORK = re.compile(r"\b(quiz|exam|test|reading|discussion|survey|poll|attendance|participation)", re.IGNORECASE)


@dataclass
class Export:
    """``top`` is the row of the headings in ``table``."""

    table: Table
    top: int
    headings: list[str]
    rows: Rows
    layout: Layout
    added: int = 0

    @classmethod
    def read(cls, content: bytes, name: str) -> "Export":
        found = [export for table in tables_in(content) for export in _readings(table)]
        if not found:
            raise CoursewareError(
                f"{name} is not a Canvas, Blackboard or Brightspace gradebook, a Moodle grading worksheet, or a list "
                "of students' ids, or it has no students in it; download that as CSV and give it unchanged."
            )
        return max(found, key=lambda export: (bool(export.layout.platform), sum(map(bool, export.headings))))

    @property
    def is_worksheet(self) -> bool:
        """Whether it is for one assignment only."""
        return self.layout.platform == moodle.NAME

    def cell(self, row: int, column: Column) -> str:
        """What it held when it was read, or nothing if that was no grade."""
        text = self.rows[row][column.number] if column in self.layout.columns else ""
        return "" if text.lower() in self.layout.vacant else text

    def column_named(self, heading: str) -> Column:
        wanted = tidy(heading).lower()
        columns = self.layout.columns
        exact = [each for each in columns if wanted in (self.headings[each.number].lower(), each.title.lower())]
        found = exact or [each for each in columns if wanted in self.headings[each.number].lower()]
        if len(found) != 1:
            choices = ", ".join(self.headings[each.number] for each in columns)
            raise CoursewareError(f"--column '{heading}' fits {len(found)} of the headings: {choices}.")
        return self.usable(found[0])

    def column_for(self, lesson: Lesson, taken: Collection[str] = ()) -> Column | None:
        """The column that is named after a lesson, if any, apart from those whose titles are ``taken``."""
        if self.is_worksheet:
            return self.usable(self.layout.columns[0])
        named = [each for each in self.layout.columns if _names(each.title, lesson) and each.title not in taken]
        exact = [each for each in named if _says_no_more(each.title, lesson)]
        loose = [each for each in named if each.is_assignment]
        likely = exact or [each for each in loose if not _OTHER_WORK.search(each.title)]
        likely = [each for each in likely if not each.refusal] or likely
        if len(likely) == 1 and (exact or self._is_unused(likely[0])):
            return self.usable(likely[0])
        if titles := " or ".join(f"'{each.title}'" for each in likely or loose):
            raise CoursewareError(
                f"{lesson.id} was not entered, since {titles} may be for other work; name its column with --column."
            )
        return None

    def spare_column(self) -> Column | None:
        """The only assignment, if it is empty and its name is no other work's."""
        found = [each for each in self.layout.columns if each.is_assignment]
        if len(found) != 1 or _OTHER_WORK.search(found[0].title) or re.search(r"(?i)lesson|^\d\d_", found[0].title):
            return None
        return self.usable(found[0]) if self._is_unused(found[0]) else None

    def add_column(self, lesson: Lesson, most: float) -> Column:
        layout = self.layout
        number = (len(self.headings) if layout.new_column_at is None else layout.new_column_at) + self.added
        self.table.insert_column(number, self.top)
        self.table.put(self.top, number, layout.new_heading.format(lesson=lesson.id, most=most))
        if layout.points_row is not None:
            self.table.put(layout.points_row, number, most)
        self.added += 1
        return Column(number, lesson.id, most)

    def usable(self, column: Column) -> Column:
        if column.refusal:
            raise CoursewareError(
                f"'{column.title}' cannot take points, since {column.refusal}; change that, and export it again."
            )
        return column

    def _is_unused(self, column: Column) -> bool:
        return all(plain_number(self.cell(row, column)) is None for row in self.layout.people)


def _readings(table: Table) -> Iterator[Export]:
    """The table below the first row that reads as headings, and below any wider one that does."""
    filled = {number: [_tidy(cell) for cell in row] for number, row in enumerate(table.rows) if any(row)}
    widest = 0
    for top in list(filled)[:_MOST_TITLE_ROWS]:
        headings = filled[top]
        if sum(map(bool, headings)) > widest:
            rows = {number: row + [""] * (len(headings) - len(row)) for number, row in filled.items() if number > top}
            if layout := layout_of(headings, rows):
                widest = sum(map(bool, headings))
                yield Export(table, top, headings, rows, layout)


def _tidy(cell: str) -> str:
    return "\n".join(map(tidy, cell.encode("utf-8", "replace").decode().strip().splitlines()))


def _names(title: str, lesson: Lesson) -> bool:
    number = re.escape(lesson.id.partition("_")[0].lstrip("0"))
    forms = [re.escape(lesson.id).replace("_", "[_ ]"), re.escape(lesson.title), rf"lesson[ _]?0?{number}(?!\.\d)"]
    return bool(re.search(rf"\b({'|'.join(forms)})(?![^\W_])", title, re.IGNORECASE))


def _says_no_more(title: str, lesson: Lesson) -> bool:
    def words(text: str) -> set[str]:
        return {squeezed(word).lstrip("0") for word in re.findall(r"\d+|[^\W\d_]+", text)}

    return words(title) <= words(f"{lesson.id} {lesson.title}") | _FILLERS
