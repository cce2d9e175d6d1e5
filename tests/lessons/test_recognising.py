"""Which of the workbooks in a student's folder counts, and what is said of the others."""

import os
import shutil
from pathlib import Path

import pytest
from openpyxl import Workbook

from courseware import CoursewareError
from courseware.lessons import find_lesson
from courseware.lessons.recognising import check_folder
from courseware.notebook.session import workbook_score
from courseware.student.hand_in import prepare
from tests.support.drafts import written

LESSON = "03_sir"
SOLVED, EMPTY = (lambda: written(LESSON, True)), (lambda: written(LESSON, False))


def lay(folder, files):
    """Each file is newer than the one before."""
    for number, (name, content) in enumerate(files.items()):
        (folder / name).write_bytes(content)
        os.utime(folder / name, (1e9 + number, 1e9 + number))
    return check_folder(folder, find_lesson(LESSON).edition())


def test_the_best_counts_and_the_others_are_named(tmp_path):
    report, unread = lay(tmp_path, {"mine.xlsx": SOLVED(), "03_sir.xlsx": EMPTY()})
    assert (report.file, unread) == ("mine.xlsx", "")
    assert report.notes == ["mine.xlsx counts, though it is not the newest. The best is taken: 03_sir.xlsx has 0."]


@pytest.mark.parametrize("fault", ["cut off", "locked"])
def test_nothing_is_packed_while_the_newest_cannot_be_read(tmp_path, monkeypatch, fault):
    if fault == "locked":
        opened = Path.open

        def unless_locked(path, *args, **options):
            if path.name == "03_sir.xlsx" and not (args and "w" in args[0]) and "w" not in options.get("mode", ""):
                raise PermissionError(13, "Permission denied")
            return opened(path, *args, **options)

        monkeypatch.setattr(Path, "open", unless_locked)
    report, unread = lay(
        tmp_path, {"old.xlsx": SOLVED(), "03_sir.xlsx": SOLVED()[: 9000 if fault == "cut off" else None]}
    )
    assert (report.file, unread.startswith("03_sir.xlsx could not be read.")) == ("old.xlsx", True)
    shown = workbook_score(report, 12)._repr_html_()
    assert "old.xlsx counts, though it is not the newest" in shown
    assert "03_sir.xlsx could not be read" in shown
    notebook = shutil.copy(Path(__file__).parents[2] / "notebooks" / f"{LESSON}.ipynb", tmp_path)
    with pytest.raises(CoursewareError, match=r"Nothing was packed.*03_sir\.xlsx could not be read"):
        prepare(notebook)
    assert list(tmp_path.glob("*.zip")) == []


def test_an_older_unreadable_file_is_named_and_holds_nothing_up(tmp_path):
    report, unread = lay(tmp_path, {"old.xlsx": b"PK", "03_sir.xlsx": EMPTY()})
    assert (report.file, unread) == ("03_sir.xlsx", "")
    assert "old.xlsx could not be read" in workbook_score(report, 12).message


def test_other_work_in_the_folder_is_no_concern(tmp_path):
    Workbook().save(tmp_path / "budget.xlsx")
    others = {
        "01_unlimited_growth (1).xlsx": b"cut off",
        "mine.xlsx": written("02_finite_population", True),
        "~$03_sir.xlsx": b"",
    }
    report, unread = lay(tmp_path, {"03_sir.xlsx": SOLVED(), **others})
    assert (report.file, report.notes, unread) == ("03_sir.xlsx", [], "")
