"""The panel for a student's own table, with real widgets."""

import ast
import csv
import html
import re
from datetime import UTC, date, datetime
from pathlib import Path

import pytest
from openpyxl import Workbook, load_workbook

import courseware
from courseware.data.bundled import boarding_school
from courseware.lessons.common.fitted import book_of_fit
from courseware.lessons.recognising import check_folder
from courseware.lessons.registry import find_lesson
from courseware.notebook.own_table.panel import TablePanel
from courseware.notebook.own_table.wording import for_students
from courseware.notebook.showing import WIDGET_VIEW
from tests.support.outbreaks import FLU
from tests.support.shell import lesson_shell, shown

ID = "10_sirs_capstone"


def table(headings, rows):
    return "\n".join([headings, *(",".join(map(str, row)) for row in rows)]).encode()


SCHOOL = table("day,in bed", enumerate(boarding_school().in_bed, 1))
TOWN = table("date,new cases", ((date(2019, 5, day), count) for day, count in enumerate(FLU, 1)))


@pytest.fixture
def panel(tmp_path):
    return TablePanel(tmp_path, ID, book_of_fit)


def upload(panel, name, content):
    about = {"name": name, "type": "", "size": len(content), "last_modified": datetime.now(UTC).timestamp()}
    panel.upload.set_state({"value": [about | {"content": memoryview(content)}]})


def said(widget):
    return html.unescape(re.sub("<.*?>", "", widget.value))


def is_shown(widget):
    return widget.layout.display != "none"


def test_the_boarding_school_is_read_fitted_and_saved(panel, tmp_path):
    upload(panel, "school.csv", SCHOOL)
    assert "number ill: 14 days from day 1 to day 14, with a peak of 298" in said(panel.reading.message)
    panel.fitting.button.click()
    assert "could be infected under “Population”" in said(panel.fitting.outcome) and not is_shown(panel.save)
    panel.fitting.inputs["N"].value = "763"
    panel.fitting.button.click()
    found = re.search(r"R² = (\S+) with ki = (\S+) .*?τi = (\S+)", said(panel.fitting.outcome))
    assert list(map(float, found.groups())) == pytest.approx([0.974, 1.70, 2.24], abs=0.005)
    with (tmp_path / f"{ID}.last_fit.csv").open() as file:
        assert [float(row["reported"]) for row in csv.DictReader(file)] == list(boarding_school().in_bed)
    panel.save.click()
    cells = load_workbook(tmp_path / "own_tables" / "school sir fit.xlsx")["Model"].values
    assert sum(str(cell).startswith("=") for row in cells for cell in row) > 100
    assert check_folder(tmp_path, find_lesson(ID).edition()).report is None


@pytest.mark.parametrize("model", ["exponential", "transitions", "waves"])
def test_each_model_fits_and_saves(panel, tmp_path, model):
    upload(panel, "town.csv", TOWN)
    panel.fitting.inputs["N"].value = "10,000"
    panel.fitting.model.value = model
    assert (panel.fitting.last.value < date(2019, 5, 8)) == (model == "exponential")
    panel.fitting.button.click()
    assert float(re.search(r"R² = (\S+)", said(panel.fitting.outcome))[1]) > 0.95
    panel.save.click()
    assert (tmp_path / "own_tables" / f"town {model} fit.xlsx").is_file()


def test_a_change_withdraws_the_fit_and_a_poor_one_is_called_poor(panel):
    upload(panel, "town.csv", TOWN)
    form = panel.fitting
    form.model.value = "exponential"
    form.button.click()
    assert is_shown(form.curve) and is_shown(panel.save) and "poor" not in said(form.outcome)
    form.last.value = date(2019, 5, 14)
    assert not is_shown(form.curve) and not is_shown(panel.save) and not form.outcome.value
    form.button.click()
    assert "The fit is poor" in said(form.outcome)
    form.first.value, form.last.value = date(2019, 5, 9), date(2019, 5, 2)
    assert "swap them" in said(form.outcome)


def test_a_doubt_is_settled_by_the_control_that_it_names(panel):
    upload(panel, "groups.csv", table("day,cases boys,cases girls", ((n, c, 2 * c) for n, c in enumerate(FLU))))
    assert "“Columns”" in said(panel.reading.message) and "--" not in said(panel.reading.message)
    assert panel.reading.settings.selected_index == 0 and not is_shown(panel.fitting.widget)
    panel.reading.controls["column"].value = ("cases boys", "cases girls")
    assert f"{3 * sum(FLU):,} in all" in said(panel.reading.message) and is_shown(panel.fitting.widget)
    upload(panel, "town.csv", TOWN)
    assert f"{sum(FLU)} in all" in said(panel.reading.message)


def test_an_upload_overwrites_nothing_and_only_tables_are_offered(tmp_path):
    for name in ("beside.csv", f"{ID}.xlsx", "03_sir.ipynb", "03_sir (2).xlsx", f"{ID}.last_fit.csv"):
        (tmp_path / name).write_bytes(TOWN)
    panel = TablePanel(tmp_path, ID, book_of_fit)
    upload(panel, "mine.csv", TOWN)
    upload(panel, "mine.csv", SCHOOL)
    assert "number ill" in said(panel.reading.message) and (tmp_path / "own_tables/mine.csv").read_bytes() == TOWN
    offered = dict(panel.table.options)
    assert list(offered)[1:] == ["beside.csv", "own_tables/mine (2).csv", "own_tables/mine.csv"]
    panel.table.value = offered["beside.csv"]
    assert said(panel.reading.message).startswith("beside, daily cases")


@pytest.mark.parametrize(
    ("name", "content"),
    [("a.csv", b""), ("a.xlsx", b"PK\x03\x04no"), ("a.csv", bytes(range(256))), ("a.txt", b"Dear all"), ("a.py", b"1")],
)
def test_a_bad_file_gets_one_sentence(panel, name, content):
    upload(panel, name, content)
    text = said(panel.message) + said(panel.reading.message)
    assert text.startswith(name) and text.endswith(".") and ". " not in text and "--" not in text
    assert not is_shown(panel.fitting.widget)


def test_a_tables_text_stays_text(panel, tmp_path):
    place, book = "=1+1 <b>$x^$", Workbook()
    for row in [("date", "country", "cases <i>"), *((date(2019, 5, n), place, c) for n, c in enumerate(FLU, 1))]:
        book.active.append(row)
    for cell in book.active["B"]:
        cell.data_type = "s"
    book.save(tmp_path / "odd.xlsx")
    upload(panel, "odd.xlsx", (tmp_path / "odd.xlsx").read_bytes())
    for widget in (panel.reading.top, panel.reading.message):
        assert place in said(widget) and "<b>" not in widget.value and "<i>" not in widget.value
    panel.fitting.model.value = "waves"
    panel.fitting.button.click()
    panel.save.click()
    saved = load_workbook(tmp_path / "own_tables" / "odd waves fit.xlsx")
    assert {cell.data_type for page in saved for row in page for cell in row if place in str(cell.value)} == {"s"}


def test_no_advice_of_the_readers_or_the_fits_names_a_flag():
    package = Path(courseware.__file__).parent
    sources = [path for folder in ("data", "fitting", "lessons/common") for path in (package / folder).rglob("*.py")]
    nodes = [node for path in sources for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))]
    texts = [node.value for node in nodes if isinstance(node, ast.Constant) and isinstance(node.value, str)]
    advice = [text for text in texts if re.search("--[a-z]", text) and "``" not in text]
    assert len(advice) > 40
    assert [text for text in map(for_students, advice) if re.search("--[a-z]", text)] == []


def test_the_lesson_shows_the_panel_except_while_grading(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with lesson_shell() as shell:
        assert WIDGET_VIEW in shown(shell, "lesson.own_table()")[0]
        monkeypatch.setenv("NBGRADER_EXECUTION", "autograde")
        assert shown(shell, "lesson.own_table()") == []


def test_a_small_wave_in_a_large_town_is_fitted_when_both_boxes_are_filled(panel):
    upload(panel, "town.csv", TOWN)
    panel.fitting.inputs["N"].value, panel.fitting.inputs["tau_i"].value = "300000", "2"
    panel.fitting.button.click()
    assert float(re.search(r"R² = (\S+)", said(panel.fitting.outcome))[1]) > 0.95
    assert "N is fitted" in said(panel.fitting.outcome)


def test_chosen_days_outlast_a_change_of_model_and_earlier_fits_stay_in_sight(panel):
    upload(panel, "town.csv", TOWN)
    form = panel.fitting
    form.inputs["tau_i"].value, form.last.value = "2", date(2019, 5, 6)
    form.model.value = "exponential"
    form.button.click()
    assert form.last.value == date(2019, 5, 6) and not panel.earlier.value
    upload(panel, "school.csv", SCHOOL)
    assert "town, 2019-05-01 to 2019-05-06, exponential growth: R² = 1.000" in said(panel.earlier)
    assert form.inputs["tau_i"].value == ""


def test_a_column_of_deaths_is_not_passed_when_cases_were_asked_for(panel):
    upload(panel, "town.csv", TOWN.replace(b"cases", b"deaths"))
    panel.reading.controls["column"].value, panel.reading.controls["series"].value = ("new deaths",), "cases"
    assert "holds daily deaths" in said(panel.reading.message) and not is_shown(panel.fitting.widget)
