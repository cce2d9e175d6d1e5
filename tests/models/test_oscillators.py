import numpy as np
import pytest
from scipy.integrate import solve_ivp

from courseware.errors import CoursewareError
from courseware.models.oscillators import oscillator, oscillator_epidemic, reproduction_number

TWO = {"R_star": 1.181, "w_1": 0.503, "gamma_1": 0.00884, "omega_1": 0.05017}
TWO |= {"gamma_2": 0.01003, "omega_2": 0.02816}
T = np.arange(400.0)


def integrated(gamma, omega):
    def motion(_, y):
        return y[1], -2 * gamma * y[1] - (omega**2 + gamma**2) * y[0]

    return solve_ivp(motion, (0, T[-1]), (1, 0), "DOP853", t_eval=T, rtol=1e-12, atol=1e-13).y[0]


@pytest.mark.parametrize(("gamma", "omega"), [(0.01, 0.05), (0, 0.1), (0.08, 0.01), (0.03, 0)])
def test_the_closed_form_agrees_with_numerical_integration(gamma, omega):
    np.testing.assert_allclose(oscillator(T, gamma=gamma, omega=omega), integrated(gamma, omega), atol=1e-9)


@pytest.mark.parametrize("extra", [{}, {"w_2": 0.497}, {"R_0": 2.5}])
def test_R_is_the_weighted_sum(extra):
    swing = 0.503 * integrated(0.00884, 0.05017) + 0.497 * integrated(0.01003, 0.02816)
    expected = 1.181 + (extra.get("R_0", 3) - 1.181) * swing
    np.testing.assert_allclose(reproduction_number(T, TWO | extra), expected, atol=1e-8)


def test_michigans_parameters_give_the_reference_forecast():
    table = oscillator_epidemic(TWO | {"N": 9.987e6, "I_0": 0.43, "v_0": 5e4}, steps=472)
    assert table.D[-1] == pytest.approx(17_294, rel=0.005)


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        (TWO | {"w_2": 0.6}, "add up to 1.103"),
        (TWO | {"w_1": 1.5}, "add up to 1.5"),
        (TWO | {"gamma_1": -1}, "gamma_1 must be zero or more"),
        (TWO | {"w_2": 0.2, "gamma_3": 0.1}, "lack omega_3"),
        (TWO, "lack N"),
    ],
)
def test_bad_parameters_are_refused(parameters, message):
    with pytest.raises(CoursewareError, match=message):
        oscillator_epidemic(parameters, steps=10)
