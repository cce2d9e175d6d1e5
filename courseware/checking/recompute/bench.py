"""Recomputing a student's formulas: all together as they stand, or each alone on the reference's numbers.

Trying each formula alone is what makes marking fair. Every described cell is set to the reference
solution, and a copy of the student's formula, placed further right in its own row, reads from those. So
a formula is right or wrong by itself, even inside a feedback loop, and helper cells stay live.
"""

from collections import Counter
from collections.abc import Sequence
from datetime import date
from typing import Any

import numpy as np
from numpy.typing import NDArray

from courseware.checking.locate.work import Item, Work
from courseware.checking.recompute.trials import Trial
from courseware.sheets.addresses import Address, Fault, Value, serial
from courseware.sheets.description import Column
from courseware.sheets.engines.job import Engine, Job
from courseware.sheets.placement import Entry
from courseware.sheets.reading.patterns import Pattern

__all__: list[str] = []

Probe = tuple[Address, Pattern]
# Well above rounding error in one formula, and well below the effect of any mistake worth a mark.
RELATIVE_TOLERANCE = 1e-8


def as_it_stands(work: Work, engine: Engine, also: Sequence[Address] = ()) -> dict[Address, Value]:
    """The value of every described cell, and of those in ``also``, recomputed from the file's constants."""
    cells = {a: p for item in work.items for a, p in zip(item.addresses, item.patterns, strict=True)}
    cells |= {address: work.pattern(address) for address in [*work.parameters, *work.data, *also]}
    cells = work.helpers((address, pattern) for address, pattern in cells.items() if pattern) | cells
    values, formulas = _contents(work, cells)
    (computed,) = engine(Job(list(work.saved.sheets), values, formulas, [], [[]], list(formulas)))
    return values | dict(zip(formulas, computed, strict=True))


class Bench:
    """Tries formulas alone. ``trials`` holds, for each sheet by its saved name, equally many trials."""

    def __init__(self, work: Work, trials: dict[str, list[Trial]]) -> None:
        self.work = work
        self.expected = {
            item: np.array([item.expected(trial.solution) for trial in trials[item.home.saved.name]])
            for item in work.items
        }
        self._inputs = [*work.parameters, *(address for item in work.items for address in item.addresses), *work.data]
        data = [handed_out(*datum) for datum in work.data.values()]
        self._scenarios = [self._scenario(trials, number) + data for number in range(len(next(iter(trials.values()))))]

    def run(self, probes: Sequence[Probe], engine: Engine) -> list[list[Value]]:
        """What each formula gives in each trial."""
        # The last trial has the student's own inputs, which are usually those of the first.
        if self._scenarios[-1] == self._scenarios[0]:
            outputs = self._run(probes, engine, self._scenarios[:-1])
            return [*outputs, outputs[0]]
        return self._run(probes, engine, self._scenarios)

    def run_on_saved_values(self, probes: Sequence[Probe], engine: Engine) -> list[Value]:
        """What each formula gives from the values that the spreadsheet program saved around it."""
        saved: list[Value] = [None if isinstance(value := self.work.value(a), Fault) else value for a in self._inputs]
        return self._run(probes, engine, [saved])[0]

    def agrees(self, item: Item, outputs: list[list[Value]], cells: Any = slice(None)) -> NDArray[np.bool_]:
        """For each trial and each of the chosen cells, whether the output is the reference's number."""
        expected = self.expected[item]
        scale = np.abs(np.nan_to_num(expected, posinf=0, neginf=0)).max(axis=1, keepdims=True)
        return close(numbers(outputs), expected[:, cells], scale, RELATIVE_TOLERANCE) | ~np.isfinite(expected[:, cells])

    def _scenario(self, trials: dict[str, list[Trial]], number: int) -> list[Value]:
        values = [trials[sheet][number].values[symbol] for (sheet, _, _), symbol in self.work.parameters.items()]
        joined = np.concatenate([values, *(expected[number] for expected in self.expected.values())])
        return np.nan_to_num(joined, posinf=0, neginf=0).tolist()

    def _run(self, probes: Sequence[Probe], engine: Engine, scenarios: list[list[Value]]) -> list[list[Value]]:
        helpers = {a: p for a, p in self.work.helpers(probes).items() if a not in self.work.extra_rows}
        values, formulas = _contents(self.work, helpers)
        # Setting a cell is the engine's slowest step, so only those that are read are set, and data only once.
        read = self.work.mentioned([*probes, *((a, p) for a, p in helpers.items() if p)], self._inputs)
        varying = [place for place in read if self._inputs[place] not in self.work.data]
        values |= {self._inputs[place]: scenarios[0][place] for place in read if self._inputs[place] in self.work.data}
        inputs = [self._inputs[place] for place in varying]
        scenarios = [[scenario[place] for place in varying] for scenario in scenarios]
        spare = _first_spare_column(self.work, probes)
        used: Counter[int] = Counter()
        outputs = []
        for (sheet, row, column), pattern in probes:
            outputs.append((sheet, row, spare + used[row]))
            formulas[outputs[-1]] = pattern.text(row, column)
            used[row] += 1
        return engine(Job(list(self.work.saved.sheets), values, formulas, inputs, scenarios, outputs))


def _first_spare_column(work: Work, probes: Sequence[Probe]) -> int:
    """A column beyond the cells in use and beyond any that a formula mentions."""
    fills = {(pattern, column) for (_, _, column), pattern in probes}
    mentioned = [each.area(1, column)[1].stop for pattern, column in fills for each in pattern.references]
    return max([*mentioned, *(home.saved.size[1] for home in work.homes)]) + 2


def _contents(work: Work, cells: dict[Address, Pattern | None]) -> tuple[dict[Address, Value], dict[Address, str]]:
    values = {address: work.value(address) for address, pattern in cells.items() if not pattern}
    return values, {address: pattern.text(*address[1:]) for address, pattern in cells.items() if pattern}


def handed_out(column: Column, entry: Entry) -> Value:
    """One datum of the description, as a cell holds it."""
    assert column.data is not None
    datum = column.data[entry.step] if column.width == 1 else column.data[entry.step][entry.across]
    return serial(datum) if isinstance(datum, date) else None if datum is None else float(datum)


def numbers(outputs: Sequence[Sequence[Value]]) -> NDArray[np.float64]:
    """Outputs as an array, with NaN for whatever is not a number."""
    return np.array([[value if type(value) is float else np.nan for value in row] for row in outputs])


def close(found: Any, expected: Any, scale: Any, tolerance: float) -> NDArray[np.bool_]:
    """Subtraction loses digits, so small numbers are also allowed a little of their column's ``scale``."""
    with np.errstate(all="ignore"):
        return np.abs(found - expected) <= tolerance * (np.abs(expected) + 0.01 * scale + 1e-6)
