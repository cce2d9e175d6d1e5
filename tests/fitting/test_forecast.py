from datetime import date

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from courseware.data.bundled import us_cases
from courseware.errors import CoursewareError
from courseware.fitting.forecast import centred_mean, mean_absolute_percentage_error, trailing_mean
from courseware.fitting.transitions import fit_transitions
from courseware.models.transitions import gaussian_transitions


@pytest.mark.parametrize(("days", "window"), [(30, 7), (30, 1), (7, 7), (3, 7)])
def test_means_agree_with_pandas(days, window):
    values = pd.Series(np.random.default_rng(0).normal(size=days))
    np.testing.assert_allclose(trailing_mean(values, window), values.rolling(window).mean())
    np.testing.assert_allclose(centred_mean(values, window), values.rolling(window, center=True).mean())


@pytest.mark.parametrize(("window", "words"), [(6, "odd"), (-1, "at least one")])
def test_bad_windows(window, words):
    with pytest.raises(CoursewareError, match=words):
        centred_mean([1, 2, 3], window)


@pytest.mark.parametrize(("observed", "forecast"), [([1, 0], 1), ([1, np.nan], 1), ([1, 2], [1]), ([], 1)])
def test_days_that_cannot_be_scored(observed, forecast):
    with pytest.raises(CoursewareError):
        mean_absolute_percentage_error(observed=observed, forecast=forecast)


def test_the_winter_forecast_is_good_but_fragile():
    cases = us_cases().between(date(2020, 2, 26), date(2021, 3, 1))
    unseen = centred_mean(cases.values)[275:361]

    def error(cut_off, R_v):
        fit = fit_transitions(cases.between(cases.start, cut_off), count=4)
        R_i = gaussian_transitions(**fit.parameters, R_v=R_v, t_v=311, steps=360).R_i
        return mean_absolute_percentage_error(observed=unseen, forecast=R_i[275:])

    naive = mean_absolute_percentage_error(observed=unseen, forecast=trailing_mean(cases.values)[274])
    thanksgiving = date(2020, 11, 26)
    assert [error(thanksgiving, 1e5), error(thanksgiving, 0), naive] == approx([7.3, 15.9, 34.5], abs=0.05)
    assert error(date(2020, 11, 12), 1e5) > naive
