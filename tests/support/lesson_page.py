"""Working in a lesson's web page as a student does, from disk and with no network."""

import re

from courseware.page.writing import page_bytes
from courseware.sheets.addresses import a1
from courseware.sheets.placement import as_written
from courseware.sheets.rules import formula
from tests.support.drafts import book_of, written
from tests.support.live_sheet import LiveSheet
from tests.support.once import made_once


def page_of(lesson_id):
    def write(path):
        path.write_bytes(page_bytes(book_of(lesson_id), written(lesson_id, False)))

    return made_once(f"{lesson_id}.html", write)


class LessonPage:
    """``faults`` gathers errors and requests, and ``warnings`` counts those against leaving, which are overruled."""

    def __init__(self, context, path, script=""):
        self.tab, self.faults, self.warnings = context.new_page(), [], []
        self.tab.on("pageerror", self.faults.append)
        self.tab.on("console", lambda message: message.type == "error" and self.faults.append(message.text))
        own = (path.as_uri(), "data:", "blob:")
        self.tab.on("request", lambda request: request.url.startswith(own) or self.faults.append(request.url))
        self.tab.on("dialog", lambda dialog: (self.warnings.append(dialog.type), dialog.accept()))
        if script:
            self.tab.add_init_script(script)
        self.tab.goto(path.as_uri())

    def press(self, button):
        self.tab.get_by_role("button", name=button, exact=True).click()

    def choose(self, tabs, name):
        self.tab.get_by_role("tablist", name=tabs).get_by_role("tab", name=name, exact=True).click()

    def sheet(self, name):
        self.choose("Sheets", name)
        return LiveSheet(self.tab.get_by_title(f"The sheet {name}", exact=True).element_handle().content_frame())

    def box(self, panel, label):
        self.choose("Guide", panel)
        return self.tab.get_by_role("tabpanel", name=panel).get_by_label(label, exact=True)

    def write(self, panel, label, text):
        self.box(panel, label).click()
        self.tab.keyboard.insert_text(text[:-2])
        self.tab.keyboard.type(text[-2:])

    def download(self, path, button="Download"):
        with self.tab.expect_download() as coming:
            self.press(button)
        coming.value.save_as(path)
        return path

    def choose_file(self, path):
        with self.tab.expect_file_chooser() as chooser:
            self.press("Open")
        chooser.value.set_files(path)

    def open(self, path):
        """In a page that holds no work yet."""
        old = self.tab.locator("iframe").first.element_handle()
        self.choose_file(path)
        self.tab.wait_for_function("frame => !frame.isConnected", arg=old)


def fit(live):
    live.press("Fit")
    notice = live.frame.get_by_text(re.compile("fell from|stays at"))
    notice.wait_for(timeout=200_000)
    return notice.inner_text()


def to_type(sheet):
    """The first cell and the formula of each column to fill, with whether it is a block; then those of each result."""
    place = as_written(sheet)
    for column in (column for column in sheet.columns if column.points):
        entry = next(entry for entry in place.entries(sheet, column) if not entry.is_first)
        yield a1(*entry[:2]), formula(entry.rule, sheet, place, entry).replace("_xlfn.", ""), column.width
    for result in (result for result in sheet.results if result.points):
        yield a1(*place.cells[result.symbol]), formula(result.rule, sheet, place).replace("_xlfn.", ""), 0


def enter(live, text):
    """Most of it goes in at once, since the grid is drawn again for every key."""
    live.keyboard.type(text[0])
    live.keyboard.insert_text(text[1:])
    live.keyboard.press("Enter")


def build(live, sheet):
    for number, (cell, text, width) in enumerate(to_type(sheet)):
        (live.walk_to if number else live.select)(cell)
        enter(live, text)
        if width:
            live.keyboard.press("ArrowUp")
            live.frame.locator(".ironcalc-cell-handle").dblclick()
        for key in ["Control+Shift+ArrowRight", "Control+r"] * (width > 1):
            live.keyboard.press(key)
