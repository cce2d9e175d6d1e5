"""An explorer as core ipywidgets.

One image is replaced in place from an observer. ``interact`` and ``Output`` flicker, and can stall grading.
"""

import re
from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any

import ipywidgets as widgets

from courseware.errors import CoursewareError
from courseware.notebook.canvas import Canvas
from courseware.notebook.figures import Explorer, Menu, Slider
from courseware.notebook.symbols import is_mathematical, readout_html, typeset

__all__: list[str] = []

_MOST_ROWS = 3
_LETTER_WIDTH = 0.53  # ems, in the widest of the systems' fonts


class LiveExplorer:
    """The controls, picture and readout of one explorer; ``widget`` holds them all."""

    def __init__(self, explorer: Explorer) -> None:
        self.explorer, self.canvas = explorer, Canvas()
        self.controls = {control.symbol: _control(control) for control in explorer.controls}
        self.log = widgets.Checkbox(bool(explorer.log), description="logarithmic axis", indent=False)
        self.log.layout.width = "125px"
        self.image = widgets.Image(format="png")  # a tooltip would keep JupyterLab from drawing it
        self.readout = widgets.HTML(layout={"flex": "0 1 680px"})
        self.reset = widgets.Button(description="Reset", icon="undo", layout={"width": "80px"})
        self.reset.on_click(self._reset)
        self._is_resetting = False
        for control in [*self.controls.values(), self.log]:
            control.observe(self._redraw, "value")
        self._redraw()
        # Left to itself the image would stretch to the notebook's width, and blur.
        self.image.layout = {
            "width": f"{self.canvas.size[0]}px",
            "max_width": "100%",
            "object_fit": "contain",
        }
        switches = [self.reset] if explorer.log is None else [self.log, self.reset]
        foot = widgets.HBox([self.readout, widgets.HBox(switches, layout={"flex": "none"})])
        self.widget = widgets.VBox([_columns(explorer.controls, self.controls), self.image, foot])

    def _redraw(self, _: Any = None) -> None:
        if self._is_resetting:
            return
        try:
            picture = self.explorer.draw(**{symbol: control.value for symbol, control in self.controls.items()})
        except CoursewareError as error:
            self.readout.value = readout_html(str(error), "")
            return
        self.image.value = self.canvas.png(picture, self.log.value)
        self.readout.value = readout_html(picture.readout, self.explorer.alt)

    def _reset(self, _: Any) -> None:
        self._is_resetting = True
        for symbol, value in self.explorer.defaults.items():
            self.controls[symbol].value = value
        self.log.value = bool(self.explorer.log)
        self._is_resetting = False
        self._redraw()


def _label(control: Slider | Menu) -> str:
    if isinstance(control, Menu):
        return control.meaning
    is_named = control.symbol in control.meaning.split() or not is_mathematical(control.symbol)
    return control.meaning + f", ${control.symbol}$" * (not is_named) + f" ({control.unit})" * bool(control.unit)


def _control(control: Slider | Menu) -> Any:
    widget = widgets.Dropdown(options=list(control.options)) if isinstance(control, Menu) else _slider(control)
    widget.description_allow_html = True  # not an argument, which ipywidgets 7 would refuse
    widget.description = typeset(_label(control))
    widget.layout = {"width": "auto", "flex": "1 1 auto", "min_width": "0"}
    return widget


def _slider(slider: Slider) -> Any:
    decimals = max(0, -int(Decimal(str(slider.step)).normalize().as_tuple().exponent))
    is_whole = all(isinstance(number, int) for number in (slider.value, slider.low, slider.step))
    return (widgets.IntSlider if is_whole else widgets.FloatSlider)(
        value=slider.value, min=slider.low, max=slider.high, step=slider.step, readout_format=f",.{decimals}f"
    )


def _columns(controls: Sequence[Slider | Menu], made: Mapping[str, Any]) -> Any:
    """Many controls go side by side, so that the picture and its readout stay on the screen with them."""
    height = len(controls) if len(controls) <= _MOST_ROWS else -(-len(controls) // 2)
    columns = []
    for column in filter(None, [controls[:height], controls[height:]]):
        letters = max(len(re.sub("<.*?>", "", made[control.symbol].description)) for control in column)
        for control in column:
            made[control.symbol].style.description_width = f"{_LETTER_WIDTH * letters + 1:.1f}em"
        rows = [_row(control, made[control.symbol]) for control in column]
        columns.append(widgets.VBox(rows, layout={"flex": "1 1 400px", "max_width": "680px"}))
    return widgets.HBox(columns, layout={"flex_flow": "row wrap"})


def _row(control: Slider | Menu, widget: Any) -> Any:
    if not (isinstance(control, Slider) and control.play):
        return widget
    play = widgets.Play(value=control.value, min=control.low, max=control.high, step=control.step, interval=150)
    play.layout.flex = "none"
    widgets.jslink((play, "value"), (widget, "value"))
    return widgets.HBox([widget, play])
