"""One slider step in an explorer, beside ``interact`` drawing the same plot in a new figure.

Each slider is swept across its whole range once, so the times include every change of the axes.
"""

import io
import time

import ipywidgets
import matplotlib
import numpy as np
from IPython.core.interactiveshell import InteractiveShell
from matplotlib import pyplot

from courseware.lessons import find_lesson
from courseware.notebook import Explorer
from courseware.notebook.explorer import LiveExplorer

EXPLORERS = [("03_sir", "boxes", "k_i"), ("03_sir", "rates", "day"), ("03_sir", "rates", "k_i")]


def with_interact(explorer: Explorer, size: tuple[int, int]) -> ipywidgets.interactive:
    def plot(**values: float) -> None:
        picture = explorer.draw(**values)
        figure, panels = pyplot.subplots(1, len(picture.panels), figsize=np.divide(size, 90), dpi=90, squeeze=False)
        for axes, panel in zip(panels[0], picture.panels, strict=True):
            for curve in panel.curves:
                axes.plot(curve.x, curve.y, "o" if curve.style == "dots" else "-", label=curve.label)
            axes.set(xlabel=panel.x_label, ylabel=panel.y_label)
            axes.grid()
            axes.legend(loc="upper right")
        # What the notebook's inline backend does with a figure.
        figure.savefig(io.BytesIO(), format="png", bbox_inches="tight")
        pyplot.close(figure)

    return ipywidgets.interactive(plot, **{each.symbol: (each.low, each.high, each.step) for each in explorer.controls})


def sweep(slider: ipywidgets.Widget) -> float:
    """The mean CPU milliseconds of a step."""
    values = np.arange(slider.min, slider.max, slider.step)[:80].tolist()
    started = time.process_time()
    for value in values:
        slider.value = value
    return 1000 * (time.process_time() - started) / len(values)


def main() -> None:
    matplotlib.use("Agg")
    InteractiveShell.instance().display_pub.clear_output = lambda wait=False: None
    for lesson, name, symbol in EXPLORERS:
        explorer = find_lesson(lesson).edition().content.figures[name]
        live = LiveExplorer(explorer)
        plain = with_interact(explorer, live.canvas.size)
        theirs = sweep(next(each for each in plain.kwargs_widgets if each.description == symbol))
        ours = sweep(live.controls[symbol])
        print(f"{lesson} {name}, {symbol}: {ours:.1f} ms against {theirs:.1f} ms, {theirs / ours:.1f} times (target 5)")


if __name__ == "__main__":
    main()
