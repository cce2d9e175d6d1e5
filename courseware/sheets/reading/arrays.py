"""Choosing one cell wherever a range stands for one value, as spreadsheet programs do and the engines do not.

In an ordinary formula that is the cell in the formula's own row (implicit intersection). In an array formula
it is the element that belongs to this cell of the array, so a spilled column comes to read like a filled one.
"""

from dataclasses import dataclass

from courseware.sheets.addresses import Position
from courseware.sheets.reading import functions
from courseware.sheets.reading.calls import Call, Node, number, substituted
from courseware.sheets.reading.patterns import Axis, Part, Reference
from courseware.sheets.reading.tokens import PLUS, TIMES, Token

__all__: list[str] = []

_JOINS = [Token(sign, "OpInfix") for sign in ":, "]


@dataclass
class Chooser:
    """Chooses for one ``cell``. ``corner`` is the first cell of its array, if the formula is one."""

    cell: Position
    corner: Position | None = None
    has_chosen: bool = False

    def chosen(self, nodes: list[Node]) -> list[Node]:
        if self.corner and self.corner != self.cell:
            nodes = substituted(nodes, self._pinned)
        return self._one_value(nodes)

    def _pinned(self, part: Part) -> Part:
        assert self.corner
        return part.pinned(*self.corner) if isinstance(part, Reference) else part

    def _one_value(self, nodes: list[Node]) -> list[Node]:
        chosen: list[Node] = []
        for place, node in enumerate(nodes):
            if not isinstance(node, Token) and any(each in _JOINS for each in nodes[max(place - 1, 0) : place + 2]):
                chosen += self._whole([node])
            elif isinstance(node, Call):
                chosen.append(self._element_of(node))
            else:
                chosen.append(self._cell_of(node) if isinstance(node, Reference) and not node.is_cell else node)
        return chosen

    def _whole(self, nodes: list[Node], *, is_array: bool = False) -> list[Node]:
        """An argument that may be a range."""
        if is_array or self.corner:
            return [self._within_array(node) if isinstance(node, Call) else node for node in nodes]
        match nodes:
            case [Reference()]:
                return nodes
            case [Call(name="", arguments=[inner]) as call]:
                return [Call(call.opening, [self._whole(inner)])]
            case [Call(arguments=[test, *options]) as call] if call.name in functions.CHOOSERS:
                return [Call(call.opening, [self._one_value(test), *map(self._whole, options)])]
        return self._one_value(nodes)

    def _within_array(self, call: Call) -> Node:
        if call.name == "SINGLE":
            return self._intersected(call)
        inner = call.mapped(lambda argument: self._whole(argument, is_array=True))
        return Call("(", inner.arguments) if call.name == "ARRAYFORMULA" else inner

    def _intersected(self, single: Call) -> Node:
        own = Chooser(self.cell)
        nodes = own._one_value(single.arguments[0])
        self.has_chosen |= own.has_chosen
        return nodes[0] if len(nodes) == 1 else Call("(", [nodes])

    def _element_of(self, call: Call) -> Node:
        name = call.name
        if name == "SINGLE":
            return self._intersected(call)
        if name == "ARRAYFORMULA":
            self.has_chosen = True
            return Call("(", [Chooser(self.cell, self.corner or self.cell)._one_value(call.arguments[0])])
        if not name or name in functions.ELEMENTWISE:
            return call.mapped(self._one_value)
        if self.corner and _gives_an_array(call):
            return self._indexed(self._within_array(call))
        if name not in functions.RANGE_ARGUMENTS:
            return self._within_array(call)
        ranges, is_array = functions.RANGE_ARGUMENTS[name], name in functions.ALWAYS_ARRAYS
        arguments = [
            self._whole(argument, is_array=is_array) if place in ranges else self._one_value(argument)
            for place, argument in enumerate(call.arguments)
        ]
        return Call(call.opening, arguments)

    def _indexed(self, array: Node) -> Node:
        assert self.corner and isinstance(array, Call)
        down, across = self.cell[0] - self.corner[0], self.cell[1] - self.corner[1]
        if array.width:
            height = len(array.arguments) // array.width
            place = (down if height > 1 else 0) * array.width + (across if array.width > 1 else 0)
            return Call("(", array.arguments[place : place + 1] or [[Token("#N/A", "Error")]])
        if array.name == "SEQUENCE" and len(array.arguments) <= 4:
            given = [*array.arguments, [], [], []]
            _, width, start, step = (Call("(", [argument or [number(1)]]) for argument in given[:4])
            if width.arguments == [[number(1)]] and across:
                across = 0
            steps = Call("(", [[number(down), TIMES, width, PLUS, number(across)]])
            return Call("(", [[start, PLUS, step, TIMES, steps]])
        if (down, across) == (0, 0) and array.name in ("REDUCE", "INDIRECT"):
            return array  # usually one value, which the second engine cannot index
        return Call("INDEX(", [[array], [number(down + 1)], [number(across + 1)]])

    def _cell_of(self, reference: Reference) -> Part:
        self.has_chosen = True
        axes = []
        for here, start, span, own in zip(
            self.cell,
            self.corner or self.cell,
            reference.area(*self.cell),
            (reference.top, reference.left),
            strict=True,
        ):
            target = span.start + here - start if self.corner else here
            if len(span) > 1 and target not in span:
                return Token("#N/A" if self.corner else "#VALUE!", "Error")
            axes.append(own if len(span) == 1 else Axis(target - here, False))
        return Reference(reference.sheet, axes[0], axes[1], axes[0], axes[1])


def _gives_an_array(call: Call) -> bool:
    if call.name == "INDEX":
        return any(argument in ([], [number(0)]) for argument in call.arguments)
    return (
        bool(call.width) or call.name in functions.GIVES_ARRAYS or (call.name == "OFFSET" and len(call.arguments) > 3)
    )
