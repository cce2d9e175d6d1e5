"""Finding the pages' scripts, which are built from ``frontend/`` when the package is."""

from pathlib import Path

from courseware.errors import CoursewareError

__all__: list[str] = []

STATIC = Path(__file__).parent / "static"


def built_files(entry: str, what: str, instead: str) -> Path:
    """The folder with ``entry``'s script and style sheet; or else why ``what`` cannot open, and what to do."""
    if (STATIC / f"{entry}.js").is_file():
        return STATIC
    note = STATIC / "unbuilt.txt"
    reason = f" ({note.read_text(encoding='utf-8')})" if note.is_file() else ""
    raise CoursewareError(
        f"{what} was not built when epidemic-courseware was installed{reason}; install it again with pip's "
        f"--force-reinstall --no-cache-dir where npm's registry can be reached, or {instead}."
    )
