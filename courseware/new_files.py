"""Saving a file without ever overwriting another."""

from itertools import chain, count
from pathlib import Path

__all__: list[str] = []


def write_new(path: Path, content: bytes) -> Path:
    """Save as ``path`` or, if something else is there, as the first free of ``name (2).xlsx`` and so on."""
    names = chain([path], (path.with_stem(f"{path.stem} ({number})") for number in count(2)))
    target = next(name for name in names if not name.exists() or name.read_bytes() == content)
    target.write_bytes(content)
    return target
