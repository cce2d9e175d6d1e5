import statistics

import numpy as np
import pytest

from courseware.errors import CoursewareError
from courseware.models.noisy_forecasts import noisy_forecasts
from courseware.models.six_compartments import Community, six_compartments

TOWN = Community(N=1e5, I_0=50, v_0=3000, t_v=30, tau_v=10)
R_T = np.linspace(2, 0.1, 81)


@pytest.mark.parametrize(("t_noise", "rows"), [(20, 60), (20, 61), (20, 1), (0, 80), (80, 1)])
def test_each_run_is_the_plain_solver_under_its_own_draws(t_noise, rows):
    draws = np.random.default_rng(1).random((rows, 4))
    forecasts = noisy_forecasts(R_T, TOWN, t_noise=t_noise, A=2, draws=draws)
    for run, deaths in zip(draws.T, forecasts.D.T, strict=True):
        R_t = R_T.copy()
        R_t[t_noise:] += 2 * (np.resize(run, 81 - t_noise) - 0.5)
        np.testing.assert_allclose(deaths, six_compartments(R_t, TOWN).D, rtol=1e-12)


def test_a_seed_fixes_each_run_however_many_there_are():
    few, many, other = (
        noisy_forecasts(R_T, TOWN, t_noise=20, runs=runs, seed=seed).D for runs, seed in [(5, 1), (9, 1), (5, 2)]
    )
    np.testing.assert_array_equal(few, many[:, :5])
    assert not np.array_equal(few, other)


def test_daily_noise_centres_on_the_plain_forecast_and_partly_cancels():
    daily, lasting = (noisy_forecasts(R_T, TOWN, t_noise=20, daily=daily).D[-1] for daily in (True, False))
    assert np.median(daily) == pytest.approx(six_compartments(R_T, TOWN).D[-1], rel=0.002)
    assert lasting.std() > 3 * daily.std() > 0


def test_percentiles_interpolate_inclusively():
    forecasts = noisy_forecasts(R_T, TOWN, t_noise=20, runs=10)
    twentieths = statistics.quantiles(forecasts.D[-1], n=20, method="inclusive")
    np.testing.assert_allclose(forecasts.percentiles()[:, -1], twentieths[::9])
    with pytest.raises(CoursewareError, match="between 0 and 100"):
        forecasts.percentiles([101])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"t_noise": 81}, "after the last"),
        ({"t_noise": 2.5}, "whole number"),
        ({"runs": 0}, "runs"),
        ({"seed": -1}, "seed"),
        ({"A": -1}, "A must"),
        ({"draws": np.zeros((7, 3))}, "60 noisy days"),
        ({"draws": [[0.5, 1.5]]}, "from 0 to 1"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(CoursewareError, match=message):
        noisy_forecasts(R_T, TOWN, **{"t_noise": 20, **options})
