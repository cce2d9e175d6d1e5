"""Nothing typed in a page is lost: by the browser, by another tab, or by opening a file."""

import zipfile

import pytest
from openpyxl import Workbook, load_workbook
from playwright.sync_api import expect

from courseware import check_workbook
from courseware.course.intake.guided_answers import answers_in
from courseware.lessons import find_lesson
from courseware.page.writing import page_bytes
from courseware.sheets.addresses import a1, position
from courseware.sheets.placement import as_written
from courseware.sheets.writing import workbook_bytes
from tests.support.drafts import book_of, draft_of, unfitted, written
from tests.support.lesson_page import to_type
from tests.support.libreoffice import convert, values_in

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("page")]
BOOK = book_of("03_sir")
SHEET = BOOK.sheets[0]
(CELL, FORMULA, _), (OTHER_CELL, OTHER_FORMULA, _), *_ = to_type(SHEET)
INPUT = a1(*as_written(SHEET).cells["k_i"])


def saved(path, *cells, sheet=SHEET.name):
    page = load_workbook(path)[sheet]
    return [page[cell].value for cell in cells]


def other_edition():
    return find_lesson("03_sir").edition(settings={"k_i": 0.2}).content.book


def test_what_is_still_being_typed_is_downloaded_and_a_last_edit_outlives_a_reload(opened, tmp_path):
    page = opened()
    live = page.sheet(SHEET.name)
    live.select(CELL)
    live.keyboard.type(FORMULA)
    assert saved(page.download(tmp_path / "first.xlsx"), CELL) == [FORMULA]
    live.type(OTHER_CELL, OTHER_FORMULA)
    page.tab.reload()
    assert saved(page.download(tmp_path / "second.xlsx"), CELL, OTHER_CELL) == [FORMULA, OTHER_FORMULA]


def test_a_click_takes_the_keys_back_from_an_answer_and_a_half_typed_cell_is_warned_of(opened):
    page = opened()
    live = page.sheet(SHEET.name)
    live.select(CELL)
    live.keyboard.type("=1")
    page.tab.reload()
    assert page.warnings == ["beforeunload"]
    (live := page.sheet(SHEET.name)).type(CELL, "=2")
    page.write("Task", "Your name", "student01")
    live.type(OTHER_CELL, "=3")
    assert (live.content(CELL), live.content(OTHER_CELL)) == ("=2", "=3")
    expect(page.box("Task", "Your name")).to_have_value("student01")


def test_work_is_kept_apart_for_each_lesson_and_edition(opened, tmp_path):
    opened().write("Task", "Your name", "student01")
    (tmp_path / "03_sir.html").write_bytes(page_bytes(other_edition(), workbook_bytes(other_edition())))
    expect(opened(path=tmp_path / "03_sir.html").box("Task", "Your name")).to_have_value("")
    expect(opened("02_finite_population").box("Task", "Your name")).to_have_value("")
    expect(opened().box("Task", "Your name")).to_have_value("student01")


def test_two_tabs_add_to_each_others_work(opened, tmp_path):
    one, other = opened(), opened()
    sheets = [page.sheet(SHEET.name) for page in (one, other)]
    for live, cell, text in zip(sheets, (CELL, OTHER_CELL), (FORMULA, OTHER_FORMULA), strict=True):
        live.type(cell, text)
        live.wait_until("saved")
    other.write("Task", "Your name", "student01")
    expect(one.box("Task", "Your name")).to_have_value("student01")
    assert saved(one.download(tmp_path / "mine.xlsx"), CELL, OTHER_CELL) == [FORMULA, OTHER_FORMULA]


@pytest.mark.parametrize(
    ("script", "warning"),
    [
        ("Object.defineProperty(window, 'localStorage', { get() { throw new Error('denied') } })", "stores nothing"),
        ("Storage.prototype.setItem = () => { throw new DOMException('', 'QuotaExceededError') }", "is full"),
        ("Storage.prototype.getItem = (key) => / format \\d+$/.test(key) ? 'unknown' : null", "holds other work"),
    ],
    ids=["blocked", "full", "unreadable"],
)
def test_without_storage_the_page_says_so_and_still_works(opened, tmp_path, script, warning):
    page = opened(script=script)
    live = page.sheet(SHEET.name)
    live.type(CELL, FORMULA)
    live.wait_for_text("Kept only until this tab closes")
    expect(page.tab.get_by_role("alert")).to_contain_text(warning)
    assert saved(page.download(tmp_path / "mine.xlsx"), CELL) == [FORMULA]


def test_work_is_downloaded_before_a_file_or_a_fresh_start_replaces_it(opened, tmp_path):
    page = opened()
    page.sheet(SHEET.name).type(CELL, "=1+1")
    (tmp_path / "solved.xlsx").write_bytes(written("03_sir", True))
    page.choose_file(tmp_path / "solved.xlsx")
    expect(page.tab.get_by_role("dialog").get_by_role("button")).to_have_text(
        ["Download it, then replace it", "Cancel"]
    )
    page.press("Cancel")
    assert page.sheet(SHEET.name).content(CELL) == "=1+1"
    page.choose_file(tmp_path / "solved.xlsx")
    assert saved(page.download(tmp_path / "mine.xlsx", "Download it, then replace it"), CELL) == ["=1+1"]
    page.tab.reload()
    assert page.sheet(SHEET.name).content(CELL) == FORMULA
    page.press("Start again")
    page.press("Replace it")
    expect(page.box("Task", "Student id")).to_have_value("")
    assert page.sheet(SHEET.name).content(CELL) is None


def test_a_file_that_cannot_be_kept_is_refused_with_the_cause(opened, tmp_path):
    page, path = opened(), tmp_path / "mine.xlsx"
    page.write("Task", "Your name", "student01")
    with_macros, without_start = draft_of("03_sir"), draft_of("03_sir")
    with_macros.has_macros = True
    del without_start.sheets["Start"]
    Workbook().save(path)
    for content, cause in [
        (path.read_bytes(), "not a lesson's workbook"),
        (written("02_finite_population", True), "It is for 02_finite_population, and this page is for 03_sir"),
        (workbook_bytes(other_edition()), "other data or settings"),
        (workbook_bytes(find_lesson("03_sir").edition().as_of(1).content.book), "another release"),
        (with_macros.save(path).read_bytes(), "macros"),
        (without_start.save(path).read_bytes(), "Start is gone"),
        (written("03_sir", True)[:9000], "cut off or damaged"),
        (b"\xd0\xcf\x11\xe0", "password"),
        (b"step,t\n", "not a workbook"),
        (b"", "not a workbook"),
    ]:
        path.write_bytes(content)
        page.choose_file(path)
        expect(page.tab.get_by_role("dialog")).to_contain_text(cause, timeout=30_000)
        page.press("Close")
    expect(page.box("Task", "Your name")).to_have_value("student01")


def test_a_rearranged_file_with_shared_formulas_is_followed(opened, tmp_path):
    lesson = "04_gaussian_transitions"
    book, draft = book_of(lesson), draft_of(lesson)
    sheet = next(each for each in book.sheets if each.name == "Gaussian")
    draft.sheets[sheet.name] = unfitted(lesson).sheets[sheet.name]
    draft.shares_formulas = True
    draft.insert(sheet.name, row=1, column=1)
    draft.insert(sheet.name, column=as_written(sheet).columns["k_i"][0] + 1)
    draft.insert("Start", row=1)
    draft.insert("Start", row=draft.find("Question 2")[1][0])
    draft.rename(sheet.name, "My fit")
    draft.sheets["Notes"] = {(1, 1): "='My fit'!A1+2", (2, 1): "mine"}
    page = opened(lesson)
    page.open(draft.save(tmp_path / "mine.xlsx"))
    assert page.sheet("Notes").value("A1") == 2
    expect(page.box("Questions", "Answer to question 2")).to_have_value(book.questions[1].answer)
    page.box("Questions", "Answer to question 2").fill("Changed")

    live, place = page.sheet("My fit"), as_written(sheet)
    top, below = (a1(place.rows[step] + 1, place.columns["k_i"][0] + 2) for step in (0, 1))
    formula, next_formula = live.content(top), live.content(below)
    live.type(top, f"{formula}+0")
    assert (live.content(below), live.drawn(top)[1]) == (next_formula, "#FFF8D6")
    live.press("Fit")
    live.wait_for_text("SS fell from")
    path = page.download(tmp_path / "back.xlsx")
    assert check_workbook(path).score == book.points
    assert answers_in(path, book)[:3] == [book.questions[0].answer, "Changed", book.questions[2].answer]
    assert saved(path, top, below, sheet="My fit") == [f"{formula}+0", next_formula]
    assert saved(path, "A2", sheet="Notes") == ["mine"]


def test_work_goes_to_libreoffice_and_back_with_all_that_was_added(opened, soffice, tmp_path):
    (tmp_path / "mine.xlsx").write_bytes(written("03_sir", True))
    workbook = load_workbook(tmp_path / "mine.xlsx")
    workbook.create_sheet("Notes")["B2"] = "=k_i*2"
    workbook.save(tmp_path / "mine.xlsx")
    (theirs,) = convert(soffice, [tmp_path / "mine.xlsx"], tmp_path / "theirs")
    page = opened()
    page.open(theirs)
    expect(page.box("Questions", "Answer to question 1")).to_have_value(BOOK.questions[0].answer)
    page.sheet(SHEET.name).type(INPUT, "0.25")
    path = page.download(tmp_path / "back.xlsx")
    assert set(zipfile.ZipFile(path).namelist()) == set(zipfile.ZipFile(theirs).namelist())
    assert check_workbook(path).score == BOOK.points and values_in(path)["Notes"][2, 2] == 0.5
    chart, expected = SHEET.charts[0], SHEET.solve(SHEET.values | {"k_i": 0.25})
    drawn = load_workbook(path)[SHEET.name]._charts[0].series[len(chart.dots)].yVal.numRef.numCache.pt
    assert float(drawn[-1].v) == pytest.approx(expected[chart.lines[0]][-1])
    (again,) = convert(soffice, [path], tmp_path / "again")
    assert check_workbook(again).score == BOOK.points


def test_no_value_is_saved_where_the_page_cannot_compute_one(opened, tmp_path):
    draft = draft_of("03_sir")
    draft.sheets[SHEET.name][position(CELL)] = "=IFERROR(Table1[rate],1)+SUM(Table1[rate])"
    draft.saved_values[SHEET.name, position(OTHER_CELL)] = 12345
    page = opened()
    page.open(draft.save(tmp_path / "mine.xlsx"))
    path = page.download(tmp_path / "back.xlsx")
    assert saved(path, CELL) == [draft.sheets[SHEET.name][position(CELL)]]
    assert values_in(path)[SHEET.name][position(OTHER_CELL)] is None
