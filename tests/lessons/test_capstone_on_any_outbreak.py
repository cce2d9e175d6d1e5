"""Lesson 10 on an instructor's own outbreak. All the outbreaks are simulated, but for the school's."""

import io
import re
import shutil
import zipfile
from dataclasses import replace
from datetime import date, timedelta
from functools import cache

import nbformat
import numpy as np
import pytest
from openpyxl import load_workbook
from pytest import approx

from courseware import check_workbook
from courseware.course.handouts.notebooks import solved_notebook, source_notebook
from courseware.data.bundled import boarding_school
from courseware.data.series import Series
from courseware.errors import CoursewareError
from courseware.lessons import find_lesson
from courseware.lessons.outbreak import Outbreak
from courseware.models.sir import sir
from courseware.sheets.placement import as_written
from courseware.sheets.reading.cells import read_workbook
from courseware.sheets.writing import lamps, workbook_bytes
from courseware.solving.sheet import solve_sheet
from tests.support.commands import grades_in, run
from tests.support.outbreaks import FLU, bells, dated, ebola, measles, noisy, scipy_sir

LESSON = find_lesson("10")
STEPPED = sir(N=5000, k_i=0.45, tau_i=5, N_0=2, steps=70)
OUTBREAKS = {
    "short": Outbreak(dated(FLU)),
    "weekly": Outbreak(replace(ebola(), population=12_000), infectious_days=10),
    "many waves": Outbreak(measles()),
    "ill": Outbreak(Series.numbered("School", "ill", 1, boarding_school().in_bed)),
    "old deaths": Outbreak(
        dated(noisy(bells(60, (40, 25, 4))), kind="deaths", start=date(1866, 7, 1), filled=((20, 23),))
    ),
    "exact": Outbreak(dated([1, *STEPPED.R_i[1:]]), infectious_days=5),
}


@cache
def edition_on(name):
    return LESSON.adapted(OUTBREAKS[name])


def sheet_of(edition):
    return edition.content.book.sheets[-1]


def text_of(edition):
    return "\n".join(cell.source for cell in source_notebook(edition).cells)


@pytest.mark.parametrize("name", OUTBREAKS)
def test_the_fit_is_earned_by_fitting_from_the_guess_and_not_before(name, tmp_path):
    edition, path = edition_on(name), tmp_path / "work.xlsx"
    book, sheet = replace(edition.content.book, sheets=(sheet_of(edition),)), sheet_of(edition)
    workbook = load_workbook(io.BytesIO(workbook_bytes(book)))
    workbook.save(path)
    assert check_workbook(path).score == 0
    for symbol, value in solve_sheet(read_workbook(path), book, "Outbreak").values.items():
        workbook["Outbreak"].cell(*as_written(sheet).cells[symbol]).value = value
    workbook.save(path)
    report = check_workbook(path)
    assert [(mark.item, mark.score) for mark in report.marks if mark.score] == [("fit", 2)]
    assert {finding.kind for finding in report.findings if finding.sheet == "Outbreak"} == {"empty"}


@pytest.mark.parametrize("name", ["ill", "old deaths", "exact"])
def test_the_solved_sheet_lights_its_lamps(name):
    book = replace(edition_on(name).content.book, sheets=(sheet_of(edition_on(name)),))
    page = load_workbook(io.BytesIO(workbook_bytes(book, solved=True)), data_only=True)["Outbreak"]
    assert {cell for row in page.values for cell in row} & {lamps.RIGHT, lamps.WRONG, lamps.PAUSED} == {lamps.RIGHT}


def test_the_fit_finds_the_share_that_was_counted():
    true = scipy_sir(40, 7, "cases", N=1e6, k_i=0.16, tau_i=10, N_0=50)
    edition = LESSON.adapted(Outbreak(replace(true, counts=tuple(0.2 * true.values)), infectious_days=10))
    best = sheet_of(edition).solved_values()
    assert (best["beta"], best["N"]) == approx((0.16, 2e5), rel=0.02)
    assert "N is 20% of the population of 1,000,000" in text_of(edition)


def test_the_rival_grows_as_fast():
    item = next(item for item in edition_on("short").content.items if item.name == "rival_R_0")
    for beta, gamma, days in item.cases:
        own = scipy_sir(8, 1, "ill", N=1e9, k_i=beta, tau_i=1 / gamma, N_0=1)
        rival = scipy_sir(8, 1, "ill", N=1e9, k_i=item.reference(beta, gamma, days) / days, tau_i=days, N_0=1)
        assert rival.counts == approx(own.counts, rel=1e-4)


def test_the_text_follows_the_data_and_the_report_does_not():
    texts = {name: text_of(edition_on(name)) for name in OUTBREAKS}
    for text in texts.values():
        assert not re.search(r"\{\{|New York|Maryland", text) and "COVID-19 in the United States" in text
    assert "number ill for School from day 1 to day 14" in texts["ill"] and "an assumption" in texts["ill"]
    assert "10 days: your instructor's figure" in texts["weekly"]
    assert "larger than the population of 12,000" in texts["weekly"] and "are fatal" in texts["old deaths"]
    assert edition_on("many waves").cases.end.year == 1951


def test_a_filled_count_is_not_shown_as_reported():
    edition = edition_on("old deaths")
    sheet, dots = sheet_of(edition), edition.content.figures["counts"].draw().panels[0].curves[0]
    assert sheet.column("reported").data.count(None) == 3 == np.isnan(dots.y).sum() and dots.label == "reported"


@pytest.mark.parametrize(
    ("cases", "reason"),
    [
        (dated(2 ** np.arange(12)), "do not both rise and fall"),
        (dated(noisy(np.full(60, 20.0))), "too unlike one wave"),
        (dated([1, 2, 4, 3, 2, 1, 1, 1]), "too few"),
        (dated([5, 50, 5]), "too few"),
        (dated(FLU, population=100), "exceed the population"),
        (dated(FLU, kind="vaccinations"), "vaccinations"),
    ],
)
def test_counts_that_would_contradict_the_text_are_refused(cases, reason):
    with pytest.raises(CoursewareError, match=reason):
        LESSON.adapted(Outbreak(cases))


def test_a_weekly_table_is_exported_with_full_marks(tmp_path):
    rows = "".join(f"2019,{week},{count}\n" for week, count in enumerate(FLU, 1))
    (tmp_path / "weeks.csv").write_text(f"year,week,cases\n{rows}")
    run("export", "10", "--data", tmp_path / "weeks.csv", "--solved", "-o", tmp_path)
    report = check_workbook(tmp_path / f"{LESSON.id}.xlsx")
    assert (report.score, report.max_score, report.findings) == (18, 18, [])
    note = load_workbook(tmp_path / f"{LESSON.id}.xlsx")["Outbreak"]["B5"].value
    assert "a Saturday. " in note and "--" not in note


@pytest.mark.slow
def test_a_course_on_a_line_list_goes_from_init_to_full_marks(tmp_path):
    onsets = [date(2019, 5, 1) + timedelta(day) for day, count in enumerate(FLU) for _ in range(count)]
    rows = "".join(f"{n},{20 + n % 50},{onset}\n" for n, onset in enumerate(onsets, 1))
    (data := tmp_path / "people.csv").write_text(f"id,age,date of onset\n{rows}")
    run("init", course := tmp_path / "course", "10", "--data", data)
    shutil.copytree(course / "release" / LESSON.id, tmp_path / "class" / "student01")
    desk = shutil.copytree(course / "release" / LESSON.id, tmp_path / "desk")
    notebook = f"{LESSON.id}.ipynb"
    nbformat.write(solved_notebook(nbformat.read(course / "source" / LESSON.id / notebook, 4)), desk / notebook)
    run("export", "10", "--data", data, "--solved", "-o", desk)
    (desk / f"{LESSON.id}.last_fit.csv").write_text("day,reported\n1,3\n")
    assert "Expect 37 of the 37" in run("hand-in", "10", cwd=desk).stdout
    with zipfile.ZipFile(desk / f"{LESSON.id}-hand-in.zip") as archive:
        assert f"{LESSON.id}.last_fit.csv" in archive.namelist()
        archive.extractall(tmp_path / "class" / "student00")
    run("grade", tmp_path / "class", "--course", course)
    assert [float(grades_in(course)[student, LESSON.id]["score"]) for student in ("student00", "student01")] == [37, 0]
