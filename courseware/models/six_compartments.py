"""Six compartments driven by a reproduction number that changes daily, row for row as in a spreadsheet.

Row ``n`` is day ``t = n``. Every right-hand side, ``R_t`` and ``t`` included, is read from the old row::

    infections   = max(R_t, 0) * (p_s + p_ir) * I * S / N
    vaccinations = min(v_0 * (1 - exp(-max(t - t_v, 0) / tau_v)), f_v * N - V, S - infections)
    deaths       = p_d * SS
    I   = I + infections - (p_s + p_ir) * I
    SS  = SS + p_s * I - (p_r + p_d) * SS
    Rec = Rec + p_ir * I + p_r * SS
    D   = D + deaths
    V   = V + vaccinations
    S   = S - infections - vaccinations

The model is that of Ginzburg et al., with the infection term corrected: as they print it, an epidemic
that is meant to start at R = 3 never grows.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, fields, replace
from datetime import date
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from courseware.errors import CoursewareError
from courseware.models.columns import Columns
from courseware.models.limits import require_day, require_not_negative, require_positive

__all__ = ["Community", "Compartments", "six_compartments", "vaccination_programme"]

Array = NDArray[np.float64]

VACCINATION_START = date(2020, 12, 30)
MICHIGAN_DOSES_PER_PERSON_PER_DAY = 50_000 / 9.987e6


@dataclass(frozen=True, kw_only=True)
class Community:
    """Everything that the model needs apart from the reproduction number.

    Attributes
    ----------
    N, I_0
        The population, and the number infectious on day 0, which may be a fraction.
    p_s, p_ir
        The shares of the infectious who, each day, fall seriously sick or recover.
    p_r, p_d
        The shares of the seriously sick who, each day, recover or die.
    v_0, t_v, tau_v
        Vaccination rises from nothing on day ``t_v`` towards ``v_0`` people a day, with a time constant
        of ``tau_v`` days.
    f_v
        The share of the population at which vaccination stops.
    """

    N: float
    I_0: float
    p_s: float = 0.05
    p_ir: float = 0.2
    p_r: float = 0.05
    p_d: float = 0.002
    v_0: float = 0.0
    t_v: float = 319.0
    tau_v: float = 120.0
    f_v: float = 0.5

    def __post_init__(self) -> None:
        require_positive(N=self.N, tau_v=self.tau_v)
        require_not_negative(I_0=self.I_0, v_0=self.v_0, f_v=self.f_v)
        require_not_negative(p_s=self.p_s, p_ir=self.p_ir, p_r=self.p_r, p_d=self.p_d)
        if self.I_0 > self.N:
            raise CoursewareError(f"I_0 ({self.I_0:g}) cannot be more than the whole population N ({self.N:g}).")
        require_day(t_v=self.t_v)
        for name, share in {"p_s + p_ir": self.g, "p_r + p_d": self.p_r + self.p_d, "f_v": self.f_v}.items():
            if share > 1:
                raise CoursewareError(f"{name} is a share and cannot be more than 1, but it is {share:g}.")

    @classmethod
    def from_parameters(cls, parameters: Mapping[str, float]) -> "Community":
        """Pick the community out of a wider set of parameters, such as a fit's."""
        for name in ("N", "I_0"):
            if name not in parameters:
                raise CoursewareError(f"The parameters lack {name}; give it a value.")
        return cls(**{field.name: parameters[field.name] for field in fields(cls) if field.name in parameters})

    @property
    def g(self) -> float:
        """The share of the infectious who stop being so each day."""
        return self.p_s + self.p_ir

    @property
    def fatality_ratio(self) -> float:
        """The share of infections that end in death.

        >>> round(1 / Community(N=1000, I_0=1).fatality_ratio)
        130
        """
        return self.p_s / self.g * self.p_d / (self.p_r + self.p_d) if self.p_s and self.p_d else 0.0

    def resized(self, *, N: float, I_0: float) -> "Community":
        """A community of another size, with the same vaccinations per person."""
        return replace(self, N=N, I_0=I_0, v_0=self.v_0 * N / self.N)

    def doses(self, t: ArrayLike) -> Array:
        """The vaccinations on offer from day ``t`` to the next, before any cap."""
        return self.v_0 * (1 - np.exp(-np.maximum(np.asarray(t, dtype=float) - self.t_v, 0) / self.tau_v))


@dataclass(frozen=True)
class Compartments(Columns):
    """The columns of the table.

    The three daily flows lead into their row, so row 0 holds NaN for them. ``R_t`` is as it was given,
    even where negative. The boxes are susceptible, infectious, seriously sick, recovered, dead and
    vaccinated.
    """

    t: Array
    R_t: Array
    infections: Array
    vaccinations: Array
    deaths: Array
    S: Array
    I: Array
    SS: Array
    Rec: Array
    D: Array
    V: Array

    @property
    def ever_infected(self) -> Array:
        return self.I + self.SS + self.Rec + self.D


def vaccination_programme(N: float, day_0: date) -> dict[str, float]:
    """``v_0`` and ``t_v`` for Michigan's programme, scaled to ``N`` people and counted from ``day_0``.

    >>> vaccination_programme(9.987e6, date(2020, 2, 15))
    {'v_0': 50000.0, 't_v': 319.0}
    """
    return {"v_0": N * MICHIGAN_DOSES_PER_PERSON_PER_DAY, "t_v": float((VACCINATION_START - day_0).days)}


def six_compartments(R_t: ArrayLike, community: Community) -> Compartments:
    """The table for a reproduction number given day by day, with one row for each of its values.

    >>> table = six_compartments([3.0] * 100, Community(N=1e7, I_0=1))
    >>> int(table.I.argmax()), round(table.I.max())
    (41, 3299871)
    """
    R_t = daily_values(R_t)
    t = np.arange(len(R_t), dtype=float)
    boxes = (community.N - community.I_0, community.I_0, 0.0, 0.0, 0.0, 0.0)
    # Python's own floats step several times faster than NumPy's scalars.
    later = new_rows(community, boxes, np.maximum(R_t[:-1], 0).tolist(), community.doses(t[:-1]).tolist())
    return Compartments(t, R_t, *np.array([(math.nan, math.nan, math.nan, *boxes), *later]).T)


def daily_values(R_t: ArrayLike) -> Array:
    """The reproduction number as a column, or a refusal."""
    values = np.array(R_t, dtype=float)
    if values.ndim != 1 or not values.size or not np.isfinite(values).all():
        raise CoursewareError("R_t must be a list of finite numbers, one for each day from day 0 on.")
    return values


def new_rows(
    community: Community,
    boxes: Iterable[Any],
    R_t: Iterable[Any],
    doses: Iterable[float],
    smaller: Callable[[Any, Any], Any] = min,
) -> Iterator[tuple[Any, ...]]:
    """Each later row's flows and boxes. With `numpy.minimum` as ``smaller``, it steps many runs at once."""
    p_s, p_ir, p_r, p_d = community.p_s, community.p_ir, community.p_r, community.p_d
    N, g, V_max = community.N, community.g, community.f_v * community.N
    S, I, SS, Rec, D, V = boxes
    for R, offered in zip(R_t, doses, strict=True):
        # The cap at S binds only where a day's infections would outnumber the people left to infect.
        infections = smaller(R * (g / N) * I * S, S)
        S = S - infections
        vaccinations = smaller(smaller(offered, V_max - V), S) if offered else 0.0
        deaths = p_d * SS
        Rec = Rec + p_ir * I + p_r * SS
        SS = SS + p_s * I - (p_r + p_d) * SS
        I = I + infections - g * I
        D = D + deaths
        V = V + vaccinations
        S = S - vaccinations
        yield infections, vaccinations, deaths, S, I, SS, Rec, D, V
