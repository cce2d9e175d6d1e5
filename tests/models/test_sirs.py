from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from courseware.errors import CoursewareError
from courseware.models import sirs as model
from courseware.models.sir import sir
from courseware.models.sirs import (
    REPORT_RATES,
    REPORT_START,
    Rates,
    continuous_sirs,
    endemic,
    first_peak,
    sirs,
)

N = sum(REPORT_START.values())
SHARES = {"i_0": 9 / N, "r_0": 3 / N}


def test_head_counts_meet_reference_values():
    run = continuous_sirs(REPORT_RATES, [300], **REPORT_START)
    expected = [308600233.711694, 10098305.93567856, 5061277.527372253, 6973916.185408083]
    assert [run.N_s[0], run.N_i[0], run.N_r[0], run.N_d[0]] == approx(expected, rel=1e-6)
    assert run.N_c[0] == approx(33.6e6, abs=0.05e6)
    assert first_peak(REPORT_RATES, **REPORT_START) == approx((374.99896346709556, 47758551.847630054), rel=1e-6)


def test_threshold_and_fatality():
    assert (REPORT_RATES.R_0, 1 / REPORT_RATES.threshold) == approx([1.4647505422993492] * 2, rel=1e-12)
    assert REPORT_RATES.fatality == approx(0.297, abs=5e-4)


@pytest.mark.parametrize(("dt", "shortfall"), [(1, approx(0.24, abs=0.005)), (0.1, approx(0.027, abs=5e-4))])
def test_euler_steps_fall_short(dt, shortfall):
    table = sirs(REPORT_RATES, **REPORT_START, dt=dt, steps=round(300 / dt))
    assert 1 - table.N_i[-1] / 10098305.93567856 == shortfall


def test_without_waning_births_or_deaths_the_table_is_sir():
    table = sirs(Rates(alpha=0, beta=0.3, gamma=0.1), N_s_0=999, N_i_0=1, dt=0.5, steps=200)
    for name, column in vars(sir(N=1000, k_i=0.3, tau_i=10, N_0=1, dt=0.5, steps=200)).items():
        assert getattr(table, name) == approx(column, nan_ok=True)


def test_the_table_accounts_for_everyone():
    table = sirs(REPORT_RATES, **REPORT_START, steps=600)
    assert np.diff(table.N) == approx((table.R_b - table.R_d)[1:] - REPORT_RATES.d * table.N[:-1], abs=1e-5)
    assert table.N_d[1:] == approx(np.cumsum(table.R_d[1:]))


def test_only_the_corrected_fractions_match_the_head_counts():
    t = [300, 600, 1000]
    counts, shares = (
        continuous_sirs(REPORT_RATES, t, **REPORT_START),
        model.fractions(REPORT_RATES, t, **SHARES),
    )
    assert np.array([shares.s, shares.i]) == approx(np.array([counts.N_s, counts.N_i]) / counts.N, rel=1e-6)
    wrong = model.report_fractions(REPORT_RATES, [600], **SHARES)
    assert wrong.s + wrong.i + wrong.r == approx(0.595, abs=5e-4)


def test_equilibria_meet_reference_values():
    point, free = endemic(REPORT_RATES), model.disease_free(REPORT_RATES)
    expected = (0.6416090446649164, 0.20413510568047621, 0.15425584965460748)
    assert (point.s, point.i, point.r) == approx(expected, rel=1e-10)
    assert point.eigenvalues == approx((-0.0590 + 0.0326j, -0.0590 - 0.0326j), abs=1e-4)
    assert (free.eigenvalues[0], free.stable, free.spiral) == (approx(0.0469, abs=5e-5), False, False)
    printed = (0.6827101073676416, 0.0018002903031347922, 0.0012776810408253632)
    assert model.report_equilibrium(REPORT_RATES) == approx(printed, rel=1e-10)


@pytest.mark.parametrize("change", [{"d_1": 0}, {"alpha": 0, "b": 0.01}, {"beta": 0.9, "d_1": 0.3}, {"beta": 0.09}])
def test_the_fractions_end_at_the_stable_equilibrium(change):
    rates = replace(REPORT_RATES, **change)
    point, end = endemic(rates) or model.disease_free(rates), model.fractions(rates, [5000], i_0=0.01)
    assert point.stable
    assert (end.s[0], end.i[0]) == approx((point.s, point.i), abs=1e-7)


def test_some_runs_have_no_later_peak():
    assert first_peak(REPORT_RATES, N_s_0=1000, N_i_0=0) == (0, 0)
    assert first_peak(replace(REPORT_RATES, beta=0.05), N_s_0=1000, N_i_0=5) == (0, 5)
    assert first_peak(Rates(alpha=1, beta=0.2, gamma=0.1), N_s_0=1000, N_i_0=1, within=3000) is None


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: replace(REPORT_RATES, d_1=-1), "d_1 must be zero or more"),
        (lambda: sirs(REPORT_RATES, **REPORT_START, dt=10, steps=1), "dt below 6.75"),
        (lambda: sirs(REPORT_RATES, N_s_0=0, N_i_0=0, steps=1), "population must be"),
        (lambda: model.fractions(REPORT_RATES, [1], i_0=0.7, r_0=0.7), "zero or more"),
    ],
)
def test_impossible_parameters_are_refused(call, words):
    with pytest.raises(CoursewareError, match=words):
        call()
