"""A verdict under an answer as soon as its cell has run. The check's own cell stays, since nbgrader marks by it."""

import re
import sys
from collections.abc import Callable, Mapping
from typing import Any

from courseware.checking.answers import Failure, explained
from courseware.errors import CoursewareError
from courseware.notebook.score import Score
from courseware.notebook.showing import is_being_graded

__all__: list[str] = []

_LABEL = re.compile(r"^# Answer: (\w+)", re.MULTILINE)
_CHECK = re.compile(r"""lesson\.check\(["'](\w+)["']\)""")
# It names no verdict, so it is still true after the answer has been changed.
_SEE_ABOVE = '<small style="opacity:0.7">The verdict is under your answer.</small>'
_watching: list["Verdicts"] = []


class Verdicts:
    """The latest score of each check, and code of each answer. The ``listeners`` are told of each new one."""

    def __init__(self, check: Callable[[str], Score], points: Mapping[str, int], answers: Mapping[str, Any]) -> None:
        self._check, self._points, self._answers = check, points, answers
        self.scores: dict[str, Score] = {}
        self.cells_run: dict[str, str] = {}
        self.listeners: list[Callable[[], None]] = []
        self._shown: dict[str, Score] = {}
        self._before: dict[str, Any] = {}
        self._checking = ""

    def watch(self) -> None:
        """Follow the cells of a live notebook, in place of whatever an earlier run of its first cell set up."""
        shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
        if is_being_graded() or shell is None or shell.user_ns is not self._answers:
            return
        if _watching:
            earlier = _watching.pop()
            shell.events.unregister("pre_run_cell", earlier._before_cell)
            shell.events.unregister("post_run_cell", earlier._after_cell)
            self.scores, self.cells_run, self.listeners = earlier.scores, earlier.cells_run, earlier.listeners
        _watching.append(self)
        self._before = self._values()
        shell.events.register("pre_run_cell", self._before_cell)
        shell.events.register("post_run_cell", self._after_cell)
        shell.display_formatter.formatters["text/html"].for_type(Score, self._without_repeating)

    def check_all(self) -> None:
        self.scores.update({name: self._score(name) for name in self._points})

    def check_again(self, name: str) -> None:
        """For work that changes with no cell being run."""
        if self.listeners and name in self.scores and (score := self._score(name)) != self.scores[name]:
            self.scores[name] = score
            for listener in self.listeners:
                listener()

    def _values(self) -> dict[str, Any]:
        return {name: self._answers.get(name) for name in self._points if name != "workbook"}

    def _before_cell(self, cell: Any) -> None:
        call = _CHECK.fullmatch(cell.raw_cell.strip())
        self._before, self._checking = self._values(), call[1] if call else ""

    def _after_cell(self, run: Any) -> None:
        if run is None or run.info is None:  # as after a request that was aborted
            return
        labels = _LABEL.findall(run.info.raw_cell)
        self.cells_run.update(dict.fromkeys(labels, run.info.raw_cell))
        names = [name for name, value in self._values().items() if name in labels or value is not self._before[name]]
        for name in names:
            self._show(name, run.error_before_exec or run.error_in_exec if name in labels else None)
        if self._checking and isinstance(run.result, Score):
            self.scores[self._checking] = run.result
        for listener in self.listeners if labels or names or self._checking else []:
            listener()

    def _show(self, name: str, error: BaseException | None) -> None:
        from IPython.display import display

        stopped = error and Score(
            0, self._points[name], "wrong", _why_it_stopped(Failure.of(error), self.cells_run[name])
        )
        self._checking = ""
        self.scores[name] = self._shown[name] = stopped or self._score(name)
        display(self.scores[name])

    def _score(self, name: str) -> Score:
        try:
            return self._check(name)
        except CoursewareError as error:
            return Score(0, self._points[name], "wrong", str(error))

    def _without_repeating(self, score: Score) -> str:
        return _SEE_ABOVE if score == self._shown.get(self._checking) else score._repr_html_()


def _why_it_stopped(failure: Failure, code: str) -> str:
    if len(failure.missing) == 1 and re.search(rf"^\w+ *= *{failure.missing} *(#|$)", code, re.MULTILINE):
        return f'A letter needs quotation marks round it: "{failure.missing}".'
    return f"Your cell stopped with {explained(failure)}"
