"""What a student runs before handing in: the grader's own steps on the saved files, and a zip to upload."""

import io
import re
import zipfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from courseware.checking.report import Report
from courseware.checking.report.text import report_text
from courseware.course.execution.process import Conditions
from courseware.course.execution.run import run_notebook
from courseware.course.execution.scheme import scheme_of
from courseware.course.handouts.notebooks import (
    TEXT_STUB,
    check_id,
    release_of,
    role,
    source_notebook,
    student_notebook,
)
from courseware.course.intake.notebook_file import HandedNotebook, read_notebook
from courseware.errors import CoursewareError
from courseware.lessons.opening import frozen_edition
from courseware.lessons.recognising import check_folder
from courseware.lessons.registry import find_lesson
from courseware.new_files import write_new
from courseware.notebook.own_table.files import last_fit_file
from courseware.notebook.score import Score
from courseware.notebook.session import WORKBOOK, workbook_score
from courseware.sheets.history import FORMAT_VERSION

__all__: list[str] = []

_MAX_OWN_BYTES = 10 * 2**20


@dataclass(frozen=True)
class HandIn:
    scores: dict[str, Score]
    written: dict[str, bool]
    """Whether each written answer was given."""
    report: Report | None
    notes: list[str]
    archive: Path

    def to_dict(self) -> dict[str, Any]:
        fields = ("points", "max_points", "state", "message")
        scores = {name: {field: getattr(score, field) for field in fields} for name, score in self.scores.items()}
        with zipfile.ZipFile(self.archive) as archive:
            files = archive.namelist()
        return {
            "zip": str(self.archive),
            "files": files,
            "scores": scores,
            "written": self.written,
            "notes": self.notes,
        }

    def summary(self) -> str:
        width = max(map(len, [*self.scores, *self.written]))
        lines = [
            f"  {score.points:g}/{score.max_points:g}".ljust(9)
            + f"{name:<{width}}  {score.message * (score.state != 'right')}"
            for name, score in self.scores.items()
        ]
        lines += [
            f"  by hand  {name:<{width - 2}}  {'Not answered yet.' * (not given)}"
            for name, given in self.written.items()
        ]
        if self.report and self.report.findings and self.scores[WORKBOOK].state != "unanswered":
            lines += ["", report_text(self.report)]
        elif self.report:
            lines += ["", *(self.report.notes or [f"The workbook is {self.report.file}."])]
        earned, most = (
            sum(column) for column in zip(*((s.points, s.max_points) for s in self.scores.values()), strict=True)
        )
        total = f"Expect {earned:g} of the {most:g} points that are marked automatically."
        saved = "That is for the files as you last saved them. If an answer is missing, save and run this again."
        return "\n".join([*(line.rstrip() for line in lines), "", *self.notes, total, saved, f"Upload {self.archive}"])


def prepare(target: str) -> HandIn:
    """``target`` is a notebook's path, or a lesson whose notebook is in the working folder."""
    path = Path(target) if Path(target).is_file() else Path(f"{find_lesson(target, [Path.cwd()]).id}.ipynb")
    if not path.is_file():
        raise CoursewareError(
            f"There is no {path} in this folder; go to your lessons' folder, or give the notebook's path."
        )
    folder, handed = path.resolve().parent, read_notebook(path)
    if not handed.claims:
        raise CoursewareError(f"{path.name} is not a lesson's notebook, or has lost its first code cell.")
    lesson = find_lesson(handed.claims[0], [folder])
    edition = frozen_edition(lesson, folder).as_of(handed.format or FORMAT_VERSION)
    # An instructor's own lesson comes without its source, as does an earlier format, and a workbook-only one
    # without questions; the notebook is then its own standard.
    has_source = lesson.source and lesson.source.is_file() and edition.format == FORMAT_VERSION
    has_source = has_source and any("# Answer: " in cell.source for cell in handed.cells)
    release = student_notebook(source_notebook(edition)) if has_source else release_of(path)
    report, unread = check_folder(folder, edition)
    if unread:
        raise CoursewareError(f"Nothing was packed: your newest workbook {unread}")
    beside = {each.name: each.read_bytes() for each in folder.glob(f"*{lesson.id}.*") if each.suffix != ".ipynb"}
    own = [each for each in _files_named_in(handed, folder) if each.name not in beside]
    beside |= {each.name: each.read_bytes() for each in own}
    run = run_notebook(handed, scheme_of(release, edition.content), Conditions(beside))
    scores = run.result.scores | {check_id(WORKBOOK): workbook_score(report, edition.content.book.points)}
    written = {
        cell.id: TEXT_STUB not in cell.source or cell.id in run.result.written
        for cell in run.notebook.cells
        if role(cell) == "written"
    }
    files = [path, *([folder / report.file] if report else []), *own]
    files += [each for each in [last_fit_file(folder, lesson.id)] if each.is_file()]
    named = {cell_id.removeprefix(check_id("")): score for cell_id, score in scores.items()}
    return HandIn(named, written, report, run.result.notes, _pack(files, folder / f"{lesson.id}-hand-in.zip"))


def _files_named_in(handed: HandedNotebook, folder: Path) -> list[Path]:
    """The student's own modules, data and pictures, without which the marker could not run or read the notebook."""
    files = [each for each in sorted(folder.iterdir()) if each.is_file() and each.stat().st_size < _MAX_OWN_BYTES]
    text, named = "\n".join(cell.source for cell in handed.cells), list[Path]()
    while found := [each for each in files if each not in named and _is_named(each, text)]:
        named += found
        text = "\n".join(each.read_text("utf-8", "replace") for each in found if each.suffix == ".py")
    return named


def _is_named(file: Path, text: str) -> bool:
    if file.suffix == ".py" and re.search(rf"^\s*(from|import|%run)\b.*\b{re.escape(file.stem)}\b", text, re.MULTILINE):
        return True
    is_data = file.suffix not in ("", ".ipynb", ".whl", ".xlsx", ".zip")
    return is_data and bool(re.search(rf"""["'(/]{re.escape(file.name)}["')]""", text))


def _pack(files: list[Path], target: Path) -> Path:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
        for file in files:
            archive.write(file, file.name)
    return write_new(target, buffer.getvalue())
