"""The claims that lesson 7 and its instructor's page make."""

from datetime import date

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq, minimize

from courseware.lessons.lesson_07_pandemic_equation import figures
from courseware.lessons.lesson_07_pandemic_equation import workbook as book
from courseware.lessons.lesson_07_pandemic_equation.questions import ITEMS, best_skew, shortfall
from courseware.models.waves import event, footprint, wave

ASKED = {item.name: item for item in ITEMS}


def test_new_york_fell_more_slowly_than_it_rose():
    _, t, observed = figures.new_york()
    high = np.flatnonzero(observed > observed.max() / 4)
    assert observed.max() == approx(1000, rel=0.05)
    assert high[-1] - observed.argmax() > 1.5 * (observed.argmax() - high[0])
    scores = [figures.r_squared(observed, wave(t, **figures.NEW_YORK_SHAPE, skew=skew)) for skew in (0, best_skew())]
    assert [best_skew(), *scores] == approx([0.18, 0.90, 0.99], abs=0.005)


def test_the_sheet_finds_new_yorks_skew_too():
    def score(skew):
        return book.solve(figures.NEW_YORK_SHAPE | {"skew": skew})["score_NY"]

    assert ASKED["new_york_skew"].judge(max(np.arange(41) / 100, key=score)).state == "right"
    assert ASKED["new_york_skew"].judge(book.WAVE.values["skew"]).state == "wrong"
    assert [score(0), score(best_skew())] == approx([0.90, 0.99], abs=0.005)


def test_any_wave_that_matches_italy_as_closely_as_asked_earns_the_mark():
    def best_at(width):
        def misfit(free):
            shape = dict(zip(("height", "t_c", "skew"), free, strict=True))
            return -book.solve(shape | {"width": width})["score_Italy"]

        return minimize(misfit, [750, 33, 0.1], method="Nelder-Mead")

    item = ASKED["italy_width"]
    assert item.expected() == approx(11.7, abs=0.1)
    assert best_at(item.expected()).x[2] == approx(0.19, abs=0.01)
    scores = [-best_at(item.expected() + by * item.margin).fun for by in (-1, 0, 1)]
    assert scores[1] > 0.98 > max(scores[0], scores[2]), scores


def test_the_inverse_questions_invert_their_formulas():
    tau = book.solve(book.WAVE.values)["tau"]
    assert np.flatnonzero(tau > 0.001)[0] - 1 == ASKED["first_day"].reference(40, 6, 0.2)
    halved = brentq(lambda t: event(t, beta=0.8, t_beta=30, tau_beta=5) - 0.5, 0, 100)
    assert ASKED["halving_day"].reference(0.8, 30, 5) == approx(halved)
    assert footprint(40, 0, sigma_x=ASKED["reach"].expected(), sigma_y=10, theta=0) == approx(0.25)


def test_recovery_gives_a_little_skew_and_a_slow_clock_more_but_spares_nobody():
    (plain, shape), (slow, slow_shape) = figures.sir_and_wave(20), figures.sir_and_wave(20, 0.03)
    assert 0 < figures.sir_and_wave(200)[1]["skew"] < shape["skew"] < best_skew() / 5
    assert slow_shape["skew"] > shape["skew"] and slow.incidence.argmax() > plain.incidence.argmax()
    assert round(1000 * slow.s[-1]) == round(1000 * plain.s[-1])
    assert plain.s[100] < 0.01


def test_the_towns_deaths_are_nearly_as_lopsided_as_new_yorks():
    run, shape = figures.sir_and_wave(20, counted=figures.DEATHS)
    assert figures.daily(run, figures.DEATHS) == approx(0.01 * 1000 * run.f / 20, abs=1e-3)
    assert [figures.sir_and_wave(20)[1]["skew"], shape["skew"]] == approx([0.03, 0.14], abs=0.005)


def test_a_second_peak_needs_waning_immunity():
    assert figures.town_with_jump(2, "for ever")[90:].max() < 0.5
    cases = figures.town_with_jump(0.5, "30 days on average")
    assert cases[90:].max() > 1.1 * max(cases[90], cases[-1])


def test_an_event_can_make_a_second_peak():
    counts = figures.draw_event(-10, 100, 3).panels[1].curves[0].y
    assert counts[100:110].max() > 1.5 * counts[80:95].min()


def test_both_forms_fit_and_the_forecast_fails():
    fits = [book.us_fit(2), book.us_fit(1, True), book.us_fit(3)]
    assert [fit.r_squared for fit in fits] == approx([0.993, 0.988, 0.996], abs=5e-4)
    assert fits[0].parameters["skew_1"] == approx(0.5) and fits[1].parameters["beta_1"] < 0
    observed, model = figures.forecast(book.END_OF_SUMMER)
    assert model[-1] < fits[2].observed[-1] < observed[-1]
    assert shortfall() == approx(3, rel=0.1)
    assert book.cases_until(date(2020, 11, 30)).values[-14:].mean() > 2 * fits[2].observed.max()


@pytest.mark.parametrize("last", figures.CUT_OFFS, ids=str)
def test_no_change_beats_the_curve_after_two_months(last):
    observed, model = figures.forecast(last)
    assert abs(book.us_fit(3, last=last).observed[-1] - observed[-1]) < abs(model[-1] - observed[-1])
    waves, no_change = figures.mean_misses(last, 60)
    assert no_change < waves


def test_the_curve_often_wins_over_a_fortnight():
    misses = {last: figures.mean_misses(last, 14) for last in figures.CUT_OFFS}
    assert sum(waves < no_change for waves, no_change in misses.values()) == 3

    def last_weeks_miss(last):
        return 100 * np.mean(abs(book.cases_until(last).values[-7:].mean() / figures.forecast(last)[0][-60:-46] - 1))

    assert sum(waves < last_weeks_miss(last) for last, (waves, _) in misses.items()) == 2


def test_every_town_peaks_on_one_day_and_turning_the_axis_favours_c():
    a, b, c = (curve.y for curve in figures.draw_map(35, 35, 20, 20).panels[1].curves[:3])
    assert a.argmax() == b.argmax() == c.argmax() < 40 and a.max() > b.max() > c.max()
    _, b, c = (curve.y for curve in figures.draw_map(35, 35, 20, 70).panels[1].curves[:3])
    assert c.max() > b.max()


@pytest.mark.parametrize("method", ["SLSQP", "L-BFGS-B"])
@pytest.mark.parametrize("sheet", [book.ADDED, book.MULTIPLIED], ids=lambda sheet: sheet.name)
def test_a_local_search_reaches_the_fit_from_the_guess(sheet, method):
    guess, least = np.array(list(sheet.values.values())), sheet.solve(sheet.solved_values())["SS"]

    def excess(scaled):
        return sheet.solve(dict(zip(sheet.values, scaled * guess, strict=True)))["SS"] / first

    first = sheet.solve(sheet.values)["SS"]
    bounds = [sorted([p.low / p.value, p.high / p.value]) for p in sheet.parameters]
    assert first > 2 * least
    assert minimize(excess, np.ones(guess.size), bounds=bounds, method=method).fun * first == approx(least, rel=0.01)


def test_italy_is_matched_by_improving_one_input_at_a_time_twice():
    shape = {"height": 780, "t_c": 33, "width": 8, "skew": 0.18}
    tries = {"width": np.arange(6, 16, 0.5), "height": np.arange(600, 900, 10), "skew": np.arange(30) / 100}
    for symbol in 2 * list(tries):
        shape = max((shape | {symbol: value} for value in tries[symbol]), key=lambda v: book.solve(v)["score_Italy"])
    assert book.solve(shape)["score_Italy"] > 0.98
    assert ASKED["italy_width"].judge(float(shape["width"])).state == "right"
