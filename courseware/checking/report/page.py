"""A report as HTML."""

import math
from functools import cache
from typing import TYPE_CHECKING, Any

from courseware.checking.marks import Comparison, pieces, where

if TYPE_CHECKING:
    from jinja2 import Environment

__all__: list[str] = []

_PLOT_WIDTH, _PLOT_HEIGHT = 250, 110


def report_html(report: object) -> str:
    return templates().get_template("report.html").render(report=report)


@cache
def templates() -> "Environment":
    from jinja2 import Environment, PackageLoader, StrictUndefined

    environment = Environment(
        loader=PackageLoader("courseware.checking.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"where": where, "pieces": pieces, "sketch": _sketch, "g": lambda number: f"{number:.4g}"}
    return environment


def _sketch(comparison: Comparison) -> dict[str, Any]:
    """Two SVG paths on common axes. A runaway curve leaves by the edge, so that the reference stays visible."""
    known = [value for value in comparison.reference if value is not None] or [0.0]
    own = [value for value in comparison.student if value is not None]
    reach = max(known) - min(known) or abs(known[0]) or 1.0
    low = min(min(known), max(min(own), min(known) - reach))
    high = max(max(known), min(max(own), max(known) + reach), low + reach)
    heights, steps = _round_ticks(low, high), _round_ticks(comparison.steps[0], comparison.steps[-1])
    (low, *_, high), (first, *_, last) = heights, steps

    def path(values: list[float | None]) -> str:
        commands, pen = [], "M"
        for step, value in zip(comparison.steps, values, strict=True):
            if value is not None:
                height = min(max((value - low) / (high - low), -9), 9)
                commands.append(
                    f"{pen}{(step - first) / (last - first) * _PLOT_WIDTH:.1f} {(1 - height) * _PLOT_HEIGHT:.1f}"
                )
            pen = "M" if value is None else "L"
        return "".join(commands)

    return {
        "student": path(comparison.student),
        "reference": path(comparison.reference),
        "heights": [(_label(tick), (high - tick) / (high - low) * _PLOT_HEIGHT) for tick in heights],
        "steps": [(_label(tick), (tick - first) / (last - first) * _PLOT_WIDTH) for tick in steps],
    }


def _round_ticks(low: float, high: float) -> list[float]:
    """
    >>> _round_ticks(0.02, 834.6)
    [0.0, 200.0, 400.0, 600.0, 800.0, 1000.0]
    """
    unit = 10.0 ** math.floor(math.log10((high - low) / 5))
    step = next(unit * each for each in (1, 2, 5, 10) if (high - low) / (unit * each) <= 5)
    return [step * n for n in range(math.floor(low / step + 1e-6), math.ceil(high / step - 1e-6) + 1)]


def _label(tick: float) -> str:
    return f"{tick:,.0f}" if 1000 <= abs(tick) < 1e8 else f"{tick:.6g}"
