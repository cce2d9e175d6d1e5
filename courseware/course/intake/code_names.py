"""What can be told about a cell of code without running it: its statements, its names and its plain values."""

import ast
import builtins
import re
import symtable
import warnings
from collections.abc import Callable
from functools import lru_cache
from typing import Any, NamedTuple, TypeVar

__all__: list[str] = []

_Parsed = TypeVar("_Parsed")
# Timing and capturing change no result. Installing is no part of an answer, and must not touch the marker's Python.
_WRAPPER = re.compile(r"^([ \t]*)(?:%%(?:time|timeit|capture|prun)\b.*|%time[ \t]+)", re.MULTILINE)
_CHORE = re.compile(
    r"^([ \t]*)(?:%timeit\b|(?:[!%].*\b)?(?:pip3?|conda|mamba|apt|apt-get) (?:-\S+ )*(?:un)?install\b).*", re.MULTILINE
)


class Names(NamedTuple):
    sets: frozenset[str]
    needs: frozenset[str]


def _quietly(parse: Callable[..., _Parsed], *arguments: Any) -> _Parsed | None:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return parse(*arguments)
    except Exception:  # not only SyntaxError: code may be too deep or too long to parse
        return None


@lru_cache(maxsize=2000)
def _python(source: str) -> tuple[str, ast.Module | None]:
    """The cell with IPython's magics spelt as Python, and its tree if it has one."""
    if tree := _quietly(ast.parse, source):
        return source, tree
    from IPython.core.inputtransformer2 import TransformerManager

    code = _quietly(TransformerManager().transform_cell, _CHORE.sub(r"\1pass", _WRAPPER.sub(r"\1", source))) or source
    return code, _quietly(ast.parse, code)


def compiles(source: str) -> bool:
    return _python(source)[1] is not None


def statements(source: str) -> list[str]:
    """The parts of a cell that can be run one by one.

    >>> statements("%%time\\na = 1; b = 2\\n!pip install numpy\\n@cache\\ndef f():\\n    pass")
    ['a = 1; b = 2', 'pass', '@cache\\ndef f():\\n    pass']
    """
    code, tree = _python(source)
    if tree is None:
        return [source]
    spans: list[tuple[int, int]] = []
    for node in tree.body:
        start = min(each.lineno for each in [node, *getattr(node, "decorator_list", [])]) - 1
        if spans and start < spans[-1][1]:
            start = spans.pop()[0]
        spans.append((start, node.end_lineno or node.lineno))
    lines = re.split(r"\r\n?|\n", code)
    return ["\n".join(lines[start:end]) for start, end in spans]


@lru_cache(maxsize=2000)
def names_in(source: str) -> Names:
    """Both are empty for code that does not compile.

    >>> names_in("def area(r):  # no x here\\n    return pi * abs(r) ** 2")
    Names(sets=frozenset({'area'}), needs=frozenset({'pi'}))
    """
    top = _quietly(symtable.symtable, _python(source)[0], "cell", "exec")
    if top is None:
        return Names(frozenset(), frozenset())
    sets = frozenset(each.get_name() for each in top.get_symbols() if each.is_assigned() or each.is_imported())
    read, scopes = set(), [top]
    while scopes:
        scope = scopes.pop()
        read |= {each.get_name() for each in scope.get_symbols() if each.is_referenced() and each.is_global()}
        scopes += scope.get_children()
    return Names(sets, frozenset(read - sets - vars(builtins).keys()))


def literals(source: str) -> dict[str, Any] | None:
    """The values that a cell gives to names, if it does nothing else.

    >>> literals("x = ...  # a number\\nx = -2.5e3"), literals("x = 2 * y")
    ({'x': -2500.0}, None)
    """
    tree = _python(source)[1]
    return _quietly(lambda: dict(map(_literal, tree.body))) if tree else None


def _literal(node: ast.stmt) -> tuple[str, Any]:
    match node:
        case ast.Assign(targets=[ast.Name(id=name)], value=value):
            return name, ast.literal_eval(value)
    raise ValueError("not a plain value")


def gives_answer(source: str, name: str) -> bool:
    """Whether code gives a name anything but the stub's three dots.

    >>> [gives_answer(code, "x") for code in ('x = "..."  # a letter', "x = ...\\nx = 3", "f(\\n  x=3)", "%time x = 3")]
    [False, True, False, True]
    """
    if name not in source:
        return False
    value_stub = rf"""^{re.escape(name)}\s*=\s*["']?\.\.\.["']?[ \t]*(#.*)?$"""
    function_stub = rf"^def {re.escape(name)}\b.*(\n(?![ \t]+return\b)([ \t].*)?)*\n[ \t]+return \.\.\.[ \t]*$"
    return name in names_in(re.sub(f"{value_stub}|{function_stub}", "", source, flags=re.MULTILINE)).sets
