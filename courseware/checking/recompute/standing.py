"""The workbook as it stands: what its cells hold at the student's own inputs."""

from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property

import numpy as np

from courseware.checking.locate.items import Item, as_numbers
from courseware.checking.locate.work import Work
from courseware.checking.recompute.jobs import whole_job
from courseware.sheets.addresses import Address, Fault, Value
from courseware.sheets.engines import formualizer, ironcalc
from courseware.sheets.engines.job import EngineError
from courseware.sheets.engines.vectorised import Array

__all__: list[str] = []


class Standing:
    """Recomputing the whole workbook costs more than the rest of a check, so it is done only on demand."""

    def __init__(self, work: Work, also: Sequence[Address] = ()) -> None:
        self.work, self._also = work, also

    @cached_property
    def recomputed(self) -> dict[Address, Value] | None:
        """What every formula gives, or None if no engine can tell."""
        job = whole_job(self.work, self._also)
        for engine in (formualizer, ironcalc):
            with suppress(EngineError):
                return dict(zip(job.outputs, engine.recalculate(job)[0], strict=True))
        return None

    def value(self, address: Address) -> Value:
        """A constant, or what a formula gives. Where the engines fail, the saved value stands in."""
        saved = self.work.value(address)
        if not self.work.typed(address):
            return saved
        found = (self.recomputed or {}).get(address, saved)
        return saved if isinstance(found, Fault) and isinstance(saved, float) else found

    def numbers(self, item: Item, *, trust_saved: bool) -> Array:
        """An item as the student sees it."""
        unsaved = (item.addresses[index] for index in np.flatnonzero(np.isnan(item.saved)) if item.patterns[index])
        if trust_saved and all(self.work.value(address) is not None for address in unsaved):
            return item.saved
        return as_numbers([list(map(self.value, item.addresses))])[0]
