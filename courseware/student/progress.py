"""How far a student has got, from their saved files alone. Nothing is run, so it is quick, and it is no grade."""

import json
import re
from dataclasses import dataclass
from datetime import datetime
from glob import escape
from pathlib import Path
from typing import Any

from courseware.student.start import built_files, built_lessons

__all__: list[str] = []

_OPENING = re.compile(r"""open_lesson\(\s*["'](\w+)["']""")
_QUESTION = re.compile(r"^(?:# Answer|\*\*Written answer): (?!student_id\b)(\w+)", re.MULTILINE)
_CHECK = re.compile(r"""^lesson\.check\(["'](\w+)""")
_BLANK = re.compile(r"""(= |return )["']?\.\.\.["']? *(#.*)?\s*\Z|answer in place of this line\.\*\s*\Z""")
_Cell = dict[str, Any]


@dataclass(frozen=True)
class Progress:
    """One notebook. ``to_fix`` counts the answers whose last verdict was "not yet"."""

    file: str
    title: str
    questions: int = 0
    answered: int = 0
    to_fix: int = 0
    workbook: str = ""
    packed: datetime | None = None
    is_readable: bool = True

    @property
    def is_begun(self) -> bool:
        return bool(self.answered or self.workbook or self.packed)


def progress_in(folder: Path) -> list[Progress]:
    """Of each notebook there that is a lesson's, under any name."""
    return [found for path in sorted(folder.glob("[!.]*.ipynb")) if (found := _progress(path))]


def _progress(path: Path) -> Progress | None:
    try:
        cells = [cell | {"source": "".join(cell["source"])} for cell in json.loads(path.read_bytes())["cells"]]
        lesson_id = next((name for cell in cells for name in _OPENING.findall(cell["source"])), None)
        return _read(path, lesson_id, cells) if lesson_id else None
    except (OSError, ValueError, LookupError, TypeError, AttributeError):
        return Progress(path.name, path.stem, is_readable=False) if path.stem in built_lessons() else None


def _read(path: Path, lesson_id: str, cells: list[_Cell]) -> Progress:
    headings = (re.match("# (.+)", cell["source"]) for cell in cells if cell["cell_type"] == "markdown")
    questions, checks = _named(_QUESTION, cells), _named(_CHECK, cells)
    answered = [name for name, cell in questions.items() if not _BLANK.search(cell["source"])]
    states = [_state(questions[name]) or _state(checks.get(name, {})) for name in answered]
    zips = [each.stat().st_mtime for each in path.parent.glob(f"{lesson_id}-hand-in*.zip")]
    return Progress(
        path.name,
        next((heading[1] for heading in headings if heading), path.stem),
        len(questions),
        len(answered),
        states.count("wrong"),
        _workbook(path, lesson_id, checks.get("workbook", {})),
        datetime.fromtimestamp(max(zips)) if zips else None,
    )


def _named(pattern: re.Pattern[str], cells: list[_Cell]) -> dict[str, _Cell]:
    return {found[1]: cell for cell in cells if (found := pattern.search(cell["source"]))}


def _state(cell: _Cell) -> str:
    verdicts = [output.get("metadata", {}).get("courseware") for output in cell.get("outputs", [])]
    return next((verdict["state"] for verdict in reversed(verdicts) if verdict), "")


def _workbook(notebook: Path, lesson_id: str, check: _Cell) -> str:
    """Its marks at the notebook's last check; or else whether it has been touched."""
    if _state(check) in ("right", "wrong") and (most := check["metadata"].get("nbgrader", {}).get("points")):
        return f"{float(''.join(check['outputs'][-1]['data']['text/plain'])):g} of {most:g} at the last check"
    files = notebook.parent.glob(f"{escape(lesson_id)}*.xlsx")
    return "begun" if any(_is_edited(path, lesson_id) for path in files) else ""


def _is_edited(path: Path, lesson_id: str) -> bool:
    if path.read_bytes() == built_files(lesson_id).get(f"{lesson_id}.xlsx"):
        return False
    from courseware.sheets.writing.book import require_no_work_in

    try:
        require_no_work_in(path)
    except ValueError:
        return True
    return False
