"""Trying each of a student's formulas alone, on the reference's numbers.

That is what makes marking fair. Every described cell is pinned to the reference solution, and a copy of the
student's formula reads from those. So a formula is right or wrong by itself, even inside a feedback loop.
Helper cells stay live.
"""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property
from itertools import chain, compress
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from courseware.checking.locate.homes import PARKING_COLUMN, Located
from courseware.checking.locate.items import Item, Probe, as_numbers
from courseware.checking.locate.work import Work
from courseware.checking.recompute.grid import NUMBER, OTHER, Grid
from courseware.checking.recompute.jobs import Cells, probing_job
from courseware.checking.recompute.trials import Trial
from courseware.sheets.addresses import UNKNOWN_FUNCTION, Address, Value, serial
from courseware.sheets.description import Column
from courseware.sheets.engines.job import Engine, EngineError
from courseware.sheets.engines.vectorised import Array, NotPlainError
from courseware.sheets.placement import Entry
from courseware.sheets.reading.patterns import UNSUPPORTED, Pattern
from courseware.sheets.rules import symbols_in

__all__: list[str] = []

Flags = NDArray[np.bool_]
# Well above rounding error in one formula, and well below the effect of any mistake worth a mark.
RELATIVE_TOLERANCE = 1e-8
# Spreadsheet programs save fifteen digits, and errors add up down a column.
SAVED_TOLERANCE = 1e-6
_LOST_TO_ROUNDING = 1e-13
_MARGIN = 10
_MOST_HALVINGS = 4


class Outputs(NamedTuple):
    """By scenario and probe, with NaN for whatever is no number; then, by probe, how far that can be believed."""

    numbers: Array
    is_exact: Flags
    is_computed: Flags


@dataclass(frozen=True, eq=False)
class Bench:
    """``numbers`` holds, by scenario, what is put in the ``pinned`` cells. Cells in ``live`` compute instead."""

    work: Work
    expected: Mapping[Item, Array]
    pinned: list[Address]
    numbers: Array
    live: Cells = field(default_factory=dict)

    def leaving_live(self, cells: Cells) -> "Bench":
        return replace(self, live=cells)

    @cached_property
    def on_saved_values(self) -> "Bench":
        """One scenario: what the student's program saved."""
        work = self.work
        twins = (address for home in work.homes for address, _ in home.twins)
        pinned = [*work.parameters, *work.data, *twins, *work.extra_rows]
        numbers = np.concatenate([*as_numbers([list(map(work.value, pinned))]), *(item.saved for item in work.items)])
        pinned += chain.from_iterable(item.addresses for item in work.items)
        is_held = np.isfinite(numbers)
        for place in np.flatnonzero(~is_held).tolist():
            is_held[place] = work.value(pinned[place]) is not None or bool(work.typed(pinned[place]))
        return Bench(work, {}, list(compress(pinned, is_held)), numbers[None, is_held])

    def compute(self, probes: Sequence[Probe], engine: Engine | None) -> Outputs:
        """What each formula gives. With no engine, only plain arithmetic is computed."""
        fills: dict[tuple[str, Pattern], list[int]] = {}
        for place, (address, pattern) in enumerate(probes):
            fills.setdefault((address[0], pattern), []).append(place)
        nothing = np.zeros(len(probes), dtype=bool)
        outputs = Outputs(np.full((len(self.numbers), len(probes)), np.nan), nothing, nothing.copy())
        hard = []
        for (sheet, pattern), places in fills.items():
            with suppress(NotPlainError):
                numbers, is_plain = self._grids[sheet].compute(pattern, _pairs([probes[n][0][1:] for n in places]))
                outputs.numbers[:, places] = np.where(is_plain, numbers, np.nan)
                outputs.is_exact[places] = outputs.is_computed[places] = is_plain
            if pattern is not UNSUPPORTED and not outputs.is_exact[places].all():
                hard.append([place for place in places if not outputs.is_exact[place]])
        if engine and hard:
            self._ask(engine, probes, hard, outputs, _MOST_HALVINGS)
        return outputs

    def values(self, probes: Sequence[Probe], engine: Engine) -> list[list[Value]]:
        """What an engine gives, text and errors included, by scenario."""
        return engine(probing_job(self.work, probes, self.live, self.pinned, self.numbers))

    def agrees(self, item: Item, found: Array, cells: Any = slice(None), other: Array | None = None) -> Flags:
        """By trial and chosen cell, whether a number is the reference's, or else the ``other`` that is given."""
        expected = self.expected[item]
        scale = np.abs(np.nan_to_num(expected, posinf=0, neginf=0)).max(axis=1, keepdims=True)
        due = expected[:, cells] if other is None else other
        return close(found, due, scale, RELATIVE_TOLERANCE) | ~np.isfinite(expected[:, cells])

    def rounding(self, item: Item) -> Array:
        """By scenario, the error that rounding can leave when the largest numbers that an item reads cancel."""
        read = self.numbers[:, self.work.mentioned(item.probes, self.pinned)]
        return _LOST_TO_ROUNDING * np.abs(np.nan_to_num(read)).max(axis=1, keepdims=True, initial=0)

    def _ask(self, engine: Engine, probes: Sequence[Probe], fills: list[list[int]], into: Outputs, tries: int) -> None:
        """If the engine crashes, halve the fills, so that one formula does not leave the others in doubt."""
        places = [place for fill in fills for place in fill]
        try:
            values = self.values([probes[place] for place in places], engine)
        except EngineError:
            for half in (fills[: len(fills) // 2], fills[len(fills) // 2 :]) if tries and len(fills) > 1 else ():
                self._ask(engine, probes, half, into, tries - 1)
            return
        into.numbers[:, places] = as_numbers(values)
        into.is_computed[places] = [UNKNOWN_FUNCTION not in each for each in zip(*values, strict=True)]

    @cached_property
    def _grids(self) -> dict[str, Grid]:
        return {home.saved.name: self._grid(home) for home in self.work.homes}

    def _grid(self, home: Located) -> Grid:
        name, page = home.saved.name, home.saved
        width = max(n for numbers in [[0], *home.place.columns.values()] for n in numbers if n < PARKING_COLUMN)
        height = max(home.place.rows[-1], *(row for row, _ in home.place.cells.values()), 0)
        grid = Grid.blank(len(self.numbers), height + _MARGIN, width + _MARGIN)
        helpers = list(self.work.undescribed[name])
        constants = as_numbers([[None if cell in page.formulas else page.values[cell] for cell in helpers]])
        grid.put(_pairs(helpers), constants, np.where(np.isnan(constants[0]), OTHER, NUMBER).astype(np.int8))
        places = [place for place, address in enumerate(self.pinned) if address[0] == name]
        grid.put(_pairs([self.pinned[place][1:] for place in places]), self.numbers[:, places], NUMBER)
        grid.put(_pairs([address[1:] for address in self.live if address[0] == name]), 0, OTHER)
        return grid


def bench_for(work: Work, trials: Mapping[str, list[Trial]]) -> Bench:
    """``trials`` holds, for each sheet by its saved name, equally many trials."""
    expected = {
        item: np.array([item.expected(trial.solution) for trial in trials[item.home.saved.name]]) for item in work.items
    }
    inputs = {address: (address[0], symbol) for address, symbol in work.parameters.items()}
    inputs |= {address: (home.saved.name, symbol) for home in work.homes for address, symbol in home.twins}
    data = {address: value for address, datum in work.data.items() if (value := handed_out(*datum)) is not None}
    count = len(next(iter(trials.values())))
    varied = [[trials[sheet][number].values[symbol] for sheet, symbol in inputs.values()] for number in range(count)]
    numbers = np.hstack([varied, *expected.values(), np.tile(list(data.values()), (count, 1))])
    pinned = [*inputs, *(address for item in work.items for address in item.addresses), *data]
    for item in work.items:
        expected[item][[not _concerns(trial, item) for trial in trials[item.home.saved.name]]] = np.nan
    return Bench(work, expected, pinned, np.nan_to_num(numbers, posinf=0, neginf=0))


def _concerns(trial: Trial, item: Item) -> bool:
    """An input that can have only one value is moved all the same, but only to see that those who need it use it."""
    moved = {each.symbol for each in item.home.sheet.parameters if each.low == each.high != trial.values[each.symbol]}
    return not moved or not moved.isdisjoint(symbols_in(item.part.rule))


def _pairs(cells: Sequence[tuple[int, int]]) -> NDArray[np.intp]:
    return np.fromiter(chain.from_iterable(cells), np.intp, 2 * len(cells)).reshape(-1, 2)


def handed_out(column: Column, entry: Entry) -> float | None:
    """One datum of the description, as a cell holds it."""
    assert column.data is not None
    datum = column.data[entry.step] if column.width == 1 else column.data[entry.step][entry.across]
    return serial(datum) if isinstance(datum, date) else None if datum is None else float(datum)


def close(found: Any, expected: Any, scale: Any, tolerance: float) -> Flags:
    """Subtraction loses digits, so small numbers are also allowed a little of their column's ``scale``."""
    with np.errstate(all="ignore"):
        return np.abs(found - expected) <= tolerance * (np.abs(expected) + 0.01 * scale + 1e-6)


def shows(found: Array, due: Array) -> Flags:
    """Whether saved numbers are those that were due."""
    return close(found, due, np.abs(np.nan_to_num(due, posinf=0, neginf=0)).max(), SAVED_TOLERANCE)
