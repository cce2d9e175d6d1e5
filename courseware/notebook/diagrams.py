"""Drawing a box-and-arrow diagram."""

import io
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import FancyArrowPatch, FancyBboxPatch, Patch
from matplotlib.transforms import Bbox

from courseware.notebook.canvas import COLOURS
from courseware.notebook.figures import Arrow, Box, Diagram

__all__: list[str] = []

# In inches: the pitch of the grid, and the size of a box.
_PITCH_X, _PITCH_Y, _WIDTH, _HEIGHT = 2.7, 1.5, 1.2, 0.75

_End = tuple[tuple[float, float], Patch | None]


def diagram_png(diagram: Diagram) -> bytes:
    # One unit is one inch, and the saved picture grows to hold whatever is drawn.
    figure = Figure((1, 1), dpi=90, facecolor="white")
    axes = figure.add_axes((0, 0, 1, 1), xlim=(0, 1), ylim=(0, 1))
    axes.set_axis_off()
    boxes = {box.symbol: _draw_box(axes, box, COLOURS[n % len(COLOURS)]) for n, box in enumerate(diagram.boxes)}

    def end(where: str | tuple[float, float]) -> _End:
        return boxes[where] if isinstance(where, str) else ((_PITCH_X * where[0], _PITCH_Y * where[1]), None)

    for arrow in diagram.arrows:
        _draw_arrow(axes, arrow, end(arrow.source), end(arrow.target))
    buffer = io.BytesIO()
    drawn = Bbox.union([artist.get_window_extent() for artist in [*axes.patches, *axes.texts]])
    figure.savefig(buffer, format="png", bbox_inches=drawn.transformed(figure.dpi_scale_trans.inverted()).padded(0.15))
    return buffer.getvalue()


def _draw_box(axes: Axes, box: Box, colour: str) -> _End:
    x, y = _PITCH_X * box.x, _PITCH_Y * box.y
    corner = (x - _WIDTH / 2, y - _HEIGHT / 2)
    shape = FancyBboxPatch(corner, _WIDTH, _HEIGHT, "round,pad=0.04", fc=colour + "22", ec=colour, clip_on=False)
    axes.text(x, y + 0.12, box.symbol, size=16, ha="center", va="center")
    axes.text(x, y - 0.22, box.meaning, size=9.5, ha="center", va="center")
    return (x, y), axes.add_patch(shape)


def _draw_arrow(axes: Axes, arrow: Arrow, source: _End, target: _End) -> None:
    (start, tail), (end, head) = source, target
    look: dict[str, Any] = {"arrowstyle": "-|>", "mutation_scale": 18, "lw": 1.6, "color": "#333333", "clip_on": False}
    axes.add_patch(
        FancyArrowPatch(start, end, patchA=tail, patchB=head, connectionstyle=f"arc3,rad={arrow.bend}", **look)
    )
    across, up = end[0] - start[0], end[1] - start[1]
    # The label stands at the middle of the part that no box hides.
    along = 0.5 + 0.17 * ((head is None) - (tail is None))
    x, y = start[0] + along * across + arrow.bend * up / 2, start[1] + along * up - arrow.bend * across / 2
    if abs(up) < 0.3 * abs(across):
        axes.text(x, y + 0.08, arrow.label, size=11, ha="center", va="bottom")
    else:
        lift = 0 if across == 0 else 0.1 if up * across < 0 else -0.1
        axes.text(x + 0.1, y + lift, arrow.label, size=11, ha="left", va="center")
