"""One run of a student's cells, in which what fails only because it is not their computer spoils nothing else."""

import base64
import pickle
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from nbformat import NotebookNode

from courseware.checking.answers import Calls, Failure, is_unanswered
from courseware.course.execution.outputs import error_output, inert
from courseware.course.execution.process import START_SECONDS, Conditions, Kernel, Reply, Stopped
from courseware.course.intake.code_names import names_in, statements
from courseware.course.intake.notebook_file import Saved
from courseware.errors import CoursewareError
from courseware.notebook.session import STUDENT_ID

__all__: list[str] = []

STOPPED = "Stopped"
# Errors that come of the surroundings: no keyboard, no network, other packages, other files.
_NOT_AT_HOME = {
    *("ModuleNotFoundError", "ImportError", "UsageError", "EOFError", "UnsupportedOperation"),
    *("OSError", "FileNotFoundError", "PermissionError", "URLError", "ConnectionError", "gaierror"),
}


class Ran(NamedTuple):
    outputs: list[NotebookNode]
    failure: Failure | None
    """What ended the cell early."""


class Seen(NamedTuple):
    """What a kernel says of an answer. ``obstacle`` is why it cannot be known here."""

    value: Any = None
    calls: Calls | None = None
    student_id: str = ""
    obstacle: str = ""


class Rerun:
    """Runs cells statement by statement. One that the surroundings defeat is passed over, and the names that it
    sets become unknown, as do those that are computed from them. Any other error ends its cell, as in Jupyter.
    """

    def __init__(
        self, conditions: Conditions, setup: str, code: str, check: Callable[["Rerun", str], Sequence[Any]]
    ) -> None:
        self._kernel = Kernel(conditions, code, lambda name: check(self, name))
        self._setup = setup
        self.unknown: dict[str, str] = {}

    def __enter__(self) -> "Rerun":
        return self

    def __exit__(self, *_: object) -> None:
        self._kernel.close()

    def run(self, source: str, saved: Saved, answer: str = "") -> Ran:
        """``answer`` is the name that the cell is meant to set, in whatever way."""
        parts, outputs = statements(source), []
        for number, code in enumerate(parts, 1):
            shown, failure = self.run_whole(
                code, is_first=number == 1, is_last=number == len(parts), typed=saved.printed
            )
            outputs += shown
            if not failure:
                self.unknown = {name: why for name, why in self.unknown.items() if name not in names_in(code).sets}
            elif failure.kind not in saved.errors and (obstacle := self.obstacle(failure)):
                self._give_up(code, obstacle)
                self.unknown |= {answer: obstacle} if answer and "*" in self.unknown else {}
            else:
                return Ran(outputs, failure)
        return Ran(outputs, None)

    def run_whole(self, code: str, *, is_first: bool = True, is_last: bool = True, typed: str = "") -> Ran:
        try:
            reply = self._ask("run", code=code, is_first=is_first, is_last=is_last, typed=typed)
        except Stopped as stop:
            reply = {"failure": [STOPPED, str(stop), ""]}
        failure = _failure_in(reply)
        return Ran(inert(reply.get("outputs")) + ([error_output(failure)] if failure else []), failure)

    def look(self, name: str, cases: Sequence[tuple[Any, ...]] | None = None) -> Seen:
        """The value of a name; or, given ``cases``, the results of the function. It may raise `Stopped`."""
        reply = self._ask("look", name=name, cases=None if cases is None else _packed(cases))
        value, typed, calls = reply.get("value"), reply.get("student_id"), _calls_in(reply, len(cases or []))
        obstacle = self.obstacle(calls.failure) if calls and calls.failure else ""
        if is_unanswered(value):
            obstacle = self.unknown.get(name, "")
        return Seen(value, calls, "" if is_unanswered(typed) else str(typed).strip(), obstacle)

    def obstacle(self, failure: Failure) -> str:
        """What the student had and the marker has not, if that is the cause."""
        if failure.kind == "StdinNotImplementedError":
            return "It depends on input(), which nobody can type during marking."
        if failure.kind in _NOT_AT_HOME:
            return f"It depends on something that is not here ({failure.kind}: {failure.message})."
        if failure.missing:
            return self.unknown.get(failure.missing) or self.unknown.get("*", "")
        return self.unknown.get(STUDENT_ID, "") if failure.kind == CoursewareError.__name__ else ""

    def _give_up(self, code: str, obstacle: str) -> None:
        names = set(names_in(code).sets) | ({"*"} if "import *" in code or "('run', " in code else set())
        self.unknown |= dict.fromkeys(names, obstacle)
        # A failed import leaves any earlier one good; a failed assignment leaves a stale value.
        if not code.startswith(("import ", "from ")):
            with suppress(Stopped):
                self._ask("forget", names=sorted(names))

    def _ask(self, verb: str, **arguments: Any) -> Reply:
        if self._setup:
            self._open_lesson()
        return self._kernel.ask(verb, **arguments)

    def _open_lesson(self) -> None:
        code, self._setup = self._setup, ""
        try:
            reply = self._kernel.ask("run", seconds=START_SECONDS, code=code, is_first=True, is_last=True, typed="")
        except Stopped:
            raise CoursewareError("The kernel died before it reached the student's code; grade it again.") from None
        if failure := _failure_in(reply):
            raise CoursewareError(f"The lesson could not be opened ({failure.message}).")


def _packed(cases: Sequence[tuple[Any, ...]]) -> str:
    """Pickles go into a kernel, and never come out of one."""
    try:
        return base64.b64encode(pickle.dumps(list(cases))).decode()
    except (pickle.PicklingError, AttributeError, TypeError):
        return ""


def _failure_in(reply: Reply) -> Failure | None:
    match reply.get("failure"):
        case None:
            return None
        case [str(kind), str(message), str(missing)]:
            return Failure(kind[:80], message[:300], missing)
    return Failure("Error", "its cause could not be read")


def _calls_in(reply: Reply, count: int) -> Calls | None:
    results, failure = reply.get("results"), _failure_in(reply)
    is_sound = isinstance(results, list) and (len(results) < count if failure else len(results) == count)
    return Calls(reply["results"], failure) if is_sound else None
