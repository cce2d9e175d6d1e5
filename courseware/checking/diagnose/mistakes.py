"""Saying what went wrong in an item, at its first cell, without giving the formula."""

from contextlib import suppress
from typing import NamedTuple

import numpy as np

from courseware.checking.diagnose.repairs import repair
from courseware.checking.diagnose.spelling import unknown_words
from courseware.checking.diagnose.suspect import Suspect
from courseware.checking.judge.verdict import Verdict
from courseware.checking.locate.items import Item
from courseware.checking.locate.work import Work
from courseware.checking.recompute.bench import Bench
from courseware.sheets.addresses import CIRCULAR, UNKNOWN_FUNCTION, Address, Fault, Value, a1
from courseware.sheets.description import Column
from courseware.sheets.engines import formualizer
from courseware.sheets.engines.job import EngineError
from courseware.sheets.reading.references import BROKEN

__all__: list[str] = []

_LOOP = "It depends on its own value (a circular reference): check which values should come from the step before."
_OVERFLOW = (
    "It is right wherever it gives a number, but here it gives #NUM!: some step on the way is too large for a "
    "spreadsheet, or impossible. Rearrange it to avoid that step."
)
_MOST_HELPERS = 50


class Mistake(NamedTuple):
    at: int
    kind: str
    explanation: str
    formula: str = ""
    underline: str = ""


def loop(work: Work, item: Item, index: int) -> Mistake:
    suspect = Suspect(work, item, index)
    beyond = [
        place
        for place, reference in suspect.references.items()
        if not work.reads_only_as_its_rule(item, index, [reference])
    ]
    return Mistake(index, "circular_reference", _LOOP, *suspect.shown(beyond))


def diagnose(bench: Bench, item: Item, verdict: Verdict, index: int, loops_at: int | None) -> Mistake:
    """``index`` is the first wrong cell, and ``loops_at`` the one that closes a circular reference."""
    work = bench.work
    if item.is_given(index):
        explanation = "This cell was given and has been changed: copy it back from a fresh workbook."
        return Mistake(index, "overwritten_formula", explanation)
    if loops_at is not None:
        # A sliding reference can stray into a loop further down, but the missing $ is the cause.
        sliding = item.patterns[index] and _repaired(bench, item, verdict, index, only_anchors=True)
        return sliding or loop(work, item, loops_at)
    if (pattern := item.patterns[index]) is None:
        return _without_formula(work, item, index)
    here = Suspect(work, item, index)
    if unknown := unknown_words(here):
        text = here.shown()[0]
        line = "".join("^" if any(start <= n < stop for start, stop in unknown[1]) else " " for n in range(len(text)))
        return Mistake(index, "error_value", unknown[0], text, line.rstrip())
    if BROKEN in pattern.parts:
        return Mistake(
            index, "error_value", "It refers to a cell that is gone.", *here.shown(here.typed.tokens("Error"))
        )
    output = _output(bench, item, verdict, index)
    if output == CIRCULAR:
        return loop(work, item, index)
    if verdict.typed[index] and not isinstance(output, Fault | str):
        explanation = "Its formula only repeats typed numbers, so it cannot follow the inputs."
        return Mistake(index, "pasted_values", explanation, *here.shown())
    if output == Fault("#NUM!") and _is_right_where_finite(verdict):
        # Two "slips" that cancel, such as a sign and a division, would mend an overflow and explain nothing.
        return Mistake(index, "error_value", _OVERFLOW, *here.shown())
    repaired = _repaired(bench, item, verdict, index)
    return repaired or _not_a_number(here, output) or _unexplained(work, item, verdict, index)


def _is_right_where_finite(verdict: Verdict) -> bool:
    return bool(verdict.right.mean() > 0.5 and not np.isfinite(verdict.numbers[~verdict.right]).any())


def _repaired(bench: Bench, item: Item, verdict: Verdict, index: int, *, only_anchors: bool = False) -> Mistake | None:
    fill = _fill_around(bench.work, item, index)
    suspect = Suspect(bench.work, item, fill[0])
    if not (edits := repair(bench, suspect, verdict, fill, only_anchors=only_anchors)):
        return None
    said = list(dict.fromkeys(edit.explanation for edit in edits))
    count = "" if len(edits) == 1 else "It has two slips. " if len(said) > 1 else "It has this slip twice. "
    marked = {place for edit in edits for place in edit.marked}
    return Mistake(fill[0], edits[0].kind, count + " ".join(said), *suspect.shown(marked))


def _output(bench: Bench, item: Item, verdict: Verdict, index: int) -> Value:
    """What a cell gives in the first trial that it fails, text and errors included."""
    trial, pattern = int(verdict.right[:, index].argmin()), item.patterns[index]
    number = float(verdict.numbers[trial, index])
    if number == number or not pattern:
        return number
    output = bench.work.value(item.addresses[index])
    if verdict.is_computed[index] or output is None:
        with suppress(EngineError):
            engine = verdict.engine or formualizer.recalculate
            output = bench.values([(item.addresses[index], pattern)], engine)[trial][0]
    return output


def _without_formula(work: Work, item: Item, index: int) -> Mistake:
    value = work.value(item.addresses[index])
    if isinstance(value, Fault):
        return Mistake(index, "error_value", f"It holds the error {value.code} and no formula.")
    if isinstance(value, str) and value.strip():
        explanation = "It holds text, not a formula: start with = in a cell not formatted as text."
        return Mistake(index, "text_in_number", explanation)
    if value is not None and not isinstance(value, str):
        return Mistake(index, "pasted_values", "It holds a typed or pasted number, which cannot follow the inputs.")
    if any(pattern and not item.is_given(i) for i, pattern in enumerate(item.patterns[:index])):
        fault = "skips" if any(item.patterns[index:]) and not item.entries[-1].across else "stops before"
        return Mistake(index, "not_filled_down", f"The fill {fault} this cell: carry it through every yellow cell.")
    if any(item.patterns[index:]) and not item.entries[-1].across:
        return Mistake(index, "not_filled_down", "The fill starts below this cell, which is the first yellow one.")
    return Mistake(index, "empty", "It has not been filled in.")


def _fill_around(work: Work, item: Item, index: int) -> range:
    """The unbroken run of cells that share this cell's formula."""
    start = stop = index
    typed = work.typed(item.addresses[index])
    while start and work.typed(item.addresses[start - 1]) is typed and not item.is_given(start - 1):
        start -= 1
    while stop < len(item.addresses) and work.typed(item.addresses[stop]) is typed:
        stop += 1
    return range(start, stop)


def _not_a_number(suspect: Suspect, output: Value) -> Mistake | None:
    if isinstance(output, Fault):
        code = "an unknown name" if output == UNKNOWN_FUNCTION else output.code
        explanation = f"Its formula gives an error ({code}).{_look_too(suspect)}"
        return Mistake(suspect.index, "error_value", explanation, *suspect.shown())
    if isinstance(output, str):
        explanation = "Its formula gives text where a number belongs."
        return Mistake(suspect.index, "text_in_number", explanation, *suspect.shown())
    return None


def _helpers(suspect: Suspect) -> list[Address]:
    work, pattern = suspect.work, suspect.item.patterns[suspect.index]
    read = work.precedents(suspect.item.addresses[suspect.index], pattern) if pattern else ()
    rows = suspect.item.home.place.rows
    columns = {number for numbers in suspect.item.home.place.columns.values() for number in numbers}
    own = [cell for cell in read if cell not in work.described and not (cell[2] in columns and cell[1] < rows[0])]
    return [cell for cell in own[:_MOST_HELPERS] if work.typed(cell) or isinstance(work.value(cell), float)]


def _look_too(suspect: Suspect) -> str:
    for sheet, row, column in _helpers(suspect):
        where = a1(row, column) if sheet == suspect.origin[0] else f"{sheet}!{a1(row, column)}"
        return f" Look at {where}, which it reads, too."
    return ""


def _unexplained(work: Work, item: Item, verdict: Verdict, index: int) -> Mistake:
    fill = _fill_around(work, item, index)
    suspect = Suspect(work, item, fill[0])
    also = _look_too(suspect)
    if verdict.right[0, fill].all() or verdict.right[-1, fill].all():
        explanation = "It is right for some inputs, but not for others."
        usual = {"0", "1", *(token.text for token in item.key(index).tokens("Number").values())}
        signs = suspect.typed.tokens("OpInfix")
        numbers = {
            place: token.text
            for place, token in suspect.typed.tokens("Number").items()
            if token.text not in usual and signs.keys() & {place - 1, place + 1}
        }
        if numbers:
            explanation += f" Does the number {next(iter(numbers.values()))} stand for something that can change?"
        kind = "typed_constant" if numbers or also else "wrong_formula"
        return Mistake(fill[0], kind, explanation + also, *suspect.shown(numbers))
    due = "what its rule gives" if isinstance(item.part, Column) else "what is asked for"
    shows = f" That first shows in {a1(*item.addresses[index][1:])}." if index != fill[0] else ""
    return Mistake(fill[0], "wrong_formula", f"Its formula does not give {due}.{shows}{also}", *suspect.shown())
