"""Finding which items are to blame for a circular reference, among all that it spoils."""

from courseware.checking.locate.work import Item, Work
from courseware.sheets.addresses import CIRCULAR, Address, Value

__all__: list[str] = []


def circular_cells(work: Work, standing: dict[Address, Value], wrong: dict[Item, int]) -> dict[Item, int]:
    """The cell to blame in each item that closes a loop. ``wrong`` gives the first wrong cell of wrong items."""
    spoilt = {address for address, value in standing.items() if value == CIRCULAR}
    if not spoilt:
        return {}
    suspects: dict[Item, int] = {}
    for item in work.items:
        first = next((index for index, address in enumerate(item.addresses) if address in spoilt), None)
        for index in {wrong.get(item), first}:
            if index is not None and _closes_a_loop(work, item, index, spoilt):
                suspects[item] = min(index, suspects.get(item, index))
    if not suspects:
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
