"""Working in a live sheet as a student does, with keys and mouse; and a page that hosts one with no kernel."""

import json

from courseware import check_workbook
from courseware.frontend import STATIC
from courseware.notebook.live_sheet.desk import Desk
from courseware.sheets.addresses import a1, position
from tests.support.drafts import book_of


class LiveSheet:
    """``frame`` is the playwright frame that holds the sheet."""

    def __init__(self, frame):
        self.frame, self.keyboard, self.mouse = frame, frame.page.keyboard, frame.page.mouse
        frame.wait_for_function("window.liveSheet")

    @classmethod
    def in_notebook(cls, page, sheet, nth=0):
        """What ``lesson.sheet(sheet)`` shows in an open notebook."""
        element = page.locator(f'iframe.courseware-sheet[title^="The sheet {sheet} of"]').nth(nth)
        element.scroll_into_view_if_needed()
        return cls(element.element_handle().content_frame())

    def _selected(self):
        return tuple(self.frame.evaluate("liveSheet.grid.selected()").values())

    def selected(self):
        return a1(*self._selected())

    def select(self, cell):
        """Click in the grid, then walk to the cell with the keys."""
        self.frame.locator(".ic-worksheet-sheet-container").click(position={"x": 45, "y": 150})
        self.walk_to(cell)

    def walk_to(self, cell):
        for axis, (back, forth) in enumerate([("ArrowUp", "ArrowDown"), ("ArrowLeft", "ArrowRight")]):
            visited = set()
            while distance := position(cell)[axis] - self._selected()[axis]:
                assert distance not in visited, f"The keys lead no nearer to {cell} than {self.selected()}"
                visited.add(distance)
                self.keyboard.press(forth if distance > 0 else back)

    def type(self, cell, text):
        self.select(cell)
        self.keyboard.type(text)
        self.keyboard.press("Enter")

    def fill(self, cell, text):
        """Type a formula, and double-click its fill handle."""
        self.type(cell, text)
        self.keyboard.press("ArrowUp")
        self.frame.locator(".ironcalc-cell-handle").dblclick()

    def fill_block(self, cell, text):
        """Type a formula at the top left of a yellow block, and fill the block down and to the right."""
        self.fill(cell, text)
        self.keyboard.press("Control+Shift+ArrowRight")
        self.keyboard.press("Control+r")

    def point(self, cell):
        """Where the middle of a cell is on the screen. This selects it."""
        self.select(cell)
        box = self.frame.locator(".ic-worksheet-cell-outline").bounding_box()
        return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2

    def place(self, cell):
        """Where a cell is drawn now. This moves nothing."""
        box = self.frame.locator(".ic-worksheet-sheet-container").bounding_box()
        x, y = self.frame.evaluate(_PLACE, position(cell))
        return box["x"] + x, box["y"] + y

    def press(self, button):
        self.frame.get_by_role("button", name=button, exact=True).click()

    def wait_until(self, state="saved"):
        self.frame.locator(f".save-state[data-state={state}]").wait_for()

    def wait_for_text(self, text):
        self.frame.get_by_text(text).first.wait_for()

    def value(self, cell):
        return self.frame.evaluate("at => liveSheet.session.work.calculator.value(...at)", position(cell))

    def content(self, cell):
        return self.frame.evaluate("at => liveSheet.session.work.content(...at)", position(cell))

    def drawn(self, cell):
        """A cell's text, and its colour."""
        drawn = self.frame.evaluate("at => liveSheet.grid.appearance.of(...at)", position(cell))
        return drawn["text"], drawn["style"]["fill"].get("color")


def paste(sheet, cell, lines):
    sheet.select(cell)
    sheet.frame.evaluate(
        """text => {
            const clipboardData = new DataTransfer();
            clipboardData.setData("text/plain", text);
            document.activeElement.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));
        }""",
        "\n".join(lines),
    )


_PLACE = """([row, column]) => {
  const { view } = liveSheet.grid, { frozenRows, frozenColumns } = liveSheet.session.work.snapshot;
  const { top_row, left_column } = view.getSelectedView();
  const middle = (index, frozen, first, size) => {
    let pixels = size(index) / 2;
    for (let each = 1; each < index; each++) if (each <= frozen || each >= first) pixels += size(each);
    return pixels;
  };
  return [
    30 + middle(column, frozenColumns, left_column, (each) => view.getColumnWidth(0, each)),
    28 + middle(row, frozenRows, top_row, (each) => view.getRowHeight(0, each)),
  ];
}"""
_OPEN = """() => {
  const ask = async (kind, details) => JSON.parse(await window.askDesk(kind, JSON.stringify(details)));
  return openSheet(document.body.appendChild(document.createElement("div")), {
    key: "test",
    silence: "Nobody answers.",
    load: (known) => ask("load", { known }),
    save: (version, edits, insist) => ask("save", { version, edits, insist }),
    check: () => ask("check", {}),
    fit: (symbols) => ask("fit", { symbols }),
  }).then(() => {});
}"""


def hosted(page, path, lesson_id, sheet):
    """A live sheet in a new page of the same browser, served by this process."""
    desk = Desk(path, book_of(lesson_id), sheet, check_workbook)
    tab = page.context.browser.new_page(viewport=page.viewport_size)
    tab.set_default_timeout(60_000)
    tab.expose_function("askDesk", lambda kind, details: json.dumps(getattr(desk, kind)(**json.loads(details))))
    tab.set_content("<!doctype html><body></body>")
    tab.add_style_tag(path=STATIC / "sheet.css")
    tab.add_script_tag(path=STATIC / "sheet.js")
    tab.evaluate(_OPEN)
    return LiveSheet(tab.main_frame)
