"""Colab's disk is temporary and its notebook no file: the workbook goes to Drive, the notebook is asked for."""

import json
import shutil
import sys
import tempfile
import time
from pathlib import Path

from courseware.errors import CoursewareError

__all__: list[str] = []

DRIVE = Path("/content/drive")
_MOST_BYTES = 10 * 2**20


def is_colab() -> bool:
    return "google.colab" in sys.modules


def is_temporary(folder: Path) -> bool:
    return is_colab() and not folder.is_relative_to(DRIVE)


def lesson_folder(lesson_id: str, edition: str) -> Path:
    """The lesson's folder on Drive, with the files that were uploaded for it; or else the working folder."""
    from google.colab import drive

    here, mine = Path.cwd(), DRIVE / "MyDrive"
    if here.is_relative_to(mine):
        return here
    folder = mine / "epidemic-lessons" / "-".join(filter(None, [lesson_id, edition]))
    try:
        if not mine.is_dir():
            print("Allow Colab to connect to your Google Drive, so that your workbook is kept there.")
            drive.mount(str(DRIVE))
        folder.mkdir(parents=True, exist_ok=True)
        _take_uploads(here, folder, lesson_id)
    except Exception:  # Colab raises errors of several kinds, and a school may forbid Drive
        print("Drive is not connected, so your workbook will be lost when Colab closes: download it as you go.")
        return here
    print(f"Your workbook is kept on your Drive, in {folder.relative_to(mine)}.")
    return folder


def _take_uploads(here: Path, folder: Path, lesson_id: str) -> None:
    """A workbook that is uploaded again is most likely the empty one, so it never displaces the one on Drive."""
    workbooks = [*here.glob(f"{lesson_id}*.xlsx")]
    if workbooks and any(folder.glob("*.xlsx")):
        print(f"Drive already has your workbook. To use {workbooks[0].name} instead, run lesson.workbook().")
        workbooks = []
    for file in [*workbooks, *here.glob(f"{lesson_id}.data.json"), *here.glob(f"lesson_{lesson_id}.py")]:
        shutil.copy2(file, folder)


def gathered(folder: Path, lesson_id: str) -> Path:
    """The notebook as it now stands in the browser, in a new folder with copies of the student's files."""
    from google.colab import _message

    try:
        notebook = _message.blocking_request("get_ipynb", timeout_sec=60)["ipynb"]
    except Exception:
        raise CoursewareError(
            "Colab did not give up the notebook. Run this cell again, or else hand in your workbook together with "
            "the notebook from File > Download > Download .ipynb."
        ) from None
    gathering = Path(tempfile.mkdtemp(prefix=time.strftime("hand-in-%H.%M-"), dir=Path.cwd()))
    uploads = [file for file in Path.cwd().iterdir() if file.suffix != ".xlsx"]
    for file in [*uploads, *folder.iterdir()]:
        if file.is_file() and file.stat().st_size < _MOST_BYTES:
            shutil.copy2(file, gathering)
    (path := gathering / f"{lesson_id}.ipynb").write_text(json.dumps(notebook), encoding="utf-8")
    return path
