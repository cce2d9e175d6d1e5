"""A model's boxes and arrows, described as data. Notebooks and workbooks both draw it."""

from collections.abc import Sequence
from dataclasses import dataclass

__all__: list[str] = []

SHAPE_NAME = "Model diagram"
"""It tells a workbook's own shapes from a student's text boxes."""


@dataclass(frozen=True)
class Box:
    """A compartment at a place on a grid, where neighbours are 1 apart. Labels may hold $mathematics$."""

    symbol: str
    meaning: str
    x: float
    y: float = 0


@dataclass(frozen=True)
class Arrow:
    """A flow between boxes, named by their symbols, or from or to a point outside. ``bend`` curves it."""

    source: str | tuple[float, float]
    target: str | tuple[float, float]
    label: str
    bend: float = 0


@dataclass(frozen=True)
class Diagram:
    """A box-and-arrow diagram of a model."""

    boxes: Sequence[Box]
    arrows: Sequence[Arrow]
    alt: str
