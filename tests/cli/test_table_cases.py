"""The tables in ../shared/cases/tables, as they stand. Its README gives the right results."""

import json
from datetime import date

import pytest
from pytest import approx

from courseware import CoursewareError
from courseware.data.sources import load_series
from tests.conftest import SHARED_DATA, needed
from tests.support.commands import run
from tests.support.libreoffice import values_in

FOLDER = SHARED_DATA.parent / "cases" / "tables"


def table(number):
    needed(FOLDER.is_dir(), "../shared/cases")
    (path,) = FOLDER.glob(f"{number:02}_*.csv")
    return path


def fitted(model, number, *flags):
    return json.loads(run("fit", model, "--data", table(number), "--json", *flags).stdout)


def test_line_lists_count_people_and_not_their_ages():
    assert load_series(table(3)).counts == (1, 0, 1, 1, 0, 1, 1, 0, 1)
    assert (load_series(table(4)).start, load_series(table(4)).counts) == (date(2024, 3, 1), (1, 0, 2, 3))


@pytest.mark.parametrize(
    ("number", "flags", "quantity", "total"),
    [
        (5, {"kind": "cases"}, "daily cases", 362),
        (7, {}, "daily cases", 362),
        (8, {}, "weekly cases", 362),
        (9, {}, "weekly cases", 362),
        (11, {"place": "Ghana"}, "daily cases", 362),
        (12, {"place": "SP"}, "daily cases", 724),
        (15, {"column": ["cases_home", "cases_work"]}, "daily cases", 724),
        (16, {}, "daily deaths", 362),
    ],
)
def test_fourteen_counts_are_read(number, flags, quantity, total):
    series = load_series(table(number), **{"kind": None} | flags)
    assert (series.quantity, len(series.counts), sum(series.counts)) == (quantity, 14, total)


def test_each_is_labelled_as_what_it_is():
    in_bed = load_series(table(10), kind=None)
    assert (in_bed.quantity, max(in_bed.counts)) == ("number ill", 52)
    assert load_series(table(11), "Ghana").place == "Ghana"
    with pytest.raises(CoursewareError, match="not for Ghana"):
        load_series(table(11), "Ghana", column="Cases_Togo")
    assert load_series(table(12), "SP").start == date(2021, 5, 10)
    assert "18 is taken as 2018" in load_series(table(17), kind=None).note


@pytest.mark.slow
@pytest.mark.parametrize("number", [1, 2])
def test_lesson_1_is_exported_on_the_tables_own_days(number, tmp_path):
    run("export", 1, "--solved", "--data", table(number), "-o", tmp_path)
    values = values_in(tmp_path / "01_unlimited_growth.xlsx")
    text = " ".join(str(value) for cells in values.values() for value in cells.values())
    assert f"({table(number).stem})" in text and "United States" not in text
    if number == 1:
        ((row, column),) = (at for at, value in values["Fit"].items() if value == "k_i")
        assert values["Fit"][row, column + 1] == approx(0.18, abs=0.01)


@pytest.mark.slow
def test_fits_suit_the_tables_scale(tmp_path):
    assert fitted("exponential", 6)["parameters"]["k_i"] == approx(0.693, abs=0.001)
    wave = fitted("waves", 6, "--plot", tmp_path / "wave.png")
    assert len(wave["parameters"]) == 4 and wave["observed"] == wave["reported"]
    assert [wave["parameters"][name] for name in ("height_1", "t_c_1")] == approx([87, 7], abs=0.5)
    assert "cases per week, from 2022-05-29" in run("fit", "exponential", "--data", table(14)).stdout


@pytest.mark.slow
def test_dates_before_1900_are_written_as_text(tmp_path):
    fitted("waves", 13, "--count", 1, "--workbook", tmp_path / "old.xlsx")
    assert "1866-07-01" in {value for cells in values_in(tmp_path / "old.xlsx").values() for value in cells.values()}
