"""Lessons 1 and 4 on an instructor's own outbreak."""

import io
import json
import math
import re
from dataclasses import replace
from datetime import date, timedelta
from functools import cache
from pathlib import Path

import nbformat
import numpy as np
import pytest
from openpyxl import load_workbook

import courseware
from courseware import check_workbook
from courseware.course.handouts.files import on_outbreak
from courseware.course.handouts.notebooks import solved_notebook, source_notebook, student_notebook
from courseware.data.series import Series
from courseware.data.sources import load_series
from courseware.lessons import find_lesson
from courseware.lessons.outbreak import Outbreak
from courseware.models.transitions import gaussian_transitions
from courseware.notebook import Menu
from courseware.notebook.explorer import LiveExplorer
from courseware.sheets.placement import as_written
from courseware.sheets.writing import lamps, workbook_bytes
from tests.support.commands import grades_in, run
from tests.support.libreoffice import convert, largest_error, values_in
from tests.support.outbreaks import FLU, bells, dated, noisy, on_weekdays, scipy_sir
from tests.support.us_sources import FILES, assert_full_marks

SHAPES = {
    "exact": dated(FLU),
    "weekly": dated(FLU, 7),
    "numbered": Series.numbered("School", "cases", 1, FLU),
    "victorian": dated(FLU, start=date(1854, 8, 28)),
    "few": dated(noisy(bells(60, (6, 25, 4)))),
    "gaps": dated(noisy(bells(90, (300, 40, 5)), 1), population=2e6, filled=((10, 13),)),
}
POINT_SOURCE = (*[1] * 11, 8, 55, 140, 120, 50, 45, 35, 20, 25, 12, 10, 5, 5, 1, 3, 0, 1, 4, 2, 3, 0, 1, 2, 1, 1, 1)
EVERY_LESSON = pytest.mark.parametrize("lesson", ["1", "4"])


@cache
def edition_on(lesson, shape):
    return find_lesson(lesson).adapted(Outbreak(SHAPES[shape]))


def prose(edition):
    book = edition.content.book
    sheets = load_workbook(io.BytesIO(workbook_bytes(book, solved=True)))
    cells = [value for sheet in sheets if sheet.sheet_state == "visible" for row in sheet.values for value in row]
    cells += [cell.source for cell in source_notebook(edition).cells[:-3]]  # The last credits Nelson's paper.
    return "\n".join(cell for cell in cells if isinstance(cell, str))


@EVERY_LESSON
@pytest.mark.parametrize("shape", SHAPES)
def test_the_solutions_earn_full_marks_and_the_template_none(lesson, shape, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert_full_marks(edition_on(lesson, shape), tmp_path)


@EVERY_LESSON
def test_the_text_follows_the_data(lesson):
    text = prose(edition_on(lesson, "victorian"))
    assert "28 August 1854" in text and "Town" in text
    assert re.findall(r"United States|\bUS\b|2020|COVID|spring|[Ss]ummer|July|\{\{|\{[a-z_]{4,}\}", text) == []
    assert "{{" not in prose(find_lesson(lesson).edition())


@EVERY_LESSON
@pytest.mark.parametrize("shape", ["weekly", "gaps"])
def test_what_was_spread_or_filled_in_is_not_called_reported(lesson, shape):
    content = edition_on(lesson, shape).content
    assert [sheet.name for sheet in content.book.sheets if "reported" in {c.symbol for c in sheet.columns}] == []
    figure = content.figures["trendline" if lesson == "1" else "sooner"]
    dots = {curve.label: len(curve.x) for curve in figure.draw(**figure.defaults).panels[0].curves}
    assert dots.get("spread or filled in", 0) == 3 * (shape == "gaps")
    assert ("reported" in dots) == (shape == "gaps")


def test_a_places_name_stays_text():
    edition = find_lesson("1").adapted(Outbreak(replace(dated(FLU), place="=<b>$5 *{x}*$")))
    assert r"=\<b\>\$5 \*{x}\*\$" in student_notebook(source_notebook(edition)).cells[0].source
    assert "(=<b>$5 *{x}*$)" in edition.content.book.task


@pytest.mark.parametrize("step", [1, 7])
def test_lesson_1_finds_the_doubling_time_in_days(step):
    fit = find_lesson("1").adapted(Outbreak(dated(FLU, step))).content.book.sheets[1].solved_values()
    assert fit == pytest.approx({"k_i": math.log(2) / step, "N_0": 1 / math.log(2)})


def test_lesson_4_recovers_the_change_that_made_the_counts():
    truth = {"k_1": 0.5, "k_2": 0.15, "t_12": 30, "sigma_12": 6}
    counts = gaussian_transitions(**truth, N=1e6, tau_i=4, N_0=3, steps=70).R_i[1:].round()
    edition = find_lesson("4").adapted(Outbreak(dated(counts, population=1e6), infectious_days=4))
    fitted = edition.content.book.sheets[2].solved_values()
    assert (fitted["N"], fitted["tau_i"]) == (1e6, 4)
    assert {name: fitted[name] for name in truth} == pytest.approx(truth, rel=0.1)


def test_the_days_given_are_the_days_used():
    cases = SHAPES["gaps"]
    start, end = cases.start + timedelta(15), cases.start + timedelta(28)
    assert find_lesson("1").adapted(Outbreak(cases, start)).cases.start == start
    assert find_lesson("1").adapted(Outbreak(cases, start, end)).cases == cases.between(start, end)


@pytest.mark.parametrize(
    ("lesson", "cases", "reason"),
    [
        ("1", dated(FLU, kind="ill"), "the number ill"),
        ("1", dated((1, 9, 40, 90, 20, 3)), "never rise"),
        ("1", dated((10, 20, 40, 80, 160, 100, 20)), "too short"),
        ("1", dated(range(1000, 1900, 30)), "does not even double"),
        ("1", dated(np.random.default_rng(0).poisson(20, 60)), "by chance"),
        ("4", dated(FLU, kind="deaths"), "daily deaths"),
        ("4", dated(2.0 ** (np.arange(30) / 4)), "not yet turned down"),
        ("4", dated((*(100 * 1.22 ** np.arange(15)).round(), 900)), "not yet turned down"),
        ("4", dated(noisy(bells(50, (2, 25, 4)), seed=2)), "too ragged"),
        ("4", scipy_sir(60, 1, "cases", N=5000, k_i=0.6, tau_i=4, N_0=2), "immunity may have ended it"),
        ("4", dated(POINT_SOURCE), "too sudden"),
        ("1", dated(FLU, population=300), "--series ill"),
        ("5", dated(FLU), "United States"),
    ],
)
def test_a_lesson_that_does_not_suit_says_why_and_keeps_its_own_data(lesson, cases, reason):
    (edition,), (remark,) = on_outbreak([find_lesson(lesson)], Outbreak(cases))
    assert edition is find_lesson(lesson).edition()
    assert "keeps its own data" in remark and reason in remark


def test_lesson_1_stops_before_the_peak_of_a_wave_that_was_given_whole():
    cases = SHAPES["gaps"]
    rise = find_lesson("1").adapted(Outbreak(cases, cases.dates[15], cases.dates[70])).cases
    assert rise.start == cases.dates[15] and rise.end < cases.dates[40]


@pytest.mark.parametrize(("height", "peak"), [(8, 200), (80, 40)])
def test_a_small_first_wave_is_passed_over_and_a_later_one_is_pointed_out(height, peak):
    cases = dated(noisy(bells(260, (height, 40, 4), (3000, 200, 5))))
    (edition,), remarks = on_outbreak([find_lesson("4")], Outbreak(cases))
    assert edition.cases.start < cases.dates[peak] < edition.cases.end
    assert ("rise again" in remarks[-1]) == (peak == 40)


@pytest.mark.parametrize("are_days_given", [False, True])
def test_reports_on_weekdays_only_are_taught_by_the_week(are_days_given):
    cases = on_weekdays(noisy(bells(143, (200, 70, 10))))
    outbreak = Outbreak(cases, *[cases.dates[9], cases.dates[130]] * are_days_given)
    editions, remarks = on_outbreak([find_lesson(each) for each in ("1", "4", "10")], outbreak)
    assert [edition.cases.step for edition in editions] == [7, 7, 7] and "added up by week" in remarks[0]
    weeks = editions[1].cases
    assert weeks.values.sum() == cases.between(weeks.start - timedelta(6), weeks.end).values.sum()


def test_what_was_assumed_is_said():
    (_,), (remark,) = on_outbreak([find_lesson("4")], Outbreak(dated(FLU), infectious_days=3))
    assert "--population" in remark and "--infectious-days" not in remark
    assert "we assume many" in edition_on("4", "exact").content.book.task
    assert "whole population: N = 2,000,000" in edition_on("4", "gaps").content.book.task


def test_another_countrys_first_wave_is_taken_though_later_ones_dwarf_it(shared_data):
    italy = load_series(shared_data / FILES["jhu"], "Italy")
    first, fourth = (each.cases for each in on_outbreak([find_lesson("1"), find_lesson("4")], Outbreak(italy))[0])
    assert (first.place, first.start.isoformat()[:7], first.end.isoformat()[:7]) == ("Italy", "2020-02", "2020-03")
    assert date(2020, 5, 15) < fourth.end < date(2020, 8, 15)


@EVERY_LESSON
def test_an_edition_comes_back_from_its_handout_and_a_spoilt_one_does_not(lesson):
    edition = edition_on(lesson, "weekly")
    handout = json.loads(json.dumps(edition.handout))
    assert edition.lesson.stored_edition(handout).digest == edition.digest
    assert edition.lesson.stored_edition(handout | {"chosen": {}}) is None


@EVERY_LESSON
@pytest.mark.slow
@pytest.mark.filterwarnings("error")
def test_the_explorers_draw_with_each_option(lesson):
    edition = edition_on(lesson, "weekly")
    names = [cell.id.removeprefix("show_") for cell in source_notebook(edition).cells if "lesson.show(" in cell.source]
    for figure in (edition.content.figures[name] for name in names if name != "diagram"):
        live = LiveExplorer(figure)
        for control in figure.controls:
            before = bytes(live.image.value)
            live.controls[control.symbol].value = control.options[-1] if isinstance(control, Menu) else control.high
            assert bytes(live.image.value) != before


def unfitted(edition, path):
    book = edition.content.book
    file = load_workbook(io.BytesIO(workbook_bytes(book, solved=True)))
    for sheet in book.sheets:
        for symbol, value in sheet.values.items():
            file[sheet.name].cell(*as_written(sheet).cells[symbol]).value = value
    file.save(path)
    return path


@EVERY_LESSON
@pytest.mark.parametrize("shape", ["exact", "weekly", "few"])
@pytest.mark.slow
def test_the_guess_earns_no_mark_for_the_fit_and_solving_from_it_does(lesson, shape, tmp_path):
    book = edition_on(lesson, shape).content.book
    path = unfitted(edition_on(lesson, shape), tmp_path / "mine.xlsx")
    assert check_workbook(path).score == book.points - sum(sheet.fit.points for sheet in book.sheets if sheet.fit)
    run("solve", path, "-o", tmp_path / "fitted.xlsx")
    shown = {value for cells in values_in(tmp_path / "fitted.xlsx").values() for value in cells.values()}
    assert lamps.RIGHT in shown and lamps.WRONG not in shown
    assert check_workbook(tmp_path / "fitted.xlsx").score == book.points


@pytest.mark.slow
def test_libreoffice_recalculates_them_to_the_solvers_numbers(soffice, tmp_path):
    editions = {f"{lesson}{shape}": edition_on(lesson, shape) for lesson in "14" for shape in ("weekly", "victorian")}
    convert(soffice, [unfitted(each, tmp_path / f"{name}.xlsx") for name, each in editions.items()], tmp_path / "out")
    for name, edition in editions.items():
        values = values_in(tmp_path / "out" / f"{name}.xlsx")
        for sheet in edition.content.book.sheets:
            assert largest_error(values[sheet.name], sheet, sheet.values)[0] < 1e-9


@pytest.mark.parametrize(("start", "k_i"), [(date(2023, 10, 2), 0.18), (date(2020, 2, 20), 0.113)])
def test_a_table_that_names_no_place_is_named_after_its_file_whatever_its_year(start, k_i, tmp_path):
    rows = "".join(f"{start + timedelta(day)},{round(20 * math.exp(k_i * day))}\n" for day in range(30))
    (tmp_path / "valley.csv").write_text(f"date,new cases\n{rows}", encoding="utf-8")
    run("export", 1, "--solved", "--data", "valley.csv", "-o", ".", cwd=tmp_path)
    values = values_in(tmp_path / "01_unlimited_growth.xlsx")
    text = " ".join(value for cells in values.values() for value in cells.values() if isinstance(value, str))
    assert "(valley)" in text and f"{start.day} {start:%B %Y}" in text and "United States" not in text
    fit_sheet = edition_on("1", "exact").content.book.sheets[1]
    assert values["Fit"][as_written(fit_sheet).cells["k_i"]] == pytest.approx(k_i, rel=0.01)


def weekly_table():
    return "year;week;cases\n" + "".join(f"2019;{week};{count}\n" for week, count in enumerate(FLU, start=3))


def line_list():
    counts = SHAPES["few"].values.astype(int)
    days = np.repeat([date(2024, 3, 13) + timedelta(day) for day in range(len(counts))], counts)
    return "id,age,date of onset\n" + "".join(f"{n},{n * 7 % 80},{day:%d/%m/%Y}\n" for n, day in enumerate(days, 1))


@pytest.mark.slow
@pytest.mark.parametrize("table", [weekly_table, line_list])
def test_a_course_goes_from_init_to_full_marks(table, tmp_path):
    (tmp_path / "town.csv").write_text(table(), encoding="utf-8")
    flags = "--data", "town.csv", "--place", "Lakeside", "--population", 250_000, "--infectious-days", 5
    said = run("init", "course", 1, 4, *flags, cwd=tmp_path).stderr
    assert said.count("follows Lakeside") == 2 and "assumes" not in said
    run("export", 1, 4, "--solved", "-o", "in/student01", *flags, cwd=tmp_path)
    (tmp_path / "town.csv").unlink()
    for source in (tmp_path / "course/source").glob("*/*.ipynb"):
        nbformat.write(solved_notebook(nbformat.read(source, 4)), tmp_path / "in/student01" / source.name)
    run("grade", "in", "--course", "course", cwd=tmp_path)
    rows = grades_in(tmp_path / "course").values()
    # Only the two written answers are left, for a person to mark.
    assert [(float(row["max_score"]) - float(row["score"]), float(row["pending"])) for row in rows] == [(4, 4)] * 2


def test_answers_stand_only_in_the_files_that_students_code_cannot_read():
    modules = Path(courseware.__file__).parent.glob("lessons/*/*.py")
    makers = {path.name for path in modules if re.search(r"\b(Number|Choice|Function)\(", path.read_text("utf-8"))}
    assert makers == {"questions.py"}
