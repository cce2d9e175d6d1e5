"""What the checker says of one part of a workbook."""

from dataclasses import dataclass
from itertools import groupby, zip_longest

__all__: list[str] = []

# Findings that say a person should look.
DOUBTS = {"not_computed", "stale_values", "not_found", "other_edition", "input_replaced"}


@dataclass(frozen=True)
class Finding:
    """A root cause, at its first cell. ``item`` is the symbol of the column, result or input.

    ``formula`` is the student's own, and ``underline`` has a ``^`` under each of its suspect characters.
    """

    sheet: str
    cell: str
    kind: str
    message: str
    item: str = ""
    formula: str = ""
    underline: str = ""


@dataclass(frozen=True)
class Mark:
    """The points for one column, result, fit or challenge, and why they were or were not given.

    ``pending`` points could not be verified. They are neither in ``score`` nor lost, until a person decides.
    """

    sheet: str
    item: str
    score: float
    max_score: float
    reason: str
    pending: float = 0


@dataclass(frozen=True)
class Comparison:
    """A student's column beside the reference, step by step. None stands for a cell with no number."""

    title: str
    steps: list[int]
    student: list[float | None]
    reference: list[float | None]


def where(finding: Finding) -> str:
    return "!".join(filter(None, [finding.sheet, finding.cell]))


def pieces(finding: Finding) -> list[tuple[str, bool]]:
    """The formula in runs, each with whether it is suspect.

    >>> pieces(Finding("", "", "", "", "", "=K7/16", "    ^^"))
    [('=K7/', False), ('16', True)]
    """
    runs = groupby(zip_longest(finding.formula, finding.underline), lambda pair: pair[1] == "^")
    return [("".join(character for character, _ in run), is_suspect) for is_suspect, run in runs]
