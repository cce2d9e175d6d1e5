from datetime import date

import numpy as np
import pytest

from courseware.data import bundled
from courseware.data.series import Series
from courseware.errors import CoursewareError


def test_us_cases_match_the_published_totals():
    cases = bundled.us_cases()
    assert cases.between(date(2020, 2, 26), date(2020, 9, 25)).values.sum() == 6_997_437
    week = cases.between(date(2020, 11, 23), date(2020, 11, 29)).values
    assert week.sum() == pytest.approx(1_175_780)
    assert np.ptp(week) == 0
    assert "seventh" in cases.note


def test_deaths_match_the_published_totals():
    deaths = bundled.state_deaths()
    assert deaths["Michigan"].end == date(2021, 5, 31)
    assert deaths["Michigan"].values.sum() == 20_376
    assert deaths["Michigan"].population == 9_986_857
    assert sum(series.values.sum() for series in deaths.values()) == 591_892


def test_italys_deaths_match_the_published_totals():
    italy = bundled.italy_deaths()
    totals = dict(zip(italy.dates, italy.values.cumsum(), strict=True))
    days = date(2020, 2, 20), date(2020, 2, 21), date(2020, 12, 31), italy.end
    assert [totals[day] for day in days] == [0, 1, 74_159, 93_577]
    assert italy.population == pytest.approx(60e6, rel=0.01)


def test_a_window_outside_the_series_names_the_days_it_lacks():
    series = Series("Here", "cases", date(2020, 3, 1), (1.0, 2.0, 3.0))
    with pytest.raises(CoursewareError, match="lack 2020-02-28 to 2020-02-29 and 2020-03-04 to 2020-03-09"):
        series.between(date(2020, 2, 28), date(2020, 3, 9))


def test_a_series_survives_storage():
    cases = bundled.us_cases()
    assert Series.from_dict(cases.to_dict()) == cases
