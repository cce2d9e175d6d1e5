"""Naming a mistake by undoing it: small edits of a formula, each the reverse of a common slip.

If an edit makes the formula right in every trial, the slip that it reverses is the one that was made.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from courseware.checking.locate.work import Item, Work
from courseware.sheets.addresses import Position, a1
from courseware.sheets.description import Column
from courseware.sheets.reading.patterns import Axis, Part, Pattern, Reference, pattern_of
from courseware.sheets.reading.tokens import Token

__all__: list[str] = []

_OPEN, _CLOSE = Token("(", "Open"), Token(")", "Close")
_PLUS, _MINUS, _TIMES, _OVER = (Token(sign, "OpInfix") for sign in "+-*/")
_OPPOSITE = {"TRUE": "FALSE", "FALSE": "TRUE", "TRUE(": "FALSE(", "FALSE(": "TRUE(", "1": "0", "0": "1"}


class Repair(NamedTuple):
    kind: str
    explanation: str
    pattern: Pattern


@dataclass(frozen=True)
class Suspect:
    """A wrong formula, seen from the first cell of its fill."""

    work: Work
    item: Item
    pattern: Pattern
    row: int
    column: int

    def edited(self, changes: dict[int, list[Part]]) -> Pattern:
        parts = self.pattern.parts
        return pattern_of(new for index, part in enumerate(parts) for new in changes.get(index, [part]))

    def references(self) -> dict[int, Reference]:
        return {i: part for i, part in enumerate(self.pattern.parts) if isinstance(part, Reference)}

    def target(self, reference: Reference) -> tuple[str, int, int]:
        rows, columns = reference.area(self.row, self.column)
        return reference.sheet or self.item.home.saved.name, rows.start, columns.start

    def name(self, reference: Reference) -> str:
        """What a reference points at, in the student's terms."""
        target = self.target(reference)
        columns = self.item.home.place.columns
        in_column = (symbol for symbol in columns if target[2] in columns[symbol] and not reference.sheet)
        return self.work.described.get(target) or next(in_column, a1(*target[1:]))

    def names(self, references: Iterable[Reference]) -> str:
        return " and ".join(dict.fromkeys(map(self.name, references)))

    def is_in_table(self, reference: Reference) -> bool:
        columns = self.item.home.place.columns.values()
        return not reference.sheet and any(self.target(reference)[2] in numbers for numbers in columns)

    def inputs(self) -> dict[str, Reference]:
        return {symbol: _fixed(self.item.home.place.cells[symbol]) for symbol in self.item.home.sheet.values}


def repairs(suspect: Suspect) -> Iterator[Repair]:
    """Every edit worth trying, those with the most exact explanation first."""
    for family in [
        _anchors,
        _switches,
        _roundings,
        _constants,
        _boundaries,
        _rows,
        _signs,
        _operations,
        _time_steps,
        _references,
    ]:
        yield from family(suspect)


def _fixed(cell: Position) -> Reference:
    row, column = Axis(cell[0], True), Axis(cell[1], True)
    return Reference(None, row, column, row, column)


def _anchors(suspect: Suspect) -> Iterator[Repair]:
    row, column = suspect.row, suspect.column
    explanation = "Its reference to {} slides as the formula is filled, because a $ is missing."
    loose = {i: r for i, r in suspect.references().items() if r != r.pinned(row, column)}
    outside = {i: r for i, r in loose.items() if not suspect.is_in_table(r)}
    pinnings = [
        lambda r: r.pinned(row, column),
        lambda r: r._replace(top=r.top.pinned(row)) if not r.is_cell else r,
        lambda r: r._replace(left=r.left.pinned(column), right=r.right.pinned(column)),
    ]
    for chosen in filter(None, [outside, *({i: r} for i, r in loose.items())]):
        names = suspect.names(chosen.values())
        for pin in pinnings:
            edit = suspect.edited({i: [pin(r)] for i, r in chosen.items()})
            yield Repair("unanchored_reference", explanation.format(names), edit)
    if suspect.item.entries[-1].across:
        beside = {i: r for i, r in loose.items() if suspect.name(r) != suspect.item.part.symbol}
        edit = suspect.edited({i: [pinnings[0 if i in outside else 2](r)] for i, r in beside.items()})
        yield Repair("unanchored_reference", explanation.format("the columns beside the block"), edit)
        own = {i: r for i, r in loose.items() if i not in beside and r.left.fixed}
        edit = suspect.edited(
            {i: [r._replace(left=r.left.freed(column), right=r.right.freed(column))] for i, r in own.items()}
        )
        yield Repair("anchored_reference", "A $ keeps it reading one column of the block all the way across.", edit)
    stuck = {i: r for i, r in suspect.references().items() if r.top.fixed and suspect.is_in_table(r)}
    for chosen in filter(None, [*({i: r} for i, r in stuck.items()), stuck]):
        names = suspect.names(chosen.values())
        edit = suspect.edited(
            {i: [r._replace(top=r.top.freed(row), bottom=r.bottom.freed(row))] for i, r in chosen.items()}
        )
        yield Repair("anchored_reference", f"A $ keeps it reading {names} from one row all the way down.", edit)


def _switches(suspect: Suspect) -> Iterator[Repair]:
    if not any("DIST" in function for function in suspect.pattern.functions):
        return
    parts, spaces = suspect.pattern.parts, suspect.pattern.tokens("Whitespace")
    for index, token in suspect.pattern.tokens("Logical", "Number", "Open").items():
        before = next((parts[n] for n in reversed(range(index)) if n not in spaces), None)
        if token.text.upper() in _OPPOSITE and before == (",", "Arg"):
            explanation = "It mixes up the density (the height of the bell) and the cumulative form (the area so far)."
            edit = suspect.edited({index: [token._replace(text=_OPPOSITE[token.text.upper()])]})
            yield Repair("density_for_cumulative", explanation, edit)


def _roundings(suspect: Suspect) -> Iterator[Repair]:
    explanation = "It rounds, and the error grows from row to row: change the cell's number format instead."
    if any(function.startswith(("ROUND", "TRUNC")) for function in suspect.pattern.functions):
        for index in suspect.pattern.tokens("Number"):
            yield Repair("rounded", explanation, suspect.edited({index: [Token("15", "Number")]}))
    for index, token in suspect.pattern.tokens("Open").items():
        if token.text.upper() == "INT(":
            yield Repair("rounded", explanation, suspect.edited({index: [_OPEN]}))


def _constants(suspect: Suspect) -> Iterator[Repair]:
    literals = suspect.pattern.tokens("Number")
    for text in dict.fromkeys(token.text for token in literals.values()):
        same = [index for index, token in literals.items() if token.text == text]
        explanation = f"It has the number {text} typed in, so it would not follow a change in the inputs."
        for places in [same, *([index] for index in same)]:
            for cell in suspect.inputs().values():
                stand_ins: list[list[Part]] = [[cell], [_OPEN, Token("1", "Number"), _OVER, cell, _CLOSE]]
                for stand_in in stand_ins:
                    yield Repair("typed_constant", explanation, suspect.edited(dict.fromkeys(places, stand_in)))


def _boundaries(suspect: Suspect) -> Iterator[Repair]:
    explanation = "Its test goes the wrong way in the row where the two sides are equal."
    for index, token in suspect.pattern.tokens("OpInfix").items():
        if other := {"<": "<=", "<=": "<", ">": ">=", ">=": ">"}.get(token.text):
            yield Repair("wrong_comparison", explanation, suspect.edited({index: [token._replace(text=other)]}))


def _rows(suspect: Suspect) -> Iterator[Repair]:
    moving = {i: r for i, r in suspect.references().items() if suspect.is_in_table(r)}
    groups = [{i: r for i, r in moving.items() if r == each} for each in moving.values()]
    for chosen in filter(None, [*({i: r} for i, r in moving.items()), *groups, moving]):
        names = suspect.names(chosen.values())
        explanation = f"It reads {names} from the wrong row: think about which values are old and which are new."
        for shift in (-1, 1):
            edit = suspect.edited({i: [_shifted(r, shift, shift)] for i, r in chosen.items()})
            yield Repair("wrong_row", explanation, edit)
    for index, reference in moving.items():
        for ends in [] if reference.is_cell else [(-1, 0), (1, 0), (0, -1), (0, 1), (-3, -3), (3, 3)]:
            explanation = f"Its range of {suspect.name(reference)} starts or ends in the wrong row."
            yield Repair("wrong_row", explanation, suspect.edited({index: [_shifted(reference, *ends)]}))


def _shifted(reference: Reference, top: int, bottom: int) -> Reference:
    return reference._replace(
        top=reference.top._replace(number=reference.top.number + top),
        bottom=reference.bottom._replace(number=reference.bottom.number + bottom),
    )


def _signs(suspect: Suspect) -> Iterator[Repair]:
    explanation = "One of its terms has the wrong sign: ask of each whether it adds or takes away."
    for index, token in suspect.pattern.tokens("OpInfix", "OpPrefix").items():
        if token.text in ("+", "-"):
            flipped = token._replace(text="+" if token.text == "-" else "-")
            yield Repair("wrong_sign", explanation, suspect.edited({index: [flipped]}))
    yield Repair("wrong_sign", explanation, pattern_of([_MINUS, _OPEN, *suspect.pattern.parts, _CLOSE]))
    for index, token in suspect.pattern.tokens("Open").items():
        if token.text.upper() == "EXP(":
            yield Repair("wrong_sign", explanation, suspect.edited({index: [token, _MINUS]}))


def _operations(suspect: Suspect) -> Iterator[Repair]:
    for index, token in suspect.pattern.tokens("OpInfix").items():
        if token in (_TIMES, _OVER):
            done, due = ("multiplies", "divide") if token == _TIMES else ("divides", "multiply")
            explanation = f"It {done} where it should {due}: check that the units come out right."
            yield Repair(
                "wrong_operation",
                explanation,
                suspect.edited({index: [_OVER if token == _TIMES else _TIMES]}),
            )


def _time_steps(suspect: Suspect) -> Iterator[Repair]:
    dt = suspect.inputs().get("dt")
    if dt is None:
        return
    explanation = "It leaves out the time step, so it is right only while dt is 1."
    ends = [*suspect.references(), *suspect.pattern.tokens("Close")]
    for index in ends:
        for operator in (_TIMES, _OVER):
            edit = suspect.edited({index: [suspect.pattern.parts[index], operator, dt]})
            yield Repair("missing_time_step", explanation, edit)
    if isinstance(suspect.item.part, Column):
        up, here = Axis(-1, False), Axis(0, False)
        old = Reference(None, up, here, up, here)
        change = [_OPEN, *suspect.pattern.parts, _MINUS, old, _CLOSE]
        yield Repair("missing_time_step", explanation, pattern_of([old, _PLUS, *change, _TIMES, dt]))


def _references(suspect: Suspect) -> Iterator[Repair]:
    columns = [Axis(numbers[0], True) for numbers in suspect.item.home.place.columns.values()]
    for index, reference in suspect.references().items():
        explanation = f"It reads {suspect.name(reference)} where it needs something else."
        others = [reference._replace(sheet=None, left=column, right=column) for column in columns]
        is_input = reference.is_cell and reference.top.fixed
        for other in suspect.inputs().values() if is_input else others:
            yield Repair("wrong_reference", explanation, suspect.edited({index: [other]}))
