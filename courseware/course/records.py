"""What grading remembers: the result for each file, and which files make up each student's submission."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from courseware.checking.report import Comparison, Finding, Mark, Report
from courseware.course.folder import Course
from courseware.course.storage import read_json, safe_name, write_json
from courseware.notebook.score import Score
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
    def parts(self) -> dict[str, Part]:
        return {kind: part for kind, part in [("notebook", self.notebook), ("workbook", self.workbook)] if part}


@dataclass(frozen=True)
class NotebookResult:
    scores: dict[str, Score]
    written: dict[str, str]
    """The text of each written answer that was given."""
    notes: list[str]
    is_finished: bool


class Store:
    """Results are filed by a fingerprint of all that they depend on, so an unchanged file is marked once."""

    def __init__(self, course: Course) -> None:
        self.root = course.store

    def path(self, key: str, suffix: str = ".json") -> Path:
        return self.root / "results" / f"{key}{suffix}"

    def has(self, key: str) -> bool:
        return self.path(key).exists()

    def save(self, key: str, result: Report | NotebookResult) -> None:
        write_json(self.path(key), {"format": FORMAT_VERSION, "result": asdict(result)})

    def report(self, key: str) -> Report:
        stored = read_json(self.path(key))["result"]
        lists = {"marks": Mark, "findings": Finding, "comparisons": Comparison}
        return Report(**stored | {name: [kind(**each) for each in stored[name]] for name, kind in lists.items()})

    def notebook_result(self, key: str) -> NotebookResult:
        stored = read_json(self.path(key))["result"]
        return NotebookResult(**stored | {"scores": {name: Score(**each) for name, each in stored["scores"].items()}})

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
