"""The claims that lesson 8 makes in its prose."""

from itertools import product

import numpy as np
import pytest
from pytest import approx

from courseware import check_workbook
from courseware.lessons.lesson_08_drift_diffusion import figures, questions
from courseware.lessons.lesson_08_drift_diffusion.workbook import BOOK, GRID, POTENTIAL, grid_table
from courseware.models.fokker_planck import boltzmann
from courseware.models.horizon import prediction_horizon
from courseware.models.potentials import final_size, final_size_power_law
from courseware.models.sampling import sampling_margin, window_mean
from courseware.sheets.addresses import a1
from courseware.sheets.placement import as_written
from tests.support.drafts import draft_of

ITEMS = {item.name: item for item in (*questions.ITEMS, *questions.RETIRED)}


@pytest.mark.parametrize("beta", [0.2, 0.5, 0.7])
def test_each_ball_sinks_to_its_well_and_sis_leaves_more_susceptible(beta):
    for model in "SIR", "SIS":
        s = figures.descent(model, beta)
        assert np.diff(s).max() < 1e-9
        assert s[-1] == approx(figures.landscape(model, beta)[1], abs=0.01)
    assert figures.descent("SIR", beta)[365] < beta <= figures.descent("SIS", beta)[365] + 1e-12
    assert final_size(beta) == approx(np.exp(-(1 - final_size(beta)) / beta))


@pytest.mark.parametrize("beta", [0.3, 0.556, 0.7])
def test_R_0_is_recovered_from_the_final_size(beta):
    assert ITEMS["R_0_from"].reference(final_size(beta)) == approx(1 / beta)


def test_the_most_noise_is_where_a_cell_first_gives_away_all_that_it_holds():
    most = ITEMS["most_noise"].expected()
    assert np.nanmax(GRID.solve(GRID.values | {"D": most})["leave"]) == approx(1)
    assert most == approx(1 / (2 * 40**2), rel=0.04), "on flat ground the limit is h^2 / (2 dt)"
    assert ITEMS["most_noise"].judge(0.0003).state == "right"
    assert grid_table(**GRID.values | {"D": 0.0004}).p.min() < -1
    assert grid_table(**GRID.values | {"D": 0.0004, "dt": 0.5}).p.min() >= 0


def test_the_power_law_has_a_range():
    errors = {beta: abs(final_size_power_law(beta) / final_size(beta) - 1) for beta in np.arange(10, 100) / 100}
    assert max(beta for beta, error in errors.items() if error > 0.2) == approx(0.3, abs=0.01)


def test_numbers_read_off_the_explorers_are_accepted():
    well = float(figures.draw_ball(0, 0.2, "SIR").readout.split()[-1].rstrip("."))
    assert ITEMS["rule_error"].judge(0.018 / well).state == "right"
    assert ITEMS["days_needed"].judge(5 * (0.61 / 0.05) ** 2).state == "right"
    assert sampling_margin(N_s=5) == approx(0.61, abs=0.005)


def test_the_spread_rises_falls_and_never_reaches_the_horizon():
    spread = figures.shaken(figures.NOISE).spread
    assert prediction_horizon(epsilon=0.2, sigma_0=0.05, D=figures.NOISE) == approx(94, abs=0.5)
    assert (spread[0], spread.max(), spread[200], spread[-1]) == approx((0.05, 0.14, 0.09, 0.09), abs=0.005)
    assert spread[50] == approx(GRID.solve(GRID.values)["spread"], rel=0.05)
    assert ITEMS["settled"].judge(spread[-1]).state == "right"


def test_both_rates_kick_hardest_between_a_third_and_a_half():
    assert all(1 / 3 < figures.S[D(figures.S).argmax()] <= 0.5 for D in figures.RATE_NOISES.values())


@pytest.mark.parametrize("s_0", [0.1, 0.8])
def test_the_cloud_forgets_its_start(s_0):
    cloud = figures.cloud(s_0, figures.NOISE)
    assert cloud.t[-1] == approx(300)
    assert cloud.p[-1] == approx(boltzmann(figures.SIR.U(cloud.s), tau_0=10, D=figures.NOISE), abs=0.001)


def test_twice_the_hill_is_about_nine_times_the_wait():
    assert 365 < figures.escape_days(0.03) == approx(figures.escape_days(0.06) / 9, rel=0.05)


def test_a_middling_window_is_best_and_a_long_one_flattens_the_peak():
    best = ITEMS["best_window"].expected()
    assert 2 * figures.window_error(best) < min(figures.window_error(1), figures.window_error(61))
    truth, reported = figures.positive_tests()
    assert 0 <= reported.min() < reported.max() <= 1
    assert window_mean(reported, 61).max() < 0.7 * truth.max()


def test_the_grid_meets_reference_values():
    solution = GRID.solve(GRID.values)
    assert (solution["mean"], solution["spread"]) == approx((0.4979546957313027, 0.13703059229448655), rel=1e-11)
    assert (solution["total"], solution["dt_max"]) == (approx(1, abs=1e-12), approx(1.46, abs=0.005))


def test_the_workbooks_answers_hold():
    for beta in 0.3, 0.5, 0.7:
        wells = POTENTIAL.solve(POTENTIAL.values | {"beta": beta})
        assert (wells["well_SIS"], wells["well_SIR"]) == (approx(beta), approx(beta**2.5, rel=0.2))
    spread = grid_table(**GRID.values | {"s_0": 0.27}).spread
    assert spread[60] - spread[50] < 0.1 * (spread[10] - spread[0])
    lowest = [grid_table(**GRID.values | {"dt": dt}).p.min() for dt in (1.4, 1.7, 1.8)]
    assert lowest[0] >= 0 > lowest[1] > -1 > lowest[2]


def test_the_mean_may_be_taken_from_the_block_as_its_hint_says(tmp_path):
    draft, place = draft_of(BOOK.id), as_written(GRID)
    s, p_50 = (
        f"{a1(place.rows[1], n)}:{a1(place.rows[40], n)}" for n in (place.columns["s"][0], place.columns["p"][50])
    )
    draft.sheets["Grid"][place.cells["mean"]] = f"=SUMPRODUCT({s},{p_50})"
    report = check_workbook(draft.save(tmp_path / "work.xlsx"))
    assert (report.score, report.findings) == (BOOK.points, [])


def test_every_challenge_is_stable():
    betas, starts = (n.low + n.step * np.arange(n.count) for n in BOOK.challenge.numbers)
    for beta, s_0 in product(betas, starts[[0, -1]]):
        table = grid_table(**GRID.values | {"beta": beta, "s_0": s_0})
        assert table.dt_max > 1
        assert np.all(table.w != 0), "the sheet divides by 1 - EXP(-w)"
