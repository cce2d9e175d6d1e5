"""Deciding, for each item, whether its formulas are right, and whether the engines can be believed."""

from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import compress

import numpy as np
from numpy.typing import NDArray

from courseware.checking.locate.work import ROAMING, Item, Work
from courseware.checking.recompute.bench import Bench, Probe, close, numbers
from courseware.sheets.addresses import CIRCULAR, UNKNOWN_FUNCTION, Address, Fault, Value
from courseware.sheets.engines import formualizer as first_engine
from courseware.sheets.engines.job import Engine, EngineError

__all__: list[str] = []

# Spreadsheet programs save fifteen digits.
_SAVED_TOLERANCE = 1e-6


@dataclass(frozen=True)
class Verdict:
    """What an item's cells gave, by trial and cell, and where that was right.

    ``doubt`` is the index of a cell that needs a person: either nothing could compute it
    (``is_known`` is false), or the engines agree with each other but not with the saved value.
    """

    outputs: list[list[Value]]
    right: NDArray[np.bool_]
    engine: Engine
    doubt: int | None = None
    is_known: bool = True


def verdicts(bench: Bench, standing: dict[Address, Value] | None) -> dict[Item, Verdict]:
    """``standing`` is the workbook as the first engine recomputed it, or None if that failed."""
    work = bench.work
    # Excel saves zeros around a circular reference, so its values then prove nothing.
    compare_saved = standing is None or (CIRCULAR not in standing.values() and _contradicts_saved(work, standing))
    untouched = [item for item in work.items if not compare_saved and work.is_as_given(item)]
    first = {item: _taken_as_right(bench, item) for item in untouched}
    first |= _ask(first_engine.recalculate, bench, [item for item in work.items if item not in first], compare_saved)
    doubted = [item for item, verdict in first.items() if verdict.doubt is not None]
    if not doubted:
        return first
    from courseware.sheets.engines import ironcalc as second_engine

    second = _ask(second_engine.recalculate, bench, doubted, compare_saved)
    return first | {item: _settle(first[item], second[item]) for item in doubted}


def _taken_as_right(bench: Bench, item: Item) -> Verdict:
    expected = bench.expected[item]
    return Verdict(expected.tolist(), np.ones(expected.shape, dtype=bool), first_engine.recalculate)


def _settle(first: Verdict, second: Verdict) -> Verdict:
    if second.doubt is None:
        return second
    agree = first.is_known and second.is_known and np.array_equal(first.right, second.right)
    return first if agree else replace(first, is_known=False)


def _ask(engine: Engine, bench: Bench, items: list[Item], compare_saved: bool) -> dict[Item, Verdict]:
    if not items:
        return {}
    probes: list[Probe] = [(a, p) for item in items for a, p in zip(item.addresses, item.patterns, strict=True) if p]
    outputs: list[list[Value]] = [[UNKNOWN_FUNCTION] * len(probes)] * len(bench.expected[items[0]])
    on_saved: list[Value] = []
    with suppress(EngineError):
        on_saved = bench.run_on_saved_values(probes, engine) if compare_saved else []
        outputs = bench.run(probes, engine)
    found, start = {}, 0
    for item in items:
        own = slice(start, start + len(item.patterns) - item.patterns.count(None))
        start = own.stop
        filled = [_with_constants(bench.work, item, row[own]) for row in outputs]
        verdict = Verdict(filled, bench.agrees(item, filled), engine)
        if (gap := _first_gap(bench.work, item, verdict)) is not None:
            verdict = replace(verdict, doubt=gap, is_known=False)
        elif on_saved:
            recomputed = _with_constants(bench.work, item, on_saved[own])
            verdict = replace(verdict, doubt=_first_difference(bench.work, item, recomputed))
        found[item] = verdict
    return found


def _with_constants(work: Work, item: Item, computed: list[Value]) -> list[Value]:
    if len(computed) == len(item.patterns):
        return computed
    remaining = iter(computed)
    return [next(remaining) if p else work.value(a) for a, p in zip(item.addresses, item.patterns, strict=True)]


def _first_gap(work: Work, item: Item, verdict: Verdict) -> int | None:
    """The first cell whose error may be the engine's doing, since the student's own program showed none."""
    for index in np.flatnonzero(~verdict.right[0]).tolist():
        pattern, output = item.patterns[index], verdict.outputs[0][index]
        if not pattern or not isinstance(output, Fault) or isinstance(work.value(item.addresses[index]), Fault):
            continue
        if output == UNKNOWN_FUNCTION or output.code in ("#SPILL!", "#CALC!") or pattern.functions & ROAMING:
            return index
        # The first engine cannot apply every function to a whole range, as in SUMPRODUCT(ABS(...)).
        takes_ranges = not all(reference.is_cell for reference in pattern.references)
        if takes_ranges and output.code == "#VALUE!" and verdict.engine is first_engine.recalculate:
            return index
    return None


def _first_difference(work: Work, item: Item, recomputed: list[Value]) -> int | None:
    """The first formula that does not give the number saved with it."""
    found, saved = numbers([recomputed, [work.value(address) for address in item.addresses]])
    scale = np.abs(np.nan_to_num(saved)).max()
    differs = np.isfinite(saved) & ~close(found, saved, scale, _SAVED_TOLERANCE)
    return next(compress(range(len(differs)), differs), None)


def _contradicts_saved(work: Work, standing: dict[Address, Value]) -> bool:
    return any(
        _first_difference(work, item, [standing[address] for address in item.addresses]) is not None
        for item in work.items
    )
