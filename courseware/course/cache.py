"""The result for each file, filed by a fingerprint of all that it depends on."""

from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from courseware.checking.marks import Comparison, Finding, Mark
from courseware.checking.report import Report
from courseware.course.folder import Course
from courseware.course.storage import read_json, write_json
from courseware.notebook.score import Score
from courseware.sheets.history import FORMAT_VERSION

__all__: list[str] = []


@dataclass(frozen=True)
class NotebookResult:
    scores: dict[str, Score]
    """By the id of each check's cell. One whose state is "pending" waits for a person, and its message says why."""
    written: dict[str, str]
    """The text of each written answer that was given."""
    notes: list[str]
    is_finished: bool
    answers: dict[str, Any] = field(default_factory=dict)
    """The plain value of each letter or number that was given, by the question's name."""


class Cache:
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
