"""Daily SIR stripped down for a search: its path, and the exact slopes of its infection rate.

A search tries thousands of parameter sets, some absurd, so nothing here is checked or refused. The curve
that a fit reports comes from `courseware.models.transitions`.
"""

from dataclasses import dataclass

import numpy as np

from courseware.models.sir import Array

__all__: list[str] = []


@dataclass(frozen=True)
class Trajectory:
    """For days 1, 2, ...: the rate constant, and the day before's ``N_i`` and susceptible fraction ``s``."""

    k: Array
    N_i: Array
    s: Array
    N: float
    tau_i: float

    @property
    def R_i(self) -> Array:
        return self.k * self.N_i * self.s

    def slopes(self, dk: Array) -> Array:
        """The change in ``R_i`` for each column of changes in ``k``, and in a last column for ``ln N_0``.

        Differentiating the update rules gives a linear recurrence in the changes of ``N_i`` and ``N_s``.
        With the two interleaved day by day, that is one banded triangular system.
        """
        from scipy.linalg.lapack import dtbtrs

        by_N_i, by_N_s = self.k * self.s, self.k * self.N_i / self.N
        direct = np.zeros((len(dk), dk.shape[1] + 1))
        direct[:, :-1] = (self.N_i * self.s)[:, np.newaxis] * dk
        bands = np.zeros((4, 2 * len(dk)))
        bands[2, 0::2], bands[3, 0::2] = 1 / self.tau_i - 1 - by_N_i, by_N_i
        bands[1, 1::2], bands[2, 1::2] = -by_N_s, by_N_s - 1
        sources = np.zeros((2 * len(dk), direct.shape[1]), order="F")
        sources[:2, -1] = self.N_i[0], -self.N_i[0]
        sources[2::2], sources[3::2] = direct[:-1], -direct[:-1]
        changes = dtbtrs(bands, sources, uplo="L", diag="U")[0]
        return direct + by_N_i[:, np.newaxis] * changes[0::2] + by_N_s[:, np.newaxis] * changes[1::2]


def run(k: Array, *, N: float, tau_i: float, N_0: float) -> Trajectory:
    """The epidemic that these daily rate constants produce."""
    N_i, s, staying = N_0, 1 - N_0 / N, 1 - 1 / tau_i
    infectious, susceptible = [], []
    for k_new in k.tolist():
        infectious.append(N_i)
        susceptible.append(s)
        R_i = k_new * N_i * s
        N_i = staying * N_i + R_i
        s -= R_i / N
    return Trajectory(k, np.array(infectious), np.array(susceptible), N, tau_i)


def work_back(R_i: Array, *, N: float, tau_i: float, N_0: float) -> Trajectory:
    """The epidemic that produces exactly these daily infections: the reverse of `run`."""
    infectious = [N_0]
    for new in R_i[:-1].tolist():
        infectious.append((1 - 1 / tau_i) * infectious[-1] + new)
    N_i = np.array(infectious)
    s = np.maximum(1 - (N_0 + np.cumsum(R_i) - R_i) / N, 0.01)
    return Trajectory(R_i / (N_i * s), N_i, s, N, tau_i)
