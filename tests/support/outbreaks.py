"""Invented outbreaks of many shapes, and SIR by SciPy."""

from datetime import date

import numpy as np
from scipy.integrate import solve_ivp

from courseware.data.series import Series, runs_of

FLU = (1, 2, 4, 8, 16, 32, 64, 90, 70, 40, 20, 9, 4, 2)


def dated(counts, step=1, kind="cases", start=date(2019, 5, 1), **more):
    return Series("Town", kind, start, tuple(map(float, counts)), step=step, **more)


def bells(length, *waves):
    """The sum of waves, each a height, a middle and a time constant."""
    return sum(height / np.cosh((np.arange(length) - middle) / (2 * width)) ** 2 for height, middle, width in waves)


def noisy(means, seed=0, spread=0.1):
    random = np.random.default_rng(seed)
    return random.poisson(means * random.lognormal(0, spread, len(means)))


def ebola(seed=0):
    return dated(noisy(bells(70, (500, 32, 4.5)), seed), 7, start=date(2014, 3, 2))


def measles(seed=0):
    waves = [(height, 60 + 104 * n, 5) for n, height in enumerate((900, 1500, 700, 1200, 1000))]
    return dated(noisy(15 + bells(520, *waves), seed), 7, start=date(1950, 1, 7))


def scipy_sir(length, step, kind, *, N, k_i, tau_i, N_0):
    """The number ill at each time, or the infections in the step that ends then."""

    def slopes(_, y):
        return [-k_i * y[0] * y[1] / N, k_i * y[0] * y[1] / N - y[1] / tau_i]

    t = np.arange(length) * step
    N_s, N_i = solve_ivp(slopes, (0, t[-1]), [N - N_0, N_0], t_eval=t, rtol=1e-10, atol=1e-10).y
    return dated(N_i if kind == "ill" else -np.diff(N_s, prepend=N), step, kind, population=N)


def on_weekdays(counts):
    """As a table with no rows at weekends gives them: Monday's count holds three days."""
    is_open = np.arange(len(counts)) % 7 < 5
    told = np.diff(np.maximum.accumulate(np.cumsum(counts) * is_open), prepend=0)
    return dated(told, filled=runs_of(~is_open))


def spread_between_reports(counts, every=4):
    """As running totals that are published every few days give them."""
    return dated(np.repeat(np.reshape(counts, (-1, every)).mean(axis=1), every), filled=((0, len(counts)),))
