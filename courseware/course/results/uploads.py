"""Filling in the platform's gradebook, which is the instructor's own: only empty cells and our own are changed."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field

from courseware.checking.typed_numbers import readings
from courseware.course.platforms.exports import Export
from courseware.course.platforms.layout import Column
from courseware.course.platforms.table import GUESSED_ENCODING, TextTable
from courseware.course.record.exports import Exports, GivenExport, read_given
from courseware.course.record.roster import Person
from courseware.course.results.feedback import headline
from courseware.course.results.standings import Standing
from courseware.course.results.term import Term
from courseware.course.storage import write_whole
from courseware.errors import CoursewareError

__all__: list[str] = []

_LONGEST_LIST = 12
_POINTER = "The feedback files go through each question."
_OUR_COMMENT = re.compile(rf"(<p[^>]*>)?[\d.]+ of [^<]*{_POINTER}(</p>)?")


def fill_exports(term: Term) -> list[str]:
    """Fill a copy of each export that the course remembers, so that none goes stale. Speaks of the last one only."""
    exports = Exports.recall(term.course)
    remarks: list[str] = []
    for given in exports.given:
        export, target = read_given(term.course, given), term.course.results / f"filled-{given.name}"
        remarks, is_filled = _fill(export, given, exports, term)
        exports.save(term.course)  # before the file exists, so that what is uploaded is always known as ours
        if isinstance(export.table, TextTable) and export.table.encoding == GUESSED_ENCODING:
            remarks.append(f"{given.name} was read as Western European text; if names look wrong, save it as UTF-8.")
        if is_filled:
            write_whole(target, export.table.content())
            is_text = isinstance(export.table, TextTable)
            remarks.append(f"The file to upload is {target}{'' if is_text else ', once you have saved it as CSV'}.")
        else:
            target.unlink(missing_ok=True)
    return remarks


def listed(names: Iterable[str]) -> str:
    """
    >>> listed(map(str, range(14)))
    '0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11 and 2 more'
    """
    every = list(names)
    more = len(every) - _LONGEST_LIST
    return ", ".join(every[:_LONGEST_LIST]) + (f" and {more} more" if more > 0 else "")


def _fill(export: Export, given: GivenExport, exports: Exports, term: Term) -> tuple[list[str], bool]:
    graded = {each.lesson for each in term.standings}
    remarks: list[str] = []
    columns: dict[str, Column] = {}
    for lesson in dict.fromkeys([*given.lessons, *([] if export.is_worksheet else term.course.lessons)]):
        try:
            if lesson in graded and (column := _column(export, lesson, given, exports, term, columns)):
                columns[lesson] = column
        except CoursewareError as error:
            remarks.append(str(error))
    for lesson, column in columns.items():
        remarks += _Filling(export, column, lesson, exports, term, lesson in given.overwrite).fill()
    return remarks, bool(columns)


def _column(
    export: Export, lesson: str, given: GivenExport, exports: Exports, term: Term, used: dict[str, Column]
) -> Column | None:
    by_heading = {export.headings[column.number]: column for column in export.layout.columns}
    if exports.columns.get(lesson) in by_heading:
        return export.usable(by_heading[exports.columns[lesson]])
    taken = [by_heading[each] for each in exports.columns.values() if each in by_heading] + list(used.values())
    described = term.course.editions[lesson].lesson
    column = export.column_for(described, [each.title for each in taken])
    if column is None and given.lessons[:1] == [lesson] and export.spare_column() not in taken:
        column = export.spare_column()
    if column and not export.is_worksheet:
        exports.columns.setdefault(lesson, export.headings[column.number])
    return column or (export.add_column(described, term.most(lesson)) if lesson in given.lessons else None)


@dataclass
class _Filling:
    """One lesson's column."""

    export: Export
    column: Column
    lesson: str
    exports: Exports
    term: Term
    overwrite: bool
    outcomes: dict[str, list[str]] = field(default_factory=dict)

    @property
    def out_of(self) -> float:
        return self.column.out_of or self.term.most(self.lesson)

    def fill(self) -> list[str]:
        term, layout = self.term, self.export.layout
        standings = {each.person: each for each in term.standings if each.lesson == self.lesson}
        excused, holds = term.excused(self.lesson), term.settings.rules[self.lesson].hold_pending
        people = {row: term.roster.enrolled_as(each, self.lesson) for row, each in layout.people.items()}
        for row, person in ((row, person) for row, person in people.items() if person):
            standing = standings.get(person)
            if person in excused:
                self._put(row, person, layout.excused or None, "excused" if layout.excused else "to excuse")
            elif not standing or standing.score is None or not standing.max_score:
                self._put(row, person, None, "")
            elif holds and (standing.pending or standing.flags):
                self._put(row, person, None, "held")
            else:
                outcome = "pending" if standing.pending else "flagged" if standing.flags else "final"
                self._put(row, person, round(standing.score * self.out_of / standing.max_score, 2), outcome)
                if person.id in self.outcomes.get(outcome, [])[-1:] and row not in layout.locked:
                    self._comment(row, standing)
        self.outcomes["no row"] = [person.id for person in standings.keys() - people.values()]
        return self._remarks()

    def _put(self, row: int, person: Person, value: float | str | None, outcome: str) -> None:
        cell, layout = self.export.cell(row, self.column), self.export.layout
        written = self.exports.written.setdefault(self.lesson, {}).setdefault(layout.people[row].key, [])
        shares = self.exports.shares.get(self.lesson, {})
        ours = [*written, *(shares[name] * self.out_of for name in person.aliases & shares.keys())]
        is_ours = any(_holds(cell, each) for each in ours)
        if value is None:
            self._note("stale" if is_ours else "", f"{person.id} ({cell})")
        elif _holds(cell, value):
            written += [value] * (value not in written)
        elif row in layout.locked or (cell and not is_ours and not self.overwrite):
            return self._note(
                "kept", f"{person.id} ({cell or 'locked'}, not {value if isinstance(value, str) else f'{value:g}'})"
            )
        else:
            self.export.table.put(row, self.column.number, value)
            written += [value] * (value not in written)
        return self._note(outcome, person.id)

    def _comment(self, row: int, standing: Standing) -> None:
        column = self.export.layout.comments
        if column is not None and (not (cell := self.export.rows[row][column]) or _OUR_COMMENT.fullmatch(cell)):
            text = " ".join(filter(None, [f"{headline(standing)}.", standing.late_remark, _POINTER]))
            self.export.table.put(row, column, text)

    def _note(self, outcome: str, who: str) -> None:
        self.outcomes.setdefault(outcome, []).append(who)

    def _remarks(self) -> list[str]:
        lesson, most = self.lesson, self.term.most(self.lesson)
        entered = sum(len(self.outcomes.get(each, [])) for each in ("pending", "flagged", "final"))
        scaled = f", scaled from {most:g} to {self.out_of:g} points" if self.out_of != most else ""
        if not self.column.out_of:
            scaled = f", out of {most:g} points, since the export gives that column no maximum"
        sentences = {
            "pending": "{count} of them still have points pending; hold_pending in the settings keeps such scores out.",
            "flagged": "{count} of them need a look: {names}.",
            "held": "{count} were held back, since they have points pending or need a look.",
            "kept": "Kept as they were, since they were not entered from here (--overwrite replaces them): {names}.",
            "stale": "These cells hold an earlier grade, and there is none to replace it now: {names}.",
            "to excuse": "An upload cannot excuse, so do that on the platform for: {names}.",
            "no row": "The export has no row for: {names}.",
        }
        return [f"Entered {entered} grades for {lesson} under '{self.column.title}'{scaled}."] + [
            sentence.format(count=len(names), names=", ".join(names) if outcome == "kept" else listed(sorted(names)))
            for outcome, sentence in sentences.items()
            if (names := self.outcomes.get(outcome))
        ]


def _holds(cell: str, value: float | str) -> bool:
    """Whether a cell shows this value. Blackboard puts words before the grade of a student who has tried again."""
    if isinstance(value, str):
        return cell.upper() == value
    number = cell.removeprefix("Needs Grading").removeprefix("In Progress").strip("( )")
    return any(abs(each - value) < 0.0051 for each in readings(number))
