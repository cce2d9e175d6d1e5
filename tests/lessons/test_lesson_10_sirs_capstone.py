"""The claims that lesson 10 and its instructor's page make."""

import re
from dataclasses import replace
from datetime import date

import numpy as np
from pytest import approx

from courseware.data import bundled
from courseware.lessons.lesson_10_sirs_capstone import figures
from courseware.lessons.lesson_10_sirs_capstone.questions import ITEMS, fraction_sum
from courseware.lessons.lesson_10_sirs_capstone.workbook import MODEL, TOWN_SHEET
from courseware.models.sirs import REPORT_RATES, Rates, disease_free, endemic, fractions, report_fractions


def item_named(name):
    return next(item for item in ITEMS if item.name == name)


def test_the_towns_sheet_ends_where_the_derivation_says():
    derived = item_named("endemic_share")
    for beta, gamma, alpha in derived.cases:
        assert derived.reference(beta, gamma, alpha) == approx(endemic(Rates(alpha=alpha, beta=beta, gamma=gamma)).i)
    for alpha in (0.01, 0.02, 0.04):
        table = TOWN_SHEET.solve(TOWN_SHEET.values | {"alpha": alpha})
        assert (table["s_end"], table["i_end"]) == approx((1 / 3, derived.reference(0.3, 0.1, alpha)), rel=0.01)
    assert TOWN_SHEET.solve(TOWN_SHEET.values | {"alpha": 0})["i_end"] < 1e-6


def test_the_mended_death_rate_kills_3_per_cent():
    assert MODEL.solve(MODEL.values | {"d_1": item_named("mended_d_1").expected()})["fatality"] == approx(0.03)


def test_the_reports_sum_falls_as_fast_as_the_derivation_says():
    run = report_fractions(REPORT_RATES, np.array([0, 0.001]), i_0=0.2, r_0=0.1)
    assert ((run.s + run.i + run.r)[1] - 1) / 0.001 == approx(item_named("sum_slope").expected(), rel=1e-3)


def test_the_town_settles_and_rebounds_past_its_level():
    point = endemic(figures.TOWN)
    assert fractions(figures.TOWN, [1000], i_0=0.001).s[0] == approx(1 / 3, abs=1e-4)
    for removed in (90, 99):
        i = figures.draw_nudge(removed, 0.01).panels[0].curves[0].y
        assert i.max() > 1.5 * point.i and i[-1] == approx(point.i, rel=0.02)
    assert all(endemic(replace(figures.TOWN, alpha=alpha)).spiral for alpha in (0.005, 0.02))
    assert not disease_free(figures.TOWN).stable and disease_free(replace(figures.TOWN, beta=0.09)).stable


def test_the_referees_numbers():
    run, reported, k = figures.report_run(), figures.reported_deaths()[-1], REPORT_RATES
    assert fraction_sum() == approx(0.595, abs=5e-4)
    assert (run.N_d[300], reported, run.N_d[300] / reported) == approx((7e6, 250_000, 28), rel=0.015)
    assert (run.N_s / run.N)[run.N_i.argmax()] == approx(0.683, abs=1e-3)
    assert ((k.gamma - k.d - k.d_1) / k.beta, k.fatality) == approx((0.277, 0.297), abs=5e-4)


def test_the_workbooks_answers():
    table, finer = MODEL.solve(MODEL.values), MODEL.solve(MODEL.values | {"dt": 0.75})
    assert table["N"][-1] < 2 / 3 * table["N"][0]
    assert table["s_peak"] == approx(1 / table["R_0"], abs=0.005)
    assert 2e6 < table["N_d"][300] < finer["N_d"][400] < 7e6
    assert table["N_d"][300] == approx(5.2e6, rel=0.01)
    assert table["peak"] > table["N_i"][-1]


def test_new_york_fits_closely_by_infecting_everyone():
    fit = figures.state_fit("New York", figures.SPRING)
    assert fit.r_squared == approx(0.99, abs=0.005)
    assert 100 < figures.infections_per_100(figures.deaths_in("New York", figures.SPRING), fit) < 120
    sundays, cases = bundled.state_weekly_cases()
    positive = sum(count for day, count in zip(sundays, cases["New York"], strict=True) if day <= date(2020, 6, 30))
    assert positive / bundled.populations()["New York"] == approx(0.02, abs=0.002)


def test_new_yorks_infections_may_be_rounded_but_not_read_from_the_guess():
    item = item_named("new_york_infections")
    assert [item.judge(answer).state for answer in (114, 110, 108, 100)] == ["right", "right", "wrong", "wrong"]
    assert "Yours" in item.judge(108).message


def test_the_model_answer_for_maryland():
    spring, longer = (figures.state_fit("Maryland", period) for period in figures.PERIODS)
    assert spring.parameters == approx({"beta": 0.18, "d_1": 4.1e-5, "N_i_0": 10**4.2}, rel=0.02)
    assert (spring.r_squared, longer.r_squared) == approx((0.94, 0.3), abs=0.01)
    assert figures.infections_per_100(figures.deaths_in("Maryland", figures.SPRING), spring) == approx(100, abs=5)


def test_the_menu_offers_every_state():
    assert sorted(figures.STATES) == sorted(bundled.state_deaths())


def test_lowering_the_death_rate_alone_kills_more_by_day_300():
    readout = figures.FIGURES["report"].draw(d_1=0.002).readout
    day, deaths = re.search(r"on day (\d+).*: ([\d,]+) in the model", readout).groups()
    assert int(day) < 375 - 90
    assert round(int(deaths.replace(",", "")), -6) == 17e6
