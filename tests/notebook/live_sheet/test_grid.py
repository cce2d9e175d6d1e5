"""The live sheet in Chromium, with this process in place of a kernel."""

import random
import re

import pytest
from openpyxl import load_workbook

from courseware.lessons.registry import lesson_modules
from courseware.sheets.addresses import a1
from courseware.sheets.placement import as_written
from tests.support.browser import open_page
from tests.support.drafts import book_of, draft_of, unfitted, written
from tests.support.libreoffice import convert, values_in
from tests.support.live_sheet import hosted, paste

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("grid"), pytest.mark.usefixtures("built_pages")]
GREEN = "#1B7F4B"
WIDTH, HEIGHT = 1180, 520  # a sheet's frame, on a screen of 1366 by 768


@pytest.fixture(scope="module")
def browser_page(chromium):
    with open_page(chromium, WIDTH, HEIGHT) as page:
        yield page


@pytest.fixture
def path(tmp_path):
    return tmp_path / "mine.xlsx"


@pytest.fixture
def opened(browser_page, path):
    sheets, errors = [], []

    def open_sheet(lesson_id="03_sir", name="Model", solved=False):
        if not path.exists():
            path.write_bytes(written(lesson_id, solved))
        sheets.append(hosted(browser_page, path, lesson_id, name))
        sheets[-1].frame.page.on("pageerror", errors.append)
        return sheets[-1]

    yield open_sheet
    for sheet in sheets:
        sheet.frame.page.close()
    assert errors == []


def stored(sheet, path, cells, name="Model"):
    sheet.wait_until("saved")
    page = load_workbook(path)[name]
    return [getattr(page[cell].value, "text", page[cell].value) for cell in cells]


def random_formula(rng, depth):
    if not depth:
        return rng.choice(["C8", "$C$9", "k_i", "TAU_I", "N", "c10", "H$12", "2", "0.5", "3", "1.5", "1E-3", ".25"])
    a, b = random_formula(rng, depth - 1), random_formula(rng, depth - 1)
    sign, power = rng.choice("+-*/"), rng.choice(["2", "-2", "3", "-(1+1)", "2^2", "200%"])
    return rng.choice(
        [
            *[f"{a}{sign}{b}", f"{a} {sign} {b}", f"({a}){sign}({b})", f"{a}{sign}-({b})", f"{a}{sign}({b})"],
            *[f"-{a}", f"--{a}", f"-({a})", f"+{a}", f"({a})%", f"{random_formula(rng, 0)}%", f"({a})"],
            *[f"({a})^{power}", f"-{random_formula(rng, 0)}^{power}", f"ABS({a})", f"max({a}, {b})"],
        ]
    )


TRAPS = [
    *["=$C$7/-$C$8*$C$9", "=$C$7/-($C$8*$C$9)", "=$C$8+$C$9%", "=($C$8+$C$9)%", "=-2^2", "=-(2^2)", "=0-2^2"],
    *["=2^3^2", "=2^(3^2)", "=SUMPRODUCT(--(H7:H30>4))", "=SUMPRODUCT(-(H7:H30>4),A7:A30)", "=(C8>0)*3", "=--TRUE*2"],
    *["=SUM((H7:H30-A8:A31)^2)", "=MAX(ABS(H7:H30-9))", "=SUM(IF(H7:H30>4,A7:A30,0))", "=SUM(H:H)", "=Z99", "=1/0"],
    *["=1E-300*k_i", "=1E+300*k_i", "=1-1E-15", "=999999.9999999999", '="a"&1+2', '=--"3"', "=Start!B99+1", "=nobody"],
    *["=norm.dist(1, 0, 2, TRUE)", "=STDEV.S(H7:H30)", "=STDEV(H7:H30)", '="a"*1', "=ROUND(2.5,0)", "=MOD(-7,3)"],
    *["=INT(-1.5)", "=INDEX(H7:H30,MATCH(5,A7:A30,0))", '=COUNTIF(H7:H30,">4")', "=IF(C8>1,1)+2", "=LOG(1000)"],
]


def test_hundreds_of_formulas_are_saved_as_typed_and_show_what_libreoffice_computes(opened, path, soffice, tmp_path):
    rng = random.Random(15)
    formulas = TRAPS + [f"={random_formula(rng, rng.choice([2, 3, 4]))}" for _ in range(600)]
    cells = [f"P{row}" for row in range(7, 7 + len(formulas))]
    sheet = opened()
    paste(sheet, "P7", formulas)
    assert [text.replace("_xlfn.", "") for text in stored(sheet, path, cells)] == formulas
    load_workbook(path).save(tmp_path / "bare.xlsx")  # without the saved values
    judged = values_in(*convert(soffice, [tmp_path / "bare.xlsx"], tmp_path / "out"))["Model"]
    expected = [judged[row, 16] for row in range(7, 7 + len(formulas))]
    shown = sheet.frame.evaluate(
        "n => Array.from({ length: n }, (_, i) => liveSheet.session.work.calculator.value(7 + i, 16))", len(formulas)
    )
    shown = [value["error"] if isinstance(value, dict) else value for value in shown]
    assert sum(isinstance(value, int | float) for value in expected) > 550
    assert [
        (formula, value, right)
        for formula, value, right in zip(formulas, shown, expected, strict=True)
        if value != (right if isinstance(right, str) else pytest.approx(right, rel=1e-9, abs=0))
    ] == []


def test_brackets_added_to_a_formula_change_its_value(opened):
    sheet = opened()
    for formula, value in [("=C8+C9%", 0.28), ("=(C8+C9)%", 0.1612), ("=2^3^2", 64), ("=2^(3^2)", 512)]:
        sheet.type("C14", formula)
        assert sheet.value("C14") == pytest.approx(value)


def test_what_is_no_formula_is_kept_as_text_and_shows_no_number(opened, path):
    sheet = opened()
    typed = [
        "=2(C8)",
        "=(C8",
        "=C8)",
        "=2B8",
        "=C8+",
        "=1/Z9+EXP(1,2)",
        "=0,5*C8",
        "=MAX(1;2)",
        "=C8**2",
        "0,5",
        "<b>&amp;",
    ]
    paste(sheet, "P7", typed)
    cells = [f"P{row}" for row in range(7, 7 + len(typed))]
    assert [sheet.value(cell) for cell in cells] == typed == stored(sheet, path, cells)
    assert {load_workbook(path)["Model"][cell].data_type for cell in cells} == {"s"}
    for slip, advice in [("=(k_i", "A bracket is never closed"), ("=k_i × 2", "Type the"), ("=MAX(1;2)", "Put commas")]:
        sheet.type("C14", slip)
        sheet.wait_for_text(f"C14 is kept as text. {advice}")
    sheet.frame.locator(".mistake", has_text="C14 Put commas").wait_for()
    for again, value in [
        ("=SUM(A7:A9*2)", 6),
        ("1.5e21", 1.5e21),
        ("12%", 0.12),
        ("'7", "7"),
        ("1,000", 1000),
        ("-N", -1000),
    ]:
        sheet.type("C14", again)
        assert sheet.value("C14") == value


def test_a_long_circle_of_references_is_an_error_and_can_be_undone(opened):
    sheet = opened(solved=True)
    before = sheet.value("K300")
    sheet.type("K7", "=K357")
    assert sheet.value("K300") == {"error": "#CIRC!"}
    sheet.keyboard.press("Control+z")
    assert sheet.value("K300") == before


def test_a_solved_workbook_shows_green_and_the_numbers_saved_in_it(opened, path, lesson_id):
    for name in (each.name for each in book_of(lesson_id).sheets):
        sheet = opened(lesson_id, name, solved=True)
        saved = {at: value for at, value in values_in(path)[name].items() if isinstance(value, int | float)}
        shown = sheet.frame.evaluate("cells => cells.map(at => liveSheet.session.work.number(...at))", list(saved))
        # A residual is a difference of large numbers, so errors are measured against a column's largest.
        largest = {column: abs(saved[row, column]) for row, column in sorted(saved, key=lambda at: abs(saved[at]))}
        scales = [abs(value) if column == 2 else largest[column] for (_, column), value in saved.items()]
        assert shown == [pytest.approx(v, abs=1e-8 * s + 1e-12) for v, s in zip(saved.values(), scales, strict=True)]
        lamps = [at for at, cell in load_workbook(path)[name]._cells.items() if "✓ right" in str(cell.value)]
        assert {sheet.drawn(a1(*at)) for at in lamps} == {("✓ right", GREEN)}


def test_the_inputs_the_first_columns_to_fill_and_a_chart_share_a_small_screen(opened):
    sheet = opened("04_gaussian_transitions", "Gaussian")
    places = {cell: sheet.place(cell) for cell in ("C9", "J7", "L7")}
    slider, chart = (sheet.frame.locator(each).first.bounding_box() for each in ("[type=range]", "figure"))
    assert places["C9"][0] < places["J7"][0] < places["L7"][0] < chart["x"]
    assert slider["y"] < chart["y"] < chart["y"] + chart["height"] < HEIGHT
    for cell, place in places.items():
        sheet.mouse.click(*place)
        assert sheet.selected() == cell


def test_the_sheet_stays_still_while_formulas_are_typed_and_pointed_at(opened, path):
    sheet = opened("04_gaussian_transitions", "Gaussian")
    places, keys = {cell: sheet.place(cell) for cell in ("C9", "C17", "I7", "M8", "L7")}, sheet.keyboard
    sheet.mouse.move(*places["M8"])
    for distance in (200, -200):
        before = sheet.place("M30")
        sheet.mouse.wheel(0, distance)
        while sheet.place("M30") == before:
            sheet.frame.wait_for_timeout(50)
    sheet.mouse.click(*places["L7"])
    keys.type("=NORM.DIST(")
    sheet.mouse.click(*places["I7"])
    keys.type(",")
    sheet.mouse.click(*places["C9"])
    keys.press("F4")
    keys.type(",c10")
    keys.press("F4")
    keys.press("F4")
    keys.type(",FALSE)\n")
    sheet.mouse.click(*places["C17"])
    keys.type("=MAX(")
    keys.press("Escape")
    keys.type("=SUMSQ(")
    sheet.mouse.click(*places["M8"])
    keys.press("Control+Shift+ArrowDown")
    keys.type(")")
    keys.press("Shift+Enter")
    assert stored(sheet, path, ["L7", "C17"], "Gaussian") == ["=_xlfn.NORM.DIST(I7,$C$9,C$10,FALSE)", "=SUMSQ(M8:M96)"]
    assert {cell: sheet.place(cell) for cell in places} == places


def test_a_long_written_answer_stays_in_sight_as_it_is_typed(opened):
    sheet = opened(name="Start")
    sheet.select("B4")
    width = sheet.frame.locator(".ic-worksheet-cell-outline").bounding_box()["width"]
    sheet.keyboard.type("I")
    sheet.keyboard.insert_text(" think that the curve bends." * 10)
    assert sheet.frame.locator(".ic-worksheet-editor-wrapper textarea").evaluate("e => e.scrollWidth") <= width


def test_stopping_a_fit_puts_the_inputs_back_and_ignores_its_late_answer(opened, path):
    unfitted("01_unlimited_growth").save(path)
    sheet, before = opened("01_unlimited_growth", "Fit"), path.read_bytes()
    start = sheet.value("C7")
    sheet.frame.evaluate(
        """() => {
            const { host } = liveSheet.session, { fit } = host;
            host.fit = async (symbols, onProgress) => {
                const fitted = await fit(symbols), tell = () => onProgress({ round: 1, objective: 1, ...fitted });
                tell();
                await new Promise(resolve => { window.finish = resolve });
                tell();
                return fitted;
            };
        }"""
    )
    sheet.press("Fit")
    sheet.wait_for_text("Fitting, round 1")
    assert sheet.value("C7") != start
    sheet.press("Stop")
    sheet.wait_for_text("The fit was stopped")
    sheet.frame.evaluate("() => { finish(); return new Promise(resolve => setTimeout(resolve, 500)) }")
    assert (sheet.value("C7"), sheet.content("C7"), path.read_bytes()) == (start, start, before)
    assert sheet.frame.get_by_role("button", name="Undo").is_disabled()
    assert sheet.frame.get_by_role("button", name="Fit").is_enabled()


def test_a_fit_takes_away_the_old_verdict_before_the_next_comes(opened, path):
    unfitted("01_unlimited_growth").save(path)
    sheet = opened("01_unlimited_growth", "Fit")
    sheet.wait_for_text("times the least possible")
    sheet.frame.evaluate("() => { liveSheet.session.host.check = () => new Promise(() => {}) }")
    sheet.press("Fit")
    sheet.wait_for_text("fell from")
    assert "times the least possible" not in sheet.frame.locator(".notices").inner_text()


def test_a_lessons_own_formulas_can_all_be_typed(opened, path):
    formulas = {}
    for lesson_id in lesson_modules():
        for cells in draft_of(lesson_id).sheets.values():
            texts = [text for text in cells.values() if isinstance(text, str) and text.startswith("=")]
            formulas |= {tuple(re.findall(r"[A-Z.]+\(|,", text)): text for text in texts}
    sheet = opened()
    paste(sheet, "CA500", [text.replace("_xlfn.", "") for text in formulas.values()])
    sheet.wait_until("saved")
    page = load_workbook(path)["Model"]
    assert [page[f"CA{500 + n}"].value for n in range(len(formulas))] == list(formulas.values())


def test_a_block_is_filled_down_and_across(opened, path):
    solved = draft_of("08_drift_diffusion").sheets["Grid"]
    grid = book_of("08_drift_diffusion").sheets[1]
    block = next(column for column in grid.columns if column.width > 1)
    inner = [e[:2] for e in as_written(grid).entries(grid, block) if not e.is_first]
    sheet = opened("08_drift_diffusion", "Grid")
    sheet.fill_block(a1(*inner[0]), solved[inner[0]])
    assert stored(sheet, path, [a1(*at) for at in inner], "Grid") == [solved[at] for at in inner]


def test_dragging_copying_deleting_and_undoing(opened, path):
    sheet = opened()
    target = sheet.point("J11")
    sheet.type("J8", "=$A8+H$7")
    sheet.keyboard.press("ArrowUp")
    sheet.frame.locator(".ironcalc-cell-handle").hover()
    sheet.mouse.down()
    sheet.mouse.move(*target, steps=4)
    sheet.mouse.up()
    sheet.keyboard.press("Control+c")
    sheet.select("K9")
    sheet.keyboard.press("Control+v")
    assert stored(sheet, path, ["J11", "J12", "K9", "K12"]) == ["=$A11+H$7", None, "=$A9+I$7", "=$A12+I$7"]
    sheet.keyboard.press("Delete")
    assert stored(sheet, path, ["K9", "K12"]) == [None, None]
    for _ in range(3):
        sheet.keyboard.press("Control+z")
    assert stored(sheet, path, ["J8", "J9", "K9"]) == ["=$A8+H$7", None, None]
    sheet.press("Redo")
    assert stored(sheet, path, ["J9"]) == ["=$A9+H$7"]


def test_a_slider_drives_the_chart_through_the_students_own_formulas(opened, path):
    sheet = opened(solved=True)

    def picture():
        return sheet.frame.locator("figure canvas").first.evaluate("canvas => canvas.toDataURL()")

    sheet.fill("J8", "=K7/16")
    unmoved = picture()
    sheet.frame.get_by_role("slider", name="tau_i").press("End")
    assert (stored(sheet, path, ["C9"]), picture()) == ([48], unmoved)
    sheet.fill("J8", "=K7/tau_i")
    moved = picture()
    assert moved != unmoved
    sheet.frame.get_by_label("log").first.check()
    assert picture() != moved
    sheet.frame.get_by_role("slider", name="tau_i").press("Home")
    sheet.keyboard.press("Control+z")
    assert sheet.value("C9") == 48
    sheet.press("Reset inputs")
    assert stored(sheet, path, ["C9"]) == [16] and sheet.drawn("J4") == ("✓ right", GREEN)
