"""Nothing is lost, in a real JupyterLab, whatever happens to the kernel, the page or the file."""

import nbformat
import psutil
import pytest
from openpyxl import load_workbook
from playwright.sync_api import expect

from courseware import check_workbook
from courseware.sheets.history import FORMAT_VERSION
from tests.support.browser import TOKEN, cell, close_notebooks, command, open_page, server
from tests.support.drafts import draft_of, unfitted, written
from tests.support.libreoffice import convert
from tests.support.live_sheet import LiveSheet

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("live_sheet"), pytest.mark.usefixtures("built_pages")]
PURPLE = "#E3D7F5"
CELLS = [
    f'from courseware import open_lesson\nlesson = open_lesson("03_sir", globals(), format={FORMAT_VERSION})',
    'lesson.sheet("Model")',
    "import os\nfrom courseware.notebook.live_sheet import unsaved_sheets\nprint(os.getpid(), unsaved_sheets())",
]


@pytest.fixture(scope="module")
def lab(chromium, tmp_path_factory):
    root, home = tmp_path_factory.mktemp("lab"), tmp_path_factory.mktemp("jupyter")
    with server(["jupyterlab"], root, home) as address, open_page(chromium, 1366, 900) as page:
        yield address, root, page


class Notebook:
    def __init__(self, page, folder):
        self.page, self.folder, self.workbook = page, folder, folder / "03_sir.xlsx"

    def wait_for_kernel(self):
        kernel = "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel"
        self.page.wait_for_function(f"{kernel}?.status === 'idle' && {kernel}.connectionStatus === 'connected'")

    def run(self):
        self.wait_for_kernel()
        self.page.evaluate("document.querySelector('iframe.courseware-sheet')?.classList.remove('courseware-sheet')")
        command(self.page, "notebook:run-all-cells")
        return self.sheet()

    def sheet(self, nth=0):
        return LiveSheet.in_notebook(self.page, "Model", nth)

    def ask_kernel(self):
        cell(self.page, "getpid").locator(".cm-content").click()
        command(self.page, "notebook:run-cell")
        return cell(self.page, "getpid").locator(".jp-OutputArea-output").inner_text().strip().split(" ", 1)

    def saved(self, *cells):
        page = load_workbook(self.workbook)["Model"]
        return [page[each].value for each in cells]

    def edit_elsewhere(self, **cells):
        workbook = load_workbook(self.workbook)
        for each, value in cells.items():
            workbook["Model"][each] = value
        workbook.save(self.workbook)


@pytest.fixture
def notebook(lab, request):
    address, root, page = lab
    folder = root / request.node.name[:60]
    folder.mkdir()
    metadata = {"kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"}}
    cells = [nbformat.v4.new_code_cell(source) for source in CELLS]
    nbformat.write(nbformat.v4.new_notebook(cells=cells, metadata=metadata), folder / "n.ipynb")
    path = f"{folder.name}/n.ipynb"
    if page.url.startswith(address):  # JupyterLab is slow to load
        page.evaluate("async path => { await jupyterapp.commands.execute('docmanager:open', { path }) }", path)
    else:
        page.goto(f"{address}/lab/tree/{path}?token={TOKEN}&reset")
    yield Notebook(page, folder)
    close_notebooks(page)


def test_edits_outlive_a_reload_a_restart_and_a_dead_kernel(notebook):
    page, sheet = notebook.page, notebook.run()
    sheet.fill("J8", "=K7/tau_i")
    sheet.wait_until("saved")
    assert notebook.saved("J357") == ["=K356/tau_i"]

    command(page, "docmanager:save")
    assert (notebook.folder / "n.ipynb").stat().st_size < 5000
    page.reload()
    sheet = notebook.sheet()
    assert sheet.content("J357") == "=K356/tau_i"

    kernel = psutil.Process(int(notebook.ask_kernel()[0]))
    kernel.suspend()
    sheet.type("C14", "=k_i*tau_i")
    sheet.wait_for_text("The kernel is busy or has stopped")
    assert sheet.drawn("C14") == ("1.9200", PURPLE)
    kernel.resume()
    sheet.wait_until("saved")

    page.evaluate("jupyterapp.shell.currentWidget.sessionContext.restartKernel()")
    sheet.type("C15", "=MAX(K7:K357)")
    sheet.wait_until("unsaved")
    sheet = notebook.run()
    sheet.wait_until("saved")

    page.evaluate("jupyterapp.shell.currentWidget.sessionContext.shutdown()")
    sheet.type("C17", "=M357/N")
    sheet.wait_until("unsaved")
    assert notebook.saved("C14", "C15", "C17") == ["=k_i*tau_i", "=MAX(K7:K357)", None]
    command(page, "docmanager:save")
    page.reload()
    notebook.wait_for_kernel()
    cell(page, "getpid").locator(".cm-content").fill(f"{CELLS[0]}\nlesson.hand_in()")
    page.keyboard.press("Control+Enter")
    page.get_by_role("button", name="Hand in").click()
    page.get_by_text("the sheet Model are not in the workbook").wait_for()
    notebook.run().wait_until("saved")
    assert notebook.saved("C17") == ["=M357/N"]


def test_two_views_follow_each_other(notebook):
    first = notebook.run()
    first.type("C14", "=k_i*tau_i")
    first.wait_until("saved")
    cell(notebook.page, "lesson.sheet").locator(".cm-content").click()
    command(notebook.page, "notebook:create-output-view")
    second = notebook.sheet(1)
    assert second.content("C14") == "=k_i*tau_i"
    second.type("C9", "10")
    first.frame.wait_for_function("liveSheet.session.work.number(14, 3) === 1.2")
    first.type("C8", "0.3")
    second.frame.wait_for_function("liveSheet.session.work.number(14, 3) === 3")
    assert notebook.saved("C8", "C9", "C14") == [0.3, 10, "=k_i*tau_i"]


def test_a_file_that_another_program_holds_or_changes(notebook, soffice, tmp_path):
    sheet, lock = notebook.run(), notebook.folder / "~$03_sir.xlsx"
    lock.touch()
    sheet.type("C14", "=k_i*tau_i")
    sheet.wait_for_text("03_sir.xlsx is open in Excel")
    assert notebook.ask_kernel()[1] == "['Model']" and notebook.workbook.read_bytes() == written("03_sir", False)
    notebook.edit_elsewhere(C15="=MAX(K7:K357)")
    lock.unlink()
    sheet.wait_until("saved")
    assert notebook.saved("C14", "C15") == ["=k_i*tau_i", sheet.content("C15")] == ["=k_i*tau_i", "=MAX(K7:K357)"]
    assert notebook.ask_kernel()[1] == "[]"

    for choice, theirs, kept in [("Keep the file's", 20, 20), ("Keep my edits", 30, 10)]:
        lock.touch()
        sheet.type("C9", "10")
        sheet.wait_until("unsaved")
        notebook.edit_elsewhere(C9=theirs)
        lock.unlink()
        expect(sheet.frame.get_by_role("alert")).to_contain_text("your edits to C9 may clash", timeout=60_000)
        assert notebook.saved("C9") == [theirs]
        sheet.press(choice)
        sheet.wait_until("saved")
        sheet.frame.wait_for_function(f"liveSheet.session.work.content(9, 3) === {kept}")
        assert notebook.saved("C9") == [kept]

    # A row is inserted and LibreOffice saves the file: the unsaved edit's address now means another cell.
    lock.touch()
    sheet.type("C17", "=M357/N")
    sheet.wait_until("unsaved")
    moved = draft_of("03_sir")
    moved.insert("Model", row=12)
    moved.sheets["Model"].pop((17, 3))
    moved.save(tmp_path / "03_sir.xlsx")
    notebook.workbook.write_bytes(convert(soffice, [tmp_path / "03_sir.xlsx"], tmp_path / "out")[0].read_bytes())
    lock.unlink()
    sheet.press("Keep the file's")
    sheet.frame.wait_for_function("liveSheet.session.work.content(17, 3) === null")
    sheet.frame.get_by_role("slider", name="tau_i").press("End")
    sheet.wait_until("saved")
    assert notebook.saved("C9", "C17") == [48, None] and sheet.value("C15") == pytest.approx(48 * 0.12)


def test_fit_shows_its_progress_earns_the_points_and_can_be_undone(notebook):
    page, path = notebook.page, notebook.folder / "06_damped_oscillators.xlsx"
    unfitted(path.stem).save(path)
    cell(page, "open_lesson").locator(".cm-content").fill(CELLS[0].replace("03_sir", path.stem))
    sheet = notebook.run()
    start, cells = sheet.content("C7"), ["C7", "C8"]
    sheet.frame.evaluate(
        """() => new MutationObserver(() => {
            window.sawProgress ||= /Fitting, round/.test(document.body.textContent);
        }).observe(document.body, { subtree: true, characterData: true, childList: true })"""
    )
    sheet.press("Fit")
    sheet.wait_for_text("sum_sq fell from")
    sheet.wait_until("saved")
    report = check_workbook(path)
    assert report.score == report.max_score and sheet.frame.evaluate("window.sawProgress")
    sheet.press("Undo")
    assert sheet.value("C7") == start
    held = sheet.content("C8")
    sheet.frame.get_by_label(f"Fit {sheet.value('B8')}", exact=True).uncheck()
    sheet.press("Fit")
    sheet.frame.wait_for_function(f"liveSheet.session.work.content(7, 3) !== {start}")
    sheet.wait_until("saved")
    assert [load_workbook(path)["Model"][each].value for each in cells] == [sheet.content("C7"), held]
