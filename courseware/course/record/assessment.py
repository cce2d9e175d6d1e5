"""What a submission earns without a person: its stored results, at today's points, with the decisions on its flags."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from courseware.checking.marks import DOUBTS
from courseware.checking.report import Finding, Mark, Report
from courseware.checking.report.scoring import PENDING
from courseware.course.cache import Cache, NotebookResult
from courseware.course.handouts.notebooks import check_id
from courseware.course.intake.guided_answers import Answers
from courseware.course.record.flags import Flag, flag_on
from courseware.course.record.questions import GUIDED, Question
from courseware.course.record.submissions import Part, Submission
from courseware.course.storage import fingerprint
from courseware.notebook.session import WORKBOOK

__all__: list[str] = []

WORKBOOK_CELL = check_id(WORKBOOK)
BY_HAND = "Marked by hand."
# nbgrader's exchange adds the first two of these names.
_NO_ANSWERS = "".join(f"(?<!{name})" for name in ("timestamp", "submission_secret", "readme", "requirements"))
_DOCUMENT = re.compile(rf"(?i){_NO_ANSWERS}\.(txt|md|rtf|pdf|docx?|odt|pages)$|onlinetext\.html$")


class Auto(NamedTuple):
    """One cell. ``points`` is None where only a person can give any. ``evidence`` changes whenever the answer does.

    A written answer that ``is_unread`` is in a file that cannot be opened, so it is marked with that file, not alone.
    """

    points: float | None = 0
    pending: float = 0
    message: str = ""
    evidence: str = ""
    is_unread: bool = False


@dataclass
class Assessment:
    """``report`` has the decisions in it, and no comparisons. ``flags`` are open, and ``paid`` have had points."""

    submission: Submission
    questions: Sequence[Question]
    cells: dict[str, Auto]
    flags: list[Flag] = field(default_factory=list)
    paid: list[Flag] = field(default_factory=list)
    report: Report | None = None
    result: NotebookResult | None = None
    guided: dict[str, str] = field(default_factory=dict)

    @property
    def written(self) -> dict[str, str]:
        """The text of each written answer that was given, in the notebook or on the workbook's first sheet."""
        return (self.result.written if self.result else {}) | self.guided

    @property
    def promise(self) -> float:
        """The share of the points that it may yet earn."""
        is_unreadable = any(flag.kind == "unreadable" for flag in self.flags)
        earned = sum((cell.points or 0) + cell.pending for cell in self.cells.values())
        return 0 if is_unreadable else earned / (sum(each.points for each in self.questions) or 1)


Decided = Mapping[str, float | str]


def assess(
    submission: Submission, questions: Sequence[Question], cache: Cache, decided: Decided, guided: Answers
) -> Assessment:
    found = Assessment(submission, questions, {each.cell: Auto() for each in questions})
    shares = {kind: [each for each in questions if each.part == kind] for kind in ("workbook", "notebook")}
    parts = submission.parts
    if all(part.found.problem for part in parts.values()):
        _unreadable(found, list(parts.values()), questions, decided)
    else:
        for kind, part in parts.items():
            if part.found.problem:
                _unreadable(found, [part], shares[kind], decided)
            elif kind == "notebook":
                _notebook(found, part, shares[kind], cache.notebook_result(part.found.key), decided)
            else:
                for each in shares[kind]:
                    if each.is_guided:
                        _guided(found, part, each, guided)
                    else:
                        _workbook(found, part, each, cache.report(part.found.key), decided)
    anchor = next(iter(parts.values()))
    found.flags += [flag_on(anchor, "doubt", doubt, doubt.partition(". ")[0]) for doubt in submission.doubts]
    return found


def written_evidence(text: str) -> str:
    return fingerprint(*text.split())


def _decision(found: Assessment, flag: Flag, decided: Decided) -> float | None:
    """The points that were given for it. Until some are, it is open."""
    points = decided.get(flag.id)
    if isinstance(points, int | float):
        found.paid.append(flag)
        return min(points, flag.worth)
    found.flags.append(flag)
    return None


def _unreadable(found: Assessment, parts: list[Part], questions: Sequence[Question], decided: Decided) -> None:
    if worth := sum(each.points for each in questions):
        message = " ".join(dict.fromkeys(f"{part.file.label}: {part.found.problem}" for part in parts))
        cells = [each.cell for each in questions if not each.is_written]
        given = _decision(found, flag_on(parts[0], "unreadable", message, parts[0].file.kind, worth, cells), decided)
        for each in questions:
            waiting = Auto(0, each.points, is_unread=True) if each.is_written else Auto(None, each.points)
            found.cells[each.cell] = waiting if given is None else Auto(given * each.points / worth, 0, BY_HAND)


def _notebook(
    found: Assessment, part: Part, questions: Sequence[Question], result: NotebookResult, decided: Decided
) -> None:
    found.result = result
    for cell, points, is_written in questions:
        score = result.scores.get(cell)
        if is_written:
            evidence = written_evidence(result.written.get(cell, ""))
            found.cells[cell] = (
                Auto(None, points, "", evidence) if cell in result.written and points else Auto(0, 0, "", evidence)
            )
        elif score and score.state == "pending" and points:
            message = f"{cell.removeprefix(check_id(''))}: {score.message}"
            given = _decision(found, flag_on(part, "pending", message, cell, points, [cell]), decided)
            found.cells[cell] = Auto(None, points, score.message) if given is None else Auto(given, 0, BY_HAND)
        elif score:
            share = min(max(score.points / score.max_points, 0), 1) if score.max_points else score.state == "right"
            found.cells[cell] = Auto(share * points, 0, score.message)
    if any(each.is_written and each.points and each.cell not in result.written for each in questions):
        for file in (file for file in part.attempt.files if file.content and _DOCUMENT.search(file.name)):
            message = f"A written answer is blank, and {file.name} may hold it."
            found.flags.append(flag_on(part._replace(file=file), "doubt", message, "document"))
    if not result.is_finished:
        found.flags.append(flag_on(part, "doubt", "The notebook ran out of time before its last cells.", "time"))


def _guided(found: Assessment, part: Part, question: Question, answers: Answers) -> None:
    """An answer that cannot be found is not taken for a blank. Format 1 kept no workbook, so it has no answers."""
    text = answers[int(question.cell.removeprefix(GUIDED)) - 1] if answers else None
    evidence = part.content if text is None else written_evidence(text)
    message = "" if text is not None else "The answer was not found in the cells below the question."
    found.cells[question.cell] = (
        Auto(0, 0, "", evidence) if text == "" else Auto(None, question.points, message, evidence)
    )
    found.guided[question.cell] = text or ""


def _workbook(found: Assessment, part: Part, question: Question, report: Report, decided: Decided) -> None:
    doubts = [finding for finding in report.findings if finding.kind in DOUBTS]
    marks = [_settled(found, part, mark, doubts, decided) if mark.pending else mark for mark in report.marks]
    others = [each for each in doubts if not any(mark.pending and _is_about(each, mark) for mark in report.marks)]
    for each in others:
        found.flags.append(flag_on(part, "doubt", _sentence(each), subject_of(each), cells=[WORKBOOK_CELL]))
    if report.status == "needs_review" and not doubts and not report.pending:
        found.flags.append(flag_on(part, "doubt", "A person should look at the workbook.", "", cells=[WORKBOOK_CELL]))
    name = part.file.label.rpartition("/")[2]
    standing = [each for each in doubts if each in others or any(m.pending and _is_about(each, m) for m in marks)]
    findings = [each for each in report.findings if each not in doubts or each in standing]
    status = "graded" if doubts and not standing else report.status
    found.report = settled = replace(report, file=name, status=status, marks=marks, findings=findings, comparisons=[])
    scale = question.points / (settled.max_score or 1)
    found.cells[WORKBOOK_CELL] = Auto(settled.score * scale, settled.pending * scale, "", part.file.content)


def _settled(found: Assessment, part: Part, mark: Mark, doubts: list[Finding], decided: Decided) -> Mark:
    """These points are the workbook's own, before any scaling."""
    causes = [each for each in doubts if _is_about(each, mark)]
    is_named = any(each.item in (mark.item, "") for each in causes)
    message = " ".join([f"{subject_of(mark)}: {mark.reason}"] * (not is_named) + list(map(_sentence, causes)))
    flag = flag_on(part, "pending", message, subject_of(mark), mark.pending, [WORKBOOK_CELL])
    given = _decision(found, flag, decided)
    return mark if given is None else replace(mark, score=mark.score + given, pending=0, reason=BY_HAND)


def subject_of(part: Mark | Finding) -> str:
    """What a flag on it is about."""
    return f"{part.sheet} {part.item}" + (f" {part.kind}" if isinstance(part, Finding) else "")


def _is_about(finding: Finding, mark: Mark) -> bool:
    """A finding on an input that was replaced or lost is about the columns that wait because of it."""
    is_cause = finding.kind in ("input_replaced", "not_found") and mark.reason == PENDING[finding.kind]
    return finding.sheet == mark.sheet and (is_cause or finding.item in (mark.item, ""))


def _sentence(finding: Finding) -> str:
    return " ".join(filter(None, [finding.sheet, finding.cell, finding.message]))
