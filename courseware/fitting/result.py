"""What every fit returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from courseware.data.series import Series

if TYPE_CHECKING:
    import pandas as pd

__all__ = ["FitResult"]


@dataclass(frozen=True)
class FitResult:
    """A model fitted to reported counts.

    Attributes
    ----------
    parameters
        Every parameter, fitted or held, named as in the sheets.
    dates, observed, fitted
        The days that were compared, and the two curves on those days. ``observed`` may be smoothed: see `reported`.
        For an undated series the dates are stand-ins: show `labels`.
    quantity
        What the curves count, with its unit, such as "cases per day".
    standard_errors, correlations
        For the fitted parameters, where the fit estimates them; the matrix follows the order of the errors.
    notes
        Sentences that a reader needs in order to understand the fit.
    warnings
        Those of the notes that say the fit is poor, or that a parameter is at its limit or not pinned down.
    series
        The counts that were fitted, from day 0.
    """

    parameters: Mapping[str, float]
    dates: list[date]
    observed: NDArray[np.float64]
    fitted: NDArray[np.float64]
    quantity: str
    standard_errors: Mapping[str, float] = field(default_factory=dict)
    correlations: NDArray[np.float64] | None = None
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    series: Series | None = field(default=None, repr=False)

    @property
    def labels(self) -> list[date] | list[int]:
        """The `dates`, or the numbers that an undated series has for them."""
        return self.series.labels[-len(self.dates) :] if self.series else self.dates

    @property
    def counts(self) -> NDArray[np.float64]:
        """The counts on those days before any smoothing; running totals, if the fit is to those."""
        if not self.series:
            return self.observed
        values = self.series.values
        return (values.cumsum() if self.quantity.startswith("cumulative") else values)[-len(self.dates) :]

    @property
    def reported(self) -> NDArray[np.float64]:
        """The `counts`, with NaN for each that was spread or filled in."""
        given = self.series.reported[-len(self.dates) :] if self.series else True
        return np.where(given, self.counts, np.nan)

    @property
    def sum_of_squares(self) -> float:
        return float(np.sum((self.observed - self.fitted) ** 2))

    @property
    def r_squared(self) -> float:
        spread = float(np.sum((self.observed - self.observed.mean()) ** 2))
        return 1 - self.sum_of_squares / spread if spread else float("nan")

    def to_frame(self) -> "pd.DataFrame":
        """``reported``, ``observed``, ``fitted`` and ``residual``, indexed by date or by the series' own numbers."""
        import pandas as pd

        if self.series:
            index = self.series.to_frame().index[-len(self.dates) :]
        else:
            index = pd.Index(np.array(self.dates, "datetime64[s]"), name="date")
        curves = {"reported": self.reported, "observed": self.observed, "fitted": self.fitted}
        return pd.DataFrame(curves | {"residual": self.observed - self.fitted}, index)

    def to_dict(self) -> dict[str, Any]:
        """The fields of ``courseware fit --json``. A number that is not finite becomes None."""
        return {
            "parameters": {name: _finite(value) for name, value in self.parameters.items()},
            "sum_of_squares": _finite(self.sum_of_squares),
            "r_squared": _finite(self.r_squared),
            "dates": [label.isoformat() if isinstance(label, date) else label for label in self.labels],
            "reported": [_finite(value) for value in self.reported],
            "observed": [_finite(value) for value in self.observed],
            "fitted": [_finite(value) for value in self.fitted],
            "quantity": self.quantity,
            "standard_errors": {name: _finite(value) for name, value in self.standard_errors.items()},
            "correlations": None
            if self.correlations is None
            else [[_finite(value) for value in row] for row in self.correlations],
            "notes": list(self.notes),
            "warnings": list(self.warnings),
        }


def _finite(value: float) -> float | None:
    return float(value) if np.isfinite(value) else None
