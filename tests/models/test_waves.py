import numpy as np
import pytest
from pytest import approx

from courseware.errors import CoursewareError
from courseware.models import waves

SHUR = {"f_0": 1e-5, "tau_0": 4}
ONE = {"height_1": 100, "t_c_1": 50, "width_1": 5, "skew_1": 0.1}


def test_wave_meets_reference_values():
    expected = [2.49995000074999, 612.0179720859128, 33357.57385481495, 475.9631635754176]
    assert waves.pandemic_wave([0, 30, 80, 200], N_t=1e6, alpha=0.04, **SHUR) == approx(expected, rel=1e-12)


def test_peak_times_meet_reference_values():
    assert waves.approximate_peak_time(**SHUR) == approx(46.051701859880914, rel=1e-12)
    assert waves.approximate_peak_time(alpha=0.04, **SHUR) == approx(85.3626591524195, rel=1e-12)
    assert waves.peak_time(alpha=0.04, **SHUR) == approx(83.36471040051669, rel=1e-12)
    assert waves.stretch_from_peak(t_m=85.3626591524195, **SHUR) == approx(0.04, rel=1e-12)


@pytest.mark.parametrize("alpha", [-0.5, -0.01, 0, 0.02, 0.08, 0.1, 0.5])
def test_peak_time_is_the_highest_point(alpha):
    t = np.arange(-20, 500, 0.01)
    curve = waves.pandemic_wave(t, N_t=1, alpha=alpha, t_0=7, **SHUR)
    assert waves.peak_time(alpha=alpha, t_0=7, **SHUR) == approx(t[curve.argmax()], abs=0.01)


@pytest.mark.parametrize(("alpha", "pools"), [(0, 1.00), (0.02, 1.30), (0.06, 3.58), (0.08, 4.77)])
def test_a_stretched_wave_overdraws_its_pool(alpha, pools):
    area = np.trapezoid(waves.pandemic_wave(np.arange(1001), N_t=1, alpha=alpha, **SHUR))
    assert area == approx(pools, abs=0.005)


@pytest.mark.parametrize("alpha", [-0.02, 0, 0.06])
def test_four_parameters_draw_the_same_curve_whatever_f_0(alpha):
    t, five = np.arange(-200, 600), {"N_t": 1e6, "alpha": alpha, "t_0": 12, **SHUR}
    curve, four = waves.pandemic_wave(t, **five), waves.wave_parameters(**five)
    assert waves.wave(t, **four) == approx(curve, abs=1e-8)
    assert waves.pandemic_parameters(**four, f_0=1e-5) == approx(five)
    assert waves.pandemic_wave(t, **waves.pandemic_parameters(**four, f_0=0.01)) == approx(curve, abs=1e-8)


def test_a_wave_is_zero_where_its_time_constant_has_run_out():
    assert waves.wave([-1e6, 0, 30], height=1, t_c=50, width=5, skew=0.25).tolist() == [0, 0, 0]


def test_a_stretched_event_is_shurs_on_a_shifted_clock():
    t = np.arange(200.0)
    printed = 1 - 0.6 / (1 + np.exp((50 - t) / (2 + 0.04 * t)))
    assert waves.event(t, beta=0.6, t_beta=50, tau_beta=4, alpha_beta=0.04) == approx(printed)


@pytest.mark.parametrize("alpha_beta", [-0.5, 0.5])
def test_an_event_never_switches_back(alpha_beta):
    factor = waves.event(np.arange(100), beta=0.6, t_beta=50, tau_beta=4, alpha_beta=alpha_beta)
    assert (np.diff(factor) <= 0).all()


def test_waves_add_and_events_multiply():
    second = {"height_2": 40, "t_c_2": 90, "width_2": 8, "skew_2": 0}
    change = {"beta_1": -2, "t_beta_1": 70, "tau_beta_1": 3, "alpha_beta_1": 0.1}
    first_wave = 400 * 5 / 8 / (2 * np.cosh(30 / 8 / 2)) ** 2
    second_wave = 160 / (2 * np.cosh(10 / 8 / 2)) ** 2
    expected = (first_wave + second_wave) * (1 + 2 / (1 + np.exp(-10 / 4)))
    assert waves.combined_waves(80, ONE | second | change) == approx(expected)


def test_footprint_is_a_rotated_normal_distribution():
    from scipy.stats import multivariate_normal

    turn = np.array([[3**0.5, -1], [1, 3**0.5]]) / 2
    normal = multivariate_normal([1, -2], turn @ np.diag([9, 1]) @ turn.T)
    x, y = np.meshgrid(np.arange(-4, 5), np.arange(-4, 5))
    ours = waves.footprint(x, y, sigma_x=3, sigma_y=1, theta=30, x_0=1, y_0=-2)
    assert ours == approx(normal.pdf(np.dstack([x, y])) / normal.pdf([1, -2]))


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: waves.approximate_peak_time(alpha=0.1, **SHUR), "alpha below 0.0869"),
        (lambda: waves.pandemic_wave(0, N_t=1, f_0=1, tau_0=1), "between 0 and 1"),
        (lambda: waves.event(0, beta=1.5, t_beta=0, tau_beta=1), "at most 1"),
        (lambda: waves.combined_waves(0, {}), "no wave"),
        (lambda: waves.combined_waves(0, ONE | {"beta_1": 0.5}), "lack t_beta_1 and tau_beta_1"),
        (lambda: waves.pandemic_parameters(height=1, t_c=0, width=1, skew=-0.2, f_0=1e-5), "f_0 above"),
    ],
)
def test_impossible_parameters_are_refused(call, words):
    with pytest.raises(CoursewareError, match=words):
        call()
