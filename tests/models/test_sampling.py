import pytest
from pytest import approx

from courseware.errors import CoursewareError
from courseware.models.sampling import samples_needed, sampling_bound, sampling_margin


def test_hoeffding_meets_reference_values():
    assert sampling_bound(N_s=5, epsilon=0.05) == approx(1.9506198240566652, rel=1e-12)
    assert sampling_margin(N_s=5) == approx(0.6073614619083052, rel=1e-12)
    assert samples_needed(epsilon=0.05) == approx(737.7758908227872, rel=1e-12)


def test_delta_is_a_probability():
    with pytest.raises(CoursewareError, match="between 0 and 1"):
        sampling_margin(N_s=5, delta=1.95)
