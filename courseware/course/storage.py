"""Writing files so that a run killed at any moment leaves none half-written."""

import csv
import hashlib
import io
import json
import os
import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from courseware.errors import CoursewareError

__all__: list[str] = []

_RESERVED_ON_WINDOWS = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.IGNORECASE)


def write_whole(path: Path, content: bytes | str) -> None:
    """Replace a file in one step, unless it already holds this."""
    content = content.encode("utf-8", "replace") if isinstance(content, str) else content
    if path.is_file() and path.read_bytes() == content:
        return
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{path.name}.{os.getpid()}.part")
    draft.write_bytes(content)
    try:
        draft.replace(path)
    except PermissionError:
        draft.unlink()
        raise CoursewareError(f"{path} cannot be replaced; close the program that has it open.") from None


def write_json(path: Path, value: Any) -> None:
    write_whole(path, json.dumps(value))


def read_json(path: Path) -> Any:
    return json.loads(path.read_text(encoding="utf-8"))


def fingerprint(*parts: bytes | str) -> str:
    digest = hashlib.sha256()
    for part in parts:
        digest.update(hashlib.sha256(part.encode("utf-8", "replace") if isinstance(part, str) else part).digest())
    return digest.hexdigest()[:24]


def safe_name(text: str) -> str:
    """A name that is a folder on any system and plain text on any page. Different texts stay different.

    >>> safe_name("zoë.42@campus"), safe_name("../<b>")
    ('zoë.42@campus', 'b-d2cde5')
    """
    safe = re.sub(r"[^\w .,@-]+", "_", text)[:80].strip(" ._-")
    is_unchanged = safe == text and safe and not _RESERVED_ON_WINDOWS.fullmatch(safe)
    return safe if is_unchanged else f"{safe.replace('.', '_') or 'student'}-{fingerprint(text)[:6]}"


def csv_text(rows: Iterable[Sequence[Any]], **dialect: Any) -> str:
    """CSV in which no text can be taken for a formula by a spreadsheet program.

    >>> csv_text([["=1+1", -2.5, "-3", "-", None]], lineterminator="")
    "'=1+1,-2.5,-3,-,"
    """

    def inert(cell: Any) -> Any:
        is_formula = (
            isinstance(cell, str) and cell.lstrip()[:1] in tuple("=+-@") and not re.fullmatch(r"-[\d.,]*", cell)
        )
        return f"'{cell}" if is_formula else cell

    text = io.StringIO()
    csv.writer(text, **dialect).writerows([inert(cell) for cell in row] for row in rows)
    return text.getvalue()
