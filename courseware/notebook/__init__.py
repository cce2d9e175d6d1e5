"""What a student meets in a notebook: figures, explorers and instant checks."""

from courseware.checking.answers import Choice, Function, Number, Prediction
from courseware.notebook.figures import (
    Arrow,
    Band,
    Box,
    Curve,
    Diagram,
    Explorer,
    HeatMap,
    Menu,
    Picture,
    Plot,
    Slider,
)
from courseware.notebook.session import Content

__all__ = [
    "Arrow",
    "Band",
    "Box",
    "Choice",
    "Content",
    "Curve",
    "Diagram",
    "Explorer",
    "Function",
    "HeatMap",
    "Menu",
    "Number",
    "Picture",
    "Plot",
    "Prediction",
    "Slider",
]
