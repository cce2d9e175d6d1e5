"""What the checker says of one part of a workbook."""

from dataclasses import dataclass

__all__: list[str] = []


@dataclass(frozen=True)
class Finding:
    """A root cause, at its first cell. ``item`` is the symbol of the column, result or input."""

    sheet: str
    cell: str
    kind: str
    message: str
    item: str = ""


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
