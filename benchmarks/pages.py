"""Each lesson's page, opened from disk: its size, the time until its grid is drawn, and what its Fit earns.

The fits start from the values handed out, on the solved formulas. Times are by the clock.
"""

import shutil
import sys
import tempfile
import time
from pathlib import Path

from courseware import check_workbook
from courseware.lessons.registry import lesson_modules
from courseware.page.writing import page_bytes

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from tests.support.browser import open_page
from tests.support.drafts import book_of, unfitted, written
from tests.support.lesson_page import LessonPage, fit


def measure(context, lesson_id: str, folder: Path) -> str:
    book, path = book_of(lesson_id), folder / f"{lesson_id}.html"
    path.write_bytes(page_bytes(book, written(lesson_id, False)))
    started = time.perf_counter()
    page = LessonPage(context, path)
    page.sheet(book.sheets[0].name)
    figures = [f"{path.stat().st_size / 1e6:.2f} MB", f"opens in {time.perf_counter() - started:.1f} s"]
    if fitted := [sheet.name for sheet in book.sheets if sheet.fit]:
        page.open(unfitted(lesson_id).save(folder / "unfitted.xlsx"))
        for name in fitted:
            live, started = page.sheet(name), time.perf_counter()
            fit(live)
            figures.append(f"fits {name} in {time.perf_counter() - started:.1f} s")
        figures.append(f"earns {check_workbook(page.download(folder / 'fitted.xlsx')).score:g} of {book.points}")
    page.tab.close()
    return ", ".join([lesson_id, *figures, *map(str, page.faults)])


def main() -> None:
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    with tempfile.TemporaryDirectory() as folder, open_page(chromium) as first:
        context = first.context.browser.new_context(viewport={"width": 1366, "height": 768}, offline=True)
        context.new_page()  # keeps the window open
        for lesson_id in lesson_modules():
            print(measure(context, lesson_id, Path(folder)), flush=True)


if __name__ == "__main__":
    main()
