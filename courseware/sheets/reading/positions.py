"""ROW, ROWS, COLUMN and COLUMNS of a reference, written out.

They do not read the cells that they mention, so a spreadsheet lets a formula give them its own. The engines would
call that circular.
"""

from courseware.sheets.addresses import Position
from courseware.sheets.reading.calls import Call, Node, number
from courseware.sheets.reading.patterns import Axis, Reference
from courseware.sheets.reading.tokens import MINUS, PLUS

__all__: list[str] = []


def without_positions(nodes: list[Node], cell: Position) -> list[Node]:
    return [_written_out(node, cell) if isinstance(node, Call) else node for node in nodes]


def _written_out(call: Call, cell: Position) -> Node:
    match call.name, call.arguments:
        case "ROW", [[Reference(is_cell=True) as reference]]:
            return _row(reference.top)
        case "ROWS", [[Reference() as reference]]:
            height = Call("ABS(", [[_row(reference.bottom), MINUS, _row(reference.top)]])
            is_constant = reference.top.fixed == reference.bottom.fixed
            return number(len(reference.area(*cell)[0])) if is_constant else Call("(", [[height, PLUS, number(1)]])
        case "COLUMN", [[Reference(is_cell=True) as reference]]:
            return number(reference.left.at(cell[1]))
        case "COLUMNS", [[Reference() as reference]]:
            return number(len(reference.area(*cell)[1]))
    return call.mapped(lambda argument: without_positions(argument, cell))


def _row(axis: Axis) -> Node:
    if axis.fixed:
        return number(axis.number)
    return Call("(", [[Call("ROW(", [[]]), MINUS if axis.number < 0 else PLUS, number(abs(axis.number))]])
