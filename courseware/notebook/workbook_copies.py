"""Which copy of a lesson's workbook is being worked on, and telling a download link that it has changed."""

import re
from collections.abc import Callable
from pathlib import Path

__all__: list[str] = []

_followers: dict[Path, Callable[[Path], None]] = {}


def latest_copy(path: Path) -> Path:
    """The workbook, or the newest of the numbered copies that handing it back makes."""
    copies = [each for each in path.parent.glob(f"*{path.suffix}") if original_of(each) == original_of(path)]
    return max(copies, key=lambda each: each.stat().st_mtime_ns, default=path)


def follow_saves(path: Path, follower: Callable[[Path], None]) -> None:
    _followers[path] = follower


def announce_save(copy: Path) -> None:
    if follower := _followers.get(original_of(copy)):
        follower(copy)


def original_of(copy: Path) -> Path:
    return copy.with_stem(re.sub(r"(?<=.) \(\d+\)$", "", copy.stem))
