"""The claims that lesson 9 and its instructor's page make, with room for other random numbers."""

import io
import re

import numpy as np
import pytest

from courseware import check_workbook
from courseware.course.handouts.files import editions
from courseware.course.handouts.notebooks import source_notebook
from courseware.lessons import find_lesson
from courseware.lessons.lesson_06_damped_oscillators.workbook import all_days, forecast
from courseware.lessons.lesson_09_chance_and_space.figures import (
    CONTACTS,
    FIZZLE,
    KEPT,
    band_width,
    ensemble,
    futures,
    michigan,
    one_run,
    susceptible_nearby,
    well_mixed,
)
from courseware.lessons.lesson_09_chance_and_space.questions import ITEMS, matching_noise
from courseware.lessons.lesson_09_chance_and_space.workbook import BOOK, DRAWS, MODEL, solve
from courseware.models.lattice import INFECTIOUS, RECOVERED
from courseware.sheets.addresses import a1
from courseware.sheets.placement import as_written
from courseware.sheets.writing import workbook_bytes
from tests.support.drafts import draft_of
from tests.support.names import reserved_names


def test_daily_noise_cancels_and_a_kept_draw_does_not():
    assert forecast().D[-1] - forecast().D[365] == pytest.approx(1100, abs=20)
    assert forecast().R_t[365:] == pytest.approx(1.2, abs=0.05)
    assert band_width() == pytest.approx(25, rel=0.15)
    assert 2 * band_width() < 17_197 - 17_130
    assert 4.8 < band_width(0.1, KEPT) / band_width() < 6.4
    assert all_days().values.sum() - futures(0.1, KEPT).D[-1].max() == pytest.approx(3000, abs=150)


def test_neighbours_are_counted_round_the_edges():
    grid = np.zeros((300, 300), dtype=np.uint8)
    assert np.isnan(susceptible_nearby(grid))
    grid[0, 0], grid[-3, -3], grid[4, 0] = INFECTIOUS, RECOVERED, RECOVERED
    assert susceptible_nearby(grid) == 47 / 48


def test_cases_use_up_their_neighbours_and_leave_no_second_wave():
    run = one_run()
    for day in (20, 30, 40):
        assert susceptible_nearby(run.snapshots[day // 2]) < run.census.S[day] / 90_000 - 0.25
    assert run.census.ever_infected[-1] < well_mixed().ever_infected[-1] / 3
    assert not ensemble().I[200:].any()


def test_wider_contact_comes_closer_to_the_well_mixed_model():
    usual, few, many, anyone = (ensemble(contacts).D[-1].mean() for contacts in CONTACTS)
    assert few < usual < many < anyone
    assert anyone == pytest.approx(well_mixed().D[-1], rel=0.1)
    assert round(well_mixed().D[-1], -1) == 590
    assert round(well_mixed().D[-1] / usual) == 7


def test_the_mean_toll_is_the_one_that_students_have_been_shown():
    """If a new NumPy fails this, students and graders with different versions will disagree."""
    assert ensemble().D[-1].mean() == pytest.approx(79.45, rel=0.04)


def test_the_toll_depends_on_the_first_cases():
    one, ten, twenty = (ensemble("48 neighbours", cases) for cases in (1, 10, 20))
    assert forecast().R_t[0] == pytest.approx(3, abs=0.05)
    assert 0 < np.sum(one.ever_infected[-1] < FIZZLE) < 20
    assert one.D[-1].mean() == pytest.approx(10, abs=6)
    assert [ten.D[-1].mean(), twenty.D[-1].mean()] == pytest.approx([80, 140], rel=0.2)


def test_the_example_of_a_percentile_works_as_it_is_printed(tmp_path):
    (example,) = re.findall(r"=PERCENTILE\(.*?\)", " ".join(BOOK.instructions))
    draft = draft_of(BOOK.id)
    draft.sheets["Runs"][as_written(MODEL).cells["middle"]] = example.replace("0.25", "0.5")
    assert check_workbook(draft.save(tmp_path / "work.xlsx")).score == BOOK.points


def test_the_first_yellow_cells_come_before_any_block():
    assert [(column.points > 0, column.width) for column in MODEL.columns[:3]] == [(False, 1), (True, 1), (True, 1)]


def test_the_copy_of_the_first_draw_serves_as_well_as_the_draw(tmp_path):
    draft, place = draft_of(BOOK.id), as_written(MODEL)
    (luck,), (R_kept,) = place.columns["luck"], place.columns["R_kept"]
    draft.sheets["Runs"] |= {(row, R_kept): f"=R_model+A*({a1(row, luck)}-0.5)" for row in place.rows}
    report = check_workbook(draft.save(tmp_path / "work.xlsx"))
    assert (report.score, report.findings) == (BOOK.points, [])


def test_the_derived_answers_agree_with_the_sheet_and_with_theory():
    (after,), runs = (item for item in ITEMS if item.name == "infectious_after"), solve(MODEL.values)
    assert after.reference(20, 8800, runs["R_kept"], 0.74, 0.25) == pytest.approx(runs["I_kept"])
    # The middle 90% is 0.9 of a uniform draw's range, and 3.29 standard deviations of a mean of 20 draws.
    assert matching_noise() == pytest.approx(0.1 * 0.9 / (3.29 / np.sqrt(12 * 20)), rel=0.1)


def test_the_workbooks_draws_never_change():
    assert (DRAWS[0][:3], DRAWS[63][19]) == ([0.8363, 0.8583, 0.5441], 0.7439)


def test_the_workbook_starts_from_michigan_and_bears_out_its_answers():
    assert MODEL.values["I_start"] == round(forecast().I[365], -2)
    assert MODEL.values["s_start"] == round(forecast().S[365] / michigan().N, 2)
    runs = solve(MODEL.values)
    assert np.sum((runs["low"] < runs["I_end"]) & (runs["I_end"] < runs["high"])) == 90
    assert round(runs["width_kept"] / (runs["high"] - runs["low"])) == 4
    assert solve(MODEL.values | {"R_model": 1.6})["I_end"].min() > 3 * runs["high"]


def test_the_notebook_says_where_the_draws_are():
    place, cells = as_written(MODEL), source_notebook(find_lesson("9").edition()).cells
    assert any(f"cell {a1(place.rows[0], place.columns['draw'][0])}." in cell.source for cell in cells)


@pytest.mark.parametrize(
    ("setting", "format", "symbol"), [("s", 1, "s"), ("s", 3, "s_start"), ("s_start", 3, "s_start")]
)
def test_the_susceptible_fraction_is_set_and_marked_under_either_name(tmp_path, setting, format, symbol):
    (edition,) = editions([find_lesson("9")], settings={setting: 0.6})
    book = edition.as_of(format).content.book
    (sheet,), content = book.sheets, workbook_bytes(book, solved=True)
    assert sheet.values[symbol] == 0.6
    assert sheet.solve(sheet.values)["I_kept"][0] == pytest.approx(8800 * (0.75 + 0.25 * 0.6 * 1.23363) ** 20)
    assert reserved_names(io.BytesIO(content)) == {symbol} - {"s_start"}
    (tmp_path / "work.xlsx").write_bytes(content)
    report = check_workbook(tmp_path / "work.xlsx")
    assert (report.score, report.findings) == (book.points, [])
