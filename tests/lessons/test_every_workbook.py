"""What must hold for the workbook of every lesson."""

import io
import zipfile

import numpy as np
import pytest
from openpyxl import load_workbook

from courseware import check_workbook
from courseware.checking.recompute.trials import standard_trials
from courseware.sheets.placement import as_written
from courseware.sheets.stamp import ID_LABEL
from courseware.sheets.writing import lamps
from tests.support.drafts import book_of, draft_of, written
from tests.support.libreoffice import convert, largest_error, values_in
from tests.support.mistakes import mistakes_in
from tests.support.names import reserved_names
from tests.support.variants import VARIANTS


def saved(lesson_id, solved, folder):
    path = folder / f"{'solved' if solved else 'template'}.xlsx"
    path.write_bytes(written(lesson_id, solved))
    return path


def texts(path):
    return [value for cells in values_in(path).values() for value in cells.values() if isinstance(value, str)]


def test_the_solved_workbook_earns_full_marks_and_lights_every_lamp(lesson_id, tmp_path):
    path = saved(lesson_id, True, tmp_path)
    report = check_workbook(path)
    assert (report.status, report.findings, report.score) == ("graded", [], book_of(lesson_id).points)
    assert set(texts(path)) & {lamps.RIGHT, lamps.WRONG, lamps.EMPTY, lamps.PAUSED} == {lamps.RIGHT}
    for sheet in book_of(lesson_id).sheets:
        assert largest_error(values_in(path)[sheet.name], sheet, sheet.solved_values())[0] < 1e-9


def test_the_template_earns_nothing_and_shows_no_error(lesson_id, tmp_path):
    path = saved(lesson_id, False, tmp_path)
    report = check_workbook(path)
    assert (report.status, report.score) == ("graded", 0)
    assert {finding.kind for finding in report.findings} <= {"empty", "not_fitted"}
    assert [text for text in texts(path) if text.startswith("#") or text == lamps.RIGHT] == []


def test_the_template_holds_no_solution(lesson_id):
    template, solved = draft_of(lesson_id, solved=False), draft_of(lesson_id)
    for sheet in book_of(lesson_id).sheets:
        cells = template.sheets[sheet.name]
        solutions = {text for at, text in solved.sheets[sheet.name].items() if at not in cells}
        assert solutions.isdisjoint(cells.values())
        assert solutions or not sheet.points
    assert {question.answer for question in book_of(lesson_id).questions}.isdisjoint(template.sheets["Start"].values())


def test_formulas_suit_excel_2016(lesson_id):
    content = written(lesson_id, True)
    xml = "".join(
        zipfile.ZipFile(io.BytesIO(content)).read(name).decode()
        for name in zipfile.ZipFile(io.BytesIO(content)).namelist()
        if "worksheets/sheet" in name
    )
    assert xml.count("NORM.DIST(") - xml.count("_xlfn.NORM.DIST(") == sum(
        str(text).count("NORM.DIST(")
        for cells in draft_of(lesson_id).sheets.values()
        for text in cells.values()
        if not str(text).startswith("=")
    )
    formulas = " ".join(
        t for cells in draft_of(lesson_id).sheets.values() for t in map(str, cells.values()) if t[0] == "="
    )
    assert [f for f in ("OFFSET(", "INDIRECT(", "RAND(", "NOW(", "TODAY(", "LET(", "SEQUENCE(") if f in formulas] == []
    for page in load_workbook(io.BytesIO(content)):
        assert all(chart.x_axis.delete is False and chart.y_axis.delete is False for chart in page._charts)


def test_no_name_is_reserved_by_excel_in_any_language(lesson_id):
    assert reserved_names(io.BytesIO(written(lesson_id, False))) == set()


@pytest.mark.slow
def test_libreoffice_agrees_with_the_solver_and_its_file_earns_full_marks(lesson_id, soffice, tmp_path):
    book = book_of(lesson_id)
    # Saving with openpyxl strips the cached values.
    filled, changed = (
        load_workbook(io.BytesIO(written(lesson_id, False))),
        load_workbook(io.BytesIO(written(lesson_id, True))),
    )
    for name, cells in draft_of(lesson_id).sheets.items():
        adjusted = [as_written(s).cells[symbol] for s in book.sheets if s.name == name for symbol in s.values]
        for at, content in cells.items():
            if filled[name].cell(*at).value is None or at in adjusted:
                filled[name].cell(*at).value = content
    for sheet in book.sheets:
        for symbol, value in standard_trials(sheet)[2].values.items():
            changed[sheet.name].cell(*as_written(sheet).cells[symbol]).value = value
    sheet_name, (row, column) = draft_of(lesson_id).find(ID_LABEL)
    changed[sheet_name].cell(row, column + 1).value = " Zoë  O'Neil-42"
    filled.save(tmp_path / "filled.xlsx")
    changed.save(tmp_path / "changed.xlsx")
    resaved = convert(soffice, [tmp_path / "filled.xlsx", tmp_path / "changed.xlsx"], tmp_path / "out")

    as_given, as_changed = map(values_in, resaved)
    for sheet in book.sheets:
        assert largest_error(as_given[sheet.name], sheet, sheet.solved_values())[0] < 1e-9
        assert largest_error(as_changed[sheet.name], sheet, standard_trials(sheet)[2].values)[0] < 1e-9
    labels = {text: at for at, text in as_changed["Start"].items() if isinstance(text, str)}
    rows = [at[0] for text, at in labels.items() if text.startswith("Your ") and at[1] == 1][2:]
    own = book.challenge.numbers_for("zoë o'neil-42")
    assert [as_changed["Start"][row, 2] for row in rows] == pytest.approx(list(own.values()))
    report = check_workbook(resaved[0])
    assert (report.status, report.findings, report.score) == ("graded", [], book.points)


def test_a_copied_challenge_answer_is_nearly_always_wrong(lesson_id):
    challenge = book_of(lesson_id).challenge
    answers = np.array([challenge.answer(challenge.numbers_for(f"student{n:02}")) for n in range(1, 41)])
    interchangeable = np.isclose(answers[:, None], answers, rtol=challenge.tolerance, atol=0).sum() - len(answers)
    assert interchangeable / (40 * 39) < 0.03


@pytest.mark.slow_sweep
def test_every_correct_variant_earns_full_marks(lesson_id, tmp_path):
    failures = {}
    for variant in VARIANTS:
        draft = draft_of(lesson_id)
        variant(draft, book_of(lesson_id))
        report = check_workbook(draft.save(tmp_path / "Copy of my work (final).XLSM"))
        if (report.status, report.findings, report.score) != ("graded", [], book_of(lesson_id).points):
            failures[variant.__name__] = report.findings[:2]
    assert failures == {}


@pytest.mark.slow_sweep
def test_every_mistake_is_caught_named_and_charged_once(lesson_id, tmp_path, record_property):
    mistakes, misnamed, unfair = list(mistakes_in(lesson_id)), [], []
    for mistake in mistakes:
        report = check_workbook(mistake.draft().save(tmp_path / "work.xlsx"))
        own = (mistake.sheet, mistake.symbol)
        wrong_marks = [mark for mark in report.marks if bool(mark.score) == ((mark.sheet, mark.item) == own)]
        if wrong_marks or report.status != "graded" or [(f.sheet, f.item) for f in report.findings] != [own]:
            unfair.append(f"{mistake}: {report.findings}")
        elif report.findings[0].kind not in mistake.kinds or report.findings[0].cell != mistake.cell:
            misnamed.append(f"{mistake}: {report.findings[0].kind} at {report.findings[0].cell}, not {mistake.cell}")
    record_property("mistakes", (len(mistakes), len(misnamed)))
    assert unfair == []
    assert len(misnamed) <= 0.05 * len(mistakes), "\n".join(misnamed)


def test_a_laptop_shows_the_first_column_to_fill(lesson_id):
    """Beside the inputs and a chart, 1366 pixels reach column J. A sheet with a block is wider than any screen."""
    for sheet in book_of(lesson_id).sheets:
        if all(column.width == 1 for column in sheet.columns):
            to_fill = [as_written(sheet).columns[column.symbol][0] for column in sheet.columns if column.points]
            assert min(to_fill, default=0) <= 10, sheet.name
