"""The commands that students use."""

import json
import sys
from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

from courseware.cli.options import AsJson, Jobs, LessonFolders, cores

__all__: list[str] = []

_FILES_WORTH_A_WORKER = 4


def list_lessons(as_json: AsJson = False, lessons: LessonFolders = None) -> None:
    """List the lessons."""
    from courseware.lessons import all_lessons

    listed = [{"id": lesson.id, "title": lesson.title} for lesson in all_lessons(lessons or [])]
    print(json.dumps(listed, indent=2) if as_json else "\n".join(f"{each['id']:<26}{each['title']}" for each in listed))


def start(
    folder: Annotated[Path, Argument(metavar="[DIR]", help="Where your work is kept.")] = Path("epidemic-lessons"),
    launch: Annotated[bool, Option(help="Open JupyterLab.")] = True,
    port: Annotated[int | None, Option(help="JupyterLab's port.")] = None,
    ip: Annotated[str | None, Option(help="The address to listen on, as a container may need.")] = None,
    browser: Annotated[bool, Option(help="Open a browser, rather than only print the address.")] = True,
    lessons: LessonFolders = None,
) -> None:
    """Get the notebooks and workbooks, and open them in JupyterLab. Your work is never overwritten."""
    from courseware.cli.lab import serve
    from courseware.student.start import give_out

    written = give_out(folder, lessons or [])
    print(f"Your lessons are in {folder.resolve()} ({len(written)} new files).", flush=True)
    if launch:
        serve(folder, ip=ip, port=port, browser=browser)


def check(
    files: Annotated[list[Path], Argument(metavar="FILE...", help="Workbooks, under any names.")],
    as_json: AsJson = False,
    annotate: Annotated[
        Path | None, Option(metavar="DIR", help="Also write a copy of each there, with its faulty cells commented.")
    ] = None,
    jobs: Jobs = None,
    lessons: LessonFolders = None,
) -> None:
    """Mark workbooks. Exits with 0 if all are right, 1 if there are mistakes, 2 if one cannot be read."""
    from courseware.checking.report.text import report_text
    from courseware.course.workers import check_files

    reports = []
    for report in check_files(files, lessons or [], jobs or min(cores(), 1 + len(files) // _FILES_WORTH_A_WORKER)):
        reports.append(report.to_dict())
        if not as_json:
            print(report_text(report) + "\n", file=sys.stderr if report.status == "unreadable" else sys.stdout)
        if annotate and report.status != "unreadable":
            from courseware.checking.report.annotated_copy import write_annotated

            print(write_annotated(Path(report.file), report, annotate), file=sys.stderr)
    if as_json:
        print(json.dumps(reports, indent=2))
    raise typer.Exit(max(2 if each["status"] == "unreadable" else bool(each["findings"]) + 0 for each in reports))


def hand_in(
    notebook: Annotated[str, Argument(metavar="LESSON", help="A lesson in this folder, or a notebook's path.")],
    as_json: AsJson = False,
) -> None:
    """Rerun your saved notebook, check your workbook, see the marks to expect, and pack both to upload."""
    from courseware.student.hand_in import prepare

    print("Running your saved notebook in a fresh kernel...", file=sys.stderr)
    packed = prepare(notebook)
    print(json.dumps(packed.to_dict(), indent=2) if as_json else packed.summary())
