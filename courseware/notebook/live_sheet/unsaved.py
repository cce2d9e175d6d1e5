"""Which live sheets hold edits that their files do not, as their pages last told this kernel."""

from pathlib import Path

__all__: list[str] = []

_unsaved: set[tuple[Path, str]] = set()


def note_unsaved(workbook: Path, sheet: str, count: int) -> None:
    (_unsaved.add if count else _unsaved.discard)((workbook, sheet))


def unsaved_sheets() -> list[str]:
    """The names of the live sheets with edits that are not yet in the workbook."""
    return sorted(sheet for _, sheet in _unsaved)
