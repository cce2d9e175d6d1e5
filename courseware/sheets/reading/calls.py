"""A formula's parts, nested by their brackets. Operators stay in line, so nothing is reordered."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import TypeAlias

from courseware.sheets.reading.functions import plain_name
from courseware.sheets.reading.patterns import Part
from courseware.sheets.reading.tokens import Token

__all__: list[str] = []

COMMA = Token(",", "Arg")


@dataclass(frozen=True)
class Call:
    """A function with its arguments, a pair of brackets, or a constant array, whose rows are ``width`` long."""

    opening: str
    arguments: list[list["Node"]]
    width: int = 0

    @property
    def name(self) -> str:
        return plain_name(self.opening)

    def mapped(self, change: Callable[[list["Node"]], list["Node"]]) -> "Call":
        return Call(self.opening, [change(argument) for argument in self.arguments], self.width)


Node: TypeAlias = Part | Call


def bracketed(nodes: list[Node]) -> Node:
    return nodes[0] if len(nodes) == 1 else Call("(", [nodes])


def number(value: int) -> Token:
    return Token(str(value), "Number")


def nested(parts: Iterable[Part]) -> list[Node]:
    """
    >>> from courseware.sheets.reading.patterns import parse, pattern_of
    >>> formula = parse("=IF(A1, {1,2;3,4}, -(B1))*2", 1, 1)
    >>> len(nested(formula.parts)), pattern_of(flattened(nested(formula.parts))).text(1, 1)
    (3, '=IF(A1,{1,2;3,4},-(B1))*2')
    """
    return _call("(", iter(parts)).arguments[0]


def _call(opening: str, parts: Iterator[Part]) -> Call:
    arguments: list[list[Node]] = [[]]
    width = 0
    for part in parts:
        if not isinstance(part, Token):
            arguments[-1].append(part)
        elif part.kind == "Close":
            break
        elif part.kind in ("Arg", "Row"):
            width = width or len(arguments) * (part.kind == "Row")
            arguments.append([])
        elif part.kind != "Whitespace":
            arguments[-1].append(_call(part.text, parts) if part.kind == "Open" else part)
    return Call(opening, arguments, width or len(arguments) * (opening == "{"))


def flattened(nodes: Iterable[Node]) -> Iterator[Part]:
    for node in nodes:
        if not isinstance(node, Call):
            yield node
            continue
        yield Token(node.opening, "Open")
        for place, argument in enumerate(node.arguments):
            if place:
                yield Token(";", "Row") if node.width and not place % node.width else COMMA
            yield from flattened(argument)
        yield Token("}" if node.width else ")", "Close")


def substituted(nodes: list[Node], change: Callable[[Part], Node]) -> list[Node]:
    """The same formula with each part, however deep, changed."""
    return [
        node.mapped(lambda argument: substituted(argument, change)) if isinstance(node, Call) else change(node)
        for node in nodes
    ]
