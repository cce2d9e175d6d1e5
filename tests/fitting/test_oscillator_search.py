import numpy as np
import pytest

from courseware.fitting.search.oscillators import Unknowns, death_slopes
from courseware.models.oscillators import oscillator_epidemic

POINT = {"I_0": 2, "R_star": 1.2, "w_1": 0.5, "w_2": 0.3, "w_3": 0.2}
POINT |= {
    "gamma_1": 0.01,
    "omega_1": 0.05,
    "gamma_2": 0.02,
    "omega_2": 0.03,
    "gamma_3": 0.005,
    "omega_3": 0.07,
}


@pytest.mark.parametrize(
    "held",
    [
        pytest.param({}, id="all free"),
        pytest.param({"w_2": 0.3, "I_0": 1, "omega_1": 0}, id="some held"),
        pytest.param({"R_star": 0.5, "gamma_1": 0}, id="R below zero"),
        pytest.param({"v_0": 1e5, "t_v": 20, "f_v": 1}, id="nobody left susceptible"),
    ],
)
def test_the_derivatives_agree_with_finite_differences(held):
    unknowns = Unknowns(3, {"N": 1e6, "R_0": 3, "v_0": 5e3, "t_v": 100, **held})
    x = unknowns.vector(POINT)

    def table(x):
        return oscillator_epidemic(unknowns.parameters(x), steps=250)

    for slope, step in zip(death_slopes(unknowns, x, table(x)).T, 1e-7 * np.eye(len(x)), strict=True):
        expected = (table(x + step).D - table(x - step).D) / 2e-7
        np.testing.assert_allclose(slope, expected, atol=1e-5 * np.abs(expected).max())


def test_parameters_survive_the_round_trip():
    unknowns = Unknowns(3, {"N": 1e6})
    assert unknowns.parameters(unknowns.vector(POINT)) == pytest.approx({"N": 1e6, **POINT})
