"""An explorer as core ipywidgets.

One image is replaced in place from an observer. ``interact`` and ``Output`` flicker, and can stall grading.
"""

import html
from decimal import Decimal
from typing import Any

import ipywidgets as widgets

from courseware.errors import CoursewareError
from courseware.notebook.canvas import Canvas
from courseware.notebook.figures import Explorer, Menu, Slider

__all__: list[str] = []


class LiveExplorer:
    """The controls, picture and readout of one explorer; ``widget`` holds them all."""

    def __init__(self, explorer: Explorer) -> None:
        self.explorer, self.canvas = explorer, Canvas()
        self.controls = {control.symbol: _control(control) for control in explorer.controls}
        self.log = widgets.Checkbox(bool(explorer.log), description="logarithmic axis", indent=False)
        self.log.layout.width = "150px"
        self.image = widgets.Image(format="png")  # a tooltip would keep JupyterLab from drawing it
        self.readout = widgets.HTML()
        self.reset = widgets.Button(description="Reset", icon="undo")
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
        rows = [_row(control, self.controls[control.symbol]) for control in explorer.controls]
        buttons = widgets.HBox([self.reset] if explorer.log is None else [self.reset, self.log])
        self.widget = widgets.VBox([*rows, buttons, self.image, self.readout])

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


def readout_html(readout: str, alt: str) -> str:
    """An Image widget has no alternative text, so that stands here, where only a screen reader finds it."""
    hidden = "position:absolute;width:1px;height:1px;overflow:hidden;clip-path:inset(50%)"
    lines = html.escape(readout).replace("\n", "<br>")
    return f'<div style="line-height:1.5"><span style="{hidden}">{html.escape(alt)}</span><b>{lines}</b></div>'


def _control(control: Slider | Menu) -> Any:
    label = control.meaning
    look = {"style": {"description_width": "310px"}, "layout": {"width": "680px", "max_width": "98%"}}
    if isinstance(control, Menu):
        return widgets.Dropdown(options=list(control.options), description=label, **look)
    label += f", {control.symbol}" * (control.symbol not in label.split()) + f" ({control.unit})" * bool(control.unit)
    decimals = max(0, -int(Decimal(str(control.step)).normalize().as_tuple().exponent))
    is_whole = all(isinstance(number, int) for number in (control.value, control.low, control.step))
    return (widgets.IntSlider if is_whole else widgets.FloatSlider)(
        value=control.value,
        min=control.low,
        max=control.high,
        step=control.step,
        description=label,
        readout_format=f",.{decimals}f",
        **look,
    )


def _row(control: Slider | Menu, widget: Any) -> Any:
    if not (isinstance(control, Slider) and control.play):
        return widget
    play = widgets.Play(value=control.value, min=control.low, max=control.high, step=control.step, interval=150)
    widgets.jslink((play, "value"), (widget, "value"))
    return widgets.HBox([widget, play])
