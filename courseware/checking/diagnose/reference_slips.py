"""Edits that undo a slip in what a formula reads: a $, a row, a range, a cell, or a number typed in its place."""

import math
from collections.abc import Callable, Iterator

from courseware.checking.diagnose.suspect import Edit, Suspect
from courseware.sheets.addresses import a1
from courseware.sheets.description import Column
from courseware.sheets.reading.patterns import Axis, Part, Reference, fixed
from courseware.sheets.reading.tokens import CLOSE, ONE, OPEN, OVER

__all__: list[str] = []

_HERE = Axis(0, False)


def anchors(suspect: Suspect) -> Iterator[Edit]:
    if len(suspect.item.entries) == 1:
        return
    _, row, column = suspect.origin
    slides = "Its reference to {} slides as the formula is filled, because a $ is missing."
    loose = {i: r for i, r in suspect.references.items() if r != r.pinned(row, column)}
    outside = {i: r for i, r in loose.items() if not suspect.column_of(r)}
    pinnings: list[Callable[[Reference], Reference]] = [
        lambda r: r.pinned(row, column),
        lambda r: r._replace(top=r.top.pinned(row)) if not r.is_cell else r,
        lambda r: r._replace(left=r.left.pinned(column), right=r.right.pinned(column)),
    ]
    is_block = bool(suspect.item.entries[-1].across)
    for chosen in filter(None, [outside, *({i: r} for i, r in loose.items())]):
        for pin in pinnings if is_block else pinnings[:2]:
            explanation = slides.format(suspect.names(chosen.values()))
            yield Edit("unanchored_reference", explanation, {i: [pin(r)] for i, r in chosen.items()})
    if is_block:
        beside = {i: r for i, r in loose.items() if suspect.name(r) != suspect.item.part.symbol}
        pinned = {i: [pinnings[0 if i in outside else 2](r)] for i, r in beside.items()}
        yield Edit("unanchored_reference", slides.format("the columns beside the block"), pinned)
        own = {i: r for i, r in loose.items() if r.left.fixed and _is_in_a_block(suspect, r)}
        freed = {i: [r._replace(left=r.left.freed(column), right=r.right.freed(column))] for i, r in own.items()}
        yield Edit("anchored_reference", "A $ keeps it reading one column of the block all the way across.", freed)
    stuck = {i: r for i, r in suspect.references.items() if r.top.fixed and suspect.column_of(r)}
    for chosen in filter(None, [*({i: r} for i, r in stuck.items()), stuck]):
        freed = {i: [r._replace(top=r.top.freed(row), bottom=r.bottom.freed(row))] for i, r in chosen.items()}
        explanation = f"A $ keeps it reading {suspect.names(chosen.values())} from one row all the way down."
        yield Edit("anchored_reference", explanation, freed)


def constants(suspect: Suspect) -> Iterator[Edit]:
    work = suspect.work
    groups: dict[tuple[str, float], list[int]] = {}
    for index, token in suspect.pattern.tokens("Number").items():
        groups.setdefault((f"It has the number {token.text} typed in", float(token.text)), []).append(index)
    for index, reference in suspect.references.items():
        cell = suspect.target(reference)
        is_own = reference.is_cell and cell not in work.described and not work.typed(cell)
        if is_own and isinstance(number := work.value(cell), float):
            groups.setdefault((f"It reads a number typed in {a1(*cell[1:])}", number), []).append(index)
    due = [float(token.text) for token in suspect.item.key(suspect.index).tokens("Number").values()]
    for (what, number), same in groups.items():
        explanation = f"{what} where an input belongs, so it would not follow a change in the inputs."
        for places in [same, *([index] for index in same if len(same) > 1)]:
            for reference in suspect.inputs.values():
                value = work.value(suspect.target(reference))
                stand_ins: list[list[Part]] = [[reference], [OPEN, ONE, OVER, reference, CLOSE]]
                for stand_in, meant in zip(stand_ins, (number, 1 / (number or 1)), strict=True):
                    is_like = isinstance(value, float) and math.isclose(value, meant, rel_tol=0.1)
                    if is_like or len(same) > due.count(number):  # The rule's own 1 is no typed input.
                        yield Edit("typed_constant", explanation, dict.fromkeys(places, stand_in), alone=not is_like)


def short_ranges(suspect: Suspect) -> Iterator[Edit]:
    for index, reference in suspect.references.items():
        if not (symbol := suspect.column_of(reference)):
            continue
        whole, rows = _whole(suspect, symbol), reference.area(*suspect.origin[1:])[0]
        late, early = rows[0] > whole.top.number, rows[-1] < whole.bottom.number
        for fault, applies, longer in [
            ("starts late", late, reference._replace(top=whole.top)),
            ("stops early", early, reference._replace(bottom=whole.bottom)),
            ("starts late and stops early", late and early, reference._replace(top=whole.top, bottom=whole.bottom)),
        ]:
            if applies and not reference.is_cell:
                explanation = f"Its range of {symbol} {fault}, so it leaves out rows that can matter."
                yield Edit("short_range", explanation, {index: [longer]})
        if (end := suspect.references.get(index + 2)) and suspect.pattern.parts[index + 1] == (",", "Arg"):
            joined = reference._replace(bottom=end.bottom, right=end.right)
            explanation = "A comma lists just two cells: a range has a colon between its ends."
            yield Edit("short_range", explanation, {index: [joined], index + 1: [], index + 2: []}, about=[index + 1])


def _whole(suspect: Suspect, symbol: str) -> Reference:
    sheet, place = suspect.item.home.sheet, suspect.item.home.place
    steps, number = sheet.span(sheet.column(symbol)), place.columns[symbol][0]
    return fixed((place.rows[steps[0]], number), (place.rows[steps[-1]], number))


def rows(suspect: Suspect) -> Iterator[Edit]:
    moving = {i: r for i, r in suspect.references.items() if suspect.column_of(r)}
    groups = [{i: r for i, r in moving.items() if r == each} for each in moving.values()]
    is_column = isinstance(suspect.item.part, Column)
    advice = ": think about which values are old and which are new" * is_column
    for chosen in filter(None, [*({i: r} for i, r in moving.items()), *groups, moving]):
        explanation = f"It reads {suspect.names(chosen.values())} from the wrong row{advice}."
        for shift in (-1, 1):
            yield Edit("wrong_row", explanation, {i: [_shifted(r, shift, shift)] for i, r in chosen.items()})
        if not is_column and all(r.is_cell for r in chosen.values()):
            last = Axis(suspect.item.home.place.rows[-1], True)
            yield Edit("wrong_row", explanation, {i: [r._replace(top=last, bottom=last)] for i, r in chosen.items()})
    for index, reference in moving.items():
        for shift in (-1, 1) if _is_in_a_block(suspect, reference) and reference.is_cell else ():
            beside = reference.left._replace(number=reference.left.number + shift)
            explanation = f"It reads {suspect.name(reference)} from the wrong column of its block."
            yield Edit("wrong_reference", explanation, {index: [reference._replace(left=beside, right=beside)]})
        for ends in [] if reference.is_cell else [(-1, 0), (1, 0), (0, -1), (0, 1), (-3, -3), (3, 3)]:
            explanation = f"Its range of {suspect.name(reference)} starts or ends in the wrong row."
            yield Edit("wrong_row", explanation, {index: [_shifted(reference, *ends)]})


def _is_in_a_block(suspect: Suspect, reference: Reference) -> bool:
    return len(suspect.item.home.place.columns.get(suspect.column_of(reference) or "", ())) > 1


def _shifted(reference: Reference, top: int, bottom: int) -> Reference:
    return reference._replace(
        top=reference.top._replace(number=reference.top.number + top),
        bottom=reference.bottom._replace(number=reference.bottom.number + bottom),
    )


def other_cells(suspect: Suspect) -> Iterator[Edit]:
    columns = [Axis(numbers[0], True) for numbers in suspect.item.home.place.columns.values()]
    for index, reference in suspect.references.items():
        name, cell = suspect.name(reference), suspect.target(reference)
        explanation = f"It reads {name} where it needs something else."
        for column in columns if suspect.column_of(reference) or not reference.top.fixed else ():
            yield Edit("wrong_reference", explanation, {index: [reference._replace(left=column, right=column)]})
        for column in columns if cell in suspect.work.parameters else ():
            yield Edit("wrong_reference", explanation, {index: [Reference(None, _HERE, column, _HERE, column)]})
        for symbol in suspect.item.home.place.columns if not reference.is_cell else ():
            if symbol != suspect.column_of(reference):
                yield Edit("wrong_reference", explanation, {index: [_whole(suspect, symbol)]})
        for symbol, other in suspect.inputs.items() if reference.is_cell else ():
            # Without its underscore, a name such as k_1 is a cell's address.
            is_misspelt = symbol.replace("_", "").upper() == a1(*cell[1:])
            spelling = f"{a1(*cell[1:])} is a cell's address: the input is spelt {symbol}."
            yield Edit("wrong_reference", spelling if is_misspelt else explanation, {index: [other]})
