"""The checker beside LibreOffice: a batch of 100, one cold start, and ten times the rows. Needs Linux or macOS.

Usage: python benchmarks/checking.py [LESSON]
"""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path

import psutil

from courseware.checking.workbook import mark_workbook
from courseware.course.simulation import filled_workbook, paste_values, type_a_constant
from courseware.lessons import find_lesson
from courseware.lessons.lesson_03_sir import workbook as lesson_03_sir
from courseware.sheets.reading.cells import read_workbook
from courseware.sheets.writing import workbook_bytes

BATCH = 100
COURSEWARE = [sys.executable, "-m", "courseware"]


def cost(command: list) -> tuple[float, float]:
    """The CPU seconds of a command with all its children, and its elapsed seconds."""
    before, started = os.times(), time.perf_counter()
    done = subprocess.run(command, capture_output=True)
    assert done.returncode in (0, 1), done.stderr
    after = os.times()
    cpu = after.children_user + after.children_system - before.children_user - before.children_system
    return cpu, time.perf_counter() - started


def libreoffice(files: list[Path], folder: Path, suffix: str = "xlsx") -> list:
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    return ["soffice", profile, "--headless", "--convert-to", suffix, "--outdir", folder / "out", *files]


def against_libreoffice(lesson: str, folder: Path) -> None:
    """Half are right, a quarter have a typed constant and a quarter pasted columns."""
    book = find_lesson(lesson).edition().content.book
    solved = workbook_bytes(book, solved=True)
    kinds = [filled_workbook(book, solved, "student01", slip) for slip in (None, type_a_constant, None, paste_values)]
    files = [folder / f"{number}.xlsx" for number in range(BATCH)]
    for number, path in enumerate(files):
        path.write_bytes(kinds[number % len(kinds)])
    cost(libreoffice(files[:1], folder))  # the first start makes a profile, which is not to be counted
    # These files have no cached values, so LibreOffice must recalculate. The checker gets what it saved.
    theirs = cost(libreoffice(files, folder))[0]
    saved = [folder / "out" / path.name for path in files]
    ours = cost([*COURSEWARE, "check", "--jobs", "1", *saved])[0]
    print(f"Batch of {BATCH}, CPU s each: checker {ours / BATCH:.3f}, LibreOffice {theirs / BATCH:.3f}", end="")
    print(f", ratio {ours / theirs:.2f} (target 0.25)")
    pairs = [(cost([*COURSEWARE, "check", saved[1]])[1], cost(libreoffice(files[1:2], folder))[1]) for _ in range(5)]
    ours, theirs = (statistics.median(times) for times in zip(*pairs, strict=True))
    print(f"Cold start, elapsed s: checker {ours:.2f}, LibreOffice {theirs:.2f}, ratio {ours / theirs:.2f} (target 1)")


def long_book(steps: int):
    """Lesson 3 with a longer table."""
    lesson_03_sir.DAYS = steps
    return replace(lesson_03_sir.BOOK, sheets=(replace(lesson_03_sir.MODEL, steps=steps),), challenge=None)


def measure_one(steps: int, path: Path) -> None:
    """Runs in a process of its own, and prints the CPU seconds and the added peak memory of a check."""
    import resource

    book, before = long_book(steps), psutil.Process().memory_info().rss
    times = []
    for _ in range(3):
        started = time.process_time()
        report = mark_workbook(read_workbook(path), book, path.name)
        times.append(time.process_time() - started)
        assert report.score == book.points
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    print(min(times), (peak - before) / 2**20)


def scaling(folder: Path) -> None:
    measured = []
    for steps in (350, 3500):
        path = folder / f"long-{steps}.xlsx"
        path.write_bytes(workbook_bytes(long_book(steps), solved=True))
        printed = subprocess.check_output([sys.executable, __file__, "--measure", str(steps), path])
        measured.append([float(word) for word in printed.split()])
    for what, small, large in zip(("CPU s", "added MB"), *measured, strict=True):
        print(f"350 and 3,500 rows, {what}: {small:.3g} and {large:.3g}, ratio {large / small:.1f} (target 12)")


if __name__ == "__main__":
    if sys.argv[1:2] == ["--measure"]:
        measure_one(int(sys.argv[2]), Path(sys.argv[3]))
    else:
        with tempfile.TemporaryDirectory() as name:
            against_libreoffice(sys.argv[1] if sys.argv[1:] else "03_sir", Path(name))
            if not sys.argv[1:]:
                scaling(Path(name))
