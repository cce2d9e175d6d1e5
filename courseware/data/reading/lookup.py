"""Populations from the Johns Hopkins lookup table, which is recognised by its headings."""

from contextlib import suppress
from pathlib import Path

from courseware.data.cells import decimal_mark, to_number
from courseware.data.headings import key
from courseware.data.places import Place
from courseware.data.reading.tables import open_table
from courseware.errors import CoursewareError

__all__: list[str] = []

_COLUMNS = ("countryregion", "provincestate", "admin2", "population")
_LARGEST = 5_000_000  # Bytes; the table has a tenth of that, and bigger files are not worth opening.


def populations_in(path: Path) -> dict[Place, float]:
    """The population of each place in a lookup table; empty for any other table."""
    with path.open("rb") as file:
        if b"admin2" not in file.read(2000).replace(b"\0", b"").lower():
            return {}
    table = open_table(path)
    columns = [n for name in _COLUMNS if (n := table.position(name)) is not None]
    if len(columns) < len(_COLUMNS) or any(key(heading).isdigit() for heading in table.headings):
        return {}
    rows = table.read(columns)[columns].to_numpy()
    mark = decimal_mark(rows[:, -1], table.separator, path.name)
    return {
        tuple(name.rstrip("*") for name in names if name): people
        for *names, text in rows
        if names[0] and 0 < (people := to_number(text, mark)) < float("inf")
    }


def populations_beside(path: Path) -> dict[Place, float]:
    """The populations in a lookup table in the same folder as ``path``, if there is one."""
    with suppress(OSError):
        for other in sorted(path.parent.glob("*.[cC][sS][vV]")):
            with suppress(CoursewareError, OSError):  # A broken neighbour is no fault of this file.
                if other.stat().st_size < _LARGEST and (found := populations_in(other)):
                    return found
    return {}
