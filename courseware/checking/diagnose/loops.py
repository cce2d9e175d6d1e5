"""Finding which items are to blame for a circular reference, among all that it spoils."""

from courseware.checking.locate.items import Item
from courseware.checking.locate.work import Work, is_unbroken
from courseware.checking.recompute.standing import Standing
from courseware.sheets.addresses import CIRCULAR, Address
from courseware.sheets.reading.functions import ROAMING

__all__: list[str] = []

_MOST_FILLS = 4


def spoilt_cells(standing: Standing) -> set[Address]:
    """The cells that a circular reference spoils. If no engine can tell, any formula may be one."""
    work = standing.work
    if not _may_loop(work):
        return set()
    if standing.recomputed is None:
        formulas = [probe for item in work.items for probe in item.probes]
        return {address for address, _ in formulas}.union(work.helpers(formulas))
    return {address for address, value in standing.recomputed.items() if value == CIRCULAR}


def _may_loop(work: Work) -> bool:
    """The rules never loop, so neither do formulas that read no more than they do."""
    if not all(map(is_unbroken, work.homes)) or any(map(work.typed, [*work.parameters, *work.data])):
        return True
    return any(
        pattern.functions & ROAMING or not work.reads_only_as_its_rule(item, index, pattern.references)
        for item in work.items
        for pattern, cells in item.fills.items()
        for index in {cells[0], cells[-1]}
        if pattern
    )


def circular_cells(standing: Standing, spoilt: set[Address], wrong: dict[Item, int]) -> dict[Item, int]:
    """The cell to blame in each item that closes a loop. ``wrong`` gives the first wrong cell of wrong items."""
    work = standing.work
    suspects: dict[Item, int] = {}
    for item in work.items if spoilt else ():
        firsts = [next((n for n in cells if item.addresses[n] in spoilt), None) for cells in item.fills.values()]
        for index in {wrong.get(item), *firsts[:_MOST_FILLS]}:
            if index is not None and _closes_a_loop(work, item, index, spoilt):
                suspects[item] = min(index, suspects.get(item, index))
    if not suspects and spoilt and standing.recomputed:
        # The loop runs through OFFSET or INDIRECT, or lies wholly among the helper cells.
        return {item: index for item, index in wrong.items() if item.addresses[index] in spoilt}
    # Where a wrong formula explains the loop, the right ones caught in it keep their marks.
    explained = {item.home.saved.name for item in suspects if item in wrong}
    return {item: index for item, index in suspects.items() if item in wrong or item.home.saved.name not in explained}


def _closes_a_loop(work: Work, item: Item, index: int, spoilt: set[Address]) -> bool:
    """Whether a cell comes back to itself through a reference that its rule lacks. The rules alone never loop."""
    address, pattern = item.addresses[index], item.patterns[index]
    if address not in spoilt or not pattern:
        return False
    seen = spoilt.intersection(work.precedents(address, pattern)).difference(work.precedents(address, item.key(index)))
    waiting = list(seen)
    while waiting and address not in seen:
        cell = waiting.pop()
        if pattern := work.pattern(cell):
            new = spoilt.intersection(work.precedents(cell, pattern)) - seen
            seen |= new
            waiting += new
    return address in seen
