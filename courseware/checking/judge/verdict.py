"""What is known of each cell of an item: right, wrong, or neither."""

from dataclasses import dataclass

import numpy as np

from courseware.checking.recompute.bench import Flags
from courseware.sheets.engines.job import Engine
from courseware.sheets.engines.vectorised import Array

__all__: list[str] = []


@dataclass
class Verdict:
    """``numbers`` and ``right`` are by trial and cell. A cell that fails is wrong only if that ``is_certain``.

    Attributes
    ----------
    typed
        The cells that hold no formula, or one that only repeats typed numbers.
    doubt
        The kind of finding for the cells that fail and are not certain.
    is_allowed_for
        The formulas fail alone, and are right together with a wrong column that feeds them.
    """

    numbers: Array
    right: Flags
    is_certain: Flags
    is_computed: Flags
    typed: Flags
    engine: Engine | None
    doubt: str = "not_computed"
    is_allowed_for: bool = False

    @property
    def fails(self) -> Flags:
        return np.asarray(~self.right.all(axis=0))

    @property
    def wrong_at(self) -> int | None:
        """A cell that is wrong decides its column, whatever else is unknown."""
        return first(self.typed | (self.fails & self.is_certain))

    @property
    def doubt_at(self) -> int | None:
        return first(self.fails) if self.wrong_at is None else None


def first(flags: Flags) -> int | None:
    return int(np.argmax(flags)) if flags.any() else None
