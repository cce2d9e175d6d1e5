"""Cutting out of a workbook just the cells that an engine needs."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import count

from courseware.checking.locate.items import Probe
from courseware.checking.locate.work import Work
from courseware.sheets.addresses import Address, Fault, Value
from courseware.sheets.engines.job import Job
from courseware.sheets.engines.vectorised import Array
from courseware.sheets.reading.patterns import LAST_COLUMN, Pattern

__all__: list[str] = []

Cells = Mapping[Address, Pattern | None]
_NO_NUMBER = Fault("#N/A")


def whole_job(work: Work, also: Sequence[Address] = ()) -> Job:
    """Every described cell, and those in ``also``, from the file's own constants."""
    cells = {address: pattern for item in work.items for address, pattern in item.cells.items()}
    cells |= {address: work.pattern(address) for address in [*work.described, *work.extra_rows, *also]}
    values, formulas = _contents(work, work.helpers(_formulas(cells)) | cells)
    return Job(list(work.saved.sheets), values, formulas, [], [[]], list(formulas))


def probing_job(work: Work, probes: Sequence[Probe], live: Cells, pinned: list[Address], numbers: Array) -> Job:
    """A copy of each probe, in its own row. ``numbers`` are those of the ``pinned`` cells, by scenario."""
    cells = work.helpers([*probes, *_formulas(live)]) | dict(live)
    values, formulas = _contents(work, cells)
    # Setting a cell is an engine's slowest step, so only those that are read are set, and constants only once.
    read = [place for place in work.mentioned([*probes, *_formulas(cells)], pinned) if pinned[place] not in live]
    varies = (numbers != numbers[0]).any(axis=0) & (len(numbers) > 1)
    varying = [place for place in read if varies[place]]
    first = numbers[0].tolist()
    values |= {pinned[n]: first[n] if first[n] == first[n] else _NO_NUMBER for n in read if not varies[n]}
    outputs = list(_spare_cells(probes, cells))
    formulas |= {spare: pattern.text(*address[1:]) for spare, (address, pattern) in zip(outputs, probes, strict=True)}
    inputs = [pinned[place] for place in varying]
    return Job(list(work.saved.sheets), values, formulas, inputs, numbers[:, varying].tolist(), outputs)


def _formulas(cells: Cells) -> list[Probe]:
    return [(address, pattern) for address, pattern in cells.items() if pattern]


def _contents(work: Work, cells: Cells) -> tuple[dict[Address, Value], dict[Address, str]]:
    values = {address: work.value(address) for address, pattern in cells.items() if not pattern}
    return values, {address: pattern.text(*address[1:]) for address, pattern in cells.items() if pattern}


def _spare_cells(probes: Sequence[Probe], cells: Cells) -> Iterator[Address]:
    """For each probe, a cell in its row that is not in use and that no formula mentions."""
    fills = {(pattern, column) for (_, _, column), pattern in [*probes, *_formulas(cells)]}
    ends = {each.area(1, column)[1][-1] for pattern, column in fills for each in pattern.references}
    used = ends | {column for _, _, column in cells} | {column for _, column in fills}
    start = max((column for column in used if column < LAST_COLUMN // 2), default=0) + 100
    spare: dict[tuple[str, int], Iterator[int]] = {}
    for (sheet, row, _), _ in probes:
        yield sheet, row, next(spare.setdefault((sheet, row), count(start)))
