"""The platform's exports that a course was given, and the grades that were written into them."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field

from courseware.course.folder import Course
from courseware.course.intake.attempts import Attempt
from courseware.course.platforms import moodle
from courseware.course.platforms.exports import Export
from courseware.course.platforms.layout import squeezed
from courseware.course.record.roster import remember_enrolments
from courseware.course.storage import fingerprint, write_whole
from courseware.errors import CoursewareError

__all__: list[str] = []


@dataclass(frozen=True)
class GivenExport:
    """``lessons`` are those that it came with, for which a column may be added; a worksheet has only one."""

    name: str
    content: str
    lessons: list[str]
    overwrite: list[str] = field(default_factory=list)


@dataclass
class Exports:
    """What is remembered.

    Attributes
    ----------
    given
        The newest of each name, the last given last.
    columns
        The heading of each lesson's column, once that is known.
    written
        By lesson and by the row's id, every grade that was entered. A cell that holds one of them is ours.
    shares
        By lesson and student, the share of the points that format 1 entered.
    """

    given: list[GivenExport] = field(default_factory=list)
    columns: dict[str, str] = field(default_factory=dict)
    written: dict[str, dict[str, list[float | str]]] = field(default_factory=dict)
    shares: dict[str, dict[str, float]] = field(default_factory=dict)

    @classmethod
    def recall(cls, course: Course) -> "Exports":
        stored = course.recall("exports", {"given": []})
        return cls(**stored | {"given": [GivenExport(**each) for each in stored["given"]]})

    def save(self, course: Course) -> None:
        course.remember("exports", asdict(self))


def remember_export(
    course: Course, export: Export, name: str, content: bytes, lessons: list[str], column: str | None, overwrite: bool
) -> None:
    """``lessons`` starts with the main one, which ``column`` is for."""
    exports, given = Exports.recall(course), fingerprint(content)
    write_whole(course.store / "exports" / given, content)
    remember_enrolments(course, export.layout.people.values(), lessons[0] if export.is_worksheet else "")
    if column and not export.is_worksheet:
        heading = export.headings[export.column_named(column).number]
        exports.columns = {lesson: each for lesson, each in exports.columns.items() if each != heading}
        exports.columns[lessons[0]] = heading
    # The same export, given again with another download, keeps the columns that were added to it.
    earlier = [lesson for each in exports.given if each.content == given for lesson in each.lessons]
    kept = lessons[:1] if export.is_worksheet else list(dict.fromkeys(lessons + earlier))
    exports.given = [each for each in exports.given if each.name != name]
    exports.given.append(GivenExport(name, given, kept, lessons * overwrite))
    exports.save(course)


def read_given(course: Course, given: GivenExport) -> Export:
    return Export.read((course.store / "exports" / given.content).read_bytes(), given.name)


def worksheet_lesson(export: Export, attempts: Sequence[Attempt], expected: str) -> str:
    """Moodle numbers its participants anew for each assignment, so the numbers tell which lesson a worksheet is for."""
    rows = export.layout.people.values()
    seats = {(row.seat, name) for row in rows for name in (squeezed(row.name), "")}
    senders = {(each.lesson, each.sender) for each in attempts if each.sender.platform == moodle.NAME}
    fits = Counter(lesson for lesson, sender in senders if (sender.student, squeezed(sender.name)) in seats)
    if fits:
        return expected if expected in fits else fits.most_common(1)[0][0]
    names = {name for _, name in seats} - {""}
    if any(lesson == expected and squeezed(sender.name) in names for lesson, sender in senders):
        raise CoursewareError(
            "The worksheet's participant numbers are in no download that was graded; "
            "give the worksheet and the download of the same assignment."
        )
    return expected
