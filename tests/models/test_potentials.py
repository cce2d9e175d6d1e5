import numpy as np
import pytest
from pytest import approx

from courseware.errors import CoursewareError
from courseware.models import potentials
from courseware.models.potentials import final_size, roll, sir_potential, sis_potential, sis_susceptible
from courseware.models.stretch import outbreak

FINAL_SIZES = {
    0.1: 4.542055534648269e-05,
    0.111: 0.00012243797727342333,
    0.2: 0.006977153651144739,
    0.3: 0.04088225609621395,
    0.4: 0.10735524639079091,
    0.5: 0.20318786997998,
    0.556: 0.26811466754856644,
    0.7: 0.4669964222184191,
    0.8: 0.6286297964969462,
    0.9: 0.8068998328558032,
    0: 0,
    1: 1,
    2: 1,
}


@pytest.mark.parametrize(("beta", "spared"), FINAL_SIZES.items())
def test_final_size_meets_reference_values(beta, spared):
    assert final_size(beta) == approx(spared, rel=1e-12, abs=0)


def test_the_power_law_is_rough():
    errors = [abs(potentials.final_size_power_law(b) - final_size(b)) for b in np.arange(0, 1.2, 0.01)]
    assert max(errors) == approx(0.0585, abs=1e-4)


def test_potentials_meet_reference_values():
    U = sir_potential(0.556).U
    assert U(0.5) == approx(0.0004096042844171366, rel=1e-11, abs=0)
    assert U(final_size(0.556)) == approx(-0.006779822648859551, rel=1e-11, abs=0)
    assert U(0.0) == 0
    assert sis_potential(0.556).U(0.5) == approx(-0.12516666666666668, rel=1e-11)
    assert sis_susceptible(15, beta=0.556, tau_0=1, f_0=0.001) == approx(0.7167550564767503, rel=1e-12)


@pytest.mark.parametrize(
    "potential",
    [sir_potential(0.4), sir_potential(0.4, 0.9), sis_potential(0.3), potentials.double_well(0.01)],
)
def test_the_force_points_downhill(potential):
    s = np.linspace(0.01, 0.99, 50)
    assert potential.force(s) == approx((potential.U(s - 1e-6) - potential.U(s + 1e-6)) / 2e-6, abs=1e-8)


def test_the_ball_follows_sir_only_in_the_potential_of_its_own_start():
    t = np.linspace(0, 60, 200)
    s = outbreak(t, beta=0.556, tau_0=1, f_0=0.001).s
    assert roll(sir_potential(0.556, 0.999), t, tau_0=1, s_0=0.999) == approx(s, abs=1e-8)
    assert abs(roll(sir_potential(0.556), t, tau_0=1, s_0=0.999) - s).max() == approx(0.13, abs=0.005)


@pytest.mark.parametrize("beta", [0, 0.556, 1 - 1e-13, 1, 3])
def test_the_closed_form_solves_sis(beta):
    t = [0, 5, 50, 2000]
    ball = roll(sis_potential(beta), t, tau_0=2, s_0=0.95)
    assert sis_susceptible(t, beta=beta, tau_0=2, f_0=0.05) == approx(ball, abs=1e-8)


def test_noise_is_half_the_square_of_the_drifts_response_to_a_rate():
    s = np.linspace(0, 1, 11)
    by_recovery = sir_potential(1).force(s) - sir_potential(0).force(s)
    assert potentials.recovery_noise(0.1)(s) == approx((0.1 * by_recovery) ** 2 / 2)
    assert potentials.infection_noise(0.1)(s) == approx((0.1 * sis_potential(0).force(s)) ** 2 / 2)


def test_a_start_that_is_no_fraction_is_refused():
    with pytest.raises(CoursewareError, match="between 0 and 1"):
        sir_potential(0.5, s_0=999)
