"""What a page says and offers when a student slips."""

import pytest
from openpyxl import load_workbook
from playwright.sync_api import expect

from courseware.checking.typed_numbers import readings
from courseware.sheets.addresses import a1
from courseware.sheets.placement import as_written
from tests.support.drafts import book_of, draft_of, written
from tests.support.lesson_page import to_type
from tests.support.libreoffice import convert
from tests.support.live_sheet import paste

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("page")]
SHEET = book_of("03_sir").sheets[0]
PLACE = as_written(SHEET)
(CELL, FORMULA, _), *_ = to_type(SHEET)
INPUT = a1(*PLACE.cells["k_i"])
PUT_BACK = "Put the given cells back"


def notices(live):
    return live.frame.locator(".notices")


def go_to(live, typed):
    live.frame.locator(".ic-formula-bar-address").click()
    live.keyboard.type(f"{typed}\n")


def test_given_cells_are_named_and_put_back_after_a_reload(opened):
    page = opened()
    live = page.sheet(SHEET.name)
    given = live.content("H9")
    for cell, text in [(CELL, FORMULA), (INPUT, "0.3"), ("A7", "oops"), ("H9", "=1")]:
        go_to(live, cell)
        live.keyboard.type(f"{text}\n")
    live.wait_until("saved")
    page.tab.reload()
    live = page.sheet(SHEET.name)
    expect(notices(live)).to_contain_text("A7, H9 were given, and have been changed.")
    live.press(PUT_BACK)
    expect(notices(live)).to_be_empty()
    assert [live.content(cell) for cell in (CELL, INPUT, "A7", "H9")] == [FORMULA, 0.3, 0, given]
    live.press("Undo")
    assert (live.content("A7"), live.content("H9")) == ("'oops", "=1")


def test_only_a_real_change_is_named_in_a_file_from_libreoffice(opened, soffice, tmp_path):
    (path := tmp_path / "mine.xlsx").write_bytes(written("03_sir", True))
    workbook = load_workbook(path)
    workbook[SHEET.name]["H9"] = 77
    workbook.save(path)
    page = opened()
    page.open(*convert(soffice, [path], tmp_path / "theirs"))
    expect(notices(page.sheet(SHEET.name))).to_have_text(f"H9 was given, and has been changed. {PUT_BACK}")


@pytest.mark.parametrize("where", [{"row": 20}, {"column": 9}], ids=["row", "column"])
def test_no_given_cell_is_named_in_a_rearranged_file(opened, tmp_path, where):
    draft, page = draft_of("03_sir"), opened()
    draft.insert(SHEET.name, **where)
    page.open(draft.save(tmp_path / "mine.xlsx"))
    expect(notices(page.sheet(SHEET.name))).to_be_empty()


def test_the_address_box_selects_a_range_and_types_in_no_cell(opened):
    live = opened().sheet(SHEET.name)
    go_to(live, "nowhere")
    live.wait_for_text("The address box takes a cell or a range")
    go_to(live, "j8:J127")
    assert live.frame.evaluate("liveSheet.grid.editor.selection()") == [8, 10, 127, 10]
    expect(live.frame.get_by_role("button", name="Undo")).to_be_disabled()
    live.keyboard.type("=A8\n")
    go_to(live, "J8:J127")
    live.keyboard.press("Control+d")
    assert (live.content("J127"), live.content("J128")) == ("=A127", None)


def test_an_error_is_explained_when_it_is_entered_and_when_it_is_selected(opened):
    live = opened().sheet(SHEET.name)
    for cell, typed, words in [
        ("M8", "=N-N_i", "M8 shows #NAME? N_i is a column's heading, not a name"),
        ("J8", "=K7/tau", "No input or result is named tau"),
        ("K8", "=K8+1", "K8 shows #CIRC! Formulas refer to each other in a circle"),
        ("L8", "=1/L9", "L8 shows #DIV/0!"),
    ]:
        go_to(live, cell)
        live.keyboard.type(f"{typed}\n")
        expect(notices(live)).to_contain_text(words)
    live.keyboard.type("=1\n")
    expect(notices(live)).to_be_empty()
    live.walk_to("M8")
    expect(notices(live)).to_contain_text("N_i is a column's heading")


def test_a_pasted_rule_is_explained_and_its_row_keeps_its_height(opened):
    live = opened().sheet(SHEET.name)
    live.type("L8", "=1")
    below = live.place("K9")[1] - live.place("K7")[1]
    for rule, advice in [("=K7 + (I8 − J8) × dt + 0 × N", "Type the"), ("N_i old + (R_i − R_r) × dt", "Start with =")]:
        paste(live, "K8", [rule])
        expect(notices(live)).to_contain_text(f"K8 is kept as text. {advice}")
        assert (live.content("K8"), live.place("K9")[1] - live.place("K7")[1]) == (f"'{rule}", below)
    live.press("Fill down")
    expect(notices(live)).to_contain_text("K8 is kept as text")


def test_a_narrow_window_keeps_ten_rows_of_the_table(opened):
    page = opened()
    live = page.sheet(SHEET.name)
    for width, height in [(683, 768), (390, 768), (1000, 500)]:
        page.tab.set_viewport_size({"width": width, "height": height})
        grid = live.frame.locator(".grid").bounding_box()
        assert live.place("A16")[1] < grid["y"] + grid["height"]
        assert page.tab.evaluate("document.documentElement.scrollWidth") <= width


def test_a_stale_tab_speaks_of_the_other_and_catches_up_without_moving(opened):
    one, other = (opened().sheet(SHEET.name) for _ in range(2))
    one.frame.evaluate("() => { liveSheet.session.save = () => {} }")  # as if the browser had put the tab to sleep
    one.type(INPUT, "0.2")
    one.walk_to("H9")
    place = one.place(CELL)
    other.type(INPUT, "0.3")
    other.wait_until("saved")
    one.frame.evaluate("dispatchEvent(new Event('focus'))")
    one.wait_for_text("was changed in the other tab")
    one.press("Keep the other tab's")
    expect(notices(one)).to_be_empty()
    assert (one.content(INPUT), one.place(CELL)) == (0.3, place)


def test_the_challenge_warns_only_of_what_the_checker_cannot_read(opened):
    page = opened()
    box = page.box("Challenge", "Challenge answer")
    for typed in ["746.01 people", "about 746", "12,5", "1,234.5 days", "1,2,3", "48 %", "−3e2 a day", "7 or 8"]:
        box.fill(typed)
        expect(page.tab.get_by_text("not a number yet")).to_have_count(0 if readings(typed) else 1)


@pytest.mark.parametrize("button", ["Next", "Hide guide"])
def test_undo_after_a_button_takes_back_the_formula_and_no_written_answer(opened, button):
    page = opened()
    live = page.sheet(SHEET.name)
    page.write("Questions", "Answer to question 1", "My answer")
    live.type(CELL, FORMULA)
    page.press(button)
    page.tab.keyboard.press("Control+z")
    expect(live.frame.get_by_role("button", name="Undo")).to_be_disabled()
    assert live.content(CELL) is None
    expect(page.tab.get_by_label("Answer to question 1", exact=True)).to_have_value("My answer")
    page.tab.keyboard.press("Control+y")
    expect(live.frame.get_by_role("button", name="Undo")).to_be_enabled()
    assert live.content(CELL) == FORMULA


def test_a_printed_sign_or_a_missing_one_is_explained(opened):
    live = opened().sheet(SHEET.name)
    for typed, advice in [
        ("=N − K8", "keyboard's own"),
        ("=k_i×K7", "keyboard's own"),
        ("=k_i x K7", "A * is missing"),
    ]:
        paste(live, "M8", [typed])
        expect(notices(live)).to_contain_text(advice)


def test_a_paste_after_a_cut_brings_those_cells_and_loses_none(opened):
    live = opened().sheet(SHEET.name)
    for cell, text, key in [("J8", "1", "Control+c"), ("J9", "2", "Control+x")]:
        live.type(cell, text)
        live.select(cell)
        live.keyboard.press(key)
    expect(notices(live)).to_contain_text("Copied, not cut")
    live.select("K9")
    live.keyboard.press("Control+v")
    assert (live.content("J9"), live.content("K9")) == (2, 2)
