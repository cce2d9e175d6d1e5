"""Writing the results: grades.csv, each student's feedback, and the page for the whole class."""

import functools
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple
from urllib.parse import quote

from jinja2 import ChoiceLoader, Environment, PackageLoader

from courseware.checking.report.page import templates
from courseware.course.cache import Cache
from courseware.course.folder import Course
from courseware.course.handouts.notebooks import written_label
from courseware.course.results.standings import Standing
from courseware.course.storage import csv_text, write_whole
from courseware.notebook.session import WORKBOOK

__all__: list[str] = []

_BINS = 10
_LONGEST_LIST = 8


class Row(NamedTuple):
    """One line of grades.csv. ``pending`` is the points that await marking by hand."""

    student: str
    lesson: str
    score: float | None
    max_score: float
    status: str
    pending: float
    name: str
    late: str
    remarks: str


@dataclass
class Tally:
    """How one lesson went, gathered a student at a time so that a large class needs no more memory."""

    title: str
    fractions: list[float] = field(default_factory=list)
    earned: Counter[str] = field(default_factory=Counter)
    possible: Counter[str] = field(default_factory=Counter)
    mistakes: Counter[tuple[str, str]] = field(default_factory=Counter)
    unmarked: set[str] = field(default_factory=set)

    def add(self, standing: Standing) -> None:
        if standing.score is not None:
            self.fractions.append(standing.score / (standing.max_score - standing.pending))
        for line in standing.lines if standing.record.notebook else []:
            if line.points is None:
                self.unmarked.add(f"Notebook: {line.name}")
            elif line.name != WORKBOOK:
                self._count(f"Notebook: {line.name}", line.points, line.max_points)
                if not line.points and line.message and not line.message.startswith("Not answered"):
                    self.mistakes[f"Notebook: {line.name}", line.message[:160]] += 1
        for mark in standing.report.marks if standing.report else []:
            self._count(f"Workbook: {mark.item}", mark.score, mark.max_score)
        # By item and not by sheet, since students rename sheets; each student counts once.
        findings = standing.report.findings if standing.report else []
        slips = {(f"Workbook: {each.item}", each.kind.replace("_", " ")) for each in findings if each.kind != "empty"}
        self.mistakes.update(sorted(slips))

    def _count(self, item: str, points: float, most: float) -> None:
        # A Counter adds fractions as readily as whole numbers.
        self.earned.update({item: points})
        self.possible.update({item: most})

    @property
    def histogram(self) -> list[int]:
        bins = Counter(min(max(int(fraction * _BINS), 0), _BINS - 1) for fraction in self.fractions)
        return [bins[number] for number in range(_BINS)]

    @property
    def hardest(self) -> list[tuple[float, str]]:
        shares = sorted((self.earned[item] / most, item) for item, most in self.possible.items() if most)
        # Until a written item is marked, only its blank answers have a score.
        return [(share, item) for share, item in shares if share < 1 and item not in self.unmarked][:_LONGEST_LIST]

    @property
    def commonest(self) -> list[tuple[tuple[str, str], int]]:
        return self.mistakes.most_common(_LONGEST_LIST)


@functools.cache
def _templates() -> Environment:
    loaders = [PackageLoader("courseware.course.results"), PackageLoader("courseware.checking.report")]
    return templates().overlay(loader=ChoiceLoader(loaders))


def write_results(course: Course, standings: Iterable[Standing], files: list[Any], isolation: str) -> list[Row]:
    rows, links = [], []
    tallies: dict[str, Tally] = {}
    for standing in standings:
        record, title = standing.record, course.editions[standing.record.lesson].lesson.title
        remarks = " ".join([*standing.problems, *standing.missing, *standing.doubts])
        numbers = (standing.score, standing.max_score, standing.status, standing.pending)
        rows.append(Row(record.student, record.lesson, *numbers, record.name, "late" * standing.late, remarks))
        links.append((quote(f"feedback/{record.folder}/{record.lesson}.html"), standing.notes))
        tallies.setdefault(record.lesson, Tally(title)).add(standing)
        _write_feedback(course, standing, title)
    table = [[f"{cell:g}" if isinstance(cell, float) else cell for cell in row] for row in rows]
    write_whole(course.results / "grades.csv", csv_text([Row._fields, *table]))
    page = _templates().get_template("class.html")
    listed = list(zip(rows, links, strict=True))
    write_whole(
        course.results / "index.html", page.render(rows=listed, tallies=tallies, files=files, isolation=isolation)
    )
    return rows


def _write_feedback(course: Course, standing: Standing, title: str) -> None:
    record = standing.record
    page = course.results / "feedback" / record.folder / f"{record.lesson}.html"
    copy = page.with_name(f"{record.lesson}-marked.xlsx")
    stored = Cache(course).path(record.workbook.key, ".xlsx") if record.workbook else None
    if stored and stored.exists():
        write_whole(copy, stored.read_bytes())
    else:
        copy.unlink(missing_ok=True)

    def own_words(line: Any) -> str:
        first, _, rest = line.written.partition("\n")
        return (
            rest if first.startswith(written_label(line.name)) and first.endswith("by hand)") else line.written
        ).strip()

    template = _templates().get_template("feedback.html")
    write_whole(
        page, template.render(standing=standing, title=title, copy=copy.exists() and copy.name, own_words=own_words)
    )
