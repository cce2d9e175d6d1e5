"""Drawing pictures fast: axes, labels and legends are painted once and kept; only the curves are redrawn."""

import io
import textwrap
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib import dates
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import FuncFormatter, MaxNLocator
from numpy.typing import ArrayLike, NDArray
from PIL import Image

from courseware.errors import CoursewareError
from courseware.notebook.figures import Band, Curve, HeatMap, Picture, Plot
from courseware.notebook.limits import horizontal_limits, vertical_limits

__all__: list[str] = []

# Okabe and Ito's colour-blind-safe palette, each colour backed by a dash and a marker.
COLOURS = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000"]
_DASHES = ["-", "--", "-.", ":", (0, (7, 2)), (0, (3, 1, 1, 1, 1, 1)), (0, (1, 3))]
_MARKERS = "osD^vPX"
_DPI = 90
_KEPT_BACKGROUNDS = 24


class Canvas:
    """Turns pictures into PNG files, reusing what it can from the ones before."""

    def __init__(self) -> None:
        self._frame: Any = None
        self._backgrounds: dict[Any, Any] = {}
        self._artists: list[list[Any]] = []

    @property
    def size(self) -> tuple[int, int]:
        return self._agg.get_width_height()

    def png(self, picture: Picture, log: bool = False) -> bytes:
        frame = (picture.note, [_frame_of(panel) for panel in picture.panels])
        if frame != self._frame:
            self._build(picture)
            self._frame = frame
        views = tuple(_view(panel, log) for panel in picture.panels)
        self._show_background(views)
        for axes, panel, artists in zip(self.axes, picture.panels, self._artists, strict=True):
            _update(panel, artists)
            for artist in artists:
                axes.draw_artist(artist)
        buffer = io.BytesIO()
        Image.fromarray(np.asarray(self._agg.buffer_rgba())).convert("RGB").save(buffer, "png", compress_level=1)
        return buffer.getvalue()

    def save(self, picture: Picture, path: Path) -> None:
        """Write a file in the format that its suffix names."""
        self.png(picture)
        if path.suffix.lower().lstrip(".") not in self._agg.get_supported_filetypes():
            raise CoursewareError(f"A plot cannot be saved as '{path.name}'; end its name in .png, .pdf or .svg.")
        for artist in (artist for artists in self._artists for artist in artists):
            artist.set_animated(False)
        path.parent.mkdir(parents=True, exist_ok=True)
        self._agg.figure.savefig(path, dpi=150)
        self._frame = None

    def _build(self, picture: Picture) -> None:
        count = len(picture.panels)
        width = 7.6 if count == 1 else 9.6
        note = textwrap.fill(picture.note, int(width * 17))
        note_height = 0.14 * len(note.splitlines())
        legend_height = 0.21 * max(
            -(-len(_legend_entries(panel)) // _legend_columns(panel, count)) for panel in picture.panels
        )
        plot_height = 3.6 if any(isinstance(panel, HeatMap) and panel.square for panel in picture.panels) else 2.8
        below = 0.62 + legend_height + note_height
        height = below + plot_height + 0.32
        figure = Figure((width, height), dpi=_DPI, facecolor="white")
        self._agg = FigureCanvasAgg(figure)
        figure.text(0.01, 0.01, note, size=7.5, color="#555555", va="bottom", parse_math=False)
        self.axes = [
            figure.add_axes((n / count + 0.9 / width, below / height, 1 / count - 1.1 / width, plot_height / height))
            for n in range(count)
        ]
        self._artists = [
            _furnish(axes, panel, count, plot_height) for axes, panel in zip(self.axes, picture.panels, strict=True)
        ]
        self._backgrounds = {}

    def _show_background(self, views: tuple[Any, ...]) -> None:
        if self._backgrounds.get("current") != views:
            for axes, view in zip(self.axes, views, strict=True):
                if view:
                    _aim(axes, *view)
            self._backgrounds["current"] = views
        if views in self._backgrounds:
            self._agg.restore_region(self._backgrounds[views])
            return
        self._agg.draw()
        if len(self._backgrounds) > _KEPT_BACKGROUNDS:
            self._backgrounds = {"current": views}
        self._backgrounds[views] = self._agg.copy_from_bbox(self._agg.figure.bbox)


def _frame_of(panel: Plot | HeatMap) -> Plot | HeatMap:
    """A panel without its numbers."""
    if isinstance(panel, HeatMap):
        return replace(panel, values=np.shape(panel.values))
    bare = [replace(c, x=(), y=()) if isinstance(c, Curve) else replace(c, x=(), low=(), high=()) for c in panel.curves]
    return replace(panel, curves=bare, y_covers=())


def _heights(curve: Curve | Band) -> list[ArrayLike]:
    return [curve.y] if isinstance(curve, Curve) else [curve.low, curve.high]


def _is_dates(x: Any) -> bool:
    return len(x) > 0 and isinstance(x[0], date)


def _numeric(x: Any) -> NDArray[np.float64]:
    return np.asarray(dates.date2num(x) if _is_dates(x) else x, dtype=float)


def _view(panel: Plot | HeatMap, log: bool) -> tuple[Any, ...] | None:
    if isinstance(panel, HeatMap):
        return None
    log = log if panel.scale is None else panel.scale == "log"
    heights = [panel.y_covers, *(each for curve in panel.curves for each in _heights(curve))]
    return horizontal_limits(_numeric(curve.x) for curve in panel.curves), vertical_limits(heights, log), log


def _aim(axes: Axes, x_limits: tuple[float, float], y_limits: tuple[float, float], log: bool) -> None:
    axes.set_ylim(1, 10)  # valid on either scale
    axes.set_yscale("log", nonpositive="mask") if log else axes.set_yscale("linear")
    axes.set(xlim=x_limits, ylim=y_limits)
    axes.minorticks_off()
    axes.yaxis.set_major_formatter(FuncFormatter(_tick))


def _tick(value: float, _: Any) -> str:
    if value == 0 or 1e-3 <= abs(value) < 1e6:
        return f"{value:,.6g}".replace("-", "−")
    if 1e6 <= abs(value) < 1e9:
        return f"{value / 1e6:g} M".replace("-", "−")
    mantissa, exponent = f"{value:.2e}".split("e")
    return "$" + ("" if float(mantissa) == 1 else rf"{float(mantissa):g}{{\times}}") + f"10^{{{int(exponent)}}}$"


def _legend_entries(panel: Plot | HeatMap) -> list[str]:
    return list(panel.categories) if isinstance(panel, HeatMap) else [c.label for c in panel.curves if c.label]


def _legend_columns(panel: Plot | HeatMap, panels: int) -> int:
    longest = max(map(len, _legend_entries(panel)), default=0)
    return max(1, (100 if panels == 1 else 126 // panels) // (longest + 8))


def _furnish(axes: Axes, panel: Plot | HeatMap, panels: int, height: float) -> list[Any]:
    """Label the axes, and make the artists that each picture will move."""
    axes.set(xlabel=panel.x_label, ylabel=panel.y_label)
    axes.set_title(panel.title, size=10.5)
    axes.tick_params(labelsize=9)
    if isinstance(panel, HeatMap):
        artists, handles = _furnish_map(axes, panel)
    else:
        artists = [_artist(axes, curve, number) for number, curve in enumerate(panel.curves)]
        handles = [artist for artist, curve in zip(artists, panel.curves, strict=True) if curve.label]
        axes.grid(color="#E6E6E6")
        axes.spines[["top", "right"]].set_visible(False)
        if any(_is_dates(curve.x) for curve in panel.curves):
            axes.xaxis.set_major_locator(locator := dates.AutoDateLocator(minticks=3, maxticks=8))
            axes.xaxis.set_major_formatter(dates.ConciseDateFormatter(locator))
        else:
            axes.xaxis.set_major_locator(MaxNLocator("auto", steps=[1, 2, 5, 10]))
    if handles:
        # Outside the axes, where no curve can be painted over it.
        place: dict[str, Any] = {"loc": "upper center", "bbox_to_anchor": (0.47, -0.47 / height)}
        axes.legend(handles=handles, ncols=_legend_columns(panel, panels), frameon=False, fontsize=9, **place)
    for artist in artists:
        artist.set_animated(True)
    return artists


def _furnish_map(axes: Axes, panel: HeatMap) -> tuple[list[Any], list[Any]]:
    shades = ["#F2F2F2", COLOURS[1], COLOURS[3], COLOURS[5], COLOURS[6], COLOURS[2]][: len(panel.categories)]
    image = axes.imshow(
        np.asarray(panel.values),
        cmap=ListedColormap(shades) if shades else "cividis",
        clim=(-0.5, len(shades) - 0.5) if shades else panel.limits,
        extent=panel.extent,
        origin="lower",
        aspect="equal" if panel.square else "auto",
        interpolation="nearest",
    )
    if not shades:
        axes.figure.colorbar(image, ax=axes, label=panel.label, fraction=0.2, pad=0.03)
    return [image], [Patch(fc=c, ec="#999999", label=name) for c, name in zip(shades, panel.categories, strict=True)]


def _artist(axes: Axes, curve: Curve | Band, position: int) -> Any:
    look = (position if curve.look is None else curve.look) % len(COLOURS)
    if isinstance(curve, Band):
        return axes.fill([0], [1], color=COLOURS[look], alpha=0.22, linewidth=0, label=curve.label)[0]
    styles: dict[str, dict[str, Any]] = {
        "line": {"linestyle": _DASHES[look], "linewidth": 2},
        "thin": {"linewidth": 0.7, "alpha": 0.6},
        "dots": {
            "linestyle": "",
            "marker": _MARKERS[look],
            "markersize": 5 if np.size(curve.y) < 70 else 2.5,
        },
        "guide": {"linestyle": _DASHES[look], "linewidth": 1.1, "color": "#555555"},
    }
    style: dict[str, Any] = {"color": COLOURS[look], **styles[curve.style]}
    return axes.plot([], [], label=curve.label, **style)[0]


def _update(panel: Plot | HeatMap, artists: list[Any]) -> None:
    if isinstance(panel, HeatMap):
        artists[0].set_data(panel.values)
        return
    for curve, artist in zip(panel.curves, artists, strict=True):
        x = _numeric(curve.x)
        if isinstance(curve, Curve):
            artist.set_data(x, np.asarray(curve.y, dtype=float))
        else:
            outline = np.concatenate([np.asarray(curve.low), np.asarray(curve.high)[::-1]])
            artist.set_xy(np.column_stack([np.concatenate([x, x[::-1]]), outline]))
