from dataclasses import replace
from datetime import date

import pytest

from courseware.data.series import Series
from courseware.errors import CoursewareError
from courseware.fitting.sirs import fit_sirs
from courseware.models.sirs import Rates, sirs

RATES = Rates(alpha=0.005, beta=0.16, gamma=0.07, d_1=2e-4)
TABLE = sirs(RATES, N_s_0=5e6 - 800, N_i_0=800, steps=200)
DEATHS = Series("Example", "deaths", date(2020, 3, 1), (0.0, *TABLE.R_d[1:]), population=5e6)


def test_it_recovers_the_constants_that_made_the_deaths():
    fit = fit_sirs(DEATHS, replace(RATES, beta=0.5, d_1=0.01))
    assert fit.parameters == pytest.approx({"beta": 0.16, "d_1": 2e-4, "N_i_0": 800}, rel=0.05)
    assert fit.r_squared > 0.999


@pytest.mark.parametrize(("change", "cause"), [({"population": None}, "population"), ({"counts": (0,) * 30}, "zero")])
def test_it_refuses_what_cannot_be_fitted(change, cause):
    with pytest.raises(CoursewareError, match=cause):
        fit_sirs(replace(DEATHS, **change), RATES)


def test_it_says_when_the_search_stops_at_a_limit():
    few_at_first = sirs(RATES, N_s_0=5e6, N_i_0=0.01, steps=400)
    fit = fit_sirs(replace(DEATHS, counts=(0.0, *few_at_first.R_d[1:])), RATES)
    assert "limit for N_i_0" in fit.warnings[0] and fit_sirs(DEATHS, RATES).warnings == ()
