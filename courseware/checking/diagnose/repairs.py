"""Naming a mistake by undoing it. If an edit makes the formula right in every trial, it reverses the slip."""

from collections.abc import Iterable, Iterator
from itertools import chain, combinations, islice

import numpy as np

from courseware.checking.diagnose import arithmetic_slips as arithmetic
from courseware.checking.diagnose import reference_slips as reference
from courseware.checking.diagnose.suspect import Edit, Suspect
from courseware.checking.judge.verdict import Verdict
from courseware.checking.recompute.bench import Bench
from courseware.sheets.addresses import Address
from courseware.sheets.engines import formualizer
from courseware.sheets.engines.job import Engine
from courseware.sheets.reading.patterns import Pattern

__all__: list[str] = []

Repair = tuple[Edit, ...]

# Those with the most exact explanation come first.
_FAMILIES = [
    reference.anchors,
    arithmetic.switches,
    arithmetic.roundings,
    arithmetic.extra_time_steps,
    reference.constants,
    arithmetic.boundaries,
    reference.short_ranges,
    reference.rows,
    arithmetic.negated_powers,
    arithmetic.signs,
    arithmetic.operations,
    arithmetic.brackets,
    arithmetic.missing_time_steps,
    reference.other_cells,
    arithmetic.missing_terms,
    arithmetic.extra_terms,
]
_MOST_EDITS, _MOST_PAIRS, _MOST_CELLS = 1000, 1000, 40
_OPPOSITES = {"extra_time_step", "missing_time_step"}


def repair(bench: Bench, suspect: Suspect, verdict: Verdict, fill: range, *, only_anchors: bool = False) -> Repair:
    """The one edit, or else the two, that make a fill right. Empty if there are none."""
    families = [reference.anchors] if only_anchors else _FAMILIES
    edits = islice(chain.from_iterable(family(suspect) for family in families), _MOST_EDITS)
    wrong = [index for index in fill if verdict.fails[index]] or [fill[0]]
    samples = [sorted({wrong[0], wrong[len(wrong) // 2]}), [*fill[:: len(fill) // _MOST_CELLS + 1], wrong[-1]]]
    seen: dict[Pattern, Edit] = {}
    # Plain arithmetic is quick, so the search can stop early. An engine is best asked once.
    engine = verdict.engine or _engine_for(bench, suspect)
    size = _MOST_EDITS if engine else 8
    for batch in _batches(((edit,) for edit in edits if _is_new(suspect, edit, seen)), size):
        if found := _first_to_work(bench, suspect, batch, samples, engine):
            return found
    for batch in _batches(islice(_pairs([edit for edit in seen.values() if not edit.alone]), _MOST_PAIRS), 50):
        if found := _first_to_work(bench, suspect, batch, samples, None):
            return found
    return ()


def _engine_for(bench: Bench, suspect: Suspect) -> Engine | None:
    """A fill may read a helper's formula where it was typed, and only empty cells once that reference has slid."""
    address = suspect.item.addresses[suspect.index]
    is_plain = bench.compute([(address, bench.work.resolver.resolve(suspect.typed, address))], None).is_exact.all()
    return None if is_plain else formualizer.recalculate


def _is_new(suspect: Suspect, edit: Edit, seen: dict[Pattern, Edit]) -> bool:
    pattern = suspect.edited(edit)
    return pattern is not suspect.pattern and seen.setdefault(pattern, edit) is edit


def _batches(repairs: Iterable[Repair], size: int) -> Iterator[list[Repair]]:
    remaining = iter(repairs)
    while batch := list(islice(remaining, size)):
        yield batch


def _pairs(edits: list[Edit]) -> Iterator[Repair]:
    """Kinds with few edits come first. Two swapped cells would explain almost anything, so that is left out."""
    counts = {edit.kind: sum(other.kind == edit.kind for other in edits) for edit in edits}
    pairs = sorted(combinations(edits, 2), key=lambda pair: counts[pair[0].kind] * counts[pair[1].kind])
    for one, other in pairs:
        kinds = {one.kind, other.kind}
        if one.instead.keys().isdisjoint(other.instead) and kinds not in (_OPPOSITES, {"wrong_reference"}):
            yield one, other


def _first_to_work(
    bench: Bench, suspect: Suspect, repairs: list[Repair], samples: list[list[int]], engine: Engine | None
) -> Repair:
    """Try all on a few of the wrong cells, then confirm the survivors along the whole fill."""
    item, resolver = suspect.item, bench.work.resolver
    edited = {repair_number: suspect.edited(*edits) for repair_number, edits in enumerate(repairs)}
    for cells in samples:
        places = [item.addresses[index] for index in cells]
        tried = {n: [(at, resolver.resolve(pattern, at)) for at in places] for n, pattern in edited.items()}
        tried = {n: probes for n, probes in tried.items() if all(_is_possible(*probe) for probe in probes)}
        if not tried:
            return ()
        found = bench.compute(list(chain.from_iterable(tried.values())), engine).numbers
        right = bench.agrees(item, found, cells * len(tried))
        works = np.count_nonzero(~right, axis=0).reshape(len(tried), -1).sum(axis=1) == 0
        edited = {number: edited[number] for number, is_right in zip(tried, works, strict=True) if is_right}
    return repairs[min(edited)] if edited else ()


def _is_possible(address: Address, pattern: Pattern) -> bool:
    """On the bench, a formula that reads its own cell would be right."""
    _, row, column = address
    areas = [reference.area(row, column) for reference in pattern.references if not reference.sheet]
    return pattern.fits(row, column) and not any(row in rows and column in columns for rows, columns in areas)
