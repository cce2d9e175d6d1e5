"""Populations from the Johns Hopkins lookup table, which is recognised by its headings."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from courseware.data.cells import decimal_mark, to_number
from courseware.data.headings import key
from courseware.data.places import Place
from courseware.data.tables import open_table, tidy
from courseware.errors import CoursewareError

__all__: list[str] = []

_COLUMNS = ("countryregion", "provincestate", "admin2", "population")
_LARGEST = 5_000_000  # Bytes; the table has a tenth of that, and bigger files are not worth opening.


def _is_lookup(keys: Sequence[str]) -> bool:
    return {*_COLUMNS, "combinedkey"} <= set(keys) and not any(name.isdigit() for name in keys)


def populations_in(path: Path) -> dict[Place, float]:
    """The population of each place in a lookup table; empty for any other table."""
    with open_table(path) as table:
        keys = [key(heading) for heading in table.headings]
        if not _is_lookup(keys):
            return {}
        columns = [keys.index(name) for name in _COLUMNS]
        rows = [[tidy(cells[n]) for n in columns] for _, cells in table.rows if len(cells) > max(columns)]
    mark = decimal_mark((row[-1] for row in rows), table.separator, path.name)
    return {
        tuple(name.rstrip("*") for name in names if name): people
        for *names, text in rows
        if names[0] and (people := to_number(text, mark) or 0) > 0
    }


def populations_beside(path: Path) -> dict[Place, float]:
    """The populations in a lookup table in the same folder as ``path``, if there is one."""
    with suppress(OSError):
        for other in sorted(path.parent.glob("*.[cC][sS][vV]")):
            with suppress(CoursewareError, OSError):  # A broken neighbour is no fault of this file.
                if other.is_file() and other.stat().st_size < _LARGEST:
                    with other.open("rb") as file:
                        likely = b"admin2" in file.read(2000).replace(b"\0", b"").lower()
                    if likely and (found := populations_in(other)):
                        return found
    return {}
