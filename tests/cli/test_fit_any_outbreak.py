"""``courseware fit`` on outbreaks unlike COVID-19: its choices, its warnings, its plots and its workbooks."""

import json
import re
from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import pytest
from openpyxl import load_workbook
from pytest import approx

from courseware import CoursewareError
from courseware.cli.fit_output import fit_summary, fitted_book, fitted_picture, write_fitted_workbook
from courseware.cli.fit_request import Request
from courseware.data.bundled import boarding_school, state_deaths, us_cases
from courseware.data.series import Series
from courseware.fitting.exponential import trendline
from courseware.models.transitions import gaussian_transitions
from courseware.sheets.placement import as_written
from tests.support.commands import run
from tests.support.drafts import solver_cells
from tests.support.libreoffice import convert, largest_error, values_in
from tests.support.outbreaks import FLU, bells, dated, measles, noisy, on_weekdays, spread_between_reports

MODELS = ["exponential", "transitions", "waves", "sir"]
UNEVEN = (1, 3, 4, 9, 15, *FLU[5:])  # Exact doubling would leave only rounding errors to compare.
NUMBERED = replace(Series.numbered("Camp", "cases", 10, UNEVEN, 7), population=600, filled=((3, 5),))
OLD = dated(UNEVEN, kind="deaths", start=date(1854, 8, 19), population=500)
SCHOOL = replace(Series.numbered("School", "ill", 1, boarding_school().in_bed), population=763)


def fitted(model, series, start=None, end=None, held=None, **choices):
    return Request(model, start, end, held or {}, choices).fit(series)


def test_a_short_outbreak_is_fitted_on_its_own_scale():
    growth, wave = fitted("exponential", dated(FLU))[1], fitted("waves", dated(FLU))[1]
    assert growth.parameters["k_i"] == approx(np.log(2))
    assert "only the early growth" in growth.notes[0]
    assert (len(wave.parameters), wave.observed.tolist()) == (4, list(FLU))
    assert (wave.parameters["height_1"], wave.parameters["t_c_1"]) == approx((87, 7), abs=0.5)
    assert growth.warnings == wave.warnings == ()
    with pytest.raises(CoursewareError, match="14 days cannot fix 12 parameters"):
        fitted("waves", dated(FLU), count=3)


def test_a_poor_fit_says_so_everywhere():
    series, fit = fitted("exponential", dated(FLU), end="2019-05-14", start="2019-05-01")
    assert fit.to_dict()["warnings"][0].startswith("The fit is poor")
    texts = [fit_summary(series, fit), fitted_picture(series, fit).note, " ".join(fit.to_dict()["notes"])]
    assert all("The fit is poor" in text for text in texts)


@pytest.mark.parametrize(("step", "kind"), [(7, "cases"), (7, "ill"), (1, "ill")])
def test_growth_is_per_day_whatever_was_counted(step, kind):
    ill = 3 * np.exp(0.1 * step * np.arange(-1, 9))
    series, fit = fitted("exponential", dated(ill[1:] if kind == "ill" else np.diff(ill), step, kind))
    assert fit.parameters == approx({"N_0": 3, "k_i": 0.1}, rel=1e-6)
    assert trendline(series) == approx(fit.parameters, rel=1e-6)


def test_transitions_are_recovered_from_weekly_totals():
    true = {"k_1": 0.2, "k_2": 0.08, "t_12": 70, "sigma_12": 15, "N_0": 20, "N": 1e6, "tau_i": 8}
    weeks = gaussian_transitions(**true, steps=175).R_i[1:].reshape(-1, 7).sum(axis=1)
    fit = fitted("transitions", dated((15, *weeks), 7), held={"N": 1e6})[1]
    assert (fit.parameters, fit.quantity) == (approx(true, rel=1e-4), "cases per week")


def test_transitions_need_no_population_where_immunity_plays_no_part():
    true = {"k_1": 0.25, "k_2": 0.06, "t_12": 35, "sigma_12": 8, "N_0": 20}
    days = gaussian_transitions(**true, N=1e12, tau_i=8, steps=90).R_i[1:]
    fit = fitted("transitions", dated((4, *days)))[1]
    assert {name: fit.parameters[name] for name in true} == approx(true, rel=0.005)
    assert "population is not known" in fit.notes[0] and "--set N=" in fit.notes[0]


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("seed", range(3))
def test_noise_is_never_passed_off_as_an_outbreak(model, seed):
    try:
        warnings = fitted(model, dated(noisy(np.full(60, 6.0), seed), population=1e4))[1].warnings
    except CoursewareError as error:
        assert re.search("do not grow|never rise", str(error))
    else:
        assert "only noise" in warnings[-1]


def test_counts_that_come_in_lumps_are_fitted_by_the_week():
    totals = noisy(bells(280, (60, 150, 25))).cumsum()
    told = np.random.default_rng(0).random(280) < 0.5
    lumps = dated(np.diff(np.maximum.accumulate(totals * told), prepend=0))
    series, fit = fitted("exponential", lumps)
    assert fit.quantity == "cases per week" and "added up by week" in fit.notes[0]
    assert series.counts[-1] == lumps.between(series.end - timedelta(days=6), series.end).values.sum()
    # The wave grows at 1 / 25 a day at first, and at 0.7 of that when it has half its height.
    assert 0.7 / 25 < fit.parameters["k_i"] < 1 / 25
    assert fitted("waves", lumps, "2019-06-01", "2019-12-01")[1].quantity == "cases per day"


@pytest.mark.parametrize("seed", range(5))
def test_a_bump_in_counts_that_were_spread_between_reports_is_not_taken_for_the_first_wave(seed):
    counts = noisy(5 * np.exp(0.02 * np.arange(168)), seed, spread=0.7)
    fit = fitted("exponential", spread_between_reports(counts))[1]
    assert fit.quantity == "cases per week" and fit.parameters["k_i"] == approx(0.02, rel=0.4)


def test_a_weeks_total_counts_as_reported_unless_it_holds_a_share_of_another_weeks_report():
    counts = noisy(bells(140, (60, 70, 12)))
    assert fitted("waves", on_weekdays(counts))[0].reported.all()
    assert not fitted("waves", spread_between_reports(counts))[0].reported.any()


@pytest.mark.parametrize("population", [None, 400])
def test_a_short_wave_starts_from_a_few_people_who_then_slow_down(population):
    fit = fitted("transitions", dated((1, 0, 3, 7, 18, 31, 22, 11, 4, 1), population=population))[1]
    assert fit.parameters["N_0"] < 5 and fit.parameters["k_1"] > fit.parameters["k_2"] and fit.r_squared > 0.98


def test_ten_years_of_weeks_have_their_five_waves_in_days():
    fit = fitted("waves", measles())[1]
    peaks = [day for name, day in fit.parameters.items() if name.startswith("t_c")]
    assert peaks == approx(7 * (60 + 104 * np.arange(5)), abs=10)


def test_covid_keeps_the_papers_choices():
    assert fitted("exponential", us_cases())[0].end == date(2020, 3, 16)
    fit = fitted("waves", us_cases(), end="2020-09-25")[1]
    assert len(fit.parameters) == 12 and "10-day mean" in fit.notes[0]


@pytest.mark.parametrize(
    ("model", "series", "options", "words"),
    [
        ("oscillators", replace(state_deaths()["Ohio"], step=7), {}, "weekly"),
        ("transitions", SCHOOL, {}, "fit sir instead"),
        ("waves", NUMBERED, {"smooth": 10}, "whole weeks"),
        ("waves", NUMBERED, {"start": "2020-01-01"}, "number of a week.*such as 10"),
        ("sir", NUMBERED, {"start": "3"}, "lack week 3 to week 9"),
        ("sir", OLD, {"end": "7"}, "--end needs a date"),
    ],
)
def test_refusals_give_the_reason(model, series, options, words):
    with pytest.raises(CoursewareError, match=words):
        fitted(model, series, **options)


def test_only_the_counts_themselves_are_drawn_as_reported():
    whole = dated(noisy(20 + bells(120, (300, 60, 10))), filled=((50, 57),))
    series, fit = fitted("waves", whole)
    curves = {curve.label: curve.y for curve in fitted_picture(series, fit).panels[0].curves}
    reported = np.where((np.arange(120) >= 50) & (np.arange(120) < 57), np.nan, whole.values)
    assert list(curves) == ["reported", "spread or filled in", "centred mean", "fitted"]
    sheet, frame = Request("waves", None, None, {}, {}).sheet(series, fit), fit.to_frame()
    assert sheet.charts[0].dots == ("reported", "filled")
    for shown in (curves["reported"], sheet.column("reported").data, frame["reported"], fit.to_dict()["reported"]):
        np.testing.assert_array_equal(np.array(shown, dtype=float), reported)
    assert str(frame.index[0].date()) == "2019-05-01"
    assert (frame["residual"] ** 2).sum() == approx(fit.sum_of_squares)


@pytest.mark.parametrize("model", MODELS)
def test_an_undated_series_never_shows_its_stand_in_dates(model):
    series, fit = fitted(model, NUMBERED, start="11")
    book = fitted_book(series, fit, Request(model, None, None, {}, {}).sheet(series, fit))
    assert not re.search(r"1000-|date\(1000", f"{fit_summary(series, fit)}{fit.to_dict()}{fitted_picture(series, fit)}")
    assert "1000-" not in book.task + book.sheets[0].note
    assert book.sheets[0].charts[0].x == fit.to_frame().index.name == "week"
    assert book.sheets[0].column("week").data[0] == 11


@pytest.mark.slow
def test_libreoffice_recomputes_each_workbook_to_what_was_printed(soffice, tmp_path):
    cases = [(model, series) for model in MODELS for series in (NUMBERED, OLD)]
    made = {}
    for model, whole in [*cases, ("sir", SCHOOL), ("exponential", SCHOOL)]:
        request, path = Request(model, None, None, {}, {}), tmp_path / f"{model}_{whole.place}.xlsx"
        series, fit = request.fit(whole, for_workbook=True)
        made[path] = series, fit, request.sheet(series, fit)
        write_fitted_workbook(*made[path], path)
        workbook = load_workbook(path)
        assert solver_cells(workbook.worksheets[1]) == set(fit.standard_errors)
        workbook.save(path)  # strips the cached values
    for path, (series, fit, sheet) in zip(convert(soffice, made, tmp_path / "out"), made.values(), strict=True):
        cells, place = values_in(path)[sheet.name], as_written(sheet)
        assert largest_error(cells, sheet, sheet.solved_values())[0] < 1e-9, path.name
        if series.dated:
            assert cells[place.rows[0], place.columns["date"][0]] == "1854-08-19"
            assert all(chart.x != "date" for chart in sheet.charts)
        if path.name.startswith("sir"):
            model = [
                cells[row, place.columns["model"][0]] for row in place.rows[: len(series.counts)][-len(fit.dates) :]
            ]
            gap = np.abs(model - fit.fitted).max() / fit.fitted.max()
            assert gap < 0.02 and any(f"by up to {gap:.1%}" in note for note in fit.notes)
        else:
            assert cells[place.cells["SS"]] == approx(fit.sum_of_squares, rel=1e-4, abs=1e-6), path.name


@pytest.mark.slow
def test_the_command_fits_sir_and_asks_for_a_population(tmp_path):
    rows = (f"2019-05-{day:02},{count}" for day, count in enumerate(FLU, start=1))
    (tmp_path / "flu.csv").write_text("\n".join(["date,new cases", *rows]), encoding="utf-8")
    assert "--set N=" in run("fit", "sir", "--data", "flu.csv", cwd=tmp_path, expect=2).stderr
    flags = "--data flu.csv --set N=500 --json --plot sir.png --workbook sir.xlsx"
    fit = json.loads(run("fit", "sir", *flags.split(), cwd=tmp_path).stdout)
    assert fit["r_squared"] > 0.99 and fit["warnings"] == []
    assert (tmp_path / "sir.png").exists() and "Model" in values_in(tmp_path / "sir.xlsx")


def fit_file(folder, kind, first, counts, *flags):
    rows = (f"{first + timedelta(days=day)},{count}" for day, count in enumerate(counts))
    (folder / "table.csv").write_text("\n".join([f"date,new {kind}", *rows]), encoding="utf-8")
    return json.loads(run("fit", *flags, "--data", "table.csv", "--json", cwd=folder).stdout)


def test_a_table_of_two_weeks(tmp_path):
    growth = fit_file(tmp_path, "cases", date(2019, 5, 1), FLU, "exponential")
    assert (growth["parameters"]["k_i"], growth["dates"][-1]) == (approx(0.693, abs=5e-4), "2019-05-07")
    wave = fit_file(tmp_path, "cases", date(2019, 5, 1), FLU, "waves", "--plot", "wave.svg")
    assert len(wave["parameters"]) == 4 and wave["reported"] == wave["observed"] == list(FLU)
    assert (max(wave["fitted"]), np.argmax(wave["fitted"])) == (approx(87, abs=1), 7)
    assert "mean" not in (tmp_path / "wave.svg").read_text(encoding="utf-8")


def test_a_table_from_before_1900_has_dates_that_excel_can_show(tmp_path):
    counts = [count + extra for count in FLU for extra in (0, 1)]
    fit_file(tmp_path, "deaths", date(1866, 7, 1), counts, "waves", "--count", "1", "--workbook", "old.xlsx")
    cells = set(values_in(tmp_path / "old.xlsx")["Added"].values())
    assert {"1866-07-01", "1866-07-28"} <= cells and not any(isinstance(cell, date) for cell in cells)


def test_a_table_of_weeks_on_daily_rows_is_fitted_by_the_week(tmp_path):
    counts = [0] * 28 + [count for week in (10, 25, 60, 140, 300, 200, 90) for count in (week, *[0] * 6)]
    fit = fit_file(tmp_path, "cases", date(2022, 5, 1), counts, "exponential")
    assert (fit["quantity"], fit["dates"][0], fit["observed"]) == ("cases per week", "2022-06-05", [25, 60, 140])
    assert fit["parameters"]["k_i"] == approx(np.log(140 / 60) / 7, rel=0.02)


@pytest.mark.slow
def test_solve_finds_the_boarding_school_again_from_the_workbooks_own_formulas(tmp_path):
    series, fit = fitted("sir", SCHOOL)
    sheet, path = Request("sir", None, None, {}, {}).sheet(series, fit), tmp_path / "school.xlsx"
    write_fitted_workbook(series, fit, sheet, path)
    workbook, cells = load_workbook(path), as_written(sheet).cells
    workbook["Model"].cell(*cells["k_i"]).value = 1.2
    workbook.save(path)
    run("solve", "school.xlsx", "-o", "solved.xlsx", cwd=tmp_path)
    solved = values_in(tmp_path / "solved.xlsx")["Model"]
    assert [solved[cells[name]] for name in ("k_i", "tau_i", "R_squared")] == approx([1.70, 2.24, 0.974], rel=0.01)
