import numpy as np
import pytest

from courseware import CoursewareError
from courseware.data.bundled import state_deaths
from courseware.fitting.scale import (
    early_growth,
    first_wave,
    most_parameters,
    outbreak,
    shows_outbreak,
    smoothing,
    wave_count,
)
from tests.support.outbreaks import FLU, bells, dated, ebola, measles, noisy


@pytest.mark.parametrize("step", [1, 7])
@pytest.mark.parametrize("before", [(), (0,) * 40, (1, *(0,) * 20)])
def test_a_short_outbreak_is_found_among_zeros_and_stray_cases(step, before):
    series = dated((*before, *FLU, *(0,) * 30), step)
    assert early_growth(series).counts == FLU[:7]
    assert outbreak(series).counts == first_wave(series).counts == (*FLU, 0)
    assert (wave_count(series), smoothing(series)) == (1, 1)


@pytest.mark.parametrize("seed", range(10))
def test_noise_makes_no_waves_and_hides_none(seed):
    weekdays = np.resize([1.2, 1.2, 1.1, 1.1, 1.2, 0.7, 0.5], 300)
    two = dated(noisy(bells(300, (200, 70, 10), (80, 210, 14)) * weekdays, seed))
    few = dated(noisy(bells(90, (6, 45, 8)), seed))
    assert [wave_count(each) for each in (ebola(seed), measles(seed), two, few)] == [1, 5, 2, 1]
    assert [smoothing(each) for each in (ebola(seed), two)] == [1, 7]
    # These waves have half their height 1.76 time constants before the peak.
    assert (early_growth(two).end - two.start).days == pytest.approx(70 - 17.6, abs=4)
    assert (early_growth(ebola(seed)).end - ebola().start).days / 7 == pytest.approx(32 - 7.9, abs=2.5)
    assert 85 < (first_wave(measles(seed)).end - measles().start).days / 7 < 140


def test_michigans_deaths_show_their_three_waves():
    assert wave_count(state_deaths()["Michigan"]) == 3


def test_growth_ends_before_a_sudden_peak_and_runs_to_the_end_of_a_rise():
    assert early_growth(dated((0, 10, 25, 60, 140, 300, 200, 90), 7)).counts == (10, 25, 60, 140)
    assert early_growth(dated(FLU[:7])).counts == FLU[:7]


def test_a_series_that_opens_on_a_fall_grows_in_its_next_wave():
    assert early_growth(dated((*FLU[7:], *FLU))).counts[-5:] == FLU[2:7]


@pytest.mark.parametrize(
    ("counts", "cause"),
    [(FLU[7:], "never rise"), ((1, 2, 4), "never rise"), ((5,), "never rise"), ((0,) * 9, "no count is above zero")],
)
def test_no_growth_is_refused(counts, cause):
    with pytest.raises(CoursewareError, match=cause):
        early_growth(dated(counts))


def test_zeros_bear_nothing():
    assert [most_parameters(dated(counts)) for counts in (FLU, (1, 2, 4), (0,) * 50)] == [9, 2, 0]
    assert most_parameters(dated((*(0,) * 50, 3, 9, 2, *(0,) * 50))) == 3


def test_a_silence_in_the_middle_of_a_rise_does_not_hide_its_start():
    counts = bells(200, (80, 120, 20)).round()
    counts[90:99] = 0
    assert outbreak(dated(counts)).values.sum() == counts.sum()


def test_outbreaks_are_told_from_noise():
    def share(means, spread):
        return np.mean([shows_outbreak(dated(noisy(means, seed, spread))) for seed in range(50)])

    assert max(share(np.full(days, level), 0.1) for days in (14, 60) for level in (0.3, 6, 500)) <= 0.1
    assert min(share(bells(14, (30, 7, 1)), 0.1), share(bells(40, (200, 20, 4)), 0.8)) >= 0.9


def test_an_epidemic_is_cut_from_years_of_endemic_cases():
    series = dated(noisy(20 + bells(400, (800, 200, 4))), step=7)
    wave, rise = first_wave(series), early_growth(series)
    assert series.dates[150] < wave.start == rise.start < series.dates[185]
    assert series.dates[215] < wave.end < series.dates[250]
