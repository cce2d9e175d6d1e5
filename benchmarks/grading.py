"""``courseware grade`` beside plain nbgrader on 40 submissions, and on 100 and 1,000 workbooks.

Usage: python benchmarks/grading.py [nbgrader|scaling|regrading]
"""

import csv
import os
import shutil
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import nbformat
import psutil
from nbgrader.api import Gradebook

from courseware.course.handouts.notebooks import source_notebook
from courseware.course.simulation import answered_notebook, filled_workbook, type_a_constant
from courseware.course.storage import write_whole
from courseware.lessons import find_lesson
from courseware.sheets.writing import workbook_bytes


def cost(*arguments: object, cwd: Path) -> tuple[float, float]:
    """Elapsed seconds, and the most megabytes that the command and its children held at once."""
    started, peak = time.perf_counter(), 0
    process = psutil.Popen(
        [sys.executable, "-m", *map(str, arguments)], cwd=cwd, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    )
    while process.poll() is None:
        with suppress(psutil.Error):
            peak = max(peak, sum(each.memory_info().rss for each in [process, *process.children(recursive=True)]))
        time.sleep(0.25)
    assert process.returncode == 0, arguments
    return time.perf_counter() - started, peak / 2**20


def simulate(folder: Path, lesson: str, size: int, with_notebooks: bool) -> None:
    """Every file differs from every other, so that no result is reused."""
    edition = find_lesson(lesson).edition()
    book, source = edition.content.book, source_notebook(edition)
    solved = workbook_bytes(book, solved=True)
    for number in range(size):
        student = f"student{number + 1:04}"
        slip = type_a_constant if number % 2 else None
        write_whole(folder / student / lesson / f"{lesson}.xlsx", filled_workbook(book, solved, student, slip))
        if with_notebooks:
            notebook = answered_notebook(source, student, 1 - number % 4 / 8)
            write_whole(folder / student / lesson / f"{lesson}.ipynb", nbformat.writes(notebook))


def against_nbgrader(folder: Path, lesson: str = "03_sir", size: int = 40) -> None:
    for course in ("plain", "ours"):
        cost("courseware", "init", course, lesson, cwd=folder)
    simulate(folder / "plain" / "submitted", lesson, size, with_notebooks=True)
    theirs = sum(cost("nbgrader", step, lesson, cwd=folder / "plain")[0] for step in ("autograde", "generate_feedback"))
    ours = cost("courseware", "grade", "plain/submitted", "--course", "ours", "--jobs", 2, cwd=folder)[0]
    with Gradebook(f"sqlite:///{folder / 'plain' / 'gradebook.db'}") as gradebook:
        scores = {each.student.id: each.score for each in gradebook.assignment_submissions(lesson)}
    with (folder / "ours" / "results" / "grades.csv").open(encoding="utf-8") as file:
        assert {row["student"]: float(row["score"]) for row in csv.DictReader(file)} == scores
    print(f"{size} submissions, same scores: {ours:.0f} s against {theirs:.0f} s, {theirs / ours:.1f} times (target 7)")


def scaling(folder: Path, lesson: str = "01_unlimited_growth") -> None:
    measured = []
    for size in (100, 1000):
        cost("courseware", "init", f"course-{size}", lesson, "--workbook-only", cwd=folder)
        simulate(folder / f"class-{size}", lesson, size, with_notebooks=False)
        measured.append(
            cost("courseware", "grade", f"class-{size}", "--course", f"course-{size}", "--jobs", 2, cwd=folder)
        )
    for what, small, large in zip(("elapsed s", "peak MB"), *measured, strict=True):
        print(f"100 and 1,000 workbooks, {what}: {small:.0f} and {large:.0f}, ratio {large / small:.2f}")


def regrading(folder: Path, lesson: str = "01_unlimited_growth") -> None:
    """Workbooks alone are the hardest case, since they are the quickest to grade."""
    size = int(os.environ.get("SIZE", 1000))
    cost("courseware", "init", "course", lesson, "--workbook-only", cwd=folder)
    simulate(folder / "class", lesson, size, with_notebooks=False)
    command = ["courseware", "grade", shutil.make_archive(str(folder / "class"), "zip", folder / "class")]
    runs = []
    for _ in range(2):
        seconds = cost(*command, "--course", "course", "--jobs", 2, cwd=folder)[0]
        runs.append((seconds, (folder / "course" / "results" / "grades.csv").read_bytes()))
    (first, grades), (second, same) = runs
    assert grades == same
    print(
        f"{size} workbooks graded in {first:.0f} s, and again in {second:.1f} s: {first / second:.0f} times (target 20)"
    )


if __name__ == "__main__":
    for part in sys.argv[1:] or ["nbgrader", "scaling", "regrading"]:
        with tempfile.TemporaryDirectory() as name:
            {"nbgrader": against_nbgrader, "scaling": scaling, "regrading": regrading}[part](Path(name))
