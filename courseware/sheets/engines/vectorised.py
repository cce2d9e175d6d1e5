"""Plain arithmetic for a whole fill in every scenario at once, with NumPy. It is far quicker than the others.

It takes only what it is sure of, and no formula that reads another, so it is tried before them and replaces none.
"""

import math
from collections.abc import Callable, Sequence
from functools import lru_cache, reduce
from typing import Any, NamedTuple

import formualizer as fz
import numpy as np
from numpy.typing import NDArray

__all__: list[str] = []

Array = NDArray[np.float64]


class Operand(NamedTuple):
    """What a reference reads, by scenario, cell of the fill, row and column. An empty cell holds zero."""

    numbers: Array
    is_filled: NDArray[np.bool_]


Program = Callable[[Sequence[Operand]], Array]


class NotPlainError(Exception):
    """The formula is for another engine."""


def calculate(formula: str, operands: Sequence[Operand]) -> Array:
    """The results by scenario and cell, with NaN for an error. The references are written ``_0``, ``_1``, ...

    >>> column = Operand(np.array([1.0, 0, 5]).reshape(1, 1, 3, 1), np.array([True, False, True]).reshape(1, 1, 3, 1))
    >>> calculate("=AVERAGE(_0) + SUMPRODUCT(ABS(_0 - 2))", [column]).tolist()
    [[9.0]]
    """
    program = _program(formula)
    try:
        with np.errstate(all="ignore"):
            result = program(operands) if program else None
    except ValueError as error:  # ranges of unequal sizes
        raise NotPlainError from error
    if result is None or result.shape[2:] != (1, 1):
        raise NotPlainError
    return result[:, :, 0, 0]


@lru_cache(maxsize=5000)
def _program(formula: str) -> Program | None:
    try:
        return _number(fz.parse(formula).to_dict())
    except (NotPlainError, fz.ParserError, fz.TokenizerError, RecursionError):
        return None


def _power(base: Array, exponent: Array) -> Array:
    # NumPy gives 1 for these, where a spreadsheet has an error.
    is_error = np.isnan(base) | np.isnan(exponent) | ((base == 0) & (exponent == 0))
    return np.where(is_error, np.nan, base**exponent)


def _normal(x: Array, mean: Array, sigma: Array, cumulative: Array) -> Array:
    z = (x - mean) / np.where(sigma > 0, sigma, np.nan)
    area = np.vectorize(math.erfc, otypes=[float])(-z / math.sqrt(2)) / 2
    return _choice(cumulative, area, np.exp(-z * z / 2) / (sigma * math.sqrt(2 * math.pi)))


def _choice(test: Array, yes: Array, no: Array) -> Array:
    return np.where(np.isnan(test), np.nan, np.where(test != 0, yes, no))


_OPERATORS: dict[str, Any] = {"+": np.add, "-": np.subtract, "*": np.multiply, "/": np.divide, "^": _power}
_SIGNS: dict[str, Any] = {"+": np.positive, "-": np.negative, "%": lambda x: x / 100}
_COMPARISONS: dict[str, Any] = {
    "<": np.less, "<=": np.less_equal, ">": np.greater, ">=": np.greater_equal, "=": np.equal, "<>": np.not_equal
}  # fmt: skip
_OF_ONE = {
    "ABS": np.abs, "EXP": np.exp, "LN": np.log, "LOG10": np.log10, "SQRT": np.sqrt,
    "SIN": np.sin, "COS": np.cos, "TAN": np.tan, "SINH": np.sinh, "COSH": np.cosh, "TANH": np.tanh,
}  # fmt: skip
_FUNCTIONS: dict[tuple[str, int], Any] = {(name, 1): function for name, function in _OF_ONE.items()} | {
    ("POWER", 2): _power,
    ("NORM.DIST", 4): _normal,
    ("NORMDIST", 4): _normal,
}
_CONSTANTS = {"PI": math.pi, "TRUE": 1.0, "FALSE": 0.0}
# How each joins its numbers, and the number that stands for an empty cell.
_SUMMARIES: dict[str, Any] = {
    "SUM": (np.add, 0),
    "SUMSQ": (np.add, 0),
    "AVERAGE": (np.add, 0),
    "MAX": (np.maximum, -np.inf),
    "MIN": (np.minimum, np.inf),
}


def _name(node: dict[str, Any]) -> str:
    return node.get("name", "").upper().removeprefix("_XLFN.")


def _number(node: dict[str, Any]) -> Program:
    """Where TRUE would not simply be 1: as a cell's result, in a summary, or on one side of a comparison."""
    if node.get("operator") in _COMPARISONS or type(node.get("value")) is bool or _name(node) in ("TRUE", "FALSE"):
        raise NotPlainError
    return _term(node)


def _term(node: dict[str, Any]) -> Program:
    name, arguments = _name(node), node.get("args", [])
    match node:
        case {"node_type": "Literal", "value": float() | int() as value}:
            return lambda _: np.full((1, 1, 1, 1), float(value))
        case {"node_type": "Reference"}:
            place = _place(node)
            return lambda operands: operands[place].numbers
        case {"node_type": "UnaryOp", "operator": sign} if sign in _SIGNS:
            return _applied(_SIGNS[sign], [(_number if sign == "+" else _term)(node["operand"])])
        case {"node_type": "BinaryOp", "operator": sign} if sign in _OPERATORS:
            return _applied(_OPERATORS[sign], [_term(node["left"]), _term(node["right"])])
        case {"node_type": "BinaryOp", "operator": sign} if sign in _COMPARISONS:
            sides = [_number(node["left"]), _number(node["right"])]
            return _applied(lambda a, b: _COMPARISONS[sign](a, b) + 0 * a + 0 * b, sides)
    if name in _CONSTANTS and not arguments:
        return _term({"node_type": "Literal", "value": _CONSTANTS[name]})
    if (name, len(arguments)) in _FUNCTIONS:
        return _applied(_FUNCTIONS[name, len(arguments)], [_term(each) for each in arguments])
    if (name, len(arguments)) == ("IF", 3):
        return _applied(_choice, [_term(arguments[0]), _branch(arguments[1]), _branch(arguments[2])])
    if name == "SUMPRODUCT" and arguments:
        return _applied(_sum_of_products, [_number(each) for each in arguments])
    if name in _SUMMARIES and arguments:
        return _summary(name, arguments)
    raise NotPlainError


def _place(reference: dict[str, Any]) -> int:
    if not reference["reference"].removeprefix("_").isdigit():
        raise NotPlainError
    return int(reference["reference"][1:])


def _branch(node: dict[str, Any]) -> Program:
    """IF hands a reference on as it is, and a summary around it would then pass over its empty cells."""
    if node["node_type"] == "Reference":
        place = _place(node)

        def read(operands: Sequence[Operand]) -> Array:
            if not operands[place].is_filled.all():
                raise NotPlainError
            return operands[place].numbers

        return read
    return _number(node)


def _applied(function: Callable[..., Array], arguments: list[Program]) -> Program:
    def run(operands: Sequence[Operand]) -> Array:
        result = function(*[argument(operands) for argument in arguments])
        return result + 0 * result  # an overflow is an error too

    return run


def _sum_of_products(*factors: Array) -> Array:
    if len({factor.shape[2:] for factor in factors}) > 1:
        raise NotPlainError
    return reduce(np.multiply, factors).sum(axis=(2, 3), keepdims=True)


def _summary(name: str, arguments: list[dict[str, Any]]) -> Program:
    join, neutral = _SUMMARIES[name]
    programs = [(_number(each), _place(each) if each["node_type"] == "Reference" else None) for each in arguments]

    def run(operands: Sequence[Operand]) -> Array:
        totals, count = [], 0
        for program, place in programs:
            numbers = program(operands) ** (2 if name == "SUMSQ" else 1)
            is_filled = np.ones(numbers.shape, dtype=bool) if place is None else operands[place].is_filled
            totals.append(join.reduce(np.where(is_filled, numbers, neutral), axis=(2, 3), keepdims=True))
            count = count + is_filled.sum(axis=(2, 3), keepdims=True)
        total = reduce(join, totals)
        return total / count if name == "AVERAGE" else np.where(count == 0, 0, total + 0 * total)

    return run
