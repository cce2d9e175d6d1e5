"""Which live sheets hold edits that their files do not, as their pages last told this kernel."""

from pathlib import Path

from courseware.notebook.workbook_copies import original_of
from courseware.sheets.editing.saving import version_of

__all__: list[str] = []

_unsaved: set[tuple[Path, str]] = set()


def storage_key(workbook: Path, sheet: str) -> str:
    """What a browser files a sheet's unsaved edits under, whichever copy of the workbook they were made on."""
    return version_of(f"{original_of(workbook).resolve()}|{sheet}".encode(errors="replace"))


def note_unsaved(workbook: Path, sheet: str, count: int) -> None:
    (_unsaved.add if count else _unsaved.discard)((original_of(workbook), sheet))


def unsaved_sheets() -> list[str]:
    """The names of the live sheets with edits that are not yet in the workbook."""
    return sorted(sheet for _, sheet in _unsaved)
