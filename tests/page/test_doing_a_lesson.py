"""Whole lessons in their pages, in Chromium."""

import shutil
import zipfile
from pathlib import Path

import pytest
from openpyxl import load_workbook
from playwright.sync_api import expect

from courseware import check_workbook
from courseware.course.creation import init_course
from courseware.course.handouts import files
from courseware.course.intake.guided_answers import answers_in
from courseware.sheets.addresses import a1
from courseware.sheets.hints import steps_of_help
from courseware.sheets.placement import as_written
from courseware.sheets.writing.lamps import RIGHT
from tests.support.commands import grades_in, run
from tests.support.drafts import book_of, unfitted, written
from tests.support.lesson_page import build, enter, fit, to_type
from tests.support.libreoffice import convert, values_in

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("page")]
EXAMPLE = Path(__file__).parents[2] / "examples" / "drug_elimination"
STUDENT = "007student"


def do_the_challenge(page, challenge):
    own = challenge.numbers_for(STUDENT)
    for number in challenge.numbers:
        assert float(page.box("Challenge", number.label).inner_text()) == own[number.symbol]
    page.write("Challenge", "Challenge answer", f"{challenge.answer(own):.6g}")


def set_up_of(path):
    """All that a workbook holds besides its cells' contents."""
    workbook = load_workbook(path)
    return [{name: each.attr_text for name, each in workbook.defined_names.items()}] + [
        (
            (page.title, page.sheet_state, page.freeze_panes, len(page._charts), len(page.conditional_formatting)),
            {name: (each.attr_text, each.hidden) for name, each in page.defined_names.items()},
            [(str(each.sqref), each.formula1, each.formula2) for each in page.data_validations.dataValidation],
            {at: cell.style_id for at, cell in page._cells.items()},
        )
        for page in workbook
    ]


def assert_charts_show(path, values):
    series = [each for page in load_workbook(path) for chart in page._charts for each in chart.series]
    assert series
    for reference in (each.yVal.numRef for each in series):
        name, cells = reference.f.replace("$", "").rsplit("!", 1)
        column = [row[0].value for row in values[name.strip("'")][cells]]
        expected = {index: value for index, value in enumerate(column) if value is not None}
        assert {point.idx: float(point.v) for point in reference.numCache.pt} == pytest.approx(expected, rel=1e-12)


def assert_libreoffice_agrees(soffice, path, folder):
    load_workbook(path).save(folder / "bare.xlsx")  # which drops the saved values
    (recalculated,) = convert(soffice, [folder / "bare.xlsx"], folder / "recalculated")
    ours = values_in(path)
    for name, cells in values_in(recalculated).items():
        numbers = {at: value for at, value in cells.items() if type(value) in (int, float)}
        # IronCalc's NORM.DIST is good to 3e-11, and a residual near zero inherits the error of the count beside it.
        for row in {row for row, _ in numbers}:
            theirs = {at: value for at, value in numbers.items() if at[0] == row}
            noise = min(1e-5, 1e-10 * max(100, *map(abs, theirs.values())))
            assert {at: ours[name][at] for at in theirs} == pytest.approx(theirs, rel=1e-8, abs=noise)
        assert [at for at, value in cells.items() if value and at not in numbers and ours[name][at] != value] == []


@pytest.mark.parametrize("lesson", ["03_sir", "04_gaussian_transitions"])
def test_a_lesson_done_by_keys_and_mouse_earns_full_marks(opened, soffice, tmp_path, lesson):
    book, page = book_of(lesson), opened(lesson)
    page.write("Task", "Student id", STUDENT)
    for sheet in book.sheets:
        build(live := page.sheet(sheet.name), sheet)
        if sheet.fit:
            assert "fell from" in fit(live)
    answers = [f"=No. {number}: <b>τ</b> & more,\nand more" for number in range(len(book.questions))]
    for number, answer in enumerate(answers, start=1):
        page.write("Questions", f"Answer to question {number}", answer)
    do_the_challenge(page, book.challenge)
    page.press("Next")

    page.tab.reload()
    assert page.warnings == ["beforeunload"]
    expect(page.box("Questions", "Answer to question 1")).to_have_value(answers[0])
    expect(page.tab.get_by_text(book.instructions[1])).to_be_visible()
    path = page.download(tmp_path / f"{lesson} (1).xlsx")
    page.tab.reload()
    assert len(page.warnings) == 1

    assert f"{book.points} of {book.points}" in run("check", path).stdout
    assert check_workbook(path).student_id == STUDENT and answers_in(path, book) == answers
    (tmp_path / "template.xlsx").write_bytes(written(lesson, False))
    assert set_up_of(path) == set_up_of(tmp_path / "template.xlsx")
    assert zipfile.ZipFile(path).comment == b"", "export would take it for untouched, and overwrite it"
    assert RIGHT in {value for cells in values_in(path).values() for value in cells.values()}
    assert_charts_show(path, load_workbook(path, data_only=True))
    assert_libreoffice_agrees(soffice, path, tmp_path)


def test_every_page_opens_with_its_task_and_charts(opened, lesson_id):
    """``benchmarks/pages.py`` fits them all, which is too slow for here."""
    book, page = book_of(lesson_id), opened(lesson_id)
    sheet = book.sheets[0]
    assert page.sheet(sheet.name).frame.locator("figure").count() == len(sheet.charts)
    expect(page.tab.get_by_text(book.task)).to_be_visible()
    expect(page.tab.get_by_role("tabpanel", name="Build", include_hidden=True)).to_contain_text(sheet.note)


def test_an_instructors_own_lesson_goes_from_its_release_to_a_grade(opened, tmp_path):
    own, course = shutil.copytree(EXAMPLE, tmp_path / "mine"), tmp_path / "course"
    editions = files.editions(files.chosen_lessons(["drug"], [own]))
    init_course(course, editions, workbook_only=True, folders=[own])
    book, page = editions[0].content.book, opened(path=course / "release" / "drug" / "drug.html")
    for sheet in book.sheets:
        build(page.sheet(sheet.name), sheet)
    page.download(tmp_path / "in" / "student01" / "drug.xlsx")
    run("grade", tmp_path / "in", "--course", course)
    row = grades_in(course)["student01", "drug"]
    assert float(row["score"]) == float(row["max_score"]) == book.points


def test_fit_says_what_is_missing_and_takes_the_objective_in_any_form(opened, tmp_path):
    lesson = "04_gaussian_transitions"
    sheet, draft = next(each for each in book_of(lesson).sheets if each.name == "Gaussian"), unfitted(lesson)
    place = as_written(sheet)
    ranges = {s: f"{a1(place.rows[1], at[0])}:{a1(place.rows[-1], at[0])}" for s, at in place.columns.items()}
    del draft.sheets[sheet.name][place.cells["SS"]]
    page = opened(lesson)
    page.open(draft.save(tmp_path / "mine.xlsx"))
    live = page.sheet(sheet.name)

    def inputs():
        return {symbol: live.value(a1(*place.cells[symbol])) for symbol in sheet.values}

    live.press("Fit")
    live.wait_for_text("SS is not a number yet")
    live.type(a1(*place.cells["SS"]), "=N")
    live.press("Fit")
    live.wait_for_text("SS does not change with")
    for objective in ["=SUMXMY2({reported},{R_i})", "=SQRT(SUMSQ({residual}))^2+1-1", "=SUMSQ({residual})/9"]:
        assert inputs() == sheet.values
        live.select(a1(*place.cells["SS"]))
        enter(live, objective.format(**ranges))
        fit(live)
        assert inputs() == pytest.approx(sheet.solved_values(), rel=2e-3), objective
        live.press("Undo")


def test_the_keys_alone_reach_the_hints_the_grid_and_the_download(opened, tmp_path):
    book, page = book_of("03_sir"), opened()
    sheet, keys = book.sheets[0], page.tab.keyboard
    live = page.sheet(sheet.name)

    def tab_to(name, key="Tab"):
        for _ in range(40):
            if page.tab.evaluate("document.activeElement.ariaLabel ?? document.activeElement.textContent") == name:
                return
            keys.press(key)
        pytest.fail(f"Tab never reaches {name}")

    keys.press("F6")
    live.frame.wait_for_function("liveSheet.grid.isInUse")
    cell, text, _ = next(to_type(sheet))
    live.walk_to(cell)
    keys.type(f"{text}\n")
    keys.press("F6")
    keys.press("F6")
    tab_to("Task", "Shift+Tab")
    keys.press("Shift+Tab")  # from the panel to its tab
    keys.press("ArrowRight")
    for symbol, hints in list(steps_of_help(sheet, book).items())[:1]:
        for number, hint in enumerate(hints, start=1):
            expect(page.tab.get_by_text(hint).first).to_be_hidden()
            tab_to(f"Hint {number} of {len(hints)} for {symbol}")
            keys.press("Enter")
            expect(page.tab.get_by_text(hint).first).to_be_visible()
    with page.tab.expect_download() as coming:
        keys.press("Control+s")
    assert coming.value.suggested_filename == "03_sir.xlsx"
    coming.value.save_as(tmp_path / "mine.xlsx")
    assert load_workbook(tmp_path / "mine.xlsx")[sheet.name][cell].value == text


def test_a_tablet_shows_the_step_the_grid_and_a_chart(opened):
    page = opened()
    page.tab.set_viewport_size({"width": 768, "height": 1024})
    live = page.sheet(book_of("03_sir").sheets[0].name)
    for each in [page.tab.get_by_text("Step 1 of"), page.tab.locator("#download"), live.frame.locator("figure").first]:
        expect(each).to_be_in_viewport(ratio=0.99)
    assert live.frame.locator(".grid").bounding_box()["height"] > 300
    assert page.tab.evaluate("document.documentElement.scrollWidth") == 768
