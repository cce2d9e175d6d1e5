"""When a part of a lesson came and went, so that work handed out in any format is marked as it was set."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TypeVar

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
