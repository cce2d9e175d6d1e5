"""A wrong formula as the student typed it, and the edits that can be made to it."""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from courseware.checking.locate.items import Item
from courseware.checking.locate.work import Work
from courseware.sheets.addresses import Address, a1
from courseware.sheets.reading.patterns import LAST_ROW, Part, Pattern, Reference, fixed, pattern_of
from courseware.sheets.reading.tokens import Token
from courseware.sheets.rules import symbols_in

__all__: list[str] = []

Changes = Mapping[int, Sequence[Part]]
_HOW_IT_IS_STORED = re.compile(r"_xl(fn|ws|pm)\.|__xludf\.|_xludf\.", re.IGNORECASE)


@dataclass(frozen=True)
class Edit:
    """The reverse of a slip: parts that take another's place, or go before or after it.

    Two edits that are each far-fetched can cancel and make any formula right, so those are tried only ``alone``.
    """

    kind: str
    explanation: str
    instead: Changes = field(default_factory=dict)
    before: Changes = field(default_factory=dict)
    after: Changes = field(default_factory=dict)
    about: Collection[int] | None = None
    alone: bool = False

    @property
    def marked(self) -> set[int]:
        """The parts to point at."""
        return set({*self.instead, *self.before, *self.after} if self.about is None else self.about)


@dataclass(frozen=True)
class Suspect:
    """A formula, seen from the cell ``index`` of its item."""

    work: Work
    item: Item
    index: int

    @cached_property
    def origin(self) -> Address:
        """The cell in which it was typed, which for an array is the first."""
        sheet, row, column = self.item.addresses[self.index]
        return sheet, *self.work.saved.sheets[sheet].corners.get((row, column), (row, column))

    @cached_property
    def typed(self) -> Pattern:
        pattern = self.work.typed(self.origin)
        assert pattern
        return pattern

    @cached_property
    def pattern(self) -> Pattern:
        """The typed parts, one for one, with a reference for each name of a cell."""
        return pattern_of(map(self._spelt_out, self.typed.parts))

    @cached_property
    def references(self) -> dict[int, Reference]:
        return {i: part for i, part in enumerate(self.pattern.parts) if isinstance(part, Reference)}

    @cached_property
    def inputs(self) -> dict[str, Reference]:
        """One that has only one valid value is left out unless the rule has it, since it then passes for a number."""
        home, in_rule = self.item.home, symbols_in(self.item.part.rule)
        usable = (each.symbol for each in home.sheet.parameters if each.low < each.high or each.symbol in in_rule)
        return {symbol: fixed(home.place.cells[symbol]) for symbol in usable}

    def edited(self, *edits: Edit) -> Pattern:
        parts: list[Part] = []
        for index, part in enumerate(self.pattern.parts):
            parts += [new for edit in edits for new in edit.before.get(index, ())]
            parts += next((edit.instead[index] for edit in edits if index in edit.instead), [part])
            parts += [new for edit in reversed(edits) for new in edit.after.get(index, ())]
        return pattern_of(parts)

    def target(self, reference: Reference) -> Address:
        rows, columns = reference.area(*self.origin[1:])
        return reference.sheet or self.origin[0], rows.start, columns.start

    def name(self, reference: Reference) -> str:
        """What a reference points at, in the student's terms."""
        target = self.target(reference)
        is_below = target[1] > self.item.home.place.rows[-1]
        return self.work.described.get(target) or (not is_below and self.column_of(reference)) or a1(*target[1:])

    def names(self, references: Iterable[Reference]) -> str:
        return " and ".join(dict.fromkeys(map(self.name, references)))

    def column_of(self, reference: Reference) -> str | None:
        """The symbol of the table's column that a reference points into."""
        sheet, _, number = self.target(reference)
        columns = self.item.home.place.columns if sheet == self.origin[0] else {}
        return next((symbol for symbol, numbers in columns.items() if number in numbers), None)

    def shown(self, marked: Collection[int] = ()) -> tuple[str, str]:
        """The formula as the student sees it, and a line with ^ under the marked parts."""
        pieces = ["=", *(self._text(part) for part in self.typed.parts)]
        underline = "".join(("^" if index in marked else " ") * len(piece) for index, piece in enumerate(pieces, -1))
        return "".join(pieces), underline.rstrip()

    def _text(self, part: Part) -> str:
        if isinstance(part, Token):
            return _HOW_IT_IS_STORED.sub("", part.text).replace("\n", " ").replace("SINGLE(", "@(")
        text = pattern_of([part]).text(*self.origin[1:])[1:]
        return re.sub(rf"\$1(:\$?[A-Z]+)\${LAST_ROW}$", r"\1", text)

    def _spelt_out(self, part: Part) -> Part:
        if isinstance(part, Token) and part.kind == "Range":
            return self.work.resolver.reference_named(part.text, self.origin) or part
        is_own_sheet = isinstance(part, Reference) and part.sheet == self.origin[0]
        return part._replace(sheet=None) if isinstance(part, Reference) and is_own_sheet else part
