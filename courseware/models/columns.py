"""What the models' tables share."""

from typing import TYPE_CHECKING

import numpy as np

if TYPE_CHECKING:
    import pandas as pd

__all__: list[str] = []


class Columns:
    """A table whose fields are arrays with a row for each time ``t``."""

    def to_frame(self) -> "pd.DataFrame":
        """The table, indexed by ``t``. A field with a column for each run or cell gives ``D_0``, ``D_1``..."""
        import pandas as pd

        columns = {}
        for name, values in self._over_time().items():
            if np.ndim(values) == 1:
                columns[name] = values
            else:
                columns |= {f"{name}_{n}": column for n, column in enumerate(values.T)}
        return pd.DataFrame(columns).set_index("t")

    def _over_time(self) -> dict[str, np.ndarray]:
        return vars(self)
