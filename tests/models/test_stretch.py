import numpy as np
import pytest
from pytest import approx
from scipy.signal import find_peaks

from courseware.errors import CoursewareError
from courseware.models.potentials import final_size
from courseware.models.stretch import outbreak, outbreak_peak, pool_slope, stretched_clock, stretched_logistic

SHUR = {"N_t": 1e6, "f_0": 1e-5, "tau_0": 4, "alpha": 0.04}


def test_the_two_relatives_of_shurs_wave_meet_reference_values():
    t = [0, 30, 80, 200]
    slope = [2.49995000074999, 470.78305545070214, 18531.985474897196, 158.65438785847252]
    solution = [2.49995000074999, 1338.0516187497349, 5315.268728997618, 0.009835292571385974]
    assert pool_slope(t, **SHUR) == approx(slope, rel=1e-12)
    assert stretched_logistic(t, **SHUR) == approx(solution, rel=1e-12, abs=0)


@pytest.mark.parametrize(
    ("beta", "day", "peak", "spared"),
    [
        (0.111, 10.323491619212604, 0.6451080719156796, 0.00012231540422786256),
        (0.556, 14.48126281944808, 0.11819151467472794, 0.2675975563800844),
    ],
)
def test_sir_meets_reference_values(beta, day, peak, spared):
    assert outbreak_peak(beta=beta, tau_0=1, f_0=0.001) == approx((day, peak), rel=1e-8)
    assert outbreak([500], beta=beta, tau_0=1, f_0=0.001).s[0] == approx(spared, rel=1e-8)
    assert final_size(beta, s_0=0.999) == approx(spared, rel=1e-8)


def test_an_outbreak_that_only_shrinks_peaks_on_day_0():
    assert outbreak_peak(beta=1.2, tau_0=4, f_0=0.01) == approx((0, 0.01))


@pytest.mark.parametrize("alpha", [-0.01, 0, 0.05])
def test_stretching_the_rates_is_changing_the_clock(alpha):
    t, sir = np.arange(300), {"beta": 0.3, "tau_0": 4, "f_0": 0.001}
    plain = outbreak(stretched_clock(t, tau_0=4, alpha=alpha), **sir)
    assert outbreak(t, alpha=alpha, **sir).f == approx(plain.f, rel=1e-7)


def test_a_stretch_turns_the_tail_into_a_power_law():
    f = outbreak([1e7, 1e8], beta=0.556, tau_0=1, f_0=0.001, alpha=0.05).f
    assert np.log10(f[1] / f[0]) == approx(-5.77, abs=0.005)


def test_a_jump_makes_a_second_peak_only_if_immunity_wanes():
    t, jump = np.arange(0, 150, 0.1), {"beta": 0.2, "tau_0": 4, "f_0": 0.001, "jump": 0.5, "t_jump": 100}
    cases = 1000 * outbreak(t, waning=1 / 30, **jump).incidence
    peaks = find_peaks(cases)[0]
    assert t[peaks] == approx([33.6, 106.4], abs=0.1)
    assert cases[peaks] == approx([47.6, 19.5], abs=0.05)
    assert find_peaks(outbreak(t, **jump).incidence)[0].size == 1


@pytest.mark.parametrize(
    ("t", "change", "words"),
    [
        ([500], {"alpha": -0.01}, "nearer to zero"),
        ([2, 1], {}, "rising order"),
        ([], {}, "rising order"),
        ([1], {"f_0": 0}, "between 0 and 1"),
        ([1], {"jump": -2}, "zero or more"),
    ],
)
def test_impossible_outbreaks_are_refused(t, change, words):
    with pytest.raises(CoursewareError, match=words):
        outbreak(t, **{"beta": 0.2, "tau_0": 4, "f_0": 0.001} | change)
