"""Replacing a student's file: all at once, and not behind another program's back."""

import hashlib
import os
import shutil
import tempfile
from pathlib import Path

__all__: list[str] = []


def version_of(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:20]


def holder_of(path: Path) -> str | None:
    """The program whose lock file says that it has the workbook open. Its next save would undo ours."""
    locks = {f"~${path.name}": "Excel", f"~${path.name[2:]}": "Excel", f".~lock.{path.name}#": "LibreOffice"}
    return next((program for name, program in locks.items() if path.with_name(name).exists()), None)


def replace_if_unchanged(path: Path, old: bytes, new: bytes) -> bool:
    """Whatever happens, the file holds the whole of one version."""
    path = path.resolve()
    with path.open("r+b"):  # renaming would get round a file's being read-only
        pass
    handle, name = tempfile.mkstemp(prefix=".", suffix=".saving", dir=path.parent)
    try:
        with os.fdopen(handle, "wb") as draft:
            draft.write(new)
            draft.flush()
            os.fsync(draft.fileno())
        shutil.copymode(path, name)
        if is_unchanged := path.read_bytes() == old:
            Path(name).replace(path)
        return is_unchanged
    finally:
        Path(name).unlink(missing_ok=True)
