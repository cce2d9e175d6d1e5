"""The cell that a fit makes least, as a function of some inputs."""

from collections.abc import Callable, Iterator, Sequence
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from courseware.checking.locate.work import Work
from courseware.errors import CoursewareError
from courseware.sheets.addresses import Address
from courseware.sheets.engines.formualizer import recalculate
from courseware.sheets.engines.job import EngineError, Job
from courseware.sheets.reading.functions import ROAMING

__all__: list[str] = []

Array = NDArray[np.float64]
Misses = Callable[[Array], Array]


class Objective:
    """Only the cells that lead to ``cell`` are computed."""

    def __init__(self, work: Work, cell: Address, inputs: Sequence[Address]) -> None:
        self._sheets, self._inputs = list(work.saved.sheets), list(inputs)
        needed = _needed(work, cell, set(inputs))
        self.unused = [each for each in inputs if each not in needed]
        patterns = {each: work.pattern(each) for each in sorted(needed - set(inputs), key=_down_columns)}
        self._formulas = {each: pattern.text(*each[1:]) for each, pattern in patterns.items() if pattern}
        self._values = {each: work.value(each) for each, pattern in patterns.items() if not pattern}
        pattern = work.pattern(cell)
        self._outputs = [cell, *(work.precedents(cell, pattern) if pattern else [])]

    def table(self, points: Array) -> Array:
        """For each row of inputs: the objective, then the cells that its formula reads. NaN stands for no number."""
        job = Job(self._sheets, self._values, self._formulas, self._inputs, points.tolist(), self._outputs)
        try:
            rows = recalculate(job)
        except EngineError as error:
            raise CoursewareError(f"These formulas cannot be computed here ({error}); use Solver.") from error
        return np.array([[each if type(each) is float else np.nan for each in row] for row in rows])

    def misses(self, table: Array) -> Misses | None:
        """How to get from a `table` to numbers whose squares add up to the objective, if it is such a sum."""
        for way in self._ways():
            if np.allclose(np.sum(way(table) ** 2, axis=1), table[:, 0], rtol=1e-9, atol=0):
                return way
        return None

    def _ways(self) -> Iterator[Misses]:
        """SUMSQ of misses, SUM of squares, or SUMXMY2 of two columns."""
        yield lambda table: np.nan_to_num(table[:, 1:])
        yield lambda table: np.sqrt(np.abs(np.nan_to_num(table[:, 1:])))
        columns: dict[tuple[str, int], dict[int, int]] = {}
        for place, (sheet, row, column) in enumerate(self._outputs[1:], start=1):
            columns.setdefault((sheet, column), {})[row] = place
        for one, other in combinations([list(rows.values()) for rows in columns.values()], 2):
            if len(one) == len(other):
                yield _difference(one, other)


def _difference(one: list[int], other: list[int]) -> Misses:
    return lambda table: np.nan_to_num(table[:, one] - table[:, other])


def _down_columns(address: Address) -> tuple[str, int, int]:
    return address[0], address[2], address[1]


def _needed(work: Work, cell: Address, inputs: set[Address]) -> set[Address]:
    needed, waiting = {cell}, [cell]
    while waiting:
        address = waiting.pop()
        if address in inputs or not (pattern := work.pattern(address)):
            continue
        if pattern.functions & ROAMING:
            return {(name, *at) for name, page in work.saved.sheets.items() for at in [*page.values, *page.formulas]}
        found = set(work.precedents(address, pattern)) - needed
        needed |= found
        waiting += found
    return needed
