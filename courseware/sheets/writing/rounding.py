"""Computed numbers without their last digits, which differ from one processor to another."""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

__all__: list[str] = []

_DIGITS = 10
_SMALLEST = 1e-5


def settled(values: ArrayLike, scale: float | None = None) -> NDArray[np.float64]:
    """The values to ten digits of ``scale``, by default the largest. All choices of layout are made from these.

    >>> settled([0.9999999999999998, 1.0000000000000002, 3e-17]).tolist()
    [1.0, 1.0, 0.0]
    """
    numbers = np.asarray(values, dtype=float)
    if scale is None:
        scale = np.abs(numbers[np.isfinite(numbers)]).max(initial=0)
    magnitude = math.floor(math.log10(float(f"{max(scale, _SMALLEST):.6g}")))
    decimals = _DIGITS - 1 - magnitude
    # Sums of counts often end in an exact half, which the first rounding restores. Adding 0.0 mends -0.0.
    return numbers.round(decimals + 2).round(decimals) + 0.0
