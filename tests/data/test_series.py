"""What a series knows about itself, and tables as pandas frames."""

import json
from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from courseware.data.bundled import LAST_DAILY_REPORT, us_cases
from courseware.data.series import Series
from courseware.errors import CoursewareError
from courseware.models.fokker_planck import History
from courseware.models.sir import Growth

WEEKS = Series("Here", "cases", date(2019, 1, 5), (1.0, 2.0, 0.0, 8.0), step=7, filled=((2, 3),))


def test_a_window_takes_the_weeks_dated_within_it():
    part = WEEKS.between(date(2019, 1, 6), date(2019, 2, 1))
    assert (part.start, part.counts, part.reported.tolist()) == (date(2019, 1, 12), (2, 0, 8), [True, False, True])
    for first, last in [(date(2019, 1, 6), date(2019, 1, 8)), (WEEKS.start, date(2019, 2, 2))]:
        with pytest.raises(CoursewareError, match="lack"):
            WEEKS.between(first, last)


@pytest.mark.parametrize("series", [WEEKS, Series.numbered("Here", "ill", -1, (1.0, 2.0))])
def test_a_series_survives_json_and_is_not_taken_for_daily_counts(series):
    assert Series.from_dict(json.loads(json.dumps(series.to_dict()))) == series
    assert series.digest != replace(series, step=1, kind="cases").digest
    with pytest.raises(CoursewareError, match="needs new counts for each day"):
        series.require_daily("This")


def test_days_spread_from_a_week_are_not_reported():
    frame = us_cases().to_frame()
    assert frame.index[frame.reported].max().date() == LAST_DAILY_REPORT
    assert frame.cases.sum() == pytest.approx(sum(us_cases().counts))


def test_model_tables_as_frames():
    t = np.array([0.0, 1.0])
    assert Growth(t, t + 1, t + 2).to_frame().loc[1.0].to_dict() == {"R_i": 2, "N_i": 3}
    assert History(t, t + 5, np.array([[1, 0], [0.3, 0.7]])).to_frame().loc[1.0].to_dict() == {"p_0": 0.3, "p_1": 0.7}
