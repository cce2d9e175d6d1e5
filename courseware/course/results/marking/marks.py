"""One question's marks: the gradebook's scores, together with the rubric points that gave them."""

from dataclasses import asdict, dataclass
from math import isclose

from courseware.course.folder import Course
from courseware.course.results.marking.access import Entry, Ledger, open_ledger
from courseware.course.results.marking.questions import questions_among
from courseware.course.results.marking.rubric import Point, scaled, score_of

__all__: list[str] = []


@dataclass(frozen=True)
class Mark:
    """Rubric ``points``, or a direct ``score``, or neither as yet. ``recheck`` is set if the work has changed since."""

    points: tuple[str, ...] | None = None
    score: float | None = None
    comment: str = ""
    recheck: bool = False

    @property
    def is_given(self) -> bool:
        return self.points is not None or self.score is not None


class Marksheet:
    """The gradebook has the last word: points are believed only while it holds the score that they gave."""

    def __init__(self, ledger: Ledger, lesson: str, cell: str, worth: float, first_rubric: list[Point]) -> None:
        self._ledger, self._key, self.worth = ledger, (lesson, cell), worth
        stored = ledger.document(lesson, cell)
        points = [Point(**each) for each in stored.get("rubric", [])]
        self.rubric = scaled(points, stored["out_of"], worth) if stored else first_rubric
        self.entries = {entry.student: entry for entry in ledger.entries(lesson, cell)}
        self._given = stored.get("marks", {})

    def mark(self, student: str, answer: str | None = None) -> Mark:
        """The student's mark, for the ``answer`` (a digest) that they now have."""
        entry, given = self.entries[student], self._standing(student)
        if entry.manual is None:
            return Mark(comment=entry.comment or "")
        is_stale = bool(given) and (answer not in (None, given["answer"]) or not self._is_in_scale(student))
        recheck = entry.needs_person or is_stale or entry.manual > self.worth
        if given.get("points") is not None:
            return Mark(tuple(given["points"]), None, entry.comment or "", recheck)
        return Mark(None, entry.manual, entry.comment or "", recheck)

    def give(self, student: str, mark: Mark, answer: str) -> None:
        entry = self.entries[student]
        score = mark.score if mark.points is None else score_of(self.rubric, mark.points, self.worth)
        needs_person = entry.auto is None if score is None else mark.recheck
        self._given[student] = {"points": mark.points, "score": score, "out_of": self.worth, "answer": answer}
        self._enter(entry._replace(manual=score, needs_person=needs_person, comment=mark.comment))

    def revise(self, point: Point) -> None:
        """Add a point or change one, and with it every mark that used it."""
        self.rubric = list(({each.id: each for each in self.rubric} | {point.id: point}).values())
        for student, entry in self.entries.items():
            if point.id in ((given := self._standing(student)).get("points") or ()):
                given |= {"score": score_of(self.rubric, given["points"], self.worth), "out_of": self.worth}
                self._enter(entry._replace(manual=given["score"]))

    def save(self) -> None:
        rubric = [asdict(point) for point in self.rubric]
        self._ledger.keep(*self._key, {"out_of": self.worth, "rubric": rubric, "marks": self._given})

    def _standing(self, student: str) -> dict:
        """What this page gave the student, unless someone has since entered another score."""
        given, manual = self._given.get(student, {}), self.entries[student].manual
        if manual is None or given.get("score") is None:
            return {}
        return given if _same(manual, given["score"]) or self._is_in_scale(student) else {}

    def _is_in_scale(self, student: str) -> bool:
        """Whether the gradebook's score is the same share of the question's points as was given."""
        given = self._given[student]
        return _same(self.entries[student].manual or 0, given["score"] * self.worth / given["out_of"])

    def _enter(self, entry: Entry) -> None:
        self._ledger.enter(entry)
        self.entries[entry.student] = entry


def _same(one: float, other: float) -> bool:
    return isclose(one, other, abs_tol=1e-3)


def rubrics_used(course: Course, lesson: str) -> dict[tuple[str, str], list[tuple[Point, bool]]]:
    """The rubric of each mark of a lesson, with whether each point was given, by student and question.

    Students are as the gradebook names them. A mark given as a direct score, here or in formgrader, is left out.
    """
    used = {}
    with open_ledger(course) as ledger:
        tallies = ledger.tallies(lesson)
        for name in questions_among(course, lesson, tallies):
            sheet = Marksheet(ledger, lesson, name, tallies[name].worth, [])
            for student in sheet.entries:
                if (ids := sheet.mark(student).points) is not None:
                    used[student, name] = [(point, point.id in ids) for point in sheet.rubric if not point.removed]
    return used
