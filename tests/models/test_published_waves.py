import pytest
from pytest import approx

from courseware.errors import CoursewareError
from courseware.models.published_waves import published_cases


def test_the_united_states_meets_reference_values():
    expected = [22472.56752486065, 237499.44582213098, 660092.4175266663]
    assert published_cases([100, 320, 720], "United States") == approx(expected, rel=1e-12)


def test_the_missing_factor_makes_the_first_wave_five_times_too_high():
    assert published_cases(range(120), "United States").max() == approx(32_876, rel=1e-3)
    assert published_cases(range(120), "United States", as_printed=True).max() == approx(160_000, rel=1e-3)


def test_another_place_is_refused():
    with pytest.raises(CoursewareError, match="choose from United States, India"):
        published_cases(0, "France")
