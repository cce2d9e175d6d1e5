"""Refusing a fraction where runs, days or people are counted."""

import math

from courseware.errors import CoursewareError

__all__: list[str] = []


def require_whole(least: int, /, **parameters: float) -> None:
    """Refuse any parameter that is not a whole number of at least ``least``."""
    for name, value in parameters.items():
        if not (math.isfinite(value) and value >= least and value == int(value)):
            raise CoursewareError(f"{name} must be a whole number, {least} or more, but it is {value:g}.")
