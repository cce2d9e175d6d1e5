"""Saying what went wrong in an item, at its first cell, without giving the formula."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

import numpy as np

from courseware.checking.diagnose.repairs import Repair, Suspect, repairs
from courseware.checking.judge.verdicts import Verdict
from courseware.checking.locate.work import ROAMING, Item, Work
from courseware.checking.recompute.bench import Bench
from courseware.sheets.addresses import CIRCULAR, Address, Fault, a1
from courseware.sheets.description import Column
from courseware.sheets.engines.job import EngineError
from courseware.sheets.reading.patterns import Pattern
from courseware.sheets.reading.references import BROKEN

__all__: list[str] = []

_MOST_REPAIRS = 1000


class Mistake(NamedTuple):
    at: int
    kind: str
    explanation: str


LOOP = "It depends on its own value (a circular reference): check which values should come from the step before."


def first_wrong_cell(bench: Bench, item: Item, verdict: Verdict) -> int | None:
    """The first cell that has no real formula or, as far as is known, gives a wrong number."""
    wrong = ~verdict.right.all(axis=0) if verdict.is_known else np.zeros(len(item.entries), dtype=bool)
    if wrong.any() and verdict.right[:-1].all():
        wrong &= _rule_holds_at_own_values(bench, item, verdict, np.flatnonzero(wrong).tolist())
    typed = next(_typed_cells(bench.work, item), None)
    return min([*np.flatnonzero(wrong)[:1].tolist(), *([] if typed is None else [typed])], default=None)


def _rule_holds_at_own_values(bench: Bench, item: Item, verdict: Verdict, cells: list[int]) -> bool:
    """The last trial has the student's own values, which may be so extreme that the rule itself fails."""
    with suppress(EngineError):
        outputs = bench.run([(item.addresses[index], item.key(index)) for index in cells], verdict.engine)
        return bool(bench.agrees(item, outputs, cells).all())
    return False


def _typed_cells(work: Work, item: Item) -> Iterator[int]:
    previous = None
    for index, pattern in enumerate(item.patterns):
        if pattern and pattern is previous:
            continue
        previous = pattern
        needs_formula = not item.entries[index].rule.isdigit()
        if needs_formula and not (pattern and _is_live(work, item.addresses[index], pattern)):
            yield index


def _is_live(work: Work, address: Address, pattern: Pattern) -> bool:
    """Whether a formula draws, perhaps through helper cells, on anything but typed numbers."""
    waiting, seen = [(address, pattern)], {address}
    while waiting:
        address, pattern = waiting.pop()
        if pattern.functions & {"ROW", "ROWS", "UNSUPPORTED", *ROAMING} or BROKEN in pattern.parts:
            return True
        for cell in work.precedents(address, pattern):
            if cell in work.described or (work.value(cell) is None and not work.pattern(cell)):
                return True
            if cell not in seen and (helper := work.pattern(cell)):
                seen.add(cell)
                waiting.append((cell, helper))
    return False


def diagnose(bench: Bench, item: Item, verdict: Verdict, index: int) -> Mistake:
    work, pattern = bench.work, item.patterns[index]
    if item.is_given(index):
        return Mistake(
            index,
            "overwritten_formula",
            "This cell was given and has been changed: copy it back from a fresh workbook.",
        )
    if pattern is None:
        return _without_formula(work, item, index)
    output = verdict.outputs[int(verdict.right[:, index].argmin())][index]
    if output == CIRCULAR:
        return Mistake(index, "circular_reference", LOOP)
    fill = _fill_around(item, index)
    is_live = _is_live(work, item.addresses[index], pattern)
    if not is_live and not isinstance(output, Fault | str):
        return Mistake(
            index, "pasted_values", "Its formula only repeats typed numbers, so it cannot follow the inputs."
        )
    if repair := _successful_repair(bench, item, verdict, fill, index):
        return Mistake(fill[0], repair.kind, repair.explanation)
    if isinstance(output, Fault):
        cause = "a name or a cell that does not exist" if BROKEN in pattern.parts else "an error"
        shown = "" if BROKEN in pattern.parts else f" ({output.code})"
        return Mistake(index, "error_value", f"Its formula {'gives' if shown else 'refers to'} {cause}{shown}.")
    if isinstance(output, str):
        return Mistake(index, "text_in_number", "Its formula gives text where a number belongs.")
    return _unexplained(work, item, verdict, fill, index)


def _without_formula(work: Work, item: Item, index: int) -> Mistake:
    value = work.value(item.addresses[index])
    if isinstance(value, Fault):
        return Mistake(index, "error_value", f"It holds the error {value.code} and no formula.")
    if isinstance(value, str) and value.strip():
        return Mistake(
            index,
            "text_in_number",
            "It holds text, not a formula: start with = in a cell not formatted as text.",
        )
    if value is not None and not isinstance(value, str):
        return Mistake(index, "pasted_values", "It holds a typed or pasted number, which cannot follow the inputs.")
    if any(pattern and not item.is_given(i) for i, pattern in enumerate(item.patterns[:index])):
        return Mistake(index, "not_filled_down", "The fill stops before this cell: carry it through every yellow cell.")
    return Mistake(index, "empty", "It has not been filled in.")


def _fill_around(item: Item, index: int) -> range:
    """The unbroken run of cells that share this cell's formula."""
    start = stop = index
    while start and item.patterns[start - 1] is item.patterns[index] and not item.is_given(start - 1):
        start -= 1
    while stop < len(item.patterns) and item.patterns[stop] is item.patterns[index]:
        stop += 1
    return range(start, stop)


def _successful_repair(bench: Bench, item: Item, verdict: Verdict, fill: range, index: int) -> Repair | None:
    """Try every edit on a few of the wrong cells, then confirm the survivors on the whole fill."""
    pattern = item.patterns[index]
    assert pattern
    suspect = Suspect(bench.work, item, pattern, *item.addresses[fill[0]][1:])
    edits: dict[Pattern, Repair] = {}
    for repair in islice(repairs(suspect), _MOST_REPAIRS):
        if repair.pattern is not pattern and repair.pattern.fits(suspect.row, suspect.column):
            edits.setdefault(repair.pattern, repair)
    wrong = [i for i in fill if not verdict.right[:, i].all()] or [index]
    survivors = list(edits)
    with suppress(EngineError):
        for cells in [sorted({wrong[0], wrong[len(wrong) // 2]}), list(fill[:: len(fill) // 40 + 1])]:
            probes = [(item.addresses[i], edit) for edit in survivors for i in cells]
            if probes:
                # The last trial is left out: the student's own values may be too extreme for any formula.
                right = bench.agrees(item, bench.run(probes, verdict.engine), cells * len(survivors))[:-1]
                failures = np.count_nonzero(~right, axis=0).reshape(len(survivors), -1).sum(axis=1)
                survivors = [survivors[number] for number in np.flatnonzero(failures == 0)]
        return edits[survivors[0]] if survivors else None
    return None


def _unexplained(work: Work, item: Item, verdict: Verdict, fill: range, index: int) -> Mistake:
    pattern = item.patterns[index]
    assert pattern
    read = [cell for cell in work.precedents(item.addresses[index], pattern) if cell not in work.described]
    helpers = [cell for cell in read[:50] if work.pattern(cell) or isinstance(work.value(cell), float)]
    also = f" Look at {a1(*helpers[0][1:])}, which it reads, too." if helpers else ""
    # Right at the values in the sheet, wrong at others: something stands in for an input.
    if verdict.right[0, fill].all() or verdict.right[-1, fill].all():
        if helpers or set(pattern.tokens("Number").values()) - set(item.key(index).tokens("Number").values()):
            explanation = "It is right for these inputs only: a typed number stands where an input belongs."
            return Mistake(fill[0], "typed_constant", explanation + also)
        return Mistake(fill[0], "wrong_formula", "It is right for these inputs, but not for others.")
    due = "what its rule gives" if isinstance(item.part, Column) else "what is asked for"
    shows = f" That first shows in {a1(*item.addresses[index][1:])}." if index != fill[0] else ""
    return Mistake(fill[0], "wrong_formula", f"Its formula does not give {due}.{shows}{also}")
