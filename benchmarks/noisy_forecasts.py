"""2,000 noisy forecasts at once against the same runs one by one. Target: 20 times faster.

Run with ``python benchmarks/noisy_forecasts.py``. Times are CPU seconds, the best of three. The second
case makes every day noisy, so that the runs share no past and stepping them together is the only gain.
"""

import sys
import time

import numpy as np

from courseware.data.bundled import state_deaths
from courseware.fitting.oscillators import FIRST_DAY, LAST_DAY, fit_oscillators
from courseware.models.noisy_forecasts import noisy_forecasts
from courseware.models.oscillators import reproduction_number
from courseware.models.six_compartments import Community, six_compartments

TARGET, RUNS, DAYS, A = 20, 2000, 473, 0.1
MARCH_1 = 380


def at_once(R_t, community, t_noise, draws):
    return noisy_forecasts(R_t, community, t_noise=t_noise, A=A, draws=draws).D[-1]


def one_by_one(R_t, community, t_noise, draws):
    noises = (np.concatenate([np.zeros(t_noise), A * (run - 0.5)]) for run in draws.T)
    return np.array([six_compartments(R_t + noise, community).D[-1] for noise in noises])


def timed(method, *arguments):
    seconds = []
    for _ in range(3):
        started = time.process_time()
        deaths = method(*arguments)
        seconds.append(time.process_time() - started)
    return min(seconds), deaths


def main():
    michigan = fit_oscillators(state_deaths()["Michigan"].between(FIRST_DAY, LAST_DAY)).parameters
    R_t, community = reproduction_number(np.arange(DAYS), michigan), Community.from_parameters(michigan)
    ratios = []
    for t_noise in (MARCH_1, 0):
        case = (R_t, community, t_noise, np.random.default_rng(0).random((DAYS - t_noise, RUNS)))
        (fast, deaths), (slow, expected) = timed(at_once, *case), timed(one_by_one, *case)
        np.testing.assert_allclose(deaths, expected, rtol=1e-10)
        ratios.append(slow / fast)
        print(
            f"noise from day {t_noise:3}: {fast:.4f} s at once, {slow:.2f} s one by one, "
            f"{ratios[-1]:.0f} times faster (target {TARGET})"
        )
    return min(ratios) >= TARGET


if __name__ == "__main__":
    sys.exit(not main())
