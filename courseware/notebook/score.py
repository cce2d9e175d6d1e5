"""What a check gives back: a number to nbgrader, and an explanation to the student."""

import html
from dataclasses import dataclass
from typing import Any

__all__: list[str] = []

METADATA_KEY = "courseware"
_LOOKS = {
    "right": ("✓ Done.", "#1b7f4b"),
    "wrong": ("✗ Not yet.", "#b34700"),
    "unanswered": ("○ ", "#777777"),
    "pending": ("? A person will look.", "#1f5fa8"),
}


@dataclass(frozen=True)
class Score:
    """nbgrader reads a test cell's mark from the plain text of its last value.

    Anything that is not a plain number in range, such as ``np.float64(0.0)``, would earn full marks.
    """

    points: float
    max_points: float
    state: str
    message: str
    details_html: str = ""

    def __repr__(self) -> str:
        return repr(float(min(self.points, self.max_points)) if self.points > 0 else 0.0)

    def _repr_html_(self) -> str:
        verdict, colour = _LOOKS[self.state]
        return (
            f'<div style="border-left:4px solid {colour};padding:4px 10px">'
            f'<b style="color:{colour}">{verdict}</b> {html.escape(self.message)} '
            f'<span style="opacity:0.7">({self.points:g} of {self.max_points:g})</span>{self.details_html}</div>'
        )

    def _repr_mimebundle_(self, **_: Any) -> tuple[dict[str, str], dict[str, Any]]:
        """The verdict also travels as data, so that a saved notebook tells which checks had passed."""
        return {"text/html": self._repr_html_()}, {METADATA_KEY: {"state": self.state, "message": self.message}}
