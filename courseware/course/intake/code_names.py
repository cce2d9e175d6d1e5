"""Which names a cell of Python sets and which it needs, found without running it."""

import builtins
import re
import symtable
import warnings
from functools import lru_cache
from typing import NamedTuple

__all__: list[str] = []


class Names(NamedTuple):
    sets: frozenset[str]
    needs: frozenset[str]


@lru_cache(maxsize=1000)
def names_in(source: str) -> Names:
    """Both are empty for code that does not compile.

    >>> names_in("def area(r):  # no x here\\n    return pi * abs(r) ** 2")
    Names(sets=frozenset({'area'}), needs=frozenset({'pi'}))
    """
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            top = symtable.symtable(re.sub(r"^[%!].*", "", source, flags=re.MULTILINE), "cell", "exec")
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return Names(frozenset(), frozenset())
    sets = frozenset(each.get_name() for each in top.get_symbols() if each.is_assigned() or each.is_imported())
    read, scopes = set(), [top]
    while scopes:
        scope = scopes.pop()
        read |= {each.get_name() for each in scope.get_symbols() if each.is_referenced() and each.is_global()}
        scopes += scope.get_children()
    return Names(sets, frozenset(read - sets - vars(builtins).keys()))


def gives_answer(source: str, name: str) -> bool:
    """Whether code gives a name anything but the stub's three dots.

    >>> [gives_answer(code, "x") for code in ('x = "..."  # a letter', "x = ...\\nx = 3", "f(\\n  x=3)")]
    [False, True, False]
    """
    value_stub = rf"""^{name}\s*=\s*["']?\.\.\.["']?[ \t]*(#.*)?$"""
    function_stub = rf"^def {name}\b.*(\n(?![ \t]+return\b)([ \t].*)?)*\n[ \t]+return \.\.\.[ \t]*$"
    return name in names_in(re.sub(f"{value_stub}|{function_stub}", "", source, flags=re.MULTILINE)).sets
