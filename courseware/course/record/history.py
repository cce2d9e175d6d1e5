"""What grading remembers: which files make up each student's submission."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from courseware.course.folder import Course
from courseware.course.intake.submissions import Submission
from courseware.course.storage import read_json, safe_name, write_json
from courseware.sheets.stamp import FORMAT_VERSION

__all__: list[str] = []


@dataclass(frozen=True)
class Part:
    """A submission's notebook or workbook: the ``key`` of its stored result, or the ``problem`` that left none."""

    label: str
    download: str
    key: str = ""
    problem: str = ""
    typed_id: str = ""


@dataclass(frozen=True)
class Record:
    """One student's submission for one lesson. ``doubts`` need a person; ``notes`` are for the student too."""

    student: str
    name: str
    lesson: str
    late: bool = False
    timestamp: str = ""
    notebook: Part | None = None
    workbook: Part | None = None
    notes: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)

    @property
    def folder(self) -> str:
        """The student's name in the gradebook and on disk."""
        return safe_name(self.student)

    @property
    def notebook_key(self) -> str:
        """The key of the notebook's result, or nothing if none was marked."""
        return self.notebook.key if self.notebook else ""

    @property
    def workbook_key(self) -> str:
        return self.workbook.key if self.workbook else ""

    @property
    def parts(self) -> dict[str, Part]:
        return {kind: part for kind, part in [("notebook", self.notebook), ("workbook", self.workbook)] if part}


class History:
    def __init__(self, course: Course) -> None:
        self.root = course.store

    def record(self, student: str, lesson: str) -> Record | None:
        path = self._record_path(student, lesson)
        return _record(read_json(path)["record"]) if path.exists() else None

    def records(self) -> Iterator[Record]:
        return (_record(read_json(path)["record"]) for path in sorted(self.root.glob("records/*/*.json")))

    def keep(self, record: Record) -> None:
        write_json(
            self._record_path(record.student, record.lesson), {"format": FORMAT_VERSION, "record": asdict(record)}
        )

    def _record_path(self, student: str, lesson: str) -> Path:
        return self.root / "records" / lesson / f"{safe_name(student)}.json"


def _record(stored: dict[str, Any]) -> Record:
    parts: dict[str, Any] = {kind: stored[kind] and Part(**stored[kind]) for kind in ("notebook", "workbook")}
    return Record(**stored | parts)


def record_of(submission: Submission, download: str, earlier: Record | None) -> Record:
    parts = {
        kind: Part(each.file.label, download, each.key, each.problem, each.typed_id)
        for kind, each in submission.chosen.items()
    }
    notes = []
    for kind, part in earlier.parts.items() if earlier else []:
        if part.key and part.download != download and not (kind in parts and parts[kind].key):
            unusable = f" {parts[kind].label}: {parts[kind].problem}" if kind in parts else ""
            notes.append(f"The {kind} of an earlier download still counts.{unusable}")
            parts[kind] = part
    late = any(each.file.sender and each.file.sender.late for each in submission.chosen.values())
    student, name = submission.sender[:2]
    return Record(
        student,
        name,
        submission.lesson,
        late,
        submission.timestamp,
        parts.get("notebook"),
        parts.get("workbook"),
        notes,
        submission.doubts,
    )
