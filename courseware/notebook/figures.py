"""Figures, described as data, so that lessons hold no plotting code and import no plotting library."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any, Literal

from numpy.typing import ArrayLike

from courseware.sheets.diagram import Arrow, Box, Diagram

__all__ = [
    "Arrow",
    "Band",
    "Box",
    "Curve",
    "Diagram",
    "Explorer",
    "HeatMap",
    "Menu",
    "Picture",
    "Plot",
    "Slider",
]


@dataclass(frozen=True)
class Curve:
    """A "line", "dots", or a thin grey "guide". NaN makes a gap, and an empty label stays out of the legend.

    Colours and dashes go by position in the plot, unless ``look`` picks one by number. Keep numbers that
    change out of labels, which would force a slow redraw: they belong in the picture's readout.
    """

    label: str
    x: ArrayLike | Sequence[date]
    y: ArrayLike
    style: Literal["line", "thin", "dots", "guide"] = "line"
    look: int | None = None


@dataclass(frozen=True)
class Band:
    """A shaded range."""

    label: str
    x: ArrayLike | Sequence[date]
    low: ArrayLike
    high: ArrayLike
    look: int = 0


@dataclass(frozen=True)
class Plot:
    """Curves on one pair of axes, which always widen to hold them and cover at least ``y_covers``.

    Give ``y_covers`` to hold the axis still while a slider moves. ``scale`` fixes the vertical scale,
    whatever the explorer's switch says. ``x`` may hold dates.
    """

    x_label: str
    y_label: str
    curves: Sequence[Curve | Band]
    title: str = ""
    y_covers: tuple[float, ...] = ()
    scale: Literal["linear", "log"] | None = None


@dataclass(frozen=True)
class HeatMap:
    """A grid of numbers, first row at the bottom, coloured over ``limits``.

    ``extent`` is left, right, bottom, top. With ``categories``, the numbers 0, 1, ... stand for those names.
    """

    x_label: str
    y_label: str
    values: ArrayLike
    extent: tuple[float, float, float, float]
    limits: tuple[float, float] = (0, 1)
    label: str = ""
    title: str = ""
    categories: tuple[str, ...] = ()
    square: bool = False


@dataclass(frozen=True)
class Picture:
    """One to three panels side by side, a line of numbers to read off, and a ``note`` on the data.

    In the ``readout`` and in controls' labels, names such as ``k_i`` and ``beta`` are typeset, and so is ``$N$``.
    """

    panels: Sequence[Plot | HeatMap]
    readout: str = ""
    note: str = ""


@dataclass(frozen=True)
class Slider:
    """A number to explore. ``play`` adds a button that runs through whole numbers, for an animation."""

    symbol: str
    meaning: str
    unit: str
    value: float
    low: float
    high: float
    step: float
    play: bool = False


@dataclass(frozen=True)
class Menu:
    """A choice among ``options``, which starts at the first."""

    symbol: str
    meaning: str
    options: Sequence[Any]

    @property
    def value(self) -> Any:
        return self.options[0]


@dataclass(frozen=True)
class Explorer:
    """A picture that ``draw`` makes from its ``controls``, passed by symbol; with none, a still figure.

    ``alt`` describes it for those who cannot see it. ``log`` is the first setting of the switch between
    linear and logarithmic axes, or None for no switch.
    """

    draw: Callable[..., Picture]
    alt: str
    controls: Sequence[Slider | Menu] = ()
    log: bool | None = False

    @property
    def defaults(self) -> dict[str, Any]:
        return {control.symbol: control.value for control in self.controls}
