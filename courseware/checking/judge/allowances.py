"""Second chances for formulas that fail alone only because of what the student did around them."""

import math
import re
from collections.abc import Iterator

import numpy as np

from courseware.checking.judge.alone import computed
from courseware.checking.judge.verdict import Verdict
from courseware.checking.locate.items import Item
from courseware.checking.locate.work import Work
from courseware.checking.recompute.bench import Bench
from courseware.checking.recompute.jobs import Cells
from courseware.sheets.description import Column
from courseware.sheets.engines import formualizer
from courseware.sheets.engines.job import Engine
from courseware.sheets.engines.vectorised import Array
from courseware.sheets.reading.patterns import Part, pattern_of
from courseware.sheets.reading.references import BROKEN
from courseware.sheets.reading.tokens import Token

__all__: list[str] = []

_MOST_LENGTHS = 3


def allow_for_the_table(bench: Bench, item: Item, verdict: Verdict, engine: Engine) -> None:
    """A formula is right if it does as its rule would in the student's own table, shorter or longer."""
    if verdict.fails.any() and item.probes:
        verdict.right |= np.abs(verdict.numbers - bench.expected[item]) <= bench.rounding(item)
        _allow_for_typed_constants(bench, item, verdict, engine)
    if verdict.fails.any() and item.home.rows.seams:
        cells = _failing(item, verdict)
        verdict.right[:, cells] |= bench.agrees(item, verdict.numbers[:, cells], cells, _by_rule(bench, item, cells))
        near = _near_a_seam(item, verdict)
        verdict.right[:, near] |= np.isfinite(verdict.numbers[:, near])
    if verdict.fails.any() and bench.work.extra_rows:
        _allow_for_extra_rows(bench, item, verdict, engine)
    if verdict.fails.any() and verdict.right[:-1].all():
        # The last trial has the student's own inputs, which may be so extreme that the rule itself loses its digits.
        cells = _failing(item, verdict)
        verdict.right[-1, cells] = not bench.agrees(item, _by_rule(bench, item, cells), cells).all()


def _allow_for_typed_constants(bench: Bench, item: Item, verdict: Verdict, engine: Engine) -> None:
    """Pi or e, typed to a few digits, is no mistake in the model."""
    for pattern, cells in item.fills.items():
        if pattern and (exact := pattern_of(map(_exact, pattern.parts))) is not pattern:
            found = bench.compute([(item.addresses[index], exact) for index in cells], engine).numbers
            verdict.right[:, cells] |= bench.agrees(item, found, cells)


def _exact(part: Part) -> Part:
    number = float(part.text) if isinstance(part, Token) and part.kind == "Number" else 0
    near = (each for each in (math.pi, math.e) if math.isclose(number, each, rel_tol=1e-3))
    return next((Token(repr(each), "Number") for each in near), part)


def _failing(item: Item, verdict: Verdict) -> list[int]:
    return [index for index in np.flatnonzero(verdict.fails).tolist() if item.patterns[index]]


def _by_rule(bench: Bench, item: Item, cells: list[int], extra_rows: int = 0) -> Array:
    probes = [(item.addresses[index], item.key(index, extra_rows)) for index in cells]
    return bench.compute(probes, formualizer.recalculate).numbers


def _near_a_seam(item: Item, verdict: Verdict) -> list[int]:
    """The cells whose rule reaches across a deleted or inserted row, if most of the column is right without them."""
    if not isinstance(item.part, Column) or verdict.fails.mean() > 0.5:
        return []
    reach = max([1, *map(int, re.findall(r"[\[:][+-](\d+)", item.part.rule))])
    steps = {step for seam in item.home.rows.seams for step in range(seam - reach, seam + reach + 1)}
    return [index for index, entry in enumerate(item.entries) if entry.step in steps and item.patterns[index]]


def _allow_for_extra_rows(bench: Bench, item: Item, verdict: Verdict, engine: Engine) -> None:
    work, cells = bench.work, _failing(item, verdict)
    probes = [(item.addresses[index], pattern) for index in cells if (pattern := item.patterns[index])]
    extra = {address: column for address, column in work.extra_rows.items() if column.home is item.home}
    if not work.reads_any(probes, extra):
        return
    # The added rows follow the rules, so that a mistake in them is charged to its own column only.
    rules = {column: column.key(-1) for column in set(extra.values())}
    longer = bench.leaving_live({address: rules[column] for address, column in extra.items()})
    found = longer.compute(probes, engine).numbers
    last_rows = {column: row for (_, row, _), column in extra.items()}
    for last in sorted(set(last_rows.values()))[-_MOST_LENGTHS:]:
        due = _by_rule(longer, item, cells, last - item.home.place.rows[-1])
        verdict.right[:, cells] |= (bench.agrees(item, found, cells, due) & due.any(axis=0)).all(axis=0)


def charge_a_deleted_row_once(verdicts: dict[Item, Verdict]) -> None:
    """Deleting a row leaves #REF! in every column below it. That is one slip, so it costs the first column only."""
    charged = set()
    for item, verdict in verdicts.items():
        near = _near_a_seam(item, verdict) if item.home.rows.gone else []
        broken = [index for index in near if (pattern := item.patterns[index]) and BROKEN in pattern.parts]
        if broken and item.part.points and item.home.saved.name not in charged:
            charged.add(item.home.saved.name)
        else:
            verdict.right[:, broken], verdict.typed[broken] = True, False


def allow_for_compensation(bench: Bench, verdicts: dict[Item, Verdict]) -> None:
    """A column that is right together with a wrong one that feeds it has allowed for that slip, and is right."""
    failing = [item for item, verdict in verdicts.items() if verdict.fails.any() and item.probes]
    blamed: set[Item] = set()
    for feeders, live in _ways_to_leave_live(bench.work, failing):
        if any(verdicts[feeder].is_allowed_for for feeder in feeders):
            continue
        hopeful = [i for i in failing if i not in {*blamed, *feeders} and not verdicts[i].is_allowed_for]
        hopeful = [i for i in hopeful if not verdicts[i].typed.any() and bench.work.reads_any(i.probes, live)]
        for item, outputs in computed(bench.leaving_live(live), hopeful, formualizer.recalculate):
            failures = np.count_nonzero(~bench.agrees(item, outputs.numbers).all(axis=0))
            # Where a feeder's cells were moved, one of them is gone, and so is what read it.
            has_gap = any(None in (feeder.patterns[0], feeder.patterns[-1]) for feeder in feeders)
            if not failures or (has_gap and failures == 1 < verdicts[item].fails.sum()):
                verdicts[item].right[:], verdicts[item].is_allowed_for = True, True
                blamed.update(feeders)


def _ways_to_leave_live(work: Work, failing: list[Item]) -> Iterator[tuple[list[Item], Cells]]:
    """Each failing column in turn, which still works beside a second mistake; then all of them; then everything."""

    def cells(items: list[Item]) -> Cells:
        own = {address: pattern for item in items for address, pattern in item.cells.items()}
        return own | {address: work.pattern(address) for address, item in work.extra_rows.items() if item in items}

    if len(failing) > 1:
        yield from (([item], cells([item])) for item in failing)
        yield [], cells(failing)
        yield [], cells(work.items)
