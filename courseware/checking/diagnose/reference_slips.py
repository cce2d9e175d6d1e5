"""Edits that undo a slip in what a formula reads: a $, a row, a range, a cell, or a number typed in its place."""

from collections.abc import Callable, Iterator

from courseware.checking.diagnose.suspect import Edit, Suspect
from courseware.sheets.addresses import a1
from courseware.sheets.description import Column
from courseware.sheets.reading.patterns import Axis, Part, Reference
from courseware.sheets.reading.tokens import CLOSE, ONE, OPEN, OVER

__all__: list[str] = []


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
        own = {i: r for i, r in loose.items() if i not in beside and r.left.fixed}
        freed = {i: [r._replace(left=r.left.freed(column), right=r.right.freed(column))] for i, r in own.items()}
        yield Edit("anchored_reference", "A $ keeps it reading one column of the block all the way across.", freed)
    stuck = {i: r for i, r in suspect.references.items() if r.top.fixed and suspect.column_of(r)}
    for chosen in filter(None, [*({i: r} for i, r in stuck.items()), stuck]):
        freed = {i: [r._replace(top=r.top.freed(row), bottom=r.bottom.freed(row))] for i, r in chosen.items()}
        explanation = f"A $ keeps it reading {suspect.names(chosen.values())} from one row all the way down."
        yield Edit("anchored_reference", explanation, freed)


def constants(suspect: Suspect) -> Iterator[Edit]:
    groups: dict[str, list[int]] = {}
    for index, token in suspect.pattern.tokens("Number").items():
        groups.setdefault(f"It has the number {token.text} typed in", []).append(index)
    for index, reference in suspect.references.items():
        cell, work = suspect.target(reference), suspect.work
        is_typed = reference.is_cell and isinstance(work.value(cell), float) and not work.typed(cell)
        if is_typed and cell not in work.described:
            groups.setdefault(f"It reads a number typed in {a1(*cell[1:])}", []).append(index)
    for what, same in groups.items():
        explanation = f"{what} where an input belongs, so it would not follow a change in the inputs."
        for places in [same, *([index] for index in same if len(same) > 1)]:
            for reference in suspect.inputs.values():
                stand_ins: list[list[Part]] = [[reference], [OPEN, ONE, OVER, reference, CLOSE]]
                for stand_in in stand_ins:
                    yield Edit("typed_constant", explanation, dict.fromkeys(places, stand_in))


def short_ranges(suspect: Suspect) -> Iterator[Edit]:
    home, (_, row, column) = suspect.item.home, suspect.origin
    for index, reference in suspect.references.items():
        if reference.is_cell or not (symbol := suspect.column_of(reference)):
            continue
        rows, whole = reference.area(row, column)[0], home.sheet.span(home.sheet.column(symbol))
        top, bottom = home.place.rows[whole[0]], home.place.rows[whole[-1]]
        late = {"top": Axis(top, True)} if rows[0] > top else {}
        early = {"bottom": Axis(bottom, True)} if rows[-1] < bottom else {}
        options = {"starts late": late, "stops early": early, "starts late and stops early": late and early | late}
        for fault, ends in options.items():
            if ends:
                explanation = f"Its range of {symbol} {fault}, so it leaves out rows that can matter."
                yield Edit("short_range", explanation, {index: [reference._replace(**ends)]})  # type: ignore[arg-type]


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
        for ends in [] if reference.is_cell else [(-1, 0), (1, 0), (0, -1), (0, 1), (-3, -3), (3, 3)]:
            explanation = f"Its range of {suspect.name(reference)} starts or ends in the wrong row."
            yield Edit("wrong_row", explanation, {index: [_shifted(reference, *ends)]})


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
        for symbol, other in suspect.inputs.items() if reference.is_cell else ():
            # Without its underscore, a name such as k_1 is a cell's address.
            is_misspelt = symbol.replace("_", "").upper() == a1(*cell[1:])
            spelling = f"{a1(*cell[1:])} is a cell's address: the input is spelt {symbol}."
            yield Edit("wrong_reference", spelling if is_misspelt else explanation, {index: [other]})
