"""A report as HTML."""

from functools import cache
from typing import TYPE_CHECKING, Any

from courseware.checking.marks import Comparison

if TYPE_CHECKING:
    from jinja2 import Environment
from courseware.checking.marks import where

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
    environment.filters |= {"where": where, "sketch": _sketch, "g": lambda number: f"{number:.4g}"}
    return environment


def _sketch(comparison: Comparison) -> dict[str, Any]:
    """Two SVG paths on common axes. A runaway curve leaves by the edge, so that the reference stays visible."""
    known = [value for value in comparison.reference if value is not None] or [0.0]
    own = [value for value in comparison.student if value is not None]
    reach = max(known) - min(known) or abs(known[0]) or 1.0
    low = min(min(known), max(min(own), min(known) - reach))
    high = max(max(known), min(max(own), max(known) + reach), low + reach)
    first, last = comparison.steps[0], comparison.steps[-1]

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
        "low": low,
        "high": high,
    }
