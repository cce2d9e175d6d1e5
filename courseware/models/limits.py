"""Refusing impossible parameters, in words that a student can act on."""

import math

from courseware.errors import CoursewareError

__all__: list[str] = []


def require_positive(**parameters: float) -> None:
    """Refuse any parameter that is not a finite number above zero."""
    for name, value in parameters.items():
        if not (math.isfinite(value) and value > 0):
            raise CoursewareError(f"{name} must be a number above zero, but it is {value:g}.")


def require_not_negative(**parameters: float) -> None:
    """Refuse any parameter that is negative or not finite."""
    for name, value in parameters.items():
        if not (math.isfinite(value) and value >= 0):
            raise CoursewareError(f"{name} must be zero or more, but it is {value:g}.")


def require_population(N: float, N_0: float) -> None:
    """Refuse a population that is empty or smaller than its first cases."""
    require_positive(N=N)
    require_not_negative(N_0=N_0)
    if N_0 > N:
        raise CoursewareError(f"N_0 ({N_0:g}) cannot be more than the whole population N ({N:g}).")


def require_steps(dt: float, steps: int) -> None:
    """Refuse a table with no time step or a negative length."""
    require_positive(dt=dt)
    require_not_negative(steps=steps)


def require_whole(least: int, /, **parameters: float) -> None:
    """Refuse any parameter that is not a whole number of at least ``least``."""
    for name, value in parameters.items():
        if not (math.isfinite(value) and value >= least and value == int(value)):
            raise CoursewareError(f"{name} must be a whole number, {least} or more, but it is {value:g}.")


def require_fraction(*, ends: bool = True, **parameters: float) -> None:
    """Refuse any parameter outside 0 to 1 or, without ``ends``, equal to either."""
    for name, value in parameters.items():
        if not (0 <= value <= 1 if ends else 0 < value < 1):
            raise CoursewareError(f"{name} is a fraction and must lie between 0 and 1, but it is {value:g}.")


def require_day(**parameters: float) -> None:
    """Refuse any parameter that is not finite. A day may come before day 0."""
    for name, value in parameters.items():
        if not math.isfinite(value):
            raise CoursewareError(f"{name} must be the number of a day, but it is {value:g}.")
