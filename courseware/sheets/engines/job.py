"""A request to recalculate some cells, in terms that either engine can take."""

from collections.abc import Callable
from dataclasses import dataclass

from courseware.sheets.addresses import Address, Value

__all__: list[str] = []


@dataclass(frozen=True)
class Job:
    """Load ``values`` and ``formulas``; then, for each scenario, fill the ``inputs`` and read the ``outputs``.

    Engines get cells, never a file, so they cannot meet a macro, a link or a name.
    """

    sheets: list[str]
    values: dict[Address, Value]
    formulas: dict[Address, str]
    inputs: list[Address]
    scenarios: list[list[Value]]
    outputs: list[Address]


class EngineError(Exception):
    """An engine gave up on a whole job."""


Engine = Callable[[Job], list[list[Value]]]
