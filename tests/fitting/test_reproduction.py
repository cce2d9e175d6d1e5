from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from courseware.data.bundled import state_deaths
from courseware.data.series import Series
from courseware.errors import CoursewareError
from courseware.fitting.reproduction import reproduction_from_deaths
from courseware.models.oscillators import oscillator_epidemic

FIRST, LAST = date(2020, 2, 15), date(2021, 2, 14)
TRUTH = {"N": 1e7, "I_0": 1, "R_star": 1.18, "w_1": 0.5, "gamma_1": 0.009, "omega_1": 0.05}
TRUTH |= {"gamma_2": 0.01, "omega_2": 0.028, "v_0": 5e4}
MICHIGAN = state_deaths()["Michigan"].between(FIRST, LAST)


@pytest.mark.parametrize("rates", [{}, {"p_s": 0.1, "p_ir": 0.1, "p_d": 0.004}])
def test_a_known_R_is_recovered_from_noisy_deaths(rates):
    table = oscillator_epidemic(TRUTH | rates, steps=365)
    errors = []
    for counts in np.random.default_rng(0).poisson(np.nan_to_num(table.deaths), size=(10, 366)):
        series = Series("Simulated", "deaths", FIRST, tuple(counts), population=TRUTH["N"])
        errors.append(np.abs(reproduction_from_deaths(series, held=rates).R_t - table.R_t)[30:-21])
    assert np.mean(errors) < 0.04


def test_every_state_gives_a_plausible_R_that_accounts_for_its_deaths():
    for place, series in state_deaths().items():
        found = reproduction_from_deaths(series.between(FIRST, LAST))
        assert found.R_t.min() > 0.2 and found.R_t.max() < 3.2, place
        assert np.sqrt(np.mean((found.fitted - found.observed) ** 2)) < 0.06 * found.observed[-1], place


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"kind": "cases"}, "fitted to deaths"),
        ({"population": None}, "set N"),
        ({"population": 1e5}, "nobody susceptible"),
        ({"counts": (1,) * 10}, "only 10 days"),
        ({"counts": (0,) * 50}, "no deaths"),
        ({"counts": (1, np.nan) * 50}, "not numbers"),
    ],
)
def test_unusable_series_are_refused(change, message):
    with pytest.raises(CoursewareError, match=message):
        reproduction_from_deaths(replace(MICHIGAN, **change))
