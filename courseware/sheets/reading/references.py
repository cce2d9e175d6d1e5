"""Rewriting a formula with plain references and Excel's own functions, which is all that the engines are sure of.

Names, tables, spills, ``LET``, ``LAMBDA`` and Google's spellings are written out in full.
"""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import groupby, islice

from courseware.sheets.addresses import Address, Position
from courseware.sheets.reading import functions
from courseware.sheets.reading.arrays import Chooser
from courseware.sheets.reading.calls import Call, Node, bracketed, flattened, nested, substituted
from courseware.sheets.reading.cells import SavedBook
from courseware.sheets.reading.patterns import (
    LAST_COLUMN,
    LAST_ROW,
    UNSUPPORTED,
    Axis,
    Part,
    Pattern,
    Reference,
    fixed,
    parse,
    pattern_of,
    split_sheet,
)
from courseware.sheets.reading.positions import without_positions
from courseware.sheets.reading.tokens import Token

__all__: list[str] = []

BROKEN, UNKNOWN_NAME = Token("#REF!", "Error"), Token("#NAME?", "Error")
_MOST_STEPS = 20_000


class _UnsupportedError(Exception):
    """The formula needs a macro or another file, or is too large to write out."""


@dataclass
class _Site:
    """The cell whose formula is being rewritten, and what the result turned out to depend on."""

    sheet: str
    cell: Position
    was_computed: bool
    is_particular: bool = False
    steps: int = 0
    unknown: list[str] = field(default_factory=list)


class Resolver:
    """``known`` gives, for each sheet, the cells of names that the file may have lost."""

    def __init__(self, book: SavedBook, known: Mapping[str, Mapping[str, Position]]) -> None:
        self.book = book
        self.known = {sheet: {name.lower(): cell for name, cell in cells.items()} for sheet, cells in known.items()}
        self.sheets = {name.lower(): name for name in book.sheets}
        self._general: dict[tuple[Pattern, str], Pattern] = {}
        self._particular: dict[tuple[Pattern, Address], Pattern] = {}

    def resolve(self, pattern: Pattern, address: Address) -> Pattern:
        """A pattern in which every reference is a `Reference` with a real sheet, or None for its own."""
        corner = self.book.sheets[address[0]].corners.get(address[1:])
        found = (not corner and self._general.get((pattern, address[0]))) or self._particular.get((pattern, address))
        if not found:
            found, site = self._rewrite(pattern, address, corner)
            if site.is_particular or corner:
                self._particular[pattern, address] = found
            else:
                self._general[pattern, address[0]] = found
        return found

    def resolve_all(self, addresses: list[Address]) -> list[Pattern | None]:
        """The resolved formula in each of these cells of one sheet. Most continue the one before."""
        found: list[Pattern | None] = []
        sheet = self.book.sheets[addresses[0][0]]
        last = resolved = None
        for address in addresses:
            typed = sheet.formulas.get(address[1:])
            if typed is not last or last is None:
                resolved = typed and self.resolve(typed, address)
                last = typed if typed and (typed, sheet.name) in self._general and not sheet.corners else None
            found.append(resolved)
        return found

    def unknown_in(self, pattern: Pattern, address: Address) -> list[str]:
        """The names that mean nothing, as typed; a function's has its bracket."""
        return self._rewrite(pattern, address, None)[1].unknown

    def reference_named(self, name: str, address: Address) -> Reference | None:
        """The cells that a name or a part of a table stands for, if it stands for cells."""
        with suppress(_UnsupportedError, RecursionError):
            found = self._meaning(name, _Site(address[0], (address[1], address[2]), was_computed=False), {})
            return found if isinstance(found, Reference) else None
        return None

    def _rewrite(self, pattern: Pattern, address: Address, corner: Position | None) -> tuple[Pattern, _Site]:
        sheet, cell = address[0], (address[1], address[2])
        was_computed = self.book.has_macros or isinstance(self.book.sheets[sheet].values.get(cell), float)
        site, chooser = _Site(sheet, corner or cell, was_computed), Chooser(cell, corner)
        try:
            nodes = chooser.chosen(self._expand(nested(pattern.parts), site, {}))
            parts = list(islice(flattened(without_positions(nodes, cell)), _MOST_STEPS))
        except (_UnsupportedError, RecursionError):
            return UNSUPPORTED, site
        site.is_particular |= chooser.has_chosen
        bounded = (self._bounded(part, address, site) if isinstance(part, Reference) else part for part in parts)
        return pattern_of(bounded) if len(parts) < _MOST_STEPS else UNSUPPORTED, site

    def _expand(self, nodes: list[Node], site: _Site, variables: Mapping[str, Node]) -> list[Node]:
        done: list[Node] = []
        for node in nodes:
            site.steps += 1
            if site.steps > _MOST_STEPS:
                raise _UnsupportedError
            if isinstance(node, Reference):
                new = self._on_its_sheet(node, site)
            elif isinstance(node, Call) and not node.name and done and _is_lambda(done[-1]):
                arguments = _split_at_commas(self._expand(node.arguments[0], site, variables))
                new = _applied(done.pop(), arguments, site)
            elif isinstance(node, Call):
                new = self._called(node, site, variables)
            elif node.kind == "Unparsed":
                new = _malformed(node.text, site)
            elif node == ("#", "OpPostfix") and done:
                new = self._spilled([done.pop()], site)
            else:
                new = self._named(node.text, site, variables) if node.kind == "Range" else node
            done.append(new)
        return _without_at_signs(done)

    def _called(self, call: Call, site: _Site, variables: Mapping[str, Node]) -> Node:
        name, typed = call.name, call.opening[:-1]
        if name in functions.OUTSIDE or name == "UNSUPPORTED" or name.startswith("_XLL."):
            raise _UnsupportedError
        if name in ("LET", "LAMBDA"):
            return self._bound(call, site, dict(variables))
        call = call.mapped(lambda argument: self._expand(argument, site, variables))
        if name == "ANCHORARRAY":
            return self._spilled(call.arguments[0], site)
        if name == "INDIRECT" and (named := self._named_in_text(call.arguments, site)):
            return named
        if name == "ARRAY_CONSTRAIN":
            return Call("(", call.arguments[:1])
        site.is_particular |= name in ("COLUMN", "COLUMNS")
        if name == "COLUMN" and call.arguments == [[]]:
            # Spelt out, so that the formula gives the same anywhere in its row.
            return Token(str(site.cell[1]), "Column")
        if name in ("", "{") or (name not in functions.GOOGLE_SPELLINGS and functions.is_function(call.opening)):
            return call
        if (own := self._meaning(typed, site, variables)) and _is_lambda(own):
            return _applied(own, call.arguments, site)
        if spelling := functions.GOOGLE_SPELLINGS.get(name):
            values = {f"_{place}": bracketed(each) for place, each in enumerate(call.arguments, start=1) if each}
            return bracketed(self._expand(nested(parse(f"={spelling}", 1, 1).parts), site, values))
        site.is_particular = True
        if site.was_computed and not own:
            raise _UnsupportedError  # a macro, an add-in or a function of the student's own
        site.unknown.append(call.opening)
        return UNKNOWN_NAME

    def _named_in_text(self, arguments: list[list[Node]], site: _Site) -> Node | None:
        match arguments:
            case [[Token(kind="Text", text=text)]] if text[1:-1].isidentifier():
                return self._meaning(text[1:-1], site, {})
        return None

    def _bound(self, call: Call, site: _Site, variables: dict[str, Node]) -> Node:
        """A LET with its variables written out, or a LAMBDA with variables that no other has."""
        *declared, body = call.arguments
        names = ["".join(part.text.lower() for part in each if isinstance(part, Token)) for each in declared]
        if call.name == "LET":
            for name, value in zip(names[::2], declared[1::2], strict=False):
                variables[name] = bracketed(self._expand(value, site, variables))
            return bracketed(self._expand(body, site, variables))
        own: list[list[Node]] = [[Token(f"_xlpm.v_{site.steps}_{n}", "Variable")] for n in range(len(names))]
        variables |= {name: token for name, (token,) in zip(names, own, strict=True)}
        return Call("_xlfn.LAMBDA(", [*own, self._expand(body, site, variables)])

    def _named(self, text: str, site: _Site, variables: Mapping[str, Node]) -> Node:
        if found := self._meaning(text, site, variables):
            return found
        if text.lower().startswith("_xleta."):  # a function given as an argument
            raise _UnsupportedError
        site.unknown.append(text)
        return UNKNOWN_NAME

    def _meaning(self, text: str, site: _Site, variables: Mapping[str, Node]) -> Node | None:
        if text.lower() in variables:
            return variables[text.lower()]
        sheet, name = split_sheet(text)
        if tabled := self._tabled(name, site):
            return tabled
        if "[" in text or ":" in name or "!" in name:
            raise _UnsupportedError
        scope, name = self.sheets.get((sheet or site.sheet).lower()), name.lower()
        local, shared = self.book.names.get((scope, name)), self.book.names.get((None, name))
        found = None
        if local or shared:
            # Relative references in a name are stored as seen from A1.
            found = bracketed(self._expand(nested(parse(f"={local or shared}", 1, 1).parts), site, {}))
        # A program that drops a sheet's own names would leave it reading another sheet's inputs.
        is_elsewhere = isinstance(found, Reference) and found.sheet in self.known
        is_lost = not found or (not local and is_elsewhere and not self._has_local_names(scope))
        if is_lost and (cell := self.known.get(scope or "", {}).get(name)):
            return self._on_its_sheet(fixed(cell, sheet=scope), site)
        return found

    def _has_local_names(self, sheet: str | None) -> bool:
        return any((sheet, name) in self.book.names for name in self.known.get(sheet or "", {}))

    def _tabled(self, text: str, site: _Site) -> Node | None:
        name, bracket, rest = text.partition("[")
        table = self.book.tables.get(name.lower())
        if bracket and not name:
            table = next((each for each in self.book.tables.values() if each.sheet == site.sheet), None)
        reference = table and table.reference(bracket + rest)
        return self._on_its_sheet(reference, site) if reference else None

    def _spilled(self, nodes: list[Node], site: _Site) -> Node:
        site.is_particular = True
        match nodes:
            case [Reference() as corner]:
                rows, columns = corner.area(*site.cell)
                first = (rows.start, columns.start)
                last = self.book.sheets[corner.sheet or site.sheet].spills.get(first)
                return fixed(first, last, corner.sheet) if last else BROKEN
        return BROKEN

    def _on_its_sheet(self, reference: Reference, site: _Site) -> Node:
        sheet = self.sheets.get((reference.sheet or site.sheet).lower())
        if sheet is None and set(reference.sheet or "") & set("[:"):
            raise _UnsupportedError
        return reference._replace(sheet=None if sheet == site.sheet else sheet) if sheet else BROKEN

    def _bounded(self, reference: Reference, address: Address, site: _Site) -> Reference:
        """A whole column or row, cut to the part that holds numbers."""
        sheet = self.book.sheets[reference.sheet or address[0]]
        if reference.is_cell or (reference.bottom != (LAST_ROW, True) and reference.right != (LAST_COLUMN, True)):
            return reference
        site.is_particular |= not (reference.left.fixed or reference.top.fixed)
        rows, columns = sheet.extent(*reference.area(*address[1:]))
        if reference.bottom == (LAST_ROW, True):
            return reference._replace(bottom=Axis(rows, True))
        return reference._replace(right=Axis(columns, True))


def _malformed(text: str, site: _Site) -> Node:
    """Google Sheets and LibreOffice save a formula that they cannot read. One with a number is only unfamiliar."""
    site.is_particular = True
    if site.was_computed:
        raise _UnsupportedError
    site.unknown.append(text)
    return UNKNOWN_NAME


def _is_lambda(node: Node) -> bool:
    return isinstance(node, Call) and node.name == "LAMBDA"


def _applied(function: Node, arguments: list[list[Node]], site: _Site) -> Node:
    assert isinstance(function, Call)
    *declared, body = function.arguments
    if len(declared) != len(arguments) - (arguments == [[]]):
        return Token("#VALUE!", "Error")
    values = {variable: bracketed(value) for (variable,), value in zip(declared, arguments, strict=False)}

    def value_of(part: Part) -> Node:
        site.steps += 1
        return values.get(part, part)

    return bracketed(substituted(body, value_of))


def _split_at_commas(nodes: list[Node]) -> list[list[Node]]:
    runs = groupby(nodes, lambda node: node == (",", "OpInfix"))
    return [list(run) for is_comma, run in runs if not is_comma] or [[]]


def _without_at_signs(nodes: list[Node]) -> list[Node]:
    """``@x`` as Excel itself saves it."""
    done: list[Node] = []
    for node in nodes:
        if done and done[-1] == ("@", "OpPrefix"):
            done[-1] = Call("SINGLE(", [[node]])
        else:
            done.append(node)
    return done
