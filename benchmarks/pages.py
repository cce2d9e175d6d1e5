"""Each lesson's page, opened from disk: its size, the time until it is usable, and what its Fit earns.

A page is usable once its grid has answered a key. It is opened empty, and again with the finished workbook kept in the
browser. CPU time is that of all the browser's processes. The fits start from the values handed out.
"""

import os
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import psutil

from courseware import check_workbook
from courseware.lessons.registry import lesson_modules
from courseware.page.writing import page_bytes

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from tests.support.browser import find_chromium, open_page
from tests.support.drafts import book_of, unfitted, written
from tests.support.lesson_page import LessonPage, fit
from tests.support.once import FOLDER_VARIABLE


def browser_cpu() -> dict[int, float]:
    seconds = {}
    for process in psutil.Process().children(recursive=True):
        with suppress(psutil.Error):
            if "chrom" in process.name():
                seconds[process.pid] = sum(process.cpu_times()[:2])
    return seconds


def time_to_open(context, path: Path, sheet: str) -> str:
    spent, started = browser_cpu(), time.perf_counter()
    page = LessonPage(context, path)
    live = page.sheet(sheet)
    before = live.selected()
    live.keyboard.press("F6")
    live.frame.wait_for_function("liveSheet.grid.isInUse")
    live.keyboard.press("ArrowDown")
    assert live.selected() != before and not page.faults, page.faults
    seconds = time.perf_counter() - started
    cpu = sum(now - spent.get(pid, 0) for pid, now in browser_cpu().items())
    page.tab.close()
    return f"{seconds:.1f} s (CPU {cpu:.1f} s, load {psutil.getloadavg()[0]:.1f})"


def fits(page: LessonPage, book, folder: Path) -> list[str]:
    figures = []
    for name in (sheet.name for sheet in book.sheets if sheet.fit):
        live, started = page.sheet(name), time.perf_counter()
        fit(live)
        figures.append(f"fits {name} in {time.perf_counter() - started:.1f} s")
    return [*figures, f"earns {check_workbook(page.download(folder / 'fitted.xlsx')).score:g} of {book.points}"]


def measure(context, lesson_id: str, folder: Path) -> str:
    book, path = book_of(lesson_id), folder / f"{lesson_id}.html"
    path.write_bytes(page_bytes(book, written(lesson_id, False)))
    opening = context, path, book.sheets[0].name
    figures = [f"{path.stat().st_size / 1e6:.2f} MB", f"usable in {time_to_open(*opening)}"]
    page = LessonPage(context, path)
    page.open(unfitted(lesson_id).save(folder / "unfitted.xlsx"))
    figures += fits(page, book, folder)
    page.tab.close()
    return ", ".join([lesson_id, *figures, f"usable again in {time_to_open(*opening)}", *map(str, page.faults)])


def main() -> None:
    chromium = find_chromium()
    with tempfile.TemporaryDirectory() as folder, open_page(chromium) as first:
        os.environ[FOLDER_VARIABLE] = folder
        context = first.context.browser.new_context(viewport={"width": 1366, "height": 768}, offline=True)
        context.set_default_timeout(120_000)
        context.new_page()  # keeps the window open
        for lesson_id in sys.argv[1:] or lesson_modules():
            print(measure(context, lesson_id, Path(folder)), flush=True)


if __name__ == "__main__":
    main()
