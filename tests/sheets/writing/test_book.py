import io
import zipfile
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest
from openpyxl import load_workbook

from courseware.course.intake.guided_answers import answers_in
from courseware.errors import CoursewareError
from courseware.sheets import Parameter, Question
from courseware.sheets.editing.book import with_edits
from courseware.sheets.placement import as_written
from courseware.sheets.rules import formula
from courseware.sheets.writing import workbook_bytes
from scripts.rebuild import essence
from tests.support.drafts import book_of, solver_cells, written
from tests.support.libreoffice import convert, values_in

SIR = book_of("03_sir").sheets[0]


def test_the_same_description_gives_the_same_bytes():
    assert workbook_bytes(book_of("03_sir"), solved=True) == written("03_sir", True)


@pytest.mark.parametrize(
    ("rule", "text"),
    [
        ("k_i * N_i[old] + t", "=k_i*K11+H12"),
        ("AVERAGE(R_i[-3:+3])", "=AVERAGE(I9:I15)"),
        ("SUM(R_i[1:+0]) / MAX(R_i[all]) + N_s[last]", "=SUM($I$8:$I12)/MAX($I$8:$I$357)+$M$357"),
        ("NORM.DIST(t, 1E+2, N, TRUE)", "=_xlfn.NORM.DIST(H12,1E+2,N,TRUE)"),
    ],
)
def test_rules_become_formulas(rule, text):
    place = as_written(SIR)
    assert formula(rule, SIR, place, list(place.entries(SIR, SIR.column("N_i")))[5]) == text


@pytest.mark.parametrize("name", ["k1", "tau1", "R", "c", "R1_x", "C1_x", "2k", "n"])
def test_names_that_excel_would_misread_are_refused(name):
    with pytest.raises(CoursewareError, match="Excel"):
        replace(SIR, parameters=(*SIR.parameters, Parameter(name, "", "", 1)))


def test_solvers_model_is_stored_on_the_fit_sheet():
    sheet = next(each for each in book_of("01_unlimited_growth").sheets if each.fit)
    page = load_workbook(io.BytesIO(written("01_unlimited_growth", False)))[sheet.name]
    stored = {name: each.attr_text for name, each in page.defined_names.items() if each.hidden}
    assert solver_cells(page, "solver_opt") == {sheet.fit.objective}
    assert solver_cells(page) == set(sheet.fit.adjust)
    assert (stored["solver_typ"], stored["solver_eng"]) == ("2", "1")
    assert not page.protection.sheet


@pytest.mark.slow
@pytest.mark.parametrize("error", [-2e-15, 2e-15])
def test_only_cached_numbers_hang_on_the_solvers_last_digits(lesson_id, error):
    def on_another_processor(sheet):
        def solve(values):
            solution = sheet.solve(values)
            shown = {c.symbol: np.asarray(solution[c.symbol])[sheet.span(c)] for c in sheet.columns if c.rule}
            shown |= {result.symbol: solution[result.symbol] for result in sheet.results}
            return {symbol: solution[symbol] + error * np.abs(numbers).max() for symbol, numbers in shown.items()}

        return replace(sheet, solve=solve)

    book = book_of(lesson_id)
    other = workbook_bytes(replace(book, sheets=tuple(map(on_another_processor, book.sheets))), solved=True)
    assert essence(other).split(b"<c ") == essence(written(lesson_id, True)).split(b"<c ")


def test_charts_hold_their_numbers_and_one_colour_for_each_line():
    charts = load_workbook(io.BytesIO(written("03_sir", True)))[SIR.name]._charts
    solution = SIR.solve(SIR.values)
    for drawn, described in zip(charts, SIR.charts, strict=True):
        assert drawn.varyColors is False
        for series, symbol in zip(drawn.series, (*described.dots, *described.lines), strict=True):
            due = solution[symbol][SIR.span(SIR.column(symbol))]
            assert [float(point.v) for point in series.yVal.numRef.numCache.pt] == pytest.approx(due)


def with_hints(**changes):
    columns = tuple(replace(each, hints=("Why?", "=Because.") * (each.symbol == "R_r")) for each in SIR.columns)
    sheet = replace(SIR, columns=columns, results=tuple(replace(each, hints=()) for each in SIR.results))
    return workbook_bytes(
        replace(book_of("03_sir"), sheets=(sheet,), questions=(Question("Well?", "Yes."),), **changes)
    )


def shown(content, sheet, folder):
    (path := folder / "book.xlsx").write_bytes(content)
    return {text: at for at, text in values_in(path)[sheet].items() if at[1] <= 2 and isinstance(text, str)}


@pytest.mark.parametrize("asked", [0, 1, 3])
def test_hints_show_a_step_at_a_time_and_end_in_the_rule(tmp_path, asked):
    steps = ["Why?", "=Because.", "R_r(new) = N_i(old) / tau_i"]
    row, _ = shown(with_hints(), "Hints", tmp_path)["For R_r"]
    texts = shown(with_edits(with_hints(), {("Hints", row, 2): asked}), "Hints", tmp_path)
    assert [step for step in steps if step in texts] == steps[:asked]


@pytest.mark.parametrize("prints_rules", [False, True])
def test_a_rule_is_printed_if_it_has_no_hints_or_the_instructor_asks(tmp_path, prints_rules):
    texts = shown(with_hints(prints_rules=prints_rules), "Start", tmp_path)
    assert "N_r(new) = N_r(old) + R_r(new) × dt" in texts
    assert ("R_r(new) = N_i(old) / tau_i" in texts) == prints_rules


def test_a_label_of_two_lines_stands_clear_above_its_arrow():
    with zipfile.ZipFile(io.BytesIO(written("03_sir", False))) as archive:
        drawing = ElementTree.fromstring(archive.read("xl/drawings/drawing1000.xml"))
    *_, arrow, label = drawing.iterfind(".//{*}sp")
    assert [line.text for line in label.iterfind(".//{*}t")] == ["R_r, after tau_i days", "on average"]
    top, height = int(label.find(".//{*}off").get("y")), int(label.find(".//{*}ext").get("cy"))
    assert height >= 2 * 12 * 12700  # two lines of 12 points
    assert top + height <= int(arrow.find(".//{*}off").get("y"))


@pytest.mark.slow
def test_libreoffice_keeps_the_diagram_and_it_is_not_taken_for_an_answer(tmp_path, soffice):
    book = book_of("03_sir")
    (path := tmp_path / "book.xlsx").write_bytes(written("03_sir", False))
    (resaved,) = convert(soffice, [path], tmp_path / "out")
    with zipfile.ZipFile(resaved) as archive:
        drawings = b"".join(archive.read(name) for name in archive.namelist() if "drawings/" in name)
    assert all(box.meaning.encode() in drawings for box in book.diagram.boxes)
    assert answers_in(path, book) == answers_in(resaved, book) == [""] * len(book.questions)
