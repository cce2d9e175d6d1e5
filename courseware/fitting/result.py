"""What every fit returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import Any

import numpy as np
from numpy.typing import NDArray

__all__ = ["FitResult"]


@dataclass(frozen=True)
class FitResult:
    """A model fitted to reported counts.

    Attributes
    ----------
    parameters
        Every parameter, fitted or held, named as in the sheets.
    dates, observed, fitted
        The days that were compared, and the two curves on those days.
    quantity
        What the curves count, with its unit, such as "cases per day".
    standard_errors, correlations
        For the fitted parameters, where the fit estimates them; the matrix follows the order of the errors.
    notes
        Sentences that a reader needs in order to understand the fit.
    """

    parameters: Mapping[str, float]
    dates: list[date]
    observed: NDArray[np.float64]
    fitted: NDArray[np.float64]
    quantity: str
    standard_errors: Mapping[str, float] = field(default_factory=dict)
    correlations: NDArray[np.float64] | None = None
    notes: tuple[str, ...] = ()

    @property
    def sum_of_squares(self) -> float:
        return float(np.sum((self.observed - self.fitted) ** 2))

    @property
    def r_squared(self) -> float:
        spread = float(np.sum((self.observed - self.observed.mean()) ** 2))
        return 1 - self.sum_of_squares / spread if spread else float("nan")

    def to_dict(self) -> dict[str, Any]:
        """The fields of ``courseware fit --json``. A number that is not finite becomes None."""
        return {
            "parameters": {name: _finite(value) for name, value in self.parameters.items()},
            "sum_of_squares": _finite(self.sum_of_squares),
            "r_squared": _finite(self.r_squared),
            "dates": [day.isoformat() for day in self.dates],
            "observed": [_finite(value) for value in self.observed],
            "fitted": [_finite(value) for value in self.fitted],
            "quantity": self.quantity,
            "standard_errors": {name: _finite(value) for name, value in self.standard_errors.items()},
            "correlations": None
            if self.correlations is None
            else [[_finite(value) for value in row] for row in self.correlations],
            "notes": list(self.notes),
        }


def _finite(value: float) -> float | None:
    return float(value) if np.isfinite(value) else None
