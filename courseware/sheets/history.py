"""When a part of a lesson came and went, so that work handed out in any format is marked as it was set."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, fields, is_dataclass, replace
from typing import Any, TypeVar

__all__: list[str] = []

FORMAT_VERSION = 3
"""Of workbooks and notebooks. None were written in format 2, which changed only courses."""


@dataclass(frozen=True, kw_only=True)
class Dated:
    """``added`` is the first format that has it, and ``retired`` the first that no longer does."""

    added: int = 1
    retired: int | None = None

    def is_in(self, format: int) -> bool:
        return self.added <= format and (self.retired is None or format < self.retired)


_Part = TypeVar("_Part", bound=Dated)


def in_format(parts: Iterable[_Part], format: int) -> tuple[_Part, ...]:
    return tuple(part for part in parts if part.is_in(format))


def respelt(part: Any, symbols: Mapping[str, str]) -> Any:
    """A description, or a part of one, with these symbols replaced in all its rules and prose.

    >>> respelt(("k_new * x", {"k_new": 2}, "k_newer"), {"k_new": "k"})
    ('k * x', {'k': 2}, 'k_newer')
    """
    if not symbols:
        return part
    if isinstance(part, str):
        return re.sub(r"\w+", lambda word: symbols.get(word[0], word[0]), part)
    if isinstance(part, tuple):
        return tuple(respelt(each, symbols) for each in part)
    if isinstance(part, dict):
        return {respelt(key, symbols): value for key, value in part.items()}
    if is_dataclass(part) and not isinstance(part, type):
        return replace(part, **{each.name: respelt(getattr(part, each.name), symbols) for each in fields(part)})
    return part
