"""Judging each formula alone, with one engine."""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from courseware.checking.judge.verdict import Verdict
from courseware.checking.locate.items import Item
from courseware.checking.locate.work import Work
from courseware.checking.recompute.bench import Bench, Flags, Outputs
from courseware.sheets.addresses import Address
from courseware.sheets.engines.job import Engine
from courseware.sheets.reading.calls import Call, Node, nested
from courseware.sheets.reading.functions import ROAMING
from courseware.sheets.reading.patterns import Pattern, Reference
from courseware.sheets.reading.references import BROKEN, UNKNOWN_NAME

__all__: list[str] = []

# What the first engine is believed on when it finds a formula wrong. Tests compare these with LibreOffice.
OF_VALUES = {"", "ABS", "AND", "COS", "EXP", "IF", "IFERROR", "INT", "LN", "LOG", "LOG10", "NORM.DIST", "NORMDIST"}
OF_VALUES |= {"NOT", "OR", "PI", "POWER", "ROUND", "ROUNDDOWN", "ROUNDUP", "SIN", "SQRT", "TRUE", "FALSE", "TRUNC"}
OF_RANGES = {"AVERAGE", "COUNT", "INDEX", "LARGE", "MATCH", "MAX", "MEDIAN", "MIN", "PERCENTILE", "PERCENTILE.INC"}
OF_RANGES |= {"SMALL", "SUM", "SUMPRODUCT", "SUMSQ"}


def tried(bench: Bench, items: list[Item], engine: Engine) -> dict[Item, Verdict]:
    verdicts = {}
    for item, outputs in computed(bench, items, engine):
        right = bench.agrees(item, outputs.numbers)
        # The engine is needed again, to name the mistake, only if plain arithmetic shows none.
        used = None if (outputs.is_exact & ~right.all(axis=0)).any() or outputs.is_exact.all() else engine
        typed = _typed_cells(bench.work, item)
        verdicts[item] = Verdict(outputs.numbers, right, outputs.is_exact, outputs.is_computed, typed, used)
    return verdicts


def computed(bench: Bench, items: list[Item], engine: Engine | None) -> Iterator[tuple[Item, Outputs]]:
    """What every cell of each item gives, constants included."""
    found, start = bench.compute([probe for item in items for probe in item.probes], engine), 0
    for item in items:
        own, start = slice(start, start + len(item.probes)), start + len(item.probes)
        constants = item.fills.get(None, [])
        has_formula = np.ones(len(item.patterns), dtype=bool)
        has_formula[constants] = False
        outputs = Outputs(np.empty((len(bench.numbers), len(has_formula))), ~has_formula, ~has_formula)
        outputs.numbers[:, constants] = item.saved[constants]
        for whole, part in zip(outputs, found, strict=True):
            whole[..., has_formula] = part[..., own]
        yield item, outputs


def believe_the_plain(work: Work, item: Item, verdict: Verdict) -> None:
    """The engines are young, so a failure is certain only where a formula uses nothing that they get wrong."""
    doubted = verdict.fails & ~verdict.is_certain
    for pattern, cells in item.fills.items() if doubted.any() else ():
        if pattern and doubted[cells].any():
            helpers = set(work.helpers((item.addresses[index], pattern) for index in cells).values())
            used = [each for each in [pattern, *helpers] if each]
            is_understood = verdict.is_computed[cells] | any(map(_is_broken, used))
            verdict.is_certain[cells] |= _is_broken(pattern) | (all(map(_is_plain, used)) & is_understood)


def _is_broken(pattern: Pattern) -> bool:
    """Whether no spreadsheet could compute it. A space may join two ranges, but not two values."""
    is_spaced = (" ", "OpInfix") in pattern.parts and all(reference.is_cell for reference in pattern.references)
    return is_spaced or BROKEN in pattern.parts or UNKNOWN_NAME in pattern.parts


@lru_cache(maxsize=2000)
def _is_plain(pattern: Pattern) -> bool:
    def is_plain(nodes: list[Node], may_be_range: bool) -> bool:
        for node in nodes:
            if isinstance(node, Call):
                takes_ranges = node.name in OF_RANGES
                if node.width or not (takes_ranges or node.name in OF_VALUES):
                    return False
                if not all(is_plain(argument, takes_ranges and len(argument) == 1) for argument in node.arguments):
                    return False
            elif not (may_be_range or node.is_cell if isinstance(node, Reference) else node.text not in ":, "):
                return False
        return True

    return is_plain(nested(pattern.parts), False)


def _typed_cells(work: Work, item: Item) -> Flags:
    typed = np.zeros(len(item.patterns), dtype=bool)
    for pattern, cells in item.fills.items():
        if not (pattern and _is_live(work, item.addresses[cells[0]], pattern)):
            typed[cells] = [not item.entries[index].rule.isdigit() for index in cells]
    return typed


def _is_live(work: Work, address: Address, pattern: Pattern) -> bool:
    """Whether a formula draws, perhaps through helper cells, on anything but typed numbers."""
    waiting, seen = [(address, pattern)], {address}
    while waiting:
        address, pattern = waiting.pop()
        if pattern.functions & {"ROW", "ROWS", "UNSUPPORTED", *ROAMING} or _is_broken(pattern):
            return True
        for cell in work.precedents(address, pattern):
            if cell in work.described or (work.value(cell) is None and not work.typed(cell)):
                return True
            if cell not in seen and (helper := work.pattern(cell)):
                seen.add(cell)
                waiting.append((cell, helper))
    return False
