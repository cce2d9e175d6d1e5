"""A simulated term of three lessons on workbooks alone, packed as each platform packs it."""

import csv
import io
import shutil
import zipfile
from datetime import datetime, timedelta
from typing import NamedTuple

from courseware.course.grading import grade, refresh
from courseware.course.simulation import filled_workbook, paste_values, type_a_constant
from courseware.sheets.rules import symbols_in
from tests.support.drafts import book_of, written
from tests.support.once import made_once, new_course

LESSONS = FIRST, SECOND, SIR = "01_unlimited_growth", "02_finite_population", "03_sir"
NAMES = {1: "Student Oné", 2: "Student Two", 3: "Student Three", 4: "Student Four"}
SLIPS = {"right": None, "slip": type_a_constant, "pasted": paste_values}
DUE = datetime(2026, 10, 5, 23, 59)


def work(lesson, student, manner="right"):
    """A workbook that carries the student's id."""
    if manner == "untouched":
        return written(lesson, False)

    def make(path):
        path.write_bytes(filled_workbook(book_of(lesson), written(lesson, True), f"student{student:02}", SLIPS[manner]))

    return made_once(f"{lesson} {student} {manner}.xlsx", make).read_bytes()


def most(lesson):
    book = book_of(lesson)
    return sum(sheet.points for sheet in book.sheets) + book.challenge.points


def worth(lesson, manner):
    """What the work earns, from the lesson's description."""
    columns = [(sheet, column) for sheet in book_of(lesson).sheets for column in sheet.columns if column.points]
    points = [column.points for _, column in columns]
    slip = next(column.points for sheet, column in columns if symbols_in(column.rule) & set(sheet.values) - {"dt"})
    return most(lesson) - {"right": 0, "slip": slip, "pasted": sum(points), "untouched": most(lesson)}[manner]


def sheets_course(target):
    """A course of the three lessons, with the marking of the usual workbooks already done."""

    def make(root):
        new_course(root, *LESSONS, "--workbook-only")
        for lesson in LESSONS:
            sent = [Sent(n, lesson, manner, -hours) for n in NAMES for hours, manner in enumerate(SLIPS)]
            grade(download(root / "all.zip", blackboard, [*sent, Sent(1, lesson, "untouched", -9)]), root)

    new_course(target, *LESSONS, "--workbook-only")
    shutil.copytree(made_once("marked sheets", make) / ".courseware" / "results", target / ".courseware" / "results")
    return target


class Sent(NamedTuple):
    """``hours`` are after the due date. ``files`` stands in for the one workbook."""

    student: int
    lesson: str = SIR
    manner: str = "right"
    hours: float = -24
    files: dict | None = None

    @property
    def time(self):
        return DUE + timedelta(hours=self.hours)

    @property
    def serial(self):
        return 10**6 * (1 + LESSONS.index(self.lesson)) + int(self.hours * 100) + 10 * self.student

    @property
    def handed_in(self):
        return self.files or {f"{self.lesson}.xlsx": work(self.lesson, self.student, self.manner)}


def seat(lesson, student):
    return 100 * (1 + LESSONS.index(lesson)) + student


def canvas(sent):
    prefix = f"{NAMES[sent.student].lower().replace(' ', '')}{'_LATE' * (sent.hours > 0)}_{4000 + sent.student}"
    return {f"{prefix}_{sent.serial + n}_{name}": each for n, (name, each) in enumerate(sent.handed_in.items())}


def moodle(sent):
    folder = f"{NAMES[sent.student]}_{seat(sent.lesson, sent.student)}_assignsubmission_file"
    return {f"{folder}/{name}": content for name, content in sent.handed_in.items()}


def blackboard(sent):
    prefix = f"{sent.lesson}_student{sent.student:02}_attempt_{sent.time:%Y-%m-%d-%H-%M-%S}"
    receipt = {f"{prefix}.txt": f"Name: {NAMES[sent.student]} (student{sent.student:02})\n".encode()}
    return receipt | {f"{prefix}_{name}": content for name, content in sent.handed_in.items()}


def brightspace(sent):
    time = f"{sent.time:%b} {sent.time.day}, {sent.time:%Y} {int(f'{sent.time:%I%M}')} {sent.time:%p}"
    prefix = f"{5000 + sent.student}-{seat(sent.lesson, 0)} - {NAMES[sent.student]} - {time}"
    return {f"{prefix} - {name}": content for name, content in sent.handed_in.items()}


def gradescope(sent):
    entry = (
        f"submission_{sent.serial}:\n  :created_at: {sent.time}.000000000 Z\n  :submitters:\n"
        f"  - :name: {NAMES[sent.student]}\n    :sid: 000{sent.student}\n    :email: s{sent.student}@example.org\n"
    )
    files = {f"export/submission_{sent.serial}/{name}": content for name, content in sent.handed_in.items()}
    return files | {"export/submission_metadata.yml": entry.encode()}


def folders(sent):
    return {f"student{sent.student:02}/{name}": content for name, content in sent.handed_in.items()}


PLATFORMS = [canvas, moodle, blackboard, brightspace, gradescope]


def download(path, platform, sent):
    """The zip, as packed just after the last of these was sent."""
    files = {}
    for each in sent:
        for name, content in platform(each).items():
            files[name] = files.get(name, b"") + content if name.endswith(".yml") else content
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in files.items():
            archive.writestr(zipfile.ZipInfo(name, max(each.time for each in sent).timetuple()[:6]), content)
    return path


def export(path, platform, cells=None, lesson=SIR, times=None):
    """The platform's gradebook, out of 100, with these cells by student and lesson. Moodle's is for one lesson."""
    cells, titles = cells or {}, [f"Lesson {n}" for n in (1, 2, 3)]

    def marks(n, empty=""):
        return [cells.get((n, each), empty) for each in LESSONS]

    if platform is moodle:
        rows = [["Identifier", "Full name", "Email address", "Grade", "Maximum Grade", "Last modified (submission)"]]
        for n, name in NAMES.items():
            time = f"{times[n]:%A, %d %B %Y, %I:%M %p}" if n in (times or {}) else "-"
            rows.append(
                [
                    f"Participant {seat(lesson, n)}",
                    name,
                    f"s{n}@example.org",
                    cells.get((n, lesson), ""),
                    "100.00",
                    time,
                ]
            )
    elif platform is blackboard:
        rows = [["Last Name", "First Name", "Username", *(f"{each} [Total Pts: 100 Score] |9" for each in titles)]]
        rows += [[*name.split()[::-1], f"student{n:02}", *marks(n, "Needs Grading")] for n, name in NAMES.items()]
    elif platform is brightspace:
        items = [f"{each} Points Grade <Numeric MaxPoints:100>" for each in titles]
        rows = [["Username", "Last Name", "First Name", *items, "End-of-Line Indicator"]]
        rows += [[f"#student{n:02}", *name.split()[::-1], *marks(n), "#"] for n, name in NAMES.items()]
    else:  # Gradescope imports no grades, so they go to Canvas
        rows = [["Student", "ID", "SIS User ID", "SIS Login ID", *(f"{each} (7{each[-1]})" for each in titles)]]
        rows += [["Points Possible", "", "", "", *["100.00"] * 3]]
        rows += [
            [", ".join(name.split()[::-1]), 4000 + n, f"000{n}", f"student{n:02}", *marks(n)]
            for n, name in NAMES.items()
        ]
    buffer = io.StringIO()
    csv.writer(buffer).writerows(rows)
    path.write_bytes(buffer.getvalue().encode())
    return path


def per_cent(lesson, points):
    return f"{round(100 * points / most(lesson), 2):g}"


def scores(graded, lesson=None):
    return {row.student: row.score for row in graded.rows if lesson in (None, row.lesson)}


def table(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return [row for row in csv.reader(file) if row and not row[0].startswith("sep=")]


def filled_column(course, name, heading):
    headings, *rows = table(course / "results" / f"filled-{name}")
    column = next(n for n, each in enumerate(headings) if each.startswith(heading))
    return [row[column] for row in rows]


def settle(course, text):
    """Give the course these settings, and bring its results up to date."""
    (course / "settings.toml").write_text(text, encoding="utf-8")
    return refresh(course)
