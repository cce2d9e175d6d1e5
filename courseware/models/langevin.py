"""Many noisy balls in one potential: ``ds = force / tau_0 * dt + sqrt(2 D) dW``, between walls at 0 and 1."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from courseware.errors import CoursewareError
from courseware.models.columns import Columns
from courseware.models.limits import require_not_negative, require_positive, require_steps
from courseware.models.potentials import Curve, Potential

__all__ = ["Ensemble", "langevin"]

Array = NDArray[np.float64]


@dataclass(frozen=True)
class Ensemble(Columns):
    """Times, and the positions ``s`` with one row per time and one column per path."""

    t: Array
    s: Array

    @property
    def mean(self) -> Array:
        return self.s.mean(axis=1)

    @property
    def spread(self) -> Array:
        """The standard deviation at each time."""
        return self.s.std(axis=1)


def langevin(
    potential: Potential,
    *,
    tau_0: float,
    D: float | Curve,
    s_0: ArrayLike,
    sigma_0: float = 0.0,
    dt: float = 0.1,
    steps: int,
    paths: int = 1000,
    every: int = 1,
    stratonovich: bool = False,
    seed: int = 0,
) -> Ensemble:
    """Random paths; the same seed gives the same paths.

    Parameters
    ----------
    D
        The diffusion constant, per day: a number, or a function of ``s``.
    s_0, sigma_0
        The start, shared or one for each path, and the standard deviation of a Gaussian error in it.
    every
        Keep one row in so many steps, to save memory.
    stratonovich
        Judge the noise in the middle of each step (Heun), not at its start (Itô, by Euler-Maruyama).

    Examples
    --------
    >>> from courseware.models.potentials import sis_potential
    >>> runs = langevin(sis_potential(0.4), tau_0=10, D=1e-5, s_0=0.9, dt=1, steps=300)
    >>> round(float(runs.mean[-1]), 2)
    0.4
    """
    require_positive(tau_0=tau_0, paths=paths, every=every)
    require_not_negative(sigma_0=sigma_0)
    require_steps(dt, steps)
    start = np.asarray(s_0, dtype=float)
    if start.shape not in ((), (paths,)) or not ((start >= 0) & (start <= 1)).all():
        raise CoursewareError(f"s_0 must be one fraction between 0 and 1, or {paths} of them.")
    if not callable(D):
        require_not_negative(D=D)

    def move(s: Array, dW: Array) -> Array:
        return potential.force(s) / tau_0 * dt + np.sqrt(2 * (D(s) if callable(D) else D)) * dW

    random = np.random.default_rng(seed)
    s = _reflect(start + sigma_0 * random.standard_normal(paths))
    rows = [s]
    for n in range(1, steps + 1):
        dW = math.sqrt(dt) * random.standard_normal(paths)
        ds = move(s, dW)
        if stratonovich:
            ds = (ds + move(_reflect(s + ds), dW)) / 2
        s = _reflect(s + ds)
        if n % every == 0:
            rows.append(s)
    return Ensemble(np.arange(len(rows), dtype=float) * every * dt, np.array(rows))


def _reflect(s: Array) -> Array:
    """Fold the line into [0, 1], as two mirrors would."""
    return np.abs(s - 2 * np.rint(s / 2))
