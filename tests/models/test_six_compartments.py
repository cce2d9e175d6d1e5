import math
from datetime import date

import numpy as np
import pytest

from courseware.errors import CoursewareError
from courseware.models.six_compartments import Community, six_compartments, vaccination_programme


def test_constant_R_gives_the_reference_values():
    table = six_compartments([3] * 1000, Community(N=1e7, I_0=1))
    assert table.I[1] == pytest.approx(1.499999925, rel=1e-12)
    assert (table.I.argmax(), table.I.max()) == (41, pytest.approx(3299870.6465216884))
    assert table.D[-1] == pytest.approx(73586.30701887207)


def test_a_row_reads_only_the_old_row():
    community = Community(N=1000, I_0=100, p_s=0.1, p_ir=0.3, p_r=0.2, p_d=0.05, v_0=10, t_v=0, tau_v=2)
    table = six_compartments([2, 1, 99], community)
    np.testing.assert_allclose(table.infections, [np.nan, 72, 0.4 * 132 * 0.828])
    np.testing.assert_allclose(table.vaccinations, [np.nan, 0, 10 * (1 - math.exp(-0.5))])
    np.testing.assert_allclose(table.deaths, [np.nan, 0, 0.5])
    np.testing.assert_allclose(table.SS, [0, 10, 20.7])
    np.testing.assert_allclose(table.Rec, [0, 30, 71.6])


@pytest.mark.parametrize("R", [-1, 0.8, 1.3, 3, 50])
def test_people_are_conserved_and_no_box_goes_negative(R):
    table = six_compartments([R] * 600, Community(N=1e5, I_0=10, v_0=900, t_v=40))
    boxes = np.array([table.S, table.I, table.SS, table.Rec, table.D, table.V])
    np.testing.assert_allclose(boxes.sum(axis=0), 1e5, rtol=1e-12)
    assert boxes.min() >= 0


def test_the_fatality_ratio_is_the_share_of_infections_that_end_in_death():
    community = Community(N=1e6, I_0=5, p_s=0.08, p_d=0.01)
    table = six_compartments([2] * 2000, community)
    assert table.D[-1] / table.ever_infected[-1] == pytest.approx(community.fatality_ratio)


def test_vaccination_waits_for_its_day_and_stops_at_its_cap():
    table = six_compartments([0] * 900, Community(N=1e6, I_0=1, v_0=5000))
    assert np.flatnonzero(table.V)[0] == 321
    assert table.V.max() == pytest.approx(5e5)


def test_vaccination_starts_on_the_same_date_whatever_day_0_is():
    assert vaccination_programme(1e6, date(2020, 12, 1))["t_v"] == 29


def test_resizing_keeps_the_doses_per_person():
    assert Community(N=1000, I_0=1, v_0=50).resized(N=100, I_0=2) == Community(N=100, I_0=2, v_0=5)


@pytest.mark.parametrize(
    "bad", [{"N": 0}, {"I_0": 101}, {"p_s": 0.9}, {"p_d": -1}, {"f_v": 2}, {"tau_v": 0}, {"t_v": math.nan}]
)
def test_an_impossible_community_is_refused_by_name(bad):
    with pytest.raises(CoursewareError, match=next(iter(bad))):
        Community(**{"N": 100, "I_0": 1, **bad})


@pytest.mark.parametrize("R_t", [[], 3, [1, math.nan], [[1, 2]]])
def test_R_must_be_a_column_of_numbers(R_t):
    with pytest.raises(CoursewareError, match="one for each day"):
        six_compartments(R_t, Community(N=100, I_0=1))
